import type { OutlineTraits } from "../../messages";
import { button, counted, hint, kicker, make, openFoldsAround } from "../dom";
import { learnTerms } from "../glossary";
import { inDashboard } from "../page";
import type { View } from "../view";
import { countOf, type Part, partsOf, shareDone } from "../work/progress";
import { reworded } from "../work/rewording";
import { shareWithRoom } from "../work/room";
import { buildOwner } from "./owner";

/** A part starts at its heading, which is the last one above its explorer. */
function visit(name: string) {
  const explorer = document.getElementById(name);
  if (!explorer) return;
  openFoldsAround(explorer);
  const part = explorer.closest(".site-part");
  if (part) return part.firstElementChild!.scrollIntoView();
  const headings = [...document.querySelectorAll(".jp-MarkdownOutput :is(h2, h3)")];
  const above = headings.findLast(
    (heading) => explorer.compareDocumentPosition(heading) & Node.DOCUMENT_POSITION_PRECEDING,
  );
  (above ?? explorer).scrollIntoView();
}

function showPart(link: HTMLElement, part: Part, number: number) {
  const { title, steps, optional } = part;
  const [done, attempted] = [countOf(steps, "done"), countOf(steps, "attempted")];
  const progress = `${done} of ${counted(steps.length, "step")} done${attempted ? `, ${attempted} attempted` : ""}`;
  const words = `${optional ? "Optional" : number}. ${title}: ${progress}`;
  if (link.title === words) return;
  link.title = words;
  link.setAttribute("aria-label", words);
  const sign = optional ? "+" : `${number}`;
  const state = attempted ? make("i", {}, " (attempted)") : "";
  link.replaceChildren(
    make("b", {}, done === steps.length ? "✓" : sign),
    make("span", {}, ` ${title}`, state),
  );
  link.style.setProperty("--done", `${(100 * done) / steps.length}%`);
  link.style.setProperty("--attempted", `${(100 * (done + attempted)) / steps.length}%`);
}

/** Once it is scrolled past, the list stays as a slim bar at the top of the dashboard. */
function docking(view: View, bar: HTMLElement) {
  const holder = make("div", {}, bar);
  const sight = new IntersectionObserver(
    (entries) => {
      const { isIntersecting, boundingClientRect: box } = entries.at(-1)!;
      const isPast = inDashboard() && !isIntersecting && box.top < 0;
      holder.style.height = isPast ? `${box.height}px` : "";
      bar.classList.toggle("fx-docked", isPast);
    },
    { rootMargin: "0px 0px 100000px 0px" },
  );
  sight.observe(holder);
  view.onEnd(() => sight.disconnect());
  return holder;
}

export function buildOutline(view: View<OutlineTraits>) {
  learnTerms(view.get("glossary"));
  view.journal.update(reworded(view.journal.work(), view.get("content").rounds));
  const parts = () => partsOf(view.journal, view.get("content"));
  const links = parts().map(({ name }) => button("", () => visit(name)));
  const listOf = (optional: boolean) =>
    make(
      "ol",
      {},
      ...links
        .filter((_, i) => parts()[i].optional === optional)
        .map((link) => make("li", {}, link)),
    );
  const further = make(
    "nav",
    { className: "fx-further", "aria-label": "Optional parts" },
    "Going further (optional):",
    listOf(true),
  );
  further.hidden = !parts().some((part) => part.optional);
  const summary = kicker("");
  view.journal.follow("", () => {
    const now = parts();
    now.forEach((part, i) => showPart(links[i], part, i + 1));
    const core = now.filter((part) => !part.optional);
    summary.textContent = `Your progress: ${core.filter((part) => shareDone(part) === 1).length} of ${counted(core.length, "part")} done`;
  });

  const explore = make("input", { type: "checkbox" });
  explore.addEventListener("change", () =>
    view.common.set("explore", explore.checked || undefined),
  );
  view.common.follow("explore", () => {
    explore.checked = Boolean(view.common.get("explore"));
  });
  const root = make(
    "div",
    { className: "fx-outline" },
    buildOwner(view).element,
    summary,
    docking(view, make("nav", { "aria-label": "Parts of this lesson" }, listOf(false))),
    further,
    make(
      "label",
      { className: "fx-hint" },
      explore,
      " Just explore: in every lesson, show the explorers without waiting for my predictions",
    ),
  );
  if (view.get("picture") && !inDashboard()) {
    const src = `data:image/svg+xml,${encodeURIComponent(view.get("picture"))}`;
    root.prepend(make("img", { src, width: 320, height: 160, alt: "" }));
  }
  if (view.get("hosting") === "class") {
    shareWithRoom(view);
    root.append(
      hint(
        "Your instructor's board counts your progress, predictions and disc counts, without your name. Your name and what you write stay in this browser until you hand in.",
      ),
    );
  }
  return root;
}
