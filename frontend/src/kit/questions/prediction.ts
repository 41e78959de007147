import type { PredictionTraits } from "../../messages";
import { button, kicker, make, prose, uniqueId } from "../dom";
import { withTerms } from "../glossary";
import type { View } from "../view";
import { predictionIn } from "../work/progress";
import { isVeiled } from "./veil";

export function buildPrediction(view: View<PredictionTraits>) {
  const { journal } = view;
  const [round, question, choices] = [view.get("round"), view.get("question"), view.get("options")];
  const key = `prediction/${round}` as const;
  const status = make("p", { className: "fx-hint", role: "status", tabIndex: -1 });
  const group = uniqueId();
  const radios = choices.map(() => make("input", { type: "radio", name: group }));

  function lockIn() {
    const choice = choices[radios.findIndex((radio) => radio.checked)];
    // A prediction made for a question that has since been reworded is still the student's work.
    const earlier = journal.get<"prediction">(key);
    if (earlier) journal.set<"earlier">(`earlier/${round}/${Date.now()}`, earlier);
    const before = isVeiled(view, round) && !journal.get(`seen/${round}`) && !earlier;
    journal.set<"prediction">(key, { question, choice, before });
    // The button has gone, and would take the keyboard's place with it.
    status.focus({ preventScroll: true });
  }

  const commit = button("Lock in my prediction", lockIn, "fx-primary");
  const root = make(
    "fieldset",
    { className: "fx-prediction", hidden: !choices.length, id: `predict-${round}` },
    withTerms(make("legend", {}, kicker("Predict"), ...prose(question))),
    ...choices.map((text, i) => make("label", {}, radios[i], make("span", {}, ...prose(text)))),
    commit,
    status,
  );
  root.addEventListener("change", () => {
    commit.disabled = false;
  });
  journal.follow(key, () => {
    const made = predictionIn(journal, round, choices);
    radios.forEach((radio, i) => {
      radio.checked = choices[i] === made?.choice;
      radio.disabled = Boolean(made);
    });
    commit.hidden = Boolean(made);
    commit.disabled = true;
    status.textContent = made
      ? "Locked in. Test it in the explorer, then open the explanation."
      : "";
  });
  return root;
}
