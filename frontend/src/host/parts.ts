// The template folds the parts that stand under "Going further" in the notebook.
// An instructor's questions may say otherwise, and have the last word.
import { make } from "../kit/dom";
import type { Lesson } from "../messages";

export function arrangeParts({ rounds }: Lesson) {
  const further = document.getElementById("site-further");
  if (!further) return;
  const partOf = (name: string) => document.querySelector(`.site-part[data-part="${name}"]`);
  for (const [place, { name, optional }] of rounds.entries()) {
    const part = partOf(name);
    if (!part || optional === further.contains(part)) continue;
    const [heading, ...rest] = part.children;
    const moved = optional
      ? make("details", {}, make("summary", {}, heading), ...rest)
      : make("section", {}, ...heading.children, ...rest);
    moved.className = part.className;
    moved.dataset.part = name;
    part.remove();
    const next = rounds
      .slice(place + 1)
      .map((round) => partOf(round.name))
      .find((other) => other && further.contains(other) === optional);
    if (next) next.before(moved);
    else if (optional) further.append(moved);
    else (partOf("mystery") ?? further).before(moved);
  }
  further.hidden = !further.querySelector(".site-part");
}
