// A task's key opens after an attempt, or on "Show me". The attempt that came before it is kept.
import type { Task } from "../../messages";
import { button, buttonRow, make, prose, setText } from "../dom";
import { applySolution } from "../explorer/goals";
import { withTerms } from "../glossary";
import type { View } from "../view";
import { workOn } from "../work/progress";
import { numberIn } from "./numbers";

const MOST_TRIES = 50;
// Three words, or a short sentence in a script that has no spaces.
const SENTENCE = /\S+\s+\S+\s+\S|[^\p{Script=Latin}\s]{8}/u;

function fieldFor({ kind, prompt }: Task, place: number) {
  const field =
    kind === "number"
      ? make("input", { autocomplete: "off", maxLength: 40, placeholder: "A number" })
      : make("textarea", { rows: 2, maxLength: 5000, placeholder: "Your answer" });
  field.setAttribute(
    "aria-label",
    `Your answer to task ${place + 1}: ${prompt.replaceAll("*", "")}`,
  );
  return field;
}

export function buildTask({ journal }: View, round: string, task: Task, place: number) {
  const { kind, prompt } = task;
  const work = () => workOn(journal, round, task);
  const answerKey = `answer/${round}/${prompt}` as const;
  const status = make("p", { className: "fx-hint", role: "status", tabIndex: -1 });
  const key = make("div", { className: "fx-key", tabIndex: -1 });
  const field = fieldFor(task, place);

  function openKey() {
    if (!work().key)
      journal.set<"key">(`key/${round}/${prompt}`, { prompt, attempt: work().answer?.text ?? "" });
    key.focus({ preventScroll: true });
  }

  function checkNumber() {
    const text = field.value;
    const value = numberIn(text);
    if (Number.isNaN(value))
      return setText(status, `“${text}” is not one number. Type digits, such as 2.5.`);
    const right = Math.abs(value - task.number!) <= task.within * (1 + 1e-9);
    const tries = [...(work().answer?.tries ?? []), { text, right }].slice(-MOST_TRIES);
    journal.set<"answer">(answerKey, { prompt, text, tries });
    if (right) openKey();
  }

  function statusWords() {
    const { answer, goal } = work();
    if (kind === "goal")
      return goal ? "✓ Goal met." : "The explorer will say when you have done it.";
    if (answer?.agrees) return "✓ Done.";
    if (kind === "words" && work().key) {
      return SENTENCE.test(field.value)
        ? "Attempted. Compare your answer with the one below, and improve it if you need to."
        : "Write your answer as a sentence, in your own words.";
    }
    const last = answer?.tries?.at(-1);
    if (!last || last.text !== answer?.text) return "";
    return last.right
      ? "✓ Right."
      : `Not ${last.text}. You need to come within ${task.within}: look again.`;
  }

  const check = button("Check my answer", kind === "number" ? checkNumber : openKey);
  const agree = button("My answer says the same", () => {
    journal.set<"answer">(answerKey, { prompt, text: field.value, agrees: true });
    status.focus({ preventScroll: true });
  });
  const reveal = button("Show me", openKey);
  const apply =
    kind === "goal"
      ? button("Set the explorer to this", () => applySolution(round, task.solution!))
      : "";
  field.addEventListener("input", () => {
    const tries = work().answer?.tries;
    const agrees = SENTENCE.test(field.value) ? work().answer?.agrees : undefined;
    journal.set<"answer">(
      answerKey,
      field.value || tries ? { prompt, text: field.value, tries, agrees } : undefined,
    );
  });
  (field as HTMLElement).addEventListener("keydown", (event) => {
    if (kind !== "number" || event.key !== "Enter" || check.hidden) return;
    event.preventDefault();
    check.click();
  });

  journal.follow("", () => {
    const saved = work();
    const text = saved.answer?.text ?? "";
    if (field.value !== text) field.value = text;
    const isOpen = Boolean(saved.key || saved.goal);
    // A number can still be put right after its key has been read.
    check.hidden =
      kind === "number" ? Boolean(saved.answer?.tries?.at(-1)?.right) : isOpen || kind === "goal";
    agree.hidden = Boolean(saved.answer?.agrees) || !SENTENCE.test(text);
    check.disabled = !text.trim();
    reveal.hidden = isOpen;
    setText(status, statusWords());
    key.hidden = !isOpen;
    // The key is not in the page until it is open, so it cannot be found or copied beforehand.
    if (!isOpen) key.replaceChildren();
    else if (!key.hasChildNodes())
      key.append(
        withTerms(make("p", {}, ...prose(task.answer))),
        apply,
        kind === "words" ? agree : "",
      );
  });
  return make(
    "li",
    { "data-kind": kind },
    kind === "goal" ? make("strong", {}, "Goal. ") : "",
    withTerms(make("span", {}, ...prose(prompt))),
    kind === "words" ? field : "",
    buttonRow(kind === "number" ? field : "", check, reveal, status),
    key,
  );
}
