function render({ model, el }) {
  const name = uniqueId();
  const commit = button("Lock in my prediction", () => {
    model.set("choice", radios.findIndex((radio) => radio.checked));
    model.save_changes();
  }, "fx-primary");
  const radios = model.get("options").map(() =>
    make("input", { type: "radio", name, onchange: () => (commit.disabled = false) }),
  );
  const status = make("p", { className: "fx-hint", role: "status" });
  const root = make(
    "fieldset",
    { className: "fx-prediction" },
    make("legend", {}, make("span", { className: "fx-kicker" }, "Predict"), ...prose(model.get("question"))),
    ...model.get("options").map((text, i) => make("label", {}, radios[i], make("span", {}, ...prose(text)))),
    commit,
    status,
  );
  follow(model, "choice", (choice) => {
    const made = choice !== null;
    radios.forEach((radio, i) => Object.assign(radio, { checked: i === choice, disabled: made }));
    Object.assign(commit, { hidden: made, disabled: true });
    status.textContent = made ? "Locked in. Test it with the explorer below, then open the explanation." : "";
  });
  mount(el, root);
}

export default { render };
