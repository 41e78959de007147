// A page whose kernel has gone looks alive, so it has to be asked.
const PATIENCE_MS = 15_000;

function banner(kind, text, ...extras) {
  const id = `fx-banner-${kind}`;
  if (text && document.getElementById(id)) return;
  document.getElementById(id)?.remove();
  if (!text) return;
  const element = make("div", { id, className: "fx fx-banner", role: "alert" }, text, ...extras);
  element.append(button("Dismiss", () => element.remove()));
  document.body.append(element);
}

function reportLoss() {
  const remedy = inDashboard() ? "" : " Run all the cells again, or reload.";
  const text = `This page has lost touch with the computer behind it. Your answers are safe in this browser.${remedy}`;
  banner("lost", text, button("Reload", () => location.reload(), "fx-primary"));
}

// It asks only when someone acts, since a regular ping would stop idle kernels from being ended.
function watchConnection(root, model) {
  let [waiting, answeredAt] = [null, 0];
  const ask = () => {
    if (waiting || Date.now() - answeredAt < 2000) return;
    waiting = setTimeout(() => ((waiting = null), reportLoss()), PATIENCE_MS);
    model.send({ type: "ping" });
  };
  for (const type of ["pointerdown", "keydown", "input"]) root.addEventListener(type, ask, true);
  model.on("msg:custom", (message) => {
    if (message.type !== "pong") return;
    clearTimeout(waiting);
    [waiting, answeredAt] = [null, Date.now()];
    banner("lost", "");
  });
  if (inDashboard()) window.frexploreWatch ??= watchKernel();
}

// The server knows at once when it has ended a kernel, and asking it is not activity.
function watchKernel() {
  const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  let misses = 0;
  return setInterval(async () => {
    const reply = await fetch(`${baseUrl}api/kernels/${kernelId}?no_track_activity=1`).catch(() => null);
    if (reply?.ok && misses) banner("lost", "");
    // One unanswered request may be the network's fault. The banner is not raised twice.
    const before = misses;
    misses = reply?.ok ? 0 : misses + (reply?.status < 500 ? 2 : 1);
    if (before < 2 && misses >= 2) reportLoss();
  }, 10_000);
}
