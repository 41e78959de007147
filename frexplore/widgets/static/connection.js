// A page whose kernel has gone looks alive, so it has to be asked.
const [BETWEEN_PINGS_MS, LATE_MS, PATIENCE_MS] = [500, 1000, 15_000];
const DOWNLOAD_REPORT = "frexplore-download-report";

function banner(kind, text, ...extras) {
  const id = `fx-banner-${kind}`;
  if (text && document.getElementById(id)) return;
  document.getElementById(id)?.remove();
  if (!text) return;
  const element = make("div", { id, className: "fx fx-banner", role: "alert" }, text, ...extras);
  element.append(button("Dismiss", () => element.remove()));
  document.body.append(element);
}

// A reload that fails would throw away the one page that can still make the report.
async function reloadIfAnswered({ target }) {
  const reply = await fetch(inDashboard() ? `${pageConfig().baseUrl}voila/tree` : location.href, { cache: "no-store" }).catch(() => null);
  if (reply?.ok) location.reload();
  else target.parentElement.firstChild.textContent = "The server does not answer, so the page was not reloaded. Download your lab report now. You can load it on any other page of this lesson.";
}

function reportLoss(hosting) {
  const words = ["This page has lost touch with the computer behind it."];
  if (hosting === "binder") words.push("Binder ends a launch that is left idle, and the next may not find your answers. Download your lab report before you leave this page, and load it in the new launch.");
  else words.push("Your answers are safe in this browser.");
  if (!inDashboard()) words.push("Run all the cells again, or reload.");
  const download = button("Download my report", () => window.dispatchEvent(new Event(DOWNLOAD_REPORT)), "fx-primary");
  banner("lost", words.join(" "), document.querySelector(".fx-report") ? download : "", button("Reload", reloadIfAnswered));
}

const lateNote = () => make("p", { className: "fx-late-note", role: "alert" }, "Not up to date: waiting for the server.");

// It asks only when someone acts, since a regular ping would stop idle kernels from being ended.
function watchConnection(root, model) {
  let [timers, isAsking, hasActed] = [[], false, false];
  const setLate = (isLate) => {
    for (const one of [root, ...root.querySelectorAll(".fx-explorer")]) one.classList.toggle("fx-late", isLate);
  };
  const ping = () => {
    hasActed = false;
    model.send({ type: "ping" });
  };
  const ask = () => {
    hasActed = true;
    if (isAsking) return;
    isAsking = true;
    ping();
    // A ping that was lost with the network would never be answered.
    timers = [setTimeout(() => setLate(true), LATE_MS), setTimeout(() => reportLoss(model.get("hosting")), PATIENCE_MS), setInterval(ping, 3000)];
  };
  const stop = () => timers.forEach(clearTimeout);
  for (const type of ["pointerdown", "keydown", "input"]) root.addEventListener(type, ask, true);
  root.addEventListener("pointermove", (event) => event.buttons && ask(), true);
  model.on("msg:custom", (message) => {
    if (message.type !== "pong") return;
    stop();
    setLate(false);
    banner("lost", "");
    const rest = () => {
      isAsking = false;
      if (hasActed) ask();
    };
    timers = [setTimeout(rest, BETWEEN_PINGS_MS)];
  });
  model.signal.addEventListener("abort", stop);
  if (inDashboard()) window.frexploreWatch ??= watchKernel(model.get("hosting"));
}

// The server knows at once when it has ended a kernel, and asking it is not activity.
function watchKernel(hosting) {
  const { baseUrl, kernelId } = pageConfig();
  let misses = 0;
  return setInterval(async () => {
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}?no_track_activity=1`).catch(() => null);
    if (reply?.ok && misses) banner("lost", "");
    // One unanswered request may be the network's fault. The banner is not raised twice.
    const before = misses;
    misses = reply?.ok ? 0 : misses + (reply?.status < 500 ? 2 : 1);
    if (before < 2 && misses >= 2) reportLoss(hosting);
  }, 10_000);
}
