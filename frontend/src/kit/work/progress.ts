// How far a student has got. classroom/marking.py counts what is done by the same rules.
import type { Lesson, Round, Task } from "../../messages";
import type { Case, Saved } from "./items";

export const choicesOf = (round: Round) => round.options.map(({ text }) => text);

/** One that was made for a question that has since been replaced does not count. */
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

/** A lesson's mysteries, oldest first. The last is the one in hand. */
export const casesIn = (saved: Saved) => saved.under<"mystery">("mystery/");
export const isSolved = (one: Case) => Boolean(one.verdict?.won && !one.truth_seen);

export type Step = "untouched" | "attempted" | "done";

function step(isDone: unknown, isAttempted: unknown): Step {
  if (isDone) return "done";
  return isAttempted ? "attempted" : "untouched";
}

function taskStep(saved: Saved, round: string, task: Task) {
  const { answer, goal, key } = workOn(saved, round, task);
  return step(goal || answer?.agrees || answer?.tries?.at(-1)?.right, answer?.text.trim() || key);
}

function stepsOf(saved: Saved, round: Round) {
  const { name, options, tasks, games } = round;
  const steps = tasks.map((task) => taskStep(saved, name, task));
  if (options.length)
    steps.push(step(predictionIn(saved, name, choicesOf(round)), saved.get(`skipped/${name}`)));
  for (const [game, trials] of Object.entries(games)) {
    const played = saved.get<"record">(`record/${name}/${game}`)?.rows.length ?? 0;
    steps.push(step(played >= trials, played));
  }
  return steps.length ? steps : [step(saved.get(`seen/${name}`), false)];
}

export interface Part {
  name: string;
  title: string;
  optional: boolean;
  steps: Step[];
}

/** The core comes first, and ends with its mystery. */
export function partsOf(saved: Saved, { rounds, mystery }: Lesson): Part[] {
  const parts = rounds.map((round) => ({ ...round, steps: stepsOf(saved, round) }));
  const cases = casesIn(saved);
  const steps = [
    step(
      cases.some(isSolved),
      cases.some((one) => one.moves.length),
    ),
  ];
  return [
    ...parts.filter((part) => !part.optional),
    ...(mystery ? [{ name: "mystery", title: "Mystery", optional: false, steps }] : []),
    ...parts.filter((part) => part.optional),
  ];
}

export const countOf = (steps: Step[], kind: Step) => steps.filter((one) => one === kind).length;

/** An attempt counts half, so that the board can tell a part that is begun from one that is done. */
export const shareDone = ({ steps }: Part) =>
  (countOf(steps, "done") + countOf(steps, "attempted") / 2) / steps.length;

function roundsTally(saved: Saved, rounds: Round[]) {
  const asked = rounds.filter((round) => round.options.length);
  const made = asked.flatMap((round) => predictionIn(saved, round.name, choicesOf(round)) ?? []);
  const unseen = made.filter((one) => one.before);
  const tasks = rounds.flatMap(({ name, tasks }) =>
    tasks.map((task) => taskStep(saved, name, task)),
  );
  const attempted = countOf(tasks, "attempted");
  return [
    `Predictions: ${made.length} of ${asked.length}, ${unseen.length} of them before looking.`,
    `Tasks: ${countOf(tasks, "done")} of ${tasks.length} done${attempted ? `, and ${attempted} attempted` : ""}.`,
  ];
}

export function tallyOf(saved: Saved, { rounds, mystery }: Lesson) {
  const sentences = roundsTally(
    saved,
    rounds.filter((round) => !round.optional),
  );
  if (mystery) {
    const cases = casesIn(saved);
    const answered = cases.filter((one) => one.answer !== null);
    const abandoned = cases.slice(0, -1).filter((one) => one.moves.length && one.answer === null);
    const rest = abandoned.length ? `, ${abandoned.length} given up` : "";
    sentences.push(
      `Mysteries: ${answered.length} answered, ${cases.filter(isSolved).length} solved${rest}.`,
    );
  }
  const optional = rounds.filter((round) => round.optional);
  const finished = optional.filter((round) => stepsOf(saved, round).every((one) => one === "done"));
  if (optional.length)
    sentences.push(`Optional parts: ${finished.length} of ${optional.length} done.`);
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
