const PRINT_STYLE = `
  body { max-width: 50rem; margin: 2rem auto; padding: 0 1rem; color: #1d2a32; font: 16px/1.5 system-ui, sans-serif; }
  h2 { margin-top: 2rem; border-bottom: 1px solid #d3dadd; break-after: avoid; }
  blockquote { margin: 0.3rem 0 1rem; padding-left: 0.8rem; border-left: 3px solid #0b6470; white-space: pre-wrap; overflow-wrap: anywhere; }
  figure { margin: 1rem 0; break-inside: avoid; } img { width: 24rem; max-width: 49%; } small { display: block; color: #55626b; }
  .fx-table { overflow-x: auto; } table { border-collapse: collapse; font-size: 14px; } th, td { padding: 0.2rem 0.6rem; border-bottom: 1px solid #d3dadd; text-align: left; }
  footer { margin-top: 2rem; color: #55626b; font-size: 13px; } pre { white-space: pre-wrap; overflow-wrap: anywhere; } @media print { footer { display: none; } }
  @media screen and (max-width: 500px) { img { max-width: 100%; } }`;

function keptFigure({ frames, titles, sentence, settings, credit, details = [] }) {
  const images = frames.map((frame, i) => make("img", { src: `data:image/jpeg;base64,${frame}`, alt: titles[i] }));
  const caption = make("figcaption", {}, sentence, make("small", {}, settings.join("; ")), make("small", {}, credit ?? ""));
  const parts = details.flatMap(({ heading, table, remarks }) => [
    heading ? make("h3", {}, heading) : "",
    table ? tableOf(table, heading || "Table") : "",
    ...remarks.filter(Boolean).map((text) => make("p", {}, text)),
  ]);
  return make("div", {}, make("figure", {}, ...images, caption), ...parts);
}

function recordTable({ label, headings, rows, words = {} }) {
  const cells = rows.map((row) => Object.keys(headings).map((key) => String(words[key]?.[row[key]] ?? row[key])));
  return make("div", {}, make("h3", {}, label), tableOf({ columns: Object.values(headings), rows: cells }, label));
}

const replied = (label, question, ...replies) => [make("p", {}, make("strong", {}, `${label}. `), ...prose(question)), ...replies];
const quote = (words, remark = "") => make("blockquote", {}, ...[words].flat(), remark && make("small", {}, remark));

function predictionPart({ question, options }, saved, label = "Prediction") {
  if (!saved) return options.length ? replied(label, question, quote("(none made)")) : [];
  const option = options.find(({ text }) => text === saved.choice);
  const mark = !option ? "Not marked, since the question has changed." : option.right ? "✓ Right." : "✗ Wrong.";
  const timing = { true: "Made before looking.", false: "Made after looking.", undefined: "Whether it was made before looking was not recorded." }[saved.before];
  return replied(label, saved.question, quote(prose(saved.choice), `${mark} ${timing}`));
}

function triesWords(tries = []) {
  if (!tries.length) return "";
  const all = tries.length > 1 ? ` Tries: ${tries.map(({ text }) => text).join("; ")}.` : "";
  return `${tries.at(-1).right ? "✓ Right." : "✗ Wrong."}${all} `;
}

function taskReplies(journal, round, { prompt, kind }) {
  const [answer, goal, key] = ["answer", "goal", "key"].map((part) => journal.get(`${part}/${round}/${prompt}`));
  if (goal) return [quote(goal.helped ? "Goal met after opening the key." : "✓ Goal met.", `${goal.settings.join("; ")}. ${goal.sentence}`)];
  if (kind === "goal" && !answer) return [quote("(goal not met)", key ? "The key was opened." : "")];
  if (!key) return [quote(answer?.text || "(no answer)", triesWords(answer?.tries))];
  const first = key.attempt ? quote(key.attempt, `${triesWords(answer?.tries)}Written before opening the key.`) : quote("(no attempt before opening the key)", triesWords(answer?.tries));
  return answer?.text && answer.text !== key.attempt ? [first, quote(answer.text, "Written after opening the key.")] : [first];
}

const figuresIn = (journal, round) => journal.keys(`figure/${round}/`).map((key) => keptFigure(journal.get(key)));

function section(journal, round) {
  const { name, title, tasks } = round;
  const records = journal.keys(`record/${name}/`).map(journal.get);
  const result = records.length && journal.get(`result/${name}`);
  // Work on a task that has since been reworded or dropped is still the student's work.
  const saved = ["answer", "goal", "key"].flatMap((part) => journal.keys(`${part}/${name}/`)).map((key) => journal.get(key).prompt);
  const earlier = [...new Set(saved)].filter((prompt) => !tasks.some((task) => task.prompt === prompt));
  return [
    make("h2", {}, title),
    ...predictionPart(round, journal.get(`prediction/${name}`)),
    ...journal.keys(`earlier/${name}/`).flatMap((key) => predictionPart(round, journal.get(key), "An earlier prediction")),
    ...tasks.flatMap((task, i) => replied(`Task ${i + 1}`, task.prompt, ...taskReplies(journal, name, task))),
    ...earlier.flatMap((prompt) => replied("An earlier task", prompt, ...taskReplies(journal, name, { prompt }))),
    ...records.map(recordTable),
    ...(result ? [keptFigure(result)] : []),
    ...figuresIn(journal, name),
  ];
}

function casePart({ seed, headings, words, moves, question, answer, said, why, verdict, loaded_over, truth_seen }, place, isLast) {
  const remarks = [
    verdict && `${verdict.won && !truth_seen ? "✓ Solved." : "✗ Not solved."} ${verdict.truth}`,
    truth_seen && "Its truth had already been shown in this browser.",
    loaded_over && "An older report was loaded after it had got this far.",
  ];
  const unanswered = isLast ? "(none given yet)" : "(abandoned)";
  return [
    recordTable({ label: `Attempt ${place + 1}, with seed ${seed}`, headings, words, rows: moves }),
    ...replied("Decision", question, quote(answer === null ? unanswered : said, remarks.filter(Boolean).join(" "))),
    ...(why ? replied("Justification", "", quote(why)) : []),
  ];
}

function mysterySection(journal, mystery) {
  const cases = casesIn(journal).filter(({ moves, answer }) => moves.length || answer !== null);
  if (!mystery && !cases.length) return [];
  const attempts = cases.length ? cases.flatMap((one, place) => casePart(one, place, one.seed === casesIn(journal).at(-1).seed)) : [quote("(not attempted)")];
  return [make("h2", {}, `Mystery${mystery ? `: ${mystery.title}` : ""}`), make("p", {}, ...prose(mystery?.brief ?? "")), ...attempts, ...figuresIn(journal, "mystery")];
}

function tallyOf(journal, { rounds, mystery }) {
  const asked = rounds.filter((round) => round.options.length);
  const made = asked.map(({ name, options }) => predictionIn(journal, name, options.map(({ text }) => text))).filter(Boolean);
  const tasks = rounds.flatMap(({ name, tasks }) => tasks.map((task) => isAttempted(journal, name, task)));
  const judged = casesIn(journal).filter((one) => one.verdict);
  const abandoned = casesIn(journal).slice(0, -1).filter((one) => one.moves.length && one.answer === null).length;
  return [
    `Predictions: ${made.length} of ${asked.length}, ${made.filter((one) => one.before).length} of them before looking.`,
    `Answers: ${tasks.filter(Boolean).length} of ${tasks.length}.`,
    ...(mystery ? [`Mysteries solved: ${judged.filter((one) => one.verdict.won && !one.truth_seen).length} of ${judged.length} answered${abandoned ? `, and ${abandoned} abandoned` : ""}.`] : []),
  ].join(" ");
}

function reportPage(journal, { title, rounds, mystery }, record) {
  const heading = `Lab report: ${title}`;
  const byline = [record.name, record.number, new Date().toLocaleDateString("en", { dateStyle: "long" }), "frexplore"];
  const head = make(
    "head",
    {},
    make("meta", { "http-equiv": "Content-Security-Policy", content: "default-src 'none'; img-src data:; style-src 'unsafe-inline'" }),
    make("meta", { "http-equiv": "Content-Type", content: "text/html; charset=utf-8" }),
    make("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    make("title", {}, heading),
    make("style", {}, PRINT_STYLE),
  );
  const sections = [make("p", {}, tallyOf(journal, { rounds, mystery })), ...rounds.flatMap((round) => section(journal, round)), ...mysterySection(journal, mystery)];
  const main = make("main", {}, make("h1", {}, heading), make("p", {}, byline.filter(Boolean).join(" · ")), ...sections);
  // With no "<" in it, nothing that a student writes can end the element.
  const data = make("script", { type: "application/json", id: "frexplore-record" }, JSON.stringify(record).replaceAll("<", "\\u003c"));
  const words = fold("Data for marking this report, and for loading it again", make("pre", {}, recordAsWords(record)));
  return `<!DOCTYPE html>${make("html", { lang: "en" }, head, make("body", {}, main, make("footer", {}, words), data)).outerHTML}`;
}
