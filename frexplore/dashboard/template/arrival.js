// Brings a lesson's widgets onto its page, however slow the computer or the network.
// Three libraries each give up after a few seconds, and none of those waits has a setting.
const LONG_WAIT_MS = 300_000;

// ipywidgets allows the kernel four seconds to send its widgets.
window.setTimeout = ((original) => (call, wait, ...rest) =>
  original(call, wait === 4000 && String(call).includes("Control comm") ? LONG_WAIT_MS : wait, ...rest))(setTimeout.bind(window));

// anywidget allows a widget's code two seconds to load. After that it is drawn, but deaf to the kernel.
AbortSignal.timeout = ((original) => (wait) => original(wait === 2000 ? LONG_WAIT_MS : wait))(AbortSignal.timeout.bind(AbortSignal));

// Voilà draws outputs at once, and each allows its widget two seconds to exist. So the template
// holds them back, and they are drawn here when every widget does.
async function drawWidgets() {
  const type = "application/vnd.jupyter.widget-view+json";
  while (!window.jupyterapp?.widgetManager?.restoredStatus) await new Promise((wake) => setTimeout(wake, 30));
  const manager = window.jupyterapp.widgetManager;
  for (const holder of document.querySelectorAll(".site-widget")) {
    const reference = JSON.parse(holder.dataset.widget);
    const renderer = manager.rendermime.createRenderer(type);
    renderer.addClass("jp-OutputArea-output");
    renderer.renderModel({ data: { [type]: reference } });
    renderer.constructor.attach(renderer, holder.parentElement);
    holder.remove();
    // A widget sends no change until its last is acknowledged, which a dropped connection prevents for ever.
    manager.restored.connect(async () => ((await manager.get_model(reference.model_id))._pending_msgs = 0));
  }
}

function warnIfLate() {
  if (document.querySelector(".fx, .site-late")) return;
  const note = Object.assign(document.createElement("p"), { className: "site-late", role: "alert" });
  const link = Object.assign(document.createElement("a"), { href: "", textContent: "reload the page" });
  link.onclick = () => (location.reload(), false);
  note.append("The controls are slow to arrive. If nothing changes in another minute, ", link, ".");
  document.body.prepend(note);
}

const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);

function warnIfSocketsAreBlocked() {
  const kernel = `${location.origin}${baseUrl}api/kernels/${kernelId}`;
  const socket = new WebSocket(`${kernel.replace("http", "ws")}/channels?session_id=probe`);
  socket.onopen = () => socket.close();
  socket.onerror = async () => {
    if (!(await fetch(kernel)).ok) return;
    const note = Object.assign(document.createElement("p"), { className: "site-late", role: "alert" });
    note.append("The controls cannot start, because this network or a proxy blocks WebSockets. Reloading will not help. Try another network, and tell your instructor.");
    document.body.prepend(note);
  };
}

// Voilà ends the kernel on "beforeunload", which an iPad never sends.
addEventListener("pagehide", () => {
  const form = new FormData();
  form.append("_xsrf", document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1] ?? "");
  navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
});

addEventListener("DOMContentLoaded", () => {
  warnIfSocketsAreBlocked();
  drawWidgets();
  setTimeout(warnIfLate, 30_000);
});
