// An explorer's column of controls, and its bar of presets.
import type { AnyControl, Settings, Value } from "../../messages";
import { button, fold, make } from "../dom";
import { inDashboard, withSettings } from "../page";
import { type Built, type Change, choice, repeats, seed, slider, textLine } from "./controls";
import { filePicker, gallery, numberSliders } from "./open_controls";
import { defaultsOf, type ExplorerView, matters, sameSettings, settingControls } from "./state";

/** Returns nothing for work that has no field, such as a game's rows. */
function buildControl(view: ExplorerView, control: AnyControl, change: Change): Built | undefined {
  switch (control.kind) {
    case "slider":
      return slider(control, change);
    case "seed":
      return seed(control, change);
    case "repeats":
      return repeats(control, change);
    case "choice":
      return choice(control, change);
    case "gallery":
      return gallery(control, change);
    case "text":
      return textLine(control, change);
    case "numbers":
      return numberSliders(view, control, change);
    case "file":
      return filePicker(view, control);
  }
}

/** The address follows the settings, so a reload keeps them. Browsers ration these changes. */
function keepInAddress(view: ExplorerView, defaults: Settings) {
  let waiting: number | undefined;
  function write() {
    const kept = sameSettings(defaults, view.get("settings")) ? {} : view.get("settings");
    history.replaceState(null, "", withSettings(location.href, view.get("recipe").name, kept));
  }
  view.onChange("settings", () => {
    clearTimeout(waiting);
    waiting = window.setTimeout(write, 400);
  });
  view.onEnd(() => clearTimeout(waiting));
}

/** Puts each of the view's buttons below the control that it names. */
function showActions(view: ExplorerView, column: HTMLElement) {
  let buttons: HTMLElement[] = [];
  let last = "[]";
  view.follow("shown", ({ actions = [], error }) => {
    if (JSON.stringify(actions) !== last) {
      last = JSON.stringify(actions);
      for (const one of buttons) one.remove();
      buttons = actions.map(([text, beside]) => {
        const act = button(text, () => view.send({ type: "act", button: text }), "fx-primary");
        return column.querySelector(`[data-control="${beside}"]`)!.appendChild(act);
      });
    }
    // After an error they would act on settings that are no longer those on show.
    for (const one of buttons) one.hidden = Boolean(error);
  });
}

export function buildSettings(view: ExplorerView) {
  const { presets, controls } = view.get("recipe");
  const defaults = defaultsOf(settingControls(view));
  const apply = (changes: Settings) =>
    view.set({ settings: { ...view.get("settings"), ...changes }, complaints: [] });

  /** Goes to new settings at once, and leaves the old curves behind as ghosts. */
  function jump(settings: Settings) {
    if (!sameSettings(settings, view.get("settings")))
      view.send({ type: "ghost", action: "leave" });
    apply(settings);
  }

  function reset() {
    view.send({ type: "ghost", action: "clear" });
    apply(defaults);
  }

  function change(control: AnyControl, value: Value) {
    const isCleared = (other: AnyControl) =>
      control.clears.includes(other.name) || (other.kind === "repeats" && control.kind !== "seed");
    apply({ ...defaultsOf(controls.filter(isCleared)), [control.name]: value });
  }

  const fields = controls.flatMap((control) => {
    const built = buildControl(view, control, (value) => change(control, value));
    if (!built) return [];
    const element = make(
      "div",
      { className: "fx-control", "data-control": control.name },
      ...built.parts,
    );
    return {
      control,
      element,
      ...built,
      fold: control.folded ? control.group || "More settings" : "",
    };
  });
  const inFold = (title: string) =>
    fields.filter((one) => one.fold === title).map((one) => one.element);
  const folds = [...new Set(fields.map((one) => one.fold))]
    .filter(Boolean)
    .map((title) => fold(title, ...inFold(title)));
  const column = make("div", { className: "fx-controls" }, ...inFold(""), ...folds);
  const presetButtons = presets.map(([text, settings]) =>
    button(text, () => jump(settings), "fx-preset"),
  );
  const bar = make(
    "div",
    { className: "fx-buttons", role: "group", "aria-label": "Presets" },
    ...presetButtons,
    button("Reset", reset, "fx-reset"),
  );

  showActions(view, column);
  if (inDashboard()) keepInAddress(view, defaults);
  view.follow("settings", (settings) => {
    for (const { control, element, show } of fields) {
      show(settings[control.name]);
      if (control.hides) element.hidden = !matters(control, settings);
      else {
        for (const input of element.querySelectorAll<HTMLInputElement>("input, select, button")) {
          input.disabled = !matters(control, settings);
        }
      }
    }
    presets.forEach(([, preset], i) =>
      presetButtons[i].setAttribute("aria-pressed", String(sameSettings(preset, settings))),
    );
  });
  const seeds = fields.flatMap((one) => one.smallPrint ?? []);
  return { bar, column, seeds, jump, reset };
}
