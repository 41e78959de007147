// An explorer's settings and work, and the words for them.
import type { AnyControl, ExplorerTraits, Settings, Value } from "../../messages";
import type { View } from "../view";

export type ExplorerView = View<ExplorerTraits>;

export const sameSettings = (one: Settings, other: Settings) =>
  Object.keys(one).every((key) => one[key] === other[key]);

export const settingControls = (view: ExplorerView) =>
  view.get("recipe").controls.filter((control) => !control.is_work);

export const defaultsOf = (controls: AnyControl[]): Settings =>
  Object.fromEntries(controls.map((control) => [control.name, control.default]));

/** Whether the control makes a difference at these settings. */
export const matters = ({ only_if }: AnyControl, settings: Settings) =>
  !only_if || settings[only_if[0]] === only_if[1];

export function valueWords(control: AnyControl, value: Value) {
  const option = "options" in control ? control.options.find(([one]) => one === value) : undefined;
  return String(option?.[1] ?? value);
}

export function settingWords(view: ExplorerView, settings: Settings = {}) {
  return settingControls(view)
    .filter(
      (control) =>
        (settings[control.name] ?? "") !== "" && (!control.hides || matters(control, settings)),
    )
    .map((control) => {
      const unit = "unit" in control && control.unit ? ` (${control.unit})` : "";
      return `${control.label}: ${valueWords(control, settings[control.name])}${unit}`;
    });
}

/** Names the ghost by its preset, or else by the settings in which it differs. */
export function ghostWords(view: ExplorerView) {
  const { ghost, settings = {} } = view.get("shown");
  if (!ghost) return "";
  const [preset] =
    view.get("recipe").presets.find(([, values]) => sameSettings(values, ghost)) ?? [];
  const differences = settingControls(view)
    .filter(({ name }) => ghost[name] !== settings[name])
    .map((control) => `${control.label} ${valueWords(control, ghost[control.name])}`);
  return `The pale line is from before: ${preset ?? differences.join(", ")}`;
}

/** Work goes from the journal to the kernel, so that the kernel never holds the only copy. */
export function sendWork(view: ExplorerView, name: string, value: unknown) {
  if (JSON.stringify(value) === JSON.stringify(view.get("work")[name] ?? [])) return;
  view.set({ work: { ...view.get("work"), [name]: value }, complaints: [] });
}
