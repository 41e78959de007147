// The ordinary controls: sliders, buttons that count, menus and lines of text.
import type { ChoiceControl, SliderControl, TextControl, Value } from "../../messages";
import { button, hint, make, uniqueId } from "../dom";

const LOG_STEPS = 200;

export interface Built {
  parts: HTMLElement[];
  /** Something routine, which goes with the explorer's notes. */
  smallPrint?: HTMLElement;
  show(value: Value): void;
}
export type Change = (value: Value) => void;

export const numberInput = ({ low, high, step }: SliderControl) =>
  make("input", {
    type: "number",
    id: uniqueId(),
    required: true,
    min: String(low),
    max: String(high),
    step: Number.isInteger(step) ? "1" : "any",
  });

export const numberRule = ({ low, high, step }: SliderControl) =>
  `Enter a ${Number.isInteger(step) ? "whole " : ""}number from ${low} to ${high}.`;

/** Shows a value only when it is new, so that other news never wipes what is being typed. */
function keepingWhatIsTyped(field: HTMLInputElement, onNew = () => {}) {
  return (value: Value) => {
    if (field.defaultValue === String(value)) return;
    field.defaultValue = String(value);
    field.value = String(value);
    onNew();
  };
}

function numberField(control: SliderControl, change: Change): Built {
  const field = numberInput(control);
  const rule = make("div", { className: "fx-rule", role: "alert" });
  field.addEventListener("change", () => {
    rule.textContent = field.validity.valid ? "" : numberRule(control);
    if (field.validity.valid) change(field.valueAsNumber);
    else field.value = field.defaultValue;
  });
  const label = make("label", { htmlFor: field.id }, control.label);
  if (control.unit) label.append(" ", make("small", {}, `(${control.unit})`));
  return {
    parts: [make("div", { className: "fx-row" }, label, field, rule)],
    show: keepingWhatIsTyped(field, () => rule.replaceChildren()),
  };
}

/** Converts between a slider's places and its values. With no step, it is logarithmic. */
export function scaleOf({ low, high, step }: Pick<SliderControl, "low" | "high" | "step">) {
  if (step)
    return {
      min: low,
      max: high,
      step,
      valueAt: (place: number) => place,
      placeOf: (value: number) => value,
    };
  const span = Math.log(high / low);
  return {
    min: 0,
    max: LOG_STEPS,
    step: 1,
    valueAt(place: number) {
      const rounded = Number((low * Math.exp((span * place) / LOG_STEPS)).toPrecision(3));
      return Math.min(high, Math.max(low, rounded));
    },
    placeOf: (value: number) => (LOG_STEPS * Math.log(Math.max(value, low) / low)) / span,
  };
}

export function slider(
  control: SliderControl,
  change: Change,
  typedLimits: Partial<SliderControl> = {},
): Built {
  const { min, max, step, valueAt, placeOf } = scaleOf(control);
  const field = numberField({ ...control, ...typedLimits }, change);
  const range = make("input", {
    type: "range",
    "aria-label": control.label,
    min: String(min),
    max: String(max),
    step: String(step),
  });
  range.addEventListener("input", () => change(valueAt(range.valueAsNumber)));
  return {
    parts: [...field.parts, range],
    show(value) {
      field.show(value);
      if (valueAt(range.valueAsNumber) !== value) range.value = String(placeOf(Number(value)));
      range.setAttribute("aria-valuetext", `${value} ${control.unit}`.trim());
    },
  };
}

export function seed(control: SliderControl, change: Change): Built {
  let current = control.default;
  const field = numberField(control, change);
  const next = button(control.button!, () => change(current < control.high ? current + 1 : 0));
  return {
    parts: [next],
    smallPrint: field.parts[0],
    show(value) {
      current = Number(value);
      field.show(value);
    },
  };
}

export function repeats(control: SliderControl, change: Change): Built {
  let current = control.default;
  const done = make("span");
  const more = button(
    "",
    () => change(current < control.high ? current + control.step! : control.default),
    "fx-primary",
  );
  return {
    parts: [done, more],
    show(value) {
      current = Number(value);
      done.textContent = `${control.label}: ${value}`;
      more.textContent = current < control.high ? control.button! : "Clear them";
    },
  };
}

export function choice({ label, options }: ChoiceControl, change: Change): Built {
  const select = make(
    "select",
    { id: uniqueId() },
    ...options.map(([value, text]) => make("option", { value: String(value) }, text)),
  );
  select.addEventListener("change", () => change(options[select.selectedIndex][0]));
  return {
    parts: [make("label", { htmlFor: select.id }, label), select],
    show(value) {
      select.value = String(value);
    },
  };
}

export function textLine(control: TextControl, change: Change): Built {
  const field = make("input", {
    type: "text",
    id: uniqueId(),
    maxLength: control.most,
    spellcheck: false,
    autocapitalize: "off",
  });
  field.addEventListener("change", () => change(field.value));
  return {
    parts: [make("label", { htmlFor: field.id }, control.label), field, hint(control.hint)],
    show: keepingWhatIsTyped(field),
  };
}
