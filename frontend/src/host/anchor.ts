// Holds the reader's place while things above it change their height, and across a reload.
// Safari does not do the first, and other browsers leave off whenever the bar of parts docks.
import { openFoldsAround } from "../kit/dom";

const PLACE = `frexplore-place ${location.pathname}`;
let anchor: { block: Element; top: number; scrolled: number } | undefined;
let touched: Element | null = null;

const blocks = () => [...document.querySelectorAll(".site-prose, .site-slot")];
const topOnPage = (block: Element) => block.getBoundingClientRect().top + scrollY;

/** The block that is being worked in, or else the first whose top is in the window's upper half. */
function chooseAnchor() {
  const visible = blocks().filter((block) => {
    const { top, bottom, height } = block.getBoundingClientRect();
    // A closed fold's contents are nowhere, though Chromium gives them a place when asked.
    return !block.matches("details:not([open]) > div") && height && bottom > 0 && top < innerHeight;
  });
  const startsHigh = (block: Element) => {
    const { top } = block.getBoundingClientRect();
    return top >= 0 && top < innerHeight / 2;
  };
  const block = visible.find((one) => one === touched) ?? visible.find(startsHigh) ?? visible[0];
  anchor = block && { block, top: topOnPage(block), scrolled: scrollY };
}

function undoShift() {
  // After a leap, as to a link's target, the page is already where it should be.
  if (!anchor || !scrollY || Math.abs(scrollY - anchor.scrolled) >= innerHeight) return;
  const shift = topOnPage(anchor.block) - anchor.top;
  if (Math.abs(shift) < 1) return;
  scrollBy(0, shift);
  anchor = { ...anchor, top: anchor.top + shift, scrolled: scrollY };
}

function hold() {
  undoShift();
  chooseAnchor();
}

function noteTouch({ target }: Event) {
  touched = (target as Element).closest(".site-slot, .site-prose");
  hold();
}

function savePlace() {
  if (!anchor) return;
  const place = [blocks().indexOf(anchor.block), anchor.block.getBoundingClientRect().top];
  sessionStorage.setItem(PLACE, JSON.stringify(place));
}

function restorePlace() {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const [index, top] = JSON.parse(sessionStorage.getItem(PLACE) ?? "[]");
  const block = blocks()[index];
  if (!block || navigation?.type === "navigate" || scrollY > 0) return;
  if (!block.closest("summary")) openFoldsAround(block);
  scrollTo(0, topOnPage(block) - top);
}

/** Call it once all of the words are on the page. */
export function keepPlace() {
  document.documentElement.style.overflowAnchor = "none";
  try {
    restorePlace();
    history.scrollRestoration = "manual";
    window.addEventListener("pagehide", savePlace);
  } catch {
    // Storage is forbidden, so the browser's own guess must do.
  }
  chooseAnchor();
  window.addEventListener("scroll", hold, { passive: true });
  for (const type of ["pointerdown", "keydown"]) window.addEventListener(type, noteTouch, true);
  // Sizes are reported only with the next frame, and a press could land before that.
  new MutationObserver(undoShift).observe(document.body, { childList: true, subtree: true });
  const sizes = new ResizeObserver(hold);
  for (const slot of document.querySelectorAll(".site-slot")) sizes.observe(slot);
}
