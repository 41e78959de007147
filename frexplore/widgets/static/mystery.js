// A Mystery, from widgets/mystery.py. The journal holds each case, and the kernel judges it.

function buildDecision(control, onChange) {
  if (control.options) {
    const name = uniqueId();
    const radios = control.options.map(() => make("input", { type: "radio", name, onchange: onChange }));
    return {
      parts: control.options.map(([, text], i) => make("label", {}, radios[i], make("span", {}, text))),
      value: () => control.options[radios.findIndex((radio) => radio.checked)]?.[0] ?? null,
      show: (value) => radios.forEach((radio, i) => (radio.checked = control.options[i][0] === value)),
      rule: "Choose an answer.",
    };
  }
  const isWhole = Number.isInteger(control.step);
  const field = make("input", { type: "number", required: true, min: control.low, max: control.high, step: isWhole ? 1 : "any", "aria-label": control.label, oninput: onChange });
  return {
    parts: [make("label", { className: "fx-estimate" }, field, control.unit)],
    value: () => (field.validity.valid ? field.valueAsNumber : null),
    show: (value) => (field.value = value ?? ""),
    rule: `Enter a ${isWhole ? "whole " : ""}number from ${control.low} to ${control.high}.`,
  };
}

function render({ model, el }) {
  const journal = journalOf(model);
  const { brief, why: askWhy, design, decision: asked, action, budget, unit, cost } = model.get("brief");
  const columns = settingControls(model).filter(({ name }) => design.includes(name));
  const priceOf = (move) => (cost ? move[cost] : 1);
  // It is on no student's shelf, so it outlasts "Not you?" and "Clear my saved work".
  const revealedKey = ({ seed }) => `frexplore/revealed/${model.get("lesson")}/${seed}`;
  const blank = () => ({
    seed: crypto.getRandomValues(new Uint32Array(1))[0] % 1_000_000,
    headings: Object.fromEntries(columns.map(({ name, label }) => [name, label])),
    words: Object.fromEntries(columns.filter(({ options }) => options).map(({ name, options }) => [name, Object.fromEntries(options)])),
    question: asked.label,
    moves: [],
    answer: null,
  });
  // It stands in while the journal has no case, as after the saved work is cleared.
  let spare = blank();
  const current = () => casesIn(journal).at(-1) ?? spare;
  const save = (changes) => journal.set(journal.keys("mystery/").at(-1) ?? `mystery/${Date.now()}`, { ...current(), ...changes });
  const left = () => budget - current().moves.reduce((sum, move) => sum + priceOf(move), 0);
  const planned = () => Object.fromEntries(design.map((name) => [name, model.get("settings")[name]]));
  if (!casesIn(journal).length) save({});

  const purse = make("p", { className: "fx-purse", role: "status" });
  const buy = button(action, () => current().answer === null && priceOf(planned()) <= left() && save({ moves: [...current().moves, planned()] }), "fx-primary");
  const decision = buildDecision(asked, () => complaint.replaceChildren());
  const why = make("textarea", { rows: 2, maxLength: 5000, id: uniqueId(), oninput: () => (save({ why: why.value }), complaint.replaceChildren()) });
  const complaint = make("p", { className: "fx-rule", role: "alert" });
  const answer = button("Give my answer", () => {
    if (!current().moves.length) return (complaint.textContent = `Gather some evidence first, with “${action}”.`);
    if (decision.value() === null) return (complaint.textContent = decision.rule);
    if (!why.value.trim()) return (complaint.textContent = "Say why, in a sentence or two. The truth comes after that.");
    save({ answer: decision.value(), said: valueWords(asked, decision.value()), truth_seen: readJournal(revealedKey(current())) ?? undefined });
    outcome.focus({ preventScroll: true });
  }, "fx-primary");
  const again = button("New mystery", () => {
    const isUntouched = !current().moves.length && !current().why;
    spare = blank();
    journal.set((isUntouched && journal.keys("mystery/").at(-1)) || `mystery/${Date.now()}`, spare);
    explorer.reset();
    explorer.root.scrollIntoView({ block: "nearest" });
  });
  const form = make("fieldset", { className: "fx-decision" }, make("legend", {}, make("span", { className: "fx-kicker" }, "Decide"), asked.label), ...decision.parts, make("label", { htmlFor: why.id }, ...prose(askWhy)), why);
  const outcome = make("div", { className: "fx-outcome", role: "status", tabIndex: -1 });

  function showPurse() {
    const isShort = priceOf(planned()) > left();
    const advice = current().answer !== null ? "" : left() === 0 ? " Now decide, below." : isShort ? " That is too few for this." : "";
    purse.textContent = `${left()} of ${budget} ${unit} left.${advice}`;
    // Disabling the button would throw the keyboard's focus away.
    again.textContent = current().moves.length && current().answer === null ? "Give up and start a new mystery" : "New mystery";
    buy.setAttribute("aria-disabled", isShort || current().answer !== null);
  }

  function showOutcome({ verdict, seed, answer: given, truth_seen }) {
    if (!verdict) return outcome.replaceChildren(given === null ? "" : "Finding out the truth…");
    const { moves, answer, won } = verdict.example;
    const rows = moves.map((move) => columns.map((column) => valueWords(column, move[column.name])));
    outcome.replaceChildren(
      make("p", { className: verdict.won ? "fx-right" : "fx-wrong" }, make("strong", {}, verdict.won ? "✓ Solved. " : "✗ Not this time. "), verdict.truth),
      truth_seen ? make("p", {}, "This mystery's truth had already been shown in this browser, so it does not count. Try a new one.") : "",
      make("p", {}, make("strong", {}, "A good strategy. "), ...prose(verdict.strategy)),
      make("p", {}, `On this mystery (seed ${seed}) it would have spent the budget as below and answered “${valueWords(asked, answer)}”, which ${won ? "wins" : "loses: even a good strategy can be unlucky"}.`),
      tableOf({ columns: columns.map(({ label }) => label), rows }, "The good strategy's moves"),
    );
  }

  let drawn = {};
  const stop = journal.follow("mystery/", () => {
    const one = current();
    const isAnswered = one.answer !== null;
    if (isAnswered) writeJournal(revealedKey(one), true);
    sendWork(model, "case", { seed: one.seed, moves: one.moves, answer: one.answer });
    if (one.seed !== drawn.seed || isAnswered) decision.show(one.answer);
    if (why.value !== (one.why ?? "")) why.value = one.why ?? "";
    form.disabled = answer.hidden = isAnswered;
    complaint.replaceChildren();
    showPurse();
    if (one.seed !== drawn.seed || one.answer !== drawn.answer || !one.verdict !== !drawn.verdict) showOutcome(one);
    drawn = one;
  });
  const explorer = buildExplorer(model);
  explorer.column.querySelector(`[data-control="${design.at(-1)}"]`).after(make("div", { className: "fx-control" }, buy, purse));
  model.on("change:settings", showPurse);
  follow(model, "shown", ({ verdict }) => verdict?.seed === current().seed && current().answer !== null && !current().verdict && save({ verdict }));

  const root = make(
    "div",
    { className: "fx-mystery" },
    make("div", { className: "fx-brief" }, make("span", { className: "fx-kicker" }, "Your mystery"), ...prose(brief)),
    explorer.root,
    make("div", { className: "fx-brief" }, form, complaint, outcome, make("div", { className: "fx-buttons" }, answer, again)),
  );
  mount(el, root, model);
  return () => (stop(), explorer.stop());
}

export default forEachStudent(render, forgetExplorer);
