import { button, setText } from "../dom";
import type { View } from "../view";
import type { Figure } from "../work/items";

const LABEL = "Keep for my report";

export function keepButton(view: View, round: string, describe: () => Figure) {
  const element = button(LABEL, () => {
    view.journal.set<"figure">(`figure/${round}/${Date.now()}`, describe());
    // Disabling the button would throw the keyboard's focus away.
    element.textContent = "Kept ✓";
  });
  element.hidden = !view.get("lesson");
  return {
    element,
    /** Says that there is something new to keep, or that nothing can be kept just now. */
    offer(isPossible = !element.disabled) {
      element.disabled = !isPossible;
      setText(element, LABEL);
    },
  };
}
