import type { DiscussionTraits, Option } from "../../messages";
import { kicker, make, prose } from "../dom";
import { withTerms } from "../glossary";
import type { View } from "../view";
import { buildTask } from "./task";
import { followVeil } from "./veil";

function verdictOn(option: Option, isChosen: boolean) {
  const mark = (option.right ? "Right" : "Not so") + (isChosen ? " (your prediction)" : "");
  const item = make(
    "li",
    {},
    make("strong", {}, `${mark}: `),
    ...prose(`“${option.text}” ${option.why}`),
  );
  if (option.right || isChosen) item.className = option.right ? "fx-right" : "fx-wrong";
  return withTerms(item);
}

export function buildDiscussion(view: View<DiscussionTraits>) {
  const { name, tasks, options, explanation } = view.get("content");
  const summary = make("summary");
  const verdicts = make("ul", { className: "fx-verdicts" });
  const explained = make(
    "details",
    { className: "fx-explanation", hidden: !options.length && !explanation.length },
    summary,
    verdicts,
    ...explanation.map((text) => withTerms(make("p", {}, ...prose(text)))),
  );
  const root = make("section", { className: "fx-discussion", id: `discuss-${name}` }, explained);
  if (tasks.length) {
    root.prepend(
      kicker("Try it"),
      make("ol", {}, ...tasks.map((task, place) => buildTask(view, name, task, place))),
    );
  }
  view.journal.follow(`prediction/${name}`, () => {
    const made = view.journal.get<"prediction">(`prediction/${name}`);
    const chosen = options.find((option) => option.text === made?.choice);
    summary.textContent = chosen ? "Explanation: was your prediction right?" : "Explanation";
    verdicts.replaceChildren(...options.map((option) => verdictOn(option, option === chosen)));
  });
  // The tasks would give the prediction away as surely as the explorer.
  followVeil(view, name, (veiled) => {
    root.hidden = veiled;
  });
  return root;
}
