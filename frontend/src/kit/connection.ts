// A page whose kernel has gone looks alive, so it has to be asked.
import { removeBanner, showBanner } from "./banner";
import { button, make } from "./dom";
import { inDashboard, pageConfig } from "./page";
import type { View } from "./view";

const BETWEEN_PINGS_MS = 500;
const LATE_MS = 1000;
const ASK_AGAIN_MS = 3000;
const PATIENCE_MS = 15_000;
export const DOWNLOAD_REPORT = "frexplore-download-report";

/** A reload that fails would throw away the one page that can still make the report. */
async function reloadIfAnswered() {
  const address = inDashboard() ? `${pageConfig()!.baseUrl}voila/tree` : location.href;
  const asking = { cache: "no-store", signal: AbortSignal.timeout(5000) } as const;
  const reply = await fetch(address, asking).catch(() => null);
  if (reply?.ok) return location.reload();
  removeBanner("lost");
  offerReport(
    "The server does not answer, so the page was not reloaded. Download your lab report now. You can load it wherever you next open this lesson.",
  );
}

function offerReport(words: string) {
  const ask = () => window.dispatchEvent(new Event(DOWNLOAD_REPORT));
  const download = button("Download my report", ask, "fx-primary");
  const hasReport = document.querySelector(".fx-report");
  showBanner("lost", words, hasReport ? download : "", button("Reload", reloadIfAnswered));
}

export function reportLoss(hosting: string) {
  const remedy = inDashboard()
    ? "If the controls do not come back, reload."
    : "Run all the cells again, or reload.";
  const advice =
    hosting === "binder"
      ? "Binder ends a launch that is left idle, and the next may not find your answers. Download your lab report before you leave this page, and load it in the new launch."
      : `Your answers are safe in this browser. ${remedy}`;
  offerReport(`This page has lost touch with its server. ${advice}`);
}

/** It shows only while the kernel is late. */
export const lateNote = () =>
  make(
    "p",
    { className: "fx-late-note", role: "alert" },
    "Not up to date: waiting for the server.",
  );

/** It asks only when someone acts, since a regular ping would stop idle kernels from being ended. */
export function watchConnection(view: View, root: HTMLElement) {
  let timers: number[] = [];
  let isAsking = false;
  let hasActed = false;

  const clearTimers = () => timers.forEach((timer) => clearTimeout(timer));

  function ping() {
    hasActed = false;
    view.send({ type: "ping" });
  }

  function ask() {
    hasActed = true;
    if (isAsking) return;
    isAsking = true;
    ping();
    timers = [
      window.setTimeout(() => root.classList.add("fx-late"), LATE_MS),
      window.setTimeout(giveUp, PATIENCE_MS),
      // A ping that was lost with the network would never be answered.
      window.setInterval(ping, ASK_AGAIN_MS),
    ];
  }

  function giveUp() {
    // A ping waits behind a large file, however well that is going.
    if (!root.classList.contains("fx-sending")) reportLoss(view.get("hosting"));
  }

  function endRest() {
    isAsking = false;
    if (hasActed) ask();
  }

  function askIfDragging(event: PointerEvent) {
    if (event.buttons) ask();
  }

  for (const type of ["pointerdown", "keydown", "input"]) root.addEventListener(type, ask, true);
  root.addEventListener("pointermove", askIfDragging, true);
  view.onReply((reply) => {
    if (!("type" in reply)) return;
    clearTimers();
    root.classList.remove("fx-late");
    removeBanner("lost");
    timers = [window.setTimeout(endRest, BETWEEN_PINGS_MS)];
  });
  view.onEnd(clearTimers);
}
