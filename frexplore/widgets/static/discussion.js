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
  const { tasks, options, explanation } = model.get("content");
  const items = tasks.map((task) =>
    make("li", {}, ...prose(task.prompt), fold("Check your answer", make("p", {}, ...prose(task.answer)))),
  );
  const verdicts = make("ul", { className: "fx-verdicts" });
  const explained = fold("Explanation: was your prediction right?", verdicts, ...explanation.map((text) => make("p", {}, ...prose(text))));
  explained.className = "fx-explanation";
  const locked = make("p", { className: "fx-hint" }, "The explanation opens here once you have locked in a prediction above.");
  follow(model, "choice", (choice) => {
    explained.hidden = choice === null;
    locked.hidden = choice !== null;
    verdicts.replaceChildren(...options.map((option, i) => verdict(option, i === choice)));
  });
  const kicker = make("span", { className: "fx-kicker" }, "Try it");
  mount(el, make("section", { className: "fx-discussion" }, kicker, make("ol", {}, ...items), locked, explained));
}

export default { render };
