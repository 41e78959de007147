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
  const { round, tasks, options, explanation } = model.get("content");
  const journal = journalOf(model);
  const stops = [];
  const items = tasks.map(({ prompt, answer }, i) => {
    const key = `answer/${round}/${prompt}`;
    const field = make("textarea", {
      rows: 2,
      maxLength: 5000,
      placeholder: "Your answer",
      "aria-label": `Your answer to task ${i + 1}: ${prompt.replaceAll("*", "")}`,
      oninput: () => journal.set(key, field.value ? { prompt, text: field.value } : undefined),
    });
    stops.push(journal.follow(key, (saved) => field.value === saved?.text || (field.value = saved?.text ?? "")));
    return make("li", {}, ...prose(prompt), field, fold("Check your answer", make("p", {}, ...prose(answer))));
  });
  const verdicts = make("ul", { className: "fx-verdicts" });
  const explained = fold("Explanation: was your prediction right?", verdicts, ...explanation.map((text) => make("p", {}, ...prose(text))));
  explained.className = "fx-explanation";
  const locked = make("p", { className: "fx-hint" }, "The explanation opens here once you have locked in a prediction above.");
  stops.push(
    journal.follow(`prediction/${round}`, (saved) => {
      const choice = options.findIndex((option) => option.text === saved?.choice);
      explained.hidden = choice < 0;
      locked.hidden = choice >= 0;
      verdicts.replaceChildren(...options.map((option, i) => verdict(option, i === choice)));
    }),
  );
  const kicker = make("span", { className: "fx-kicker" }, "Try it");
  mount(el, make("section", { className: "fx-discussion" }, kicker, make("ol", {}, ...items), locked, explained), model);
  return () => stops.forEach((stop) => stop());
}

export default { render };
