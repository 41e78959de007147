// How far a student has got.
import type { Lesson, Round, Task } from "../../messages";
import type { Saved } from "./items";

export const choicesOf = (round: Round) => round.options.map(({ text }) => text);

/** One that was made for a question that has since been reworded does not count. */
export function predictionIn(saved: Saved, round: string, choices: string[]) {
  const made = saved.get<"prediction">(`prediction/${round}`);
  return made && choices.includes(made.choice) ? made : undefined;
}

export function workOn(saved: Saved, round: string, { prompt }: Pick<Task, "prompt">) {
  return {
    answer: saved.get<"answer">(`answer/${round}/${prompt}`),
    goal: saved.get<"goal">(`goal/${round}/${prompt}`),
    key: saved.get<"key">(`key/${round}/${prompt}`),
  };
}

function isAttempted(saved: Saved, round: string, task: Task) {
  const { answer, goal } = workOn(saved, round, task);
  return Boolean(answer?.text.trim() || goal);
}

/** A lesson's mysteries, oldest first. The last is the one in hand. */
export const casesIn = (saved: Saved) => saved.under<"mystery">("mystery/");

export interface Part {
  name: string;
  title: string;
  /** Whether each step has been taken. */
  steps: boolean[];
}

function stepsOf(saved: Saved, round: Round) {
  const { name, options, tasks, games } = round;
  const predicted = predictionIn(saved, name, choicesOf(round)) ?? saved.get(`skipped/${name}`);
  const played = Object.entries(games).map(
    ([game, trials]) => (saved.get<"record">(`record/${name}/${game}`)?.rows.length ?? 0) >= trials,
  );
  const begun = Boolean(options.length ? predicted : saved.get(`seen/${name}`));
  return [begun, ...played, ...tasks.map((task) => isAttempted(saved, name, task))];
}

export function partsOf(saved: Saved, { rounds, mystery }: Lesson): Part[] {
  const parts = rounds.map((round) => ({
    name: round.name,
    title: round.title,
    steps: stepsOf(saved, round),
  }));
  if (mystery)
    parts.push({
      name: "mystery",
      title: "Mystery",
      steps: [
        casesIn(saved).some((one) => one.moves.length),
        casesIn(saved).some((one) => one.verdict),
      ],
    });
  return parts;
}

export const shareDone = ({ steps }: Part) => steps.filter(Boolean).length / steps.length;

export function tallyOf(saved: Saved, { rounds, mystery }: Lesson) {
  const asked = rounds.filter((round) => round.options.length);
  const made = asked.flatMap((round) => predictionIn(saved, round.name, choicesOf(round)) ?? []);
  const unseen = made.filter((one) => one.before);
  const tasks = rounds.flatMap(({ name, tasks }) =>
    tasks.map((task) => isAttempted(saved, name, task)),
  );
  const sentences = [
    `Predictions: ${made.length} of ${asked.length}, ${unseen.length} of them before looking.`,
    `Answers: ${tasks.filter(Boolean).length} of ${tasks.length}.`,
  ];
  if (mystery) {
    const cases = casesIn(saved);
    const answered = cases.filter((one) => one.answer !== null);
    const solved = answered.filter((one) => one.verdict?.won && !one.truth_seen);
    const abandoned = cases.slice(0, -1).filter((one) => one.moves.length && one.answer === null);
    const rest = abandoned.length ? `, ${abandoned.length} given up` : "";
    sentences.push(`Mysteries: ${answered.length} answered, ${solved.length} solved${rest}.`);
  }
  return sentences.join(" ");
}

/** A number that changes when the work that an instructor would mark does. */
export function fingerprintOf(saved: Saved, name: string) {
  const kinds = ["prediction", "answer", "goal", "record", "mystery"] as const;
  const marked = kinds.map((kind) => saved.under<typeof kind>(`${kind}/`));
  let hash = 1;
  for (const letter of JSON.stringify([name, marked, saved.keys("figure/")])) {
    hash = (hash * 31 + letter.charCodeAt(0)) % 2147483647;
  }
  return hash;
}
