// Work is filed under a question's words, so it must follow a question that says what they were.
// classroom/marking.py does the same for reports.
import type { Round } from "../../messages";
import type { Prediction, Work } from "./items";

/** Returns the items to write, with undefined for those to remove. */
export function reworded(work: Work, rounds: Round[]) {
  const changes: Work = {};
  for (const { name, options, tasks } of rounds) {
    const made = work[`prediction/${name}`] as Prediction | undefined;
    const option = options.find(({ was }) => was && was === made?.choice);
    if (option && !options.some(({ text }) => text === made?.choice)) {
      changes[`prediction/${name}`] = { ...made, choice: option.text };
    }
    for (const { prompt, was } of tasks) {
      if (!was || tasks.some((task) => task.prompt === was)) continue;
      for (const kind of ["answer", "goal", "key"]) {
        const [old, now] = [`${kind}/${name}/${was}`, `${kind}/${name}/${prompt}`];
        if (!work[old] || work[now]) continue;
        changes[now] = { ...work[old], prompt };
        changes[old] = undefined;
      }
    }
  }
  return changes;
}
