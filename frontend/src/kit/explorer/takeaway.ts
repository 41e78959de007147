// What a student can take away: files, a link to these settings, the code, and a figure to keep.
import type { Frame, Shown } from "../../messages";
import { button, buttonRow, fold, hint, make } from "../dom";
import { dashboardAddress, inDashboard, withSettings } from "../page";
import { keepButton } from "../report/keep";
import type { Figure } from "../work/items";
import { type ExplorerView, ghostWords, settingWords } from "./state";

const FILES = { png: "Figure (PNG)", svg: "Figure (SVG)", csv: "Numbers (CSV)" };

/** One moment of a film. */
export interface Still {
  frames: Frame[];
  titles: string[];
  words: string;
  replacesPlots?: boolean;
}

export function figureOf(
  view: ExplorerView,
  still: Still = { frames: [], titles: [], words: "" },
): Figure {
  const {
    frames = [],
    titles = [],
    sentence,
    credit,
    settings,
    warnings = [],
    caveats = [],
    findings = [],
  } = view.get("shown");
  return {
    frames: [...still.frames, ...(still.replacesPlots ? [] : frames)],
    titles: [...still.titles, ...titles],
    sentence: [still.words, sentence, ...findings, ...warnings, ...caveats].join(" ").trim(),
    credit,
    settings: [...settingWords(view, settings), ghostWords(view)].filter(Boolean),
  };
}

function buildLink(view: ExplorerView) {
  const { name } = view.get("recipe");
  const field = make("input", { readOnly: true, "aria-label": "Link to these settings" });
  const copy = button("", async () => {
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "Press Ctrl+C";
    }
  });
  function show() {
    const url = withSettings(dashboardAddress(view.get("notebook")), name, view.get("settings"));
    url.hash = name;
    field.value = url.href;
    copy.textContent = "Copy link";
  }
  view.follow("settings", show);
  const element = make("div", {}, make("div", { className: "fx-link" }, field, copy));
  if (view.get("hosting") === "binder") {
    element.append(
      hint(
        "On Binder, this link works only until this launch ends. To keep the settings, keep the figure for your report.",
      ),
    );
  }
  return { element, show };
}

export function buildTakeaway(
  view: ExplorerView,
  still: () => Still | undefined,
  ...neighbours: HTMLElement[]
) {
  const files = Object.entries(FILES).map(([kind, text]) =>
    button(text, () => view.download(kind)),
  );
  const shortcut = button("", () => view.download("csv"), "fx-primary");
  const link = buildLink(view);
  const code = make("pre", { tabIndex: 0, "aria-label": "Python code" });
  const folded = fold(
    "Take it with you: figure, numbers, link, code",
    buttonRow(...files),
    link.element,
    code,
  );
  folded.addEventListener("toggle", link.show);
  const keep = keepButton(view, view.get("recipe").name, () => figureOf(view, still()));
  const onward = make("a", { className: "fx-onward", target: inDashboard() ? "" : "_blank" });

  function show(shown: Shown, isCurrent: boolean) {
    keep.offer(isCurrent);
    const [words, address] = shown.onward ?? ["", ""];
    onward.textContent = words;
    onward.href = new URL(address, dashboardAddress(view.get("notebook"))).href;
    onward.hidden = !words;
    code.textContent = shown.code ?? "";
    code.hidden = !isCurrent;
    shortcut.textContent = shown.table_button ?? "";
    shortcut.hidden = !shown.table_button;
    for (const one of [...files, shortcut]) one.disabled = !isCurrent;
  }

  const element = make(
    "div",
    { className: "fx-takeaway" },
    folded,
    ...neighbours,
    onward,
    keep.element,
  );
  return { element, shortcut, show, keep };
}
