// A lab report as one HTML file.
import type { Lesson, Round, Task } from "../../messages";
import { addressOf, type Child, fold, make, prose, tableOf } from "../dom";
import {
  type Answer,
  type Case,
  type Figure,
  Loaded,
  type Prediction,
  type Rows,
  type Saved,
} from "../work/items";
import { casesIn, isSolved, tallyOf, workOn } from "../work/progress";
import { type LabRecord, recordAsWords } from "../work/record";

const STYLE = `
  body { max-width: 50rem; margin: 2rem auto; padding: 0 1rem; color: #1d2a32; font: 16px/1.5 system-ui, sans-serif; }
  h2 { margin-top: 2rem; border-bottom: 1px solid #d3dadd; break-after: avoid; }
  blockquote { margin: 0.3rem 0 1rem; padding-left: 0.8rem; border-left: 3px solid #0b6470; white-space: pre-wrap; overflow-wrap: anywhere; }
  figure { margin: 1rem 0; break-inside: avoid; }
  img { width: 24rem; max-width: 49%; }
  small { display: block; color: #55626b; }
  .fx-table { overflow-x: auto; }
  table { border-collapse: collapse; font-size: 14px; }
  th, td { padding: 0.2rem 0.6rem; border-bottom: 1px solid #d3dadd; text-align: left; }
  footer { margin-top: 2rem; color: #55626b; font-size: 13px; }
  pre { white-space: pre-wrap; overflow-wrap: anywhere; }
  @media print { footer { display: none; } }
  @media screen and (max-width: 500px) { img { max-width: 100%; } }`;

function figurePart({ frames, titles, sentence, settings, credit = "", details = [] }: Figure) {
  const images = frames.map((frame, i) => make("img", { src: addressOf(frame), alt: titles[i] }));
  const caption = make(
    "figcaption",
    {},
    sentence,
    make("small", {}, settings.join("; ")),
    make("small", {}, credit),
  );
  const parts = details.flatMap(({ heading, table, remarks }) => [
    heading ? make("h3", {}, heading) : "",
    table ? tableOf(table, heading || "Table") : "",
    ...remarks.filter(Boolean).map((text) => make("p", {}, text)),
  ]);
  return make("div", {}, make("figure", {}, ...images, caption), ...parts);
}

function rowsPart({ label, headings, rows, words = {} }: Rows) {
  const cells = rows.map((row) =>
    Object.keys(headings).map((key) => words[key]?.[String(row[key])] ?? String(row[key])),
  );
  return make(
    "div",
    {},
    make("h3", {}, label),
    tableOf({ columns: Object.values(headings), rows: cells }, label),
  );
}

const asked = (label: string, question: string) =>
  make("p", {}, make("strong", {}, `${label}. `), ...prose(question));

const quote = (words: string | Child[], remark = "") =>
  make("blockquote", {}, ...[words].flat(), remark && make("small", {}, remark));

function predictionPart({ question, options }: Round, made: Prediction | undefined, label: string) {
  if (!made) return options.length ? [asked(label, question), quote("(none made)")] : [];
  const option = options.find(({ text }) => text === made.choice);
  let mark = "Not marked, since the question has changed.";
  if (option) mark = option.right ? "✓ Right." : "✗ Wrong.";
  let timing = "Whether it was made before looking was not recorded.";
  if (made.before !== undefined)
    timing = made.before ? "Made before looking." : "Made after looking.";
  return [asked(label, made.question), quote(prose(made.choice), `${mark} ${timing}`)];
}

function triesWords(tries: Answer["tries"] = []) {
  if (!tries.length) return "";
  const all = tries.length > 1 ? ` Tries: ${tries.map(({ text }) => text).join("; ")}.` : "";
  return `${tries.at(-1)!.right ? "✓ Right." : "✗ Wrong."}${all} `;
}

function taskReplies(saved: Saved, round: string, task: Pick<Task, "prompt"> & Partial<Task>) {
  const { answer, goal, key } = workOn(saved, round, task);
  if (goal) {
    const words = goal.helped ? "Goal met after opening the key." : "✓ Goal met.";
    return [quote(words, `${goal.settings.join("; ")}. ${goal.sentence}`)];
  }
  if (task.kind === "goal" && !answer)
    return [quote("(goal not met)", key ? "The key was opened." : "")];
  const tries = triesWords(answer?.tries);
  if (!key) return [quote(answer?.text || "(no answer)", tries)];
  const first = key.attempt
    ? quote(key.attempt, `${tries}Written before opening the key.`)
    : quote("(no attempt before opening the key)", tries);
  if (!answer?.text || answer.text === key.attempt) return [first];
  return [first, quote(answer.text, "Written after opening the key.")];
}

const figuresIn = (saved: Saved, round: string) =>
  saved.under<"figure">(`figure/${round}/`).map(figurePart);

function roundSection(saved: Saved, round: Round) {
  const { name, title, tasks } = round;
  const records = saved.under<"record">(`record/${name}/`);
  const result = records.length ? saved.get<"result">(`result/${name}`) : undefined;
  // Work on a task that has since been reworded or dropped is still the student's work.
  const kinds = ["answer", "goal", "key"] as const;
  const prompts = kinds
    .flatMap((kind) => saved.under<typeof kind>(`${kind}/${name}/`))
    .map((item) => item.prompt);
  const earlier = [...new Set(prompts)].filter(
    (prompt) => !tasks.some((task) => task.prompt === prompt),
  );
  return [
    make("h2", {}, round.optional ? `Going further: ${title}` : title),
    ...predictionPart(round, saved.get<"prediction">(`prediction/${name}`), "Prediction"),
    ...saved
      .under<"earlier">(`earlier/${name}/`)
      .flatMap((made) => predictionPart(round, made, "An earlier prediction")),
    ...tasks.flatMap((task, i) => [
      asked(`Task ${i + 1}`, task.prompt),
      ...taskReplies(saved, name, task),
    ]),
    ...earlier.flatMap((prompt) => [
      asked("An earlier task", prompt),
      ...taskReplies(saved, name, { prompt }),
    ]),
    ...records.map(rowsPart),
    ...(result ? [figurePart(result)] : []),
    ...figuresIn(saved, name),
  ];
}

function verdictWords(one: Case) {
  if (one.verdict?.missing) return "Lucky: right, but not shown by the evidence.";
  return isSolved(one) ? "✓ Solved." : "✗ Not solved.";
}

function casePart(one: Case, number: number, isInHand: boolean) {
  const { seed, headings, words, moves, question, answer, said = "", why, verdict } = one;
  const remarks = [
    verdict && `${verdictWords(one)} ${verdict.truth} ${verdict.missing ?? ""}`,
    one.truth_seen && "Its truth had already been shown in this browser.",
    one.loaded_over && "An older report was loaded after it had got this far.",
  ];
  const unanswered = isInHand ? "(none given yet)" : "(abandoned)";
  return [
    rowsPart({ label: `Attempt ${number}, with seed ${seed}`, headings, words, rows: moves }),
    asked("Decision", question),
    quote(answer === null ? unanswered : said, remarks.filter(Boolean).join(" ")),
    ...(why ? [asked("Justification", ""), quote(why)] : []),
  ];
}

function mysterySection(saved: Saved, mystery: Lesson["mystery"]) {
  const cases = casesIn(saved);
  const begun = cases.filter(({ moves, answer }) => moves.length || answer !== null);
  if (!mystery && !begun.length) return [];
  const attempts = begun.flatMap((one, i) => casePart(one, i + 1, one === cases.at(-1)));
  return [
    make("h2", {}, mystery ? `Mystery: ${mystery.title}` : "Mystery"),
    make("p", {}, ...prose(mystery?.brief ?? "")),
    ...(begun.length ? attempts : [quote("(not attempted)")]),
    ...figuresIn(saved, "mystery"),
  ];
}

export function reportDocument(lesson: Lesson, record: LabRecord) {
  const saved = new Loaded(record.work);
  const core = lesson.rounds.filter((round) => !round.optional);
  // An optional part that was never touched would only look like work left undone.
  const isTouched = (name: string) =>
    Object.keys(record.work).some((key) => !key.startsWith("seen/") && key.split("/")[1] === name);
  const further = lesson.rounds.filter((round) => round.optional && isTouched(round.name));
  const heading = `Lab report: ${lesson.title}`;
  const byline = [
    record.name,
    record.number,
    new Date().toLocaleDateString("en", { dateStyle: "long" }),
    "frexplore",
  ];
  const head = make(
    "head",
    {},
    make("meta", {
      "http-equiv": "Content-Security-Policy",
      content: "default-src 'none'; img-src data:; style-src 'unsafe-inline'",
    }),
    make("meta", { "http-equiv": "Content-Type", content: "text/html; charset=utf-8" }),
    make("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    make("title", {}, heading),
    make("style", {}, STYLE),
  );
  const main = make(
    "main",
    {},
    make("h1", {}, heading),
    make("p", {}, byline.filter(Boolean).join(" · ")),
    make("p", {}, tallyOf(saved, lesson)),
    ...core.flatMap((round) => roundSection(saved, round)),
    ...mysterySection(saved, lesson.mystery),
    ...further.flatMap((round) => roundSection(saved, round)),
  );
  // With no "<" in it, nothing that a student writes can end the element.
  const json = JSON.stringify(record).replaceAll("<", "\\u003c");
  const data = make("script", { type: "application/json", id: "frexplore-record" }, json);
  const copy = fold(
    "Data for marking this report, and for loading it again",
    make("pre", {}, recordAsWords(record)),
  );
  const body = make("body", {}, main, data, make("footer", {}, copy));
  return `<!DOCTYPE html>${make("html", { lang: "en" }, head, body).outerHTML}`;
}
