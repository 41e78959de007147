// A task's key opens after an attempt, or on "Show me". The attempt that came before it is kept.

// Reads a number as students type one: "−0,5", "1,200", "24 %", "3.9 a day".
function numberIn(text) {
  const [, digits] = text.trim().replace("−", "-").match(/^([-+]?[\d.,]*\d(?:e[-+]?\d+)?)\D*$/i) ?? [];
  if (!digits) return NaN;
  return Number(/^[-+]?[1-9]\d{0,2}(,\d{3})+(\.|$)/.test(digits) ? digits.replaceAll(",", "") : digits.replace(",", "."));
}

function buildTask(model, round, task, place) {
  const journal = journalOf(model);
  const { kind, prompt } = task;
  const [answerKey, goalKey, keyKey] = ["answer", "goal", "key"].map((part) => `${part}/${round}/${prompt}`);
  const status = make("p", { className: "fx-hint", role: "status", tabIndex: -1 });
  const key = make("div", { className: "fx-key", tabIndex: -1 });
  const field = make(kind === "number" ? "input" : "textarea", {
    ...(kind === "number" ? { autocomplete: "off" } : { rows: 2 }),
    maxLength: kind === "number" ? 40 : 5000,
    hidden: kind === "goal",
    placeholder: kind === "number" ? "A number" : "Your answer",
    "aria-label": `Your answer to task ${place + 1}: ${prompt.replaceAll("*", "")}`,
    oninput: () => {
      const { tries } = journal.get(answerKey) ?? {};
      journal.set(answerKey, field.value || tries ? { prompt, text: field.value, tries } : undefined);
    },
    onkeydown: (event) => {
      if (kind === "number" && event.key === "Enter" && !check.hidden) check.click();
    },
  });

  function open() {
    if (!journal.get(keyKey)) journal.set(keyKey, { prompt, attempt: journal.get(answerKey)?.text ?? "" });
    key.focus({ preventScroll: true });
  }

  function checkNumber() {
    const value = numberIn(field.value);
    if (Number.isNaN(value)) return (status.textContent = `“${field.value}” is not one number. Type digits, such as 2.5.`);
    const right = Math.abs(value - task.number) <= task.within * (1 + 1e-9);
    const tries = [...(journal.get(answerKey).tries ?? []), { text: field.value, right }].slice(-50);
    journal.set(answerKey, { prompt, text: field.value, tries });
    if (right) open();
  }

  const check = button("Check my answer", kind === "number" ? checkNumber : open);
  const reveal = button("Show me", open);
  const apply = button("Set the explorer to this", () => window.dispatchEvent(new CustomEvent(`frexplore-apply-${round}`, { detail: task.solution })));

  function statusWords() {
    if (kind === "goal") return journal.get(goalKey) ? "✓ Goal met." : "The explorer will say when you have done it.";
    const { text, tries = [] } = journal.get(answerKey) ?? {};
    if (!tries.length || tries.at(-1).text !== text) return "";
    return tries.at(-1).right ? "✓ Right." : `Not ${text}. You need to come within ${task.within}: look again.`;
  }

  const stop = journal.follow("", () => {
    const text = journal.get(answerKey)?.text ?? "";
    if (field.value !== text) field.value = text;
    const isOpen = Boolean(journal.get(keyKey) || journal.get(goalKey));
    Object.assign(check, { hidden: isOpen || kind === "goal", disabled: !text.trim() });
    reveal.hidden = isOpen;
    if (status.textContent !== statusWords()) status.textContent = statusWords();
    // The key is not in the page until it is open, so it cannot be found or copied beforehand.
    if (isOpen !== key.hasChildNodes()) key.replaceChildren(...(isOpen ? [make("p", {}, ...prose(task.answer)), kind === "goal" ? apply : ""] : []));
    key.hidden = !isOpen;
  });
  const label = kind === "goal" ? [make("strong", {}, "Goal. ")] : [];
  const actions = make("div", { className: "fx-buttons" }, kind === "number" ? field : "", check, reveal, status);
  return { element: make("li", { "data-kind": kind }, ...label, ...prose(prompt), kind === "words" ? field : "", actions, key), stop };
}
