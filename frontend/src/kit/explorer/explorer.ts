// An explorer's frame: its parts, and how they follow the kernel's views.
import type { ExplorerTraits, HuntControl, Shown } from "../../messages";
import { lateNote } from "../connection";
import { alertOf, button, fold, listItems, make, openFoldsAround, setText } from "../dom";
import { withTerms } from "../glossary";
import { isLinked } from "../page";
import { veil } from "../questions/veil";
import { showFormula } from "./formula";
import { buildGoals, onSolution } from "./goals";
import { buildPanels } from "./panels";
import { bindRecord, buildPile, type Gathered } from "./records";
import { buildSettings } from "./settings";
import { fullScreenButton, keepWithinWindow, notePassingControls } from "./sizing";
import { defaultsOf, type ExplorerView, ghostWords, settingControls } from "./state";
import { buildTakeaway, figureOf, type Still } from "./takeaway";

export interface Player {
  element: HTMLElement;
  /** It stands in for the result while a film plays. */
  wait: HTMLElement;
  show(film: ExplorerTraits["film"], shown: Shown): void;
  still(): Still | undefined;
}

/** The kit knows no ecology, so it is given whatever plays films and games. */
export interface Animals {
  buildPlayer(view: ExplorerView, panels: HTMLElement, onMove: () => void): Player;
  buildHunt(view: ExplorerView, control: HuntControl, record: Gathered): HTMLElement;
}

function buildJob(view: ExplorerView) {
  const bar = make("progress", { max: 1, "aria-label": "Progress" });
  const doing = make("span");
  const stop = button("", () => view.send({ type: view.get("job").stopped ? "rerun" : "cancel" }));
  const element = make("div", { className: "fx-job" }, bar, doing, stop);
  view.follow("job", (job) => {
    element.hidden = job.done === undefined;
    if (job.done || job.stopped) bar.value = job.done ?? 0;
    else bar.removeAttribute("value");
    doing.textContent = job.stopped
      ? "Stopped before the end. Downloads need a full run."
      : `${job.doing}…`;
    setText(stop, job.stopped ? "Run again" : "Cancel");
  });
  return element;
}

function buildGhostBar(view: ExplorerView) {
  const words = make("span");
  const pin = button("", () =>
    view.send({ type: "ghost", action: view.get("shown").pinned ? "unpin" : "pin" }),
  );
  const clear = button("Clear", () => {
    view.send({ type: "ghost", action: "clear" });
    pin.focus();
  });
  const element = make(
    "div",
    { className: "fx-ghost", role: "group", "aria-label": "Earlier curves" },
    words,
    pin,
    clear,
  );
  view.follow("shown", ({ can_pin, ghost, pinned }) => {
    element.hidden = !can_pin;
    words.textContent = ghostWords(view);
    words.title = ghostWords(view);
    if (pinned) setText(pin, "Pinned");
    else setText(pin, ghost ? "Pin" : "Pin this curve");
    pin.setAttribute("aria-pressed", String(Boolean(pinned)));
    clear.hidden = !ghost;
  });
  return element;
}

/** The last student's picture goes at once, or its goal would be credited to the next. */
export function forgetExplorer(view: ExplorerView) {
  view.set({
    settings: defaultsOf(settingControls(view)),
    work: {},
    shown: {},
    film: {},
    complaints: [],
  });
  view.send({ type: "forget" });
}

export function buildExplorer(view: ExplorerView, animals: Animals) {
  const { name, title, controls } = view.get("recipe");
  const root = make("section", { className: "fx-explorer", id: name, "aria-label": title });
  const settings = buildSettings(view);
  const panels = buildPanels(view);
  const player = animals.buildPlayer(view, panels.element, () => takeaway.keep.offer());
  const takeaway = buildTakeaway(
    view,
    player.still,
    buildGhostBar(view),
    fullScreenButton(view, root),
  );
  const formula = make("div", { className: "fx-formula" });
  const pictures = make(
    "div",
    { className: "fx-pictures" },
    player.element,
    lateNote(),
    panels.element,
  );
  const sentence = make("p", { className: "fx-sentence", role: "status" });
  const offer = button("", () => view.send({ type: "accept" }), "fx-primary");
  const alerts = make("div", { role: "alert" });
  const [findings, warnings, caveats, notes] = ["findings", "warnings", "caveats", "notes"].map(
    (kind) => make("ul", { className: `fx-${kind}` }),
  );
  const smallPrint = fold("Notes and sources", notes, ...settings.seeds);
  const result = make(
    "div",
    { className: "fx-result" },
    formula,
    pictures,
    player.wait,
    sentence,
    findings,
    buildGoals(view),
    offer,
    takeaway.shortcut,
    warnings,
    caveats,
  );
  const output = make("div", { className: "fx-output" }, alerts, result, buildJob(view));
  root.append(
    make("div", { className: "fx-heading" }, make("strong", {}, title), settings.bar),
    make("div", { className: "fx-body" }, settings.column, output),
    takeaway.element,
  );
  takeaway.element.prepend(smallPrint);
  const records = controls
    .filter((control) => "columns" in control)
    .map((control) => {
      const record = bindRecord(view, control);
      if (control.kind === "hunt") pictures.prepend(animals.buildHunt(view, control, record));
      if (control.kind === "pile") settings.bar.append(buildPile(view, control, record, root));
      return record;
    });

  function showStatus() {
    const [shown, job] = [view.get("shown"), view.get("job")];
    alerts.replaceChildren(
      ...[...view.get("complaints"), shown.error ?? ""].filter(Boolean).map(alertOf),
    );
    // A picture that no longer matches the controls is faded, and cannot be downloaded.
    const isStale = Boolean(job.stale || (shown.error && shown.frames));
    const isBlank = !shown.sentence && !shown.error;
    result.classList.toggle("fx-stale", isStale);
    root.classList.toggle("fx-blank", isBlank);
    root.setAttribute("aria-busy", String(!job.stopped && (isBlank || job.done !== undefined)));
    takeaway.show(shown, Boolean(shown.frames) && !isStale && !shown.draft);
  }

  let drawn: Shown;
  function showView() {
    const shown = view.get("shown");
    drawn = shown;
    panels.show(shown);
    root.dataset.panels = String(panels.element.children.length);
    player.show(view.get("film"), shown);
    showFormula(formula, settings.column, shown);
    // What a student's own rows come to is part of their report, with no need to keep it by hand.
    if (records.length && shown.frames && !shown.error) {
      const hasRows = records.some((record) => record.rows().length);
      view.journal.set<"result">(`result/${name}`, hasRows ? figureOf(view) : undefined);
    }
    setText(sentence, shown.sentence ?? (shown.error ? "" : "Drawing…"));
    withTerms(sentence);
    offer.textContent = shown.offer ?? "";
    offer.hidden = !shown.offer;
    findings.classList.toggle("fx-behind", Boolean(shown.behind_from));
    findings.replaceChildren(...listItems(shown.findings));
    warnings.replaceChildren(...listItems(shown.warnings));
    caveats.replaceChildren(...listItems(shown.caveats));
    smallPrint.hidden = !shown.notes?.length && !settings.seeds.length;
    notes.replaceChildren(...listItems(shown.notes));
    showStatus();
  }

  // A new film can come with the same plots, but never without some.
  view.onChange("film", () => {
    if (view.get("shown") === drawn) showView();
  });
  view.follow("shown", showView);
  view.onChange("job", showStatus);
  view.onChange("complaints", showStatus);
  onSolution(view, (solution) => {
    settings.jump(solution);
    root.scrollIntoView();
    root.focus({ preventScroll: true });
  });
  keepWithinWindow(view, root, pictures);
  notePassingControls(view, root, settings.column);
  view.open();
  veil(view, root, { name, title }, () => view.send({ type: "near" }));
  const isTarget = location.hash === `#${name}`;
  queueMicrotask(() => {
    if (isTarget || isLinked(name)) openFoldsAround(root);
    if (isTarget) root.scrollIntoView();
  });
  return { root, reset: settings.reset };
}
