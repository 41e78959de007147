// The field in which a mystery is answered.
import type { ChoiceControl, SliderControl, Value } from "../../messages";
import { make, uniqueId } from "../dom";
import { numberInput, numberRule } from "../explorer/controls";

interface Decision {
  parts: HTMLElement[];
  value(): Value | null;
  show(value: Value | null): void;
  rule: string;
}

function choiceDecision({ options }: ChoiceControl): Decision {
  const name = uniqueId();
  const radios = options.map(() => make("input", { type: "radio", name }));
  return {
    parts: options.map(([, text], i) => make("label", {}, radios[i], make("span", {}, text))),
    value: () => options[radios.findIndex((radio) => radio.checked)]?.[0] ?? null,
    show(value) {
      radios.forEach((radio, i) => {
        radio.checked = options[i][0] === value;
      });
    },
    rule: "Choose an answer.",
  };
}

function numberDecision(control: SliderControl): Decision {
  const field = numberInput(control);
  field.setAttribute("aria-label", control.label);
  return {
    parts: [make("label", { className: "fx-estimate" }, field, control.unit)],
    value: () => (field.validity.valid ? field.valueAsNumber : null),
    show(value) {
      field.value = String(value ?? "");
    },
    rule: numberRule(control),
  };
}

export const buildDecision = (control: ChoiceControl | SliderControl) =>
  "options" in control ? choiceDecision(control) : numberDecision(control);
