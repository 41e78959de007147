import type { OverviewTraits } from "../../messages";
import { button, hint, kicker, make } from "../dom";
import { inDashboard } from "../page";
import type { View } from "../view";
import { type Part, partsOf, shareDone } from "../work/progress";
import { shareWithRoom } from "../work/room";
import { buildOwner } from "./owner";

/** A part starts at its heading, which is the last one above its explorer. */
function visit(name: string) {
  const explorer = document.getElementById(name);
  if (!explorer) return;
  const headings = [...document.querySelectorAll(":is(.jp-MarkdownOutput, .site-prose) h2")];
  const above = headings.findLast(
    (heading) => explorer.compareDocumentPosition(heading) & Node.DOCUMENT_POSITION_PRECEDING,
  );
  (above ?? explorer).scrollIntoView();
}

function showPart(link: HTMLElement, part: Part, number: number) {
  const { title, steps } = part;
  const words = `${number}. ${title}: ${steps.filter(Boolean).length} of ${steps.length} steps done`;
  if (link.title === words) return;
  link.title = words;
  link.setAttribute("aria-label", words);
  link.replaceChildren(
    make("b", {}, shareDone(part) === 1 ? "✓" : `${number}`),
    make("span", {}, ` ${title}`),
  );
  link.style.setProperty("--done", `${100 * shareDone(part)}%`);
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

export function buildOutline(view: View<OverviewTraits>) {
  const parts = () => partsOf(view.journal, view.get("content"));
  const links = parts().map(({ name }) => button("", () => visit(name)));
  const list = make("ol", {}, ...links.map((link) => make("li", {}, link)));
  const summary = kicker("");
  view.journal.follow("", () => {
    const now = parts();
    now.forEach((part, i) => showPart(links[i], part, i + 1));
    summary.textContent = `Your progress: ${now.filter((part) => shareDone(part) === 1).length} of ${now.length} parts`;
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
    docking(view, make("nav", { "aria-label": "Parts of this lesson" }, list)),
    make(
      "label",
      { className: "fx-hint" },
      explore,
      " Just explore: in every lesson, show the explorers without waiting for my predictions",
    ),
  );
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
