function render({ model, el }) {
  const name = uniqueId();
  const journal = journalOf(model);
  const [round, question, options] = ["round", "question", "options"].map((trait) => model.get(trait));
  const key = `prediction/${round}`;
  const commit = button("Lock in my prediction", () => {
    const choice = options[radios.findIndex((radio) => radio.checked)];
    // A prediction made for a question that has since been reworded is still the student's work.
    const earlier = journal.get(key);
    if (earlier) journal.set(`earlier/${round}/${Date.now()}`, earlier);
    const before = isVeiled(model, round) && !journal.get(`seen/${round}`) && !earlier;
    journal.set(key, { question, choice, before });
    status.focus({ preventScroll: true }); // The button has gone, and would take the keyboard's place with it.
  }, "fx-primary");
  const radios = options.map(() => make("input", { type: "radio", name, onchange: () => (commit.disabled = false) }));
  const status = make("p", { className: "fx-hint", role: "status", tabIndex: -1 });
  const root = make(
    "fieldset",
    { className: "fx-prediction", hidden: !options.length, id: `predict-${round}` },
    make("legend", {}, make("span", { className: "fx-kicker" }, "Predict"), ...prose(question)),
    ...options.map((text, i) => make("label", {}, radios[i], make("span", {}, ...prose(text)))),
    commit,
    status,
  );
  const stop = journal.follow(key, () => {
    const made = predictionIn(journal, round, options);
    radios.forEach((radio, i) => Object.assign(radio, { checked: options[i] === made?.choice, disabled: Boolean(made) }));
    Object.assign(commit, { hidden: Boolean(made), disabled: true });
    status.textContent = made ? "Locked in. Test it below, then open the explanation." : "";
  });
  mount(el, root, model);
  return stop;
}

export default forEachStudent(render);
