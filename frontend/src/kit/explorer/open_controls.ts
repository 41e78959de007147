// Controls for open-ended explorers: pictures, files, and sliders that the view supplies.
import type {
  ChoiceControl,
  FileControl,
  NumbersControl,
  SliderControl,
  Value,
} from "../../messages";
import { button, make, setText, svg, uniqueId } from "../dom";
import { type Built, type Change, slider } from "./controls";
import { type ExplorerView, sendWork } from "./state";

function sketch(heights: number[] | string = []) {
  const frame = svg("svg", { viewBox: "0 0 60 36", "aria-hidden": "true" });
  if (typeof heights === "string")
    frame.append(svg("text", { x: 30, y: 24, "text-anchor": "middle" }, heights));
  else {
    const points = heights.map(
      (height, i) => `${2 + (56 * i) / (heights.length - 1)},${34 - 31 * height}`,
    );
    frame.append(svg("path", { d: "M2 1V34H59" }), svg("polyline", { points: points.join(" ") }));
  }
  return frame;
}

export function gallery({ label, options, pictures = {} }: ChoiceControl, change: Change): Built {
  const card = ([value, text]: [Value, string]) => [
    sketch(pictures[String(value)]),
    make("span", {}, text),
  ];
  function choose(value: Value) {
    dialog.close();
    change(value);
  }
  const cards = options.map((option) =>
    make("button", { type: "button", onclick: () => choose(option[0]) }, ...card(option)),
  );
  const dialog = make(
    "dialog",
    { className: "fx-gallery", "aria-label": label },
    make(
      "header",
      {},
      make("strong", {}, label),
      button("Close", (): void => dialog.close()),
    ),
    make("div", {}, ...cards),
  );
  dialog.addEventListener("click", (event) => {
    if (event.target === dialog) dialog.close();
  });
  const opener = make("button", {
    type: "button",
    id: uniqueId(),
    className: "fx-chosen",
    "aria-haspopup": "dialog",
    onclick: () => dialog.showModal(),
  });
  let shown: Value;
  return {
    parts: [make("label", { htmlFor: opener.id }, label), opener, dialog],
    show(value) {
      const chosen = options.find(([one]) => one === value);
      if (!chosen || value === shown) return;
      shown = value;
      opener.replaceChildren(...card(chosen), make("small", {}, "Change"));
      opener.setAttribute("aria-label", `${label}: ${chosen[1]}. Change`);
      cards.forEach((one, i) => one.setAttribute("aria-pressed", String(options[i] === chosen)));
    },
  };
}

/** A slider is kept for as long as it can show its value, since a new one would end a drag. */
function canShow(old: SliderControl, next: SliderControl) {
  const holdsValue = old.low <= next.default && next.default <= old.high;
  const hasSameLimits = old.low === next.low && old.high === next.high;
  return old.label === next.label && old.step === next.step && (holdsValue || hasSameLimits);
}

export function numberSliders(view: ExplorerView, control: NumbersControl, change: Change): Built {
  const holder = make("div", {
    className: "fx-numbers",
    role: "group",
    "aria-label": control.label,
  });
  let described: SliderControl[] = [];
  let built: (Built & { source: SliderControl })[] = [];

  // The settings run ahead of the view during a drag, so they have the last word.
  function values() {
    const pairs = String(view.get("settings")[control.name]).split(",");
    const given = Object.fromEntries(pairs.map((pair) => pair.split(":")));
    return Object.fromEntries(
      described.map((one) => [one.name, Number(given[one.name] ?? one.default)]),
    );
  }

  function show() {
    const now = values();
    for (const one of built) one.show(now[one.source.name]);
  }

  function sliderFor(source: SliderControl) {
    const move = (value: Value) => {
      const pairs = Object.entries({ ...values(), [source.name]: value });
      change(pairs.map((pair) => pair.join(":")).join(","));
    };
    return { source, ...slider(source, move, { low: -1e15, high: 1e15 }) };
  }

  view.follow("shown", ({ sliders }) => {
    described = sliders?.[control.name] ?? [];
    if (
      described.length !== built.length ||
      !built.every((one, i) => canShow(one.source, described[i]))
    ) {
      built = described.map(sliderFor);
      holder.replaceChildren(
        ...built.map(({ source, parts }) =>
          make(
            "div",
            { className: "fx-control", "data-control": `${control.name}-${source.name}` },
            ...parts,
          ),
        ),
      );
    }
    show();
  });
  return { parts: [holder], show };
}

export function filePicker(view: ExplorerView, { name, label, most_bytes }: FileControl): Built {
  const limit = `${most_bytes / 1e6} MB`;
  const field = make("input", { type: "file", id: uniqueId() });
  const rule = make("div", { className: "fx-rule", role: "alert" });
  field.addEventListener("change", () => {
    const file = field.files?.[0];
    // The connection drops a large message without a word, so the page must refuse it.
    const isLarge = file && file.size > most_bytes;
    rule.textContent = isLarge ? `That file is over ${limit}.` : "";
    if (!file || isLarge) return sendWork(view, name, []);
    const reader = new FileReader();
    reader.addEventListener("load", () =>
      sendWork(view, name, [file.name, String(reader.result).split(",")[1] ?? ""]),
    );
    reader.addEventListener("error", () => setText(rule, "That file could not be read."));
    reader.readAsDataURL(file);
  });
  return {
    parts: [make("label", { htmlFor: field.id }, `${label} (up to ${limit})`), field, rule],
    show() {},
  };
}
