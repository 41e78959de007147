// Commitment: a round stays veiled until its prediction is locked in or passed over.
import { button, buttonRow, make, whenInSight } from "../dom";
import { arrivalQuery, isLinked } from "../page";
import type { View } from "../view";
import { predictionIn } from "../work/progress";

// Work starts a screen ahead, so that a picture is usually there when the student is.
const ABOUT_TO_BE_SEEN = "100% 0px";

export function isVeiled(view: View, round: string, choices = view.get("options")) {
  const isShown = arrivalQuery().get("show") === "all" || isLinked(round);
  const isWaived = isShown || view.common.get("explore") || view.journal.get(`skipped/${round}`);
  return choices.length > 0 && !isWaived && !predictionIn(view.journal, round, choices);
}

/** Calls now, and whenever the round is veiled or unveiled. */
export function followVeil(view: View, round: string, update: (veiled: boolean) => void) {
  let last: boolean | undefined;
  function check() {
    const veiled = isVeiled(view, round);
    if (veiled === last) return;
    last = veiled;
    update(veiled);
  }
  view.journal.follow("", check);
  view.common.follow("explore", check);
  view.onChange("options", check);
}

/** Hides all of an explorer but its title. Once unveiled, it says when it is near, and notes being seen. */
export function veil(
  view: View,
  root: HTMLElement,
  { name, title }: { name: string; title: string },
  onNear: () => void,
) {
  const skip = button("Skip this prediction", () => view.journal.set(`skipped/${name}`, true));
  const skipAll = button("Just explore: skip them all", () => view.common.set("explore", true));
  for (const one of [skip, skipAll])
    one.addEventListener("click", () => root.focus({ preventScroll: true }));
  const cover = make(
    "div",
    { className: "fx-veil" },
    make("strong", {}, title),
    make("p", {}, "Lock in your prediction above to see this."),
    buttonRow(skip, skipAll),
  );
  root.tabIndex = -1;
  root.append(cover);
  let watching = new AbortController();
  view.onEnd(() => watching.abort());
  followVeil(view, name, (veiled) => {
    root.classList.toggle("fx-veiled", veiled);
    cover.hidden = !veiled;
    watching.abort();
    if (veiled) return;
    watching = new AbortController();
    whenInSight(root, ABOUT_TO_BE_SEEN, watching.signal, onNear);
    if (view.get("lesson"))
      whenInSight(root, "0px", watching.signal, () => view.journal.set(`seen/${name}`, true));
  });
}
