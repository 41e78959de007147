function verdict(option, chosen) {
  const mark = (option.right ? "Right" : "Not so") + (chosen ? " (your prediction)" : "");
  return make(
    "li",
    { className: option.right ? "fx-right" : chosen ? "fx-wrong" : "" },
    make("strong", {}, `${mark}: `),
    ...prose(`“${option.text}” ${option.why}`),
  );
}

function render({ model, el }) {
  const { name, tasks, options, explanation } = model.get("content");
  const journal = journalOf(model);
  const built = tasks.map((task, place) => buildTask(model, name, task, place));
  const verdicts = make("ul", { className: "fx-verdicts" });
  const explained = fold("", verdicts, ...explanation.map((text) => make("p", {}, ...prose(text))));
  Object.assign(explained, { className: "fx-explanation", hidden: !options.length && !explanation.length });
  const showVerdicts = (saved) => {
    const choice = options.findIndex((option) => option.text === saved?.choice);
    explained.firstChild.textContent = choice < 0 ? "Explanation" : "Explanation: was your prediction right?";
    verdicts.replaceChildren(...options.map((option, i) => verdict(option, i === choice)));
  };
  const tries = tasks.length ? [make("span", { className: "fx-kicker" }, "Try it"), make("ol", {}, ...built.map((task) => task.element))] : [];
  const root = make("section", { className: "fx-discussion", id: `discuss-${name}` }, ...tries, explained);
  // The tasks would give the prediction away as surely as the explorer.
  const stops = [journal.follow(`prediction/${name}`, showVerdicts), followVeil(model, name, (veiled) => (root.hidden = veiled))];
  mount(el, root, model);
  return () => [...stops, ...built.map((task) => task.stop)].forEach((stop) => stop());
}

export default forEachStudent(render);
