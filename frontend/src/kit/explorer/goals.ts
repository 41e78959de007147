import type { Settings } from "../../messages";
import { make, prose } from "../dom";
import { workOn } from "../work/progress";
import { type ExplorerView, settingWords } from "./state";

// A goal's key is in one widget, and its explorer in another.
const solutionEvent = (round: string) => `frexplore-apply-${round}`;

export const applySolution = (round: string, solution: Settings) =>
  window.dispatchEvent(new CustomEvent(solutionEvent(round), { detail: solution }));

export function onSolution(view: ExplorerView, apply: (solution: Settings) => void) {
  const type = solutionEvent(view.get("recipe").name);
  window.addEventListener(type, (event) => apply((event as CustomEvent).detail), {
    signal: view.signal,
  });
}

/** Saves each goal when it is first met, and shows the next one beside the plot. */
export function buildGoals(view: ExplorerView) {
  const { name } = view.get("recipe");
  const saved = (prompt: string) => workOn(view.journal, name, { prompt });
  const element = make("p", { className: "fx-goal", role: "status" });
  view.follow("shown", ({ goals = [], settings, sentence = "", error }) => {
    const met = error ? [] : goals.filter(([, isMet]) => isMet).map(([prompt]) => prompt);
    for (const prompt of met.filter((prompt) => !saved(prompt).goal)) {
      const helped = Boolean(saved(prompt).key);
      view.journal.set<"goal">(`goal/${name}/${prompt}`, {
        prompt,
        settings: settingWords(view, settings),
        sentence,
        helped,
      });
    }
    const [next] = goals.find(([prompt]) => !saved(prompt).goal) ?? [];
    const prompt = met.at(-1) ?? next ?? goals.at(-1)?.[0] ?? "";
    let label = next ? "Goal. " : "Goal met earlier. ";
    if (met.length) label = "✓ Goal met. ";
    element.hidden = !prompt;
    element.classList.toggle("fx-met", met.length > 0);
    if (element.textContent !== label + prompt.replaceAll("*", "")) {
      element.replaceChildren(make("strong", {}, label), ...prose(prompt));
    }
  });
  return element;
}
