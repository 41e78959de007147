function render({ model, el }) {
  const name = uniqueId();
  const journal = journalOf(model);
  const options = model.get("options");
  const commit = button("Lock in my prediction", () => {
    const choice = options[radios.findIndex((radio) => radio.checked)];
    journal.set(`prediction/${model.get("round")}`, { question: model.get("question"), choice });
    status.focus(); // The button has gone, and would take the keyboard's place with it.
  }, "fx-primary");
  const radios = model.get("options").map(() =>
    make("input", { type: "radio", name, onchange: () => (commit.disabled = false) }),
  );
  const status = make("p", { className: "fx-hint", role: "status", tabIndex: -1 });
  const root = make(
    "fieldset",
    { className: "fx-prediction" },
    make("legend", {}, make("span", { className: "fx-kicker" }, "Predict"), ...prose(model.get("question"))),
    ...model.get("options").map((text, i) => make("label", {}, radios[i], make("span", {}, ...prose(text)))),
    commit,
    status,
  );
  const stop = journal.follow(`prediction/${model.get("round")}`, (saved) => {
    const choice = options.indexOf(saved?.choice);
    const made = choice >= 0;
    radios.forEach((radio, i) => Object.assign(radio, { checked: i === choice, disabled: made }));
    Object.assign(commit, { hidden: made, disabled: true });
    status.textContent = made ? "Locked in. Test it below, then open the explanation." : "";
  });
  mount(el, root, model);
  return stop;
}

export default { render };
