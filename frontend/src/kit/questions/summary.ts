// What to remember. Each point waits for the prediction that it would answer.
import type { OverviewTraits } from "../../messages";
import { hint, make, prose } from "../dom";
import { withTerms } from "../glossary";
import type { View } from "../view";
import { choicesOf } from "../work/progress";
import { isVeiled } from "./veil";

export function buildSummary(view: View<OverviewTraits>) {
  const { rounds, veils } = view.get("content");
  const root = make("section", { className: "fx-summary", "aria-label": "What to remember" });
  let drawn: string;

  function show() {
    const points = rounds.filter((round) => round.remember);
    const waiting = points.filter((round) => veils && isVeiled(view, round.name, choicesOf(round)));
    const ready = points.filter(
      (round) =>
        !waiting.includes(round) && (!round.optional || view.journal.get(`seen/${round.name}`)),
    );
    const names = ready.map((round) => round.name).join();
    if (names === drawn) return;
    drawn = names;
    const owed = waiting.filter((round) => !round.optional).map((round) => `“${round.title}”`);
    root.replaceChildren(
      withTerms(make("ul", {}, ...ready.map((round) => make("li", {}, ...prose(round.remember))))),
      hint(
        owed.length
          ? `The main points appear here as you make your predictions. Still to come: ${owed.join(", ")}.`
          : "",
      ),
    );
  }

  view.journal.follow("", show);
  view.common.follow("explore", show);
  return root;
}
