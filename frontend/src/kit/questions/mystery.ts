// A Mystery, from widgets/mystery.py. The journal holds each case, and the kernel judges it.
import type { AnyControl, MysteryTraits, Row, Verdict } from "../../messages";
import {
  button,
  buttonRow,
  type Child,
  hint,
  kicker,
  make,
  prose,
  setText,
  tableOf,
  uniqueId,
} from "../dom";
import { type Animals, buildExplorer } from "../explorer/explorer";
import { sendWork, settingControls, valueWords } from "../explorer/state";
import { withTerms } from "../glossary";
import type { View } from "../view";
import type { Case } from "../work/items";
import { readStored, writeStored } from "../work/journal";
import { casesIn } from "../work/progress";
import { buildDecision } from "./decision";

function blankCase(columns: AnyControl[], question: string, edition: number): Case {
  const choices = columns.filter((column) => "options" in column);
  return {
    edition,
    seed: crypto.getRandomValues(new Uint32Array(1))[0] % 1_000_000,
    headings: Object.fromEntries(columns.map(({ name, label }) => [name, label])),
    words: Object.fromEntries(
      choices.map(({ name, options }) => [name, Object.fromEntries(options)]),
    ),
    question,
    moves: [],
    answer: null,
  };
}

function verdictOf({ won, truth, missing }: Verdict) {
  const say = (className: string, label: string, ...words: string[]) =>
    make("p", { className }, make("strong", {}, label), words.join(" "));
  if (missing)
    return say(
      "fx-lucky",
      "Lucky, but not solved. ",
      "Your answer is right, but your evidence was not enough to show it.",
      missing,
      truth,
    );
  return won ? say("fx-right", "✓ Solved. ", truth) : say("fx-wrong", "✗ Not this time. ", truth);
}

function outcomeOf(
  { verdict, seed, answer, truth_seen }: Case,
  columns: AnyControl[],
  decision: AnyControl,
): Child[] {
  if (!verdict)
    return answer === null ? [] : ["Your answer is saved. Asking the server for the truth…"];
  const parts = [
    verdictOf(verdict),
    truth_seen
      ? make(
          "p",
          {},
          "This mystery's truth had already been shown in this browser, so it does not count. Try a new one.",
        )
      : "",
    withTerms(make("p", {}, make("strong", {}, "A good strategy. "), ...prose(verdict.strategy))),
  ];
  const { example } = verdict;
  if (!example) return parts;
  const rows = example.moves.map((move) =>
    columns.map((column) => valueWords(column, move[column.name])),
  );
  const result = example.won
    ? "solves it"
    : "does not solve it: even a good strategy can be unlucky";
  return [
    ...parts,
    make(
      "p",
      {},
      `On this mystery (number ${seed}), that strategy would have made the moves below and answered “${valueWords(decision, example.answer)}”, which ${result}.`,
    ),
    tableOf({ columns: columns.map(({ label }) => label), rows }, "The good strategy's moves"),
  ];
}

export function buildMystery(view: View<MysteryTraits>, animals: Animals) {
  const { journal } = view;
  const {
    brief,
    why: askWhy,
    design,
    decision: asked,
    action,
    budget,
    unit,
    cost,
  } = view.get("brief");
  const columns = settingControls(view).filter(({ name }) => design.includes(name));
  // It is on no student's shelf, so it outlasts "Not you?" and "Clear my saved work".
  const revealedKey = ({ seed }: Case) => `frexplore/revealed/${view.get("lesson")}/${seed}`;

  // It stands in while the journal has no case, as after another tab has emptied it.
  const spare = blankCase(columns, asked.label, view.get("brief").edition);
  const current = () => casesIn(journal).at(-1) ?? spare;
  const newKey = () => `mystery/${Date.now()}` as const;
  const currentKey = () => journal.keys<"mystery">("mystery/").at(-1) ?? newKey();
  const save = (changes: Partial<Case>) => journal.set(currentKey(), { ...current(), ...changes });
  const priceOf = (move: Row) => (cost ? Number(move[cost]) : 1);
  const left = () => budget - current().moves.reduce((sum, move) => sum + priceOf(move), 0);
  const planned = () =>
    Object.fromEntries(design.map((name) => [name, view.get("settings")[name]]));
  const canBuy = () => current().answer === null && priceOf(planned()) <= left();
  // A case that was never begun has no truth to keep, so it need not stay in an earlier edition.
  if (!casesIn(journal).length || (!current().moves.length && current().edition !== spare.edition))
    save(spare);

  const purse = make("p", { className: "fx-purse", role: "status" });
  const decision = buildDecision(asked);
  const why = make("textarea", { rows: 2, maxLength: 5000, id: uniqueId() });
  const complaint = make("p", { className: "fx-rule", role: "alert" });
  const outcome = make("div", { className: "fx-outcome", role: "status", tabIndex: -1 });
  const form = make(
    "fieldset",
    { className: "fx-decision", oninput: () => complaint.replaceChildren() },
    make("legend", {}, kicker("Decide"), asked.label),
    ...decision.parts,
    make("label", { htmlFor: why.id }, ...prose(askWhy)),
    why,
  );
  why.addEventListener("input", () => save({ why: why.value }));

  function buyMove() {
    if (!canBuy()) return;
    // With the server late, a second press for want of a result would spend the budget twice.
    const isRepeat = design.every((name) => planned()[name] === current().moves.at(-1)?.[name]);
    if (isRepeat && buy.closest(".fx-late"))
      return setText(purse, "Nothing was spent. Wait for your last result, then press again.");
    const refusal = explorer.root.querySelector(".fx-controls .fx-rule:not(:empty)");
    if (refusal) {
      setText(purse, `Nothing was spent, as your number was put back. ${refusal.textContent}`);
      return refusal.replaceChildren();
    }
    save({ moves: [...current().moves, planned()] });
  }

  function giveAnswer() {
    const answer = decision.value();
    if (!current().moves.length)
      return setText(complaint, `Gather some evidence first, with “${action}”.`);
    if (answer === null) return setText(complaint, decision.rule);
    if (!why.value.trim())
      return setText(complaint, "Say why, in a sentence or two. The truth comes after that.");
    const truth_seen = readStored(revealedKey(current())) ? true : undefined;
    save({ answer, said: valueWords(asked, answer), truth_seen });
    outcome.focus({ preventScroll: true });
  }

  function startAnother() {
    const isUntouched = !current().moves.length && !current().why;
    journal.set<"mystery">(
      isUntouched ? currentKey() : newKey(),
      blankCase(columns, asked.label, view.get("brief").edition),
    );
    explorer.reset();
    explorer.root.scrollIntoView({ block: "nearest" });
  }

  const buy = button(action, buyMove, "fx-primary");
  const answer = button("Give my answer", giveAnswer, "fx-primary");
  const again = button("", startAnother);
  const givingUp = hint("A mystery that you give up stays in your report.");

  function showPurse() {
    const isOpen = current().answer === null;
    let advice = "";
    if (isOpen && !canBuy()) advice = left() ? " That is too few for this." : " Now decide, below.";
    setText(purse, `${left()} of ${budget} ${unit} left.${advice}`);
    setText(
      again,
      isOpen && current().moves.length ? "Give up and start a new mystery" : "New mystery",
    );
    givingUp.hidden = !isOpen || !current().moves.length;
    // Disabling the button would throw the keyboard's focus away.
    buy.setAttribute("aria-disabled", String(!canBuy()));
  }

  let drawn: Case | undefined;
  journal.follow("mystery/", () => {
    const one = current();
    const isAnswered = one.answer !== null;
    if (isAnswered) writeStored(revealedKey(one), true);
    sendWork(view, "case", {
      seed: one.seed,
      moves: one.moves,
      answer: one.answer,
      edition: one.edition ?? 1,
    });
    if (one.seed !== drawn?.seed || isAnswered) decision.show(one.answer);
    if (why.value !== (one.why ?? "")) why.value = one.why ?? "";
    form.disabled = isAnswered;
    answer.hidden = isAnswered;
    complaint.replaceChildren();
    showPurse();
    if (
      one.seed !== drawn?.seed ||
      one.answer !== drawn.answer ||
      !one.verdict !== !drawn.verdict
    ) {
      outcome.replaceChildren(...outcomeOf(one, columns, asked));
    }
    drawn = one;
  });
  const explorer = buildExplorer(view, animals);
  const lastOfDesign = explorer.root.querySelector(`[data-control="${design.at(-1)}"]`)!;
  lastOfDesign.after(make("div", { className: "fx-control" }, buy, purse));
  view.onChange("settings", showPurse);
  view.follow("shown", ({ verdict }) => {
    const one = current();
    if (verdict?.seed === one.seed && one.answer !== null && !one.verdict) save({ verdict });
  });

  return make(
    "div",
    { className: "fx-mystery" },
    withTerms(make("div", { className: "fx-brief" }, kicker("Your mystery"), ...prose(brief))),
    explorer.root,
    make(
      "div",
      { className: "fx-brief" },
      form,
      complaint,
      outcome,
      buttonRow(answer, again),
      givingUp,
    ),
  );
}
