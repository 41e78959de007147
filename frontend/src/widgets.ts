// Draws any of the kit's widgets, with the animals and games in their places.
import { buildHunt } from "./animals/hunt";
import { buildPlayer } from "./animals/player";
import { watchConnection } from "./kit/connection";
import { make } from "./kit/dom";
import { buildExplorer, forgetExplorer } from "./kit/explorer/explorer";
import { markProse } from "./kit/glossary";
import { returnToArrival } from "./kit/page";
import { buildDiscussion } from "./kit/questions/discussion";
import { buildMystery } from "./kit/questions/mystery";
import { buildOutline } from "./kit/questions/outline";
import { buildPrediction } from "./kit/questions/prediction";
import { buildSummary } from "./kit/questions/summary";
import { buildReport } from "./kit/report/report";
import { View } from "./kit/view";
import { onNewStudent } from "./kit/work/students";
import { buildWorkbench, forgetWorkbench } from "./kit/workbench";
import type { KitTraits, Model } from "./messages";

// For the validation's scripted players, which must play by the rules that are shipped.
export { startTrial } from "./animals/trial";

declare const KIT_STYLE: string; // From build.js.

interface Widget {
  build(view: View): HTMLElement;
  /** Clears what the kernel holds of the last student. */
  forget?(view: View): void;
}

const widget = <Traits extends KitTraits>(
  build: (view: View<Traits>) => HTMLElement,
  forget?: (view: View<Traits>) => void,
) => ({ build, forget }) as Widget;

const animals = { buildPlayer, buildHunt };
const WIDGETS: Record<KitTraits["kind"], Widget> = {
  prediction: widget(buildPrediction),
  discussion: widget(buildDiscussion),
  outline: widget(buildOutline),
  summary: widget(buildSummary),
  report: widget(buildReport),
  explorer: widget((view) => buildExplorer(view, animals).root, forgetExplorer),
  mystery: widget(
    (view: Parameters<typeof buildMystery>[0]) => buildMystery(view, animals),
    forgetExplorer,
  ),
  workbench: widget(buildWorkbench, forgetWorkbench),
};

const style = make("style", {}, KIT_STYLE);

function mount(model: Model, holder: HTMLElement): View {
  const view = new View(model);
  const root = WIDGETS[view.get("kind")].build(view);
  root.classList.add("fx");
  root.dataset.lmSuppressShortcuts = "true"; // JupyterLab's.
  watchConnection(view, root);
  const mistake = make("p", { className: "fx fx-mistake", role: "alert" });
  holder.replaceChildren(root);
  markProse();
  view.follow("mistake", (text) => {
    mistake.textContent = text;
    if (text) holder.prepend(mistake);
    else mistake.remove();
  });
  return view;
}

export function addStyle() {
  if (!style.isConnected) document.head.append(style);
}

/** Draws a widget, and draws it afresh for each new student. Returns its undoing. */
export function render(model: Model, holder: HTMLElement): () => void {
  addStyle();
  let view = mount(model, holder);
  const ending = new AbortController();
  onNewStudent(ending.signal, () => {
    view.end();
    returnToArrival();
    WIDGETS[view.get("kind")].forget?.(view);
    view = mount(model, holder);
  });
  return () => {
    ending.abort();
    view.end();
  };
}
