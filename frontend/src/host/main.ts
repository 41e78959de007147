// The dashboard's page. The template sends the words first, and then each output as its cell ends.
import { removeBanner, showBanner } from "../kit/banner";
import { reportLoss } from "../kit/connection";
import { button } from "../kit/dom";
import { pageConfig, xsrfToken } from "../kit/page";
import type { Lesson } from "../messages";
import "../old_safari";
import { addStyle, render } from "../widgets";
import { keepPlace } from "./anchor";
import { Kernel } from "./kernel";
import { type Health, keepConnected } from "./line";
import { arrangeParts } from "./parts";
import { markFilled } from "./slots";

const LATE_MS = 30_000;
const kernel = new Kernel();
let hosting = "";
let isConnecting = false;
let isEnded = false;
let hasWords = false;

const offerReload = (kind: string, words: string) =>
  showBanner(
    kind,
    words,
    button("Reload", () => location.reload(), "fx-primary"),
  );

function showHealth(health: Health) {
  for (const kind of ["slow", "lost", "blocked"]) if (kind !== health) removeBanner(kind);
  if (health === "lost") reportLoss(hosting);
  if (health === "blocked") {
    showBanner(
      "blocked",
      "The controls cannot start, because this network or a proxy blocks WebSockets. Reloading will not help. Try another network, and tell your instructor.",
    );
  }
}

/** Jupyter takes a POST only with this cookie, and only Voilà's listing page sets it. */
function ensureXsrfCookie(path: string) {
  if (xsrfToken()) return;
  const token = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) =>
    byte.toString(16).padStart(2, "0"),
  );
  const isFramed = window.top !== window && location.protocol === "https:";
  document.cookie = `_xsrf=${token.join("")}; path=${path}; ${isFramed ? "SameSite=None; Secure; Partitioned" : "SameSite=Lax"}`;
}

function connect() {
  const config = pageConfig();
  if (isConnecting || !config) return;
  isConnecting = true;
  keepConnected(
    kernel,
    `${location.origin}${config.baseUrl}api/kernels/${config.kernelId}`,
    showHealth,
  );
}

function endKernel() {
  const config = pageConfig();
  if (!config || isEnded) return;
  isEnded = true;
  const form = new FormData();
  form.append("_xsrf", xsrfToken());
  navigator.sendBeacon(`${config.baseUrl}voila/api/shutdown/${config.kernelId}`, form);
}

async function place(output: HTMLElement) {
  const slot = document.querySelector<HTMLElement>(
    `.site-slot[data-cell="${output.dataset.cell}"]`,
  )!;
  slot.append(output);
  if (output.dataset.model) {
    connect();
    const model = await kernel.model(output.dataset.model);
    hosting = model.get("hosting") as string;
    if (model.get("kind") === "outline") arrangeParts(model.get("content") as Lesson);
    render(model, output);
    removeBanner("slow");
  }
  markFilled(slot);
}

function placeArrivals() {
  if (!hasWords && document.querySelector("main + .site-bar")) {
    hasWords = true;
    keepPlace();
  }
  const outputs = document.querySelectorAll<HTMLElement>("body > .site-output");
  if (outputs.length) ensureXsrfCookie(document.body.dataset.baseUrl!);
  outputs.forEach(place);
  // Home is the listing of this notebook's folder, which under Binder is not the server's root.
  const home = location.pathname.replace("/voila/render/", "/voila/tree/").replace(/\/[^/]*$/, "");
  for (const link of document.querySelectorAll<HTMLAnchorElement>(".site-bar a")) link.href = home;
}

function finish() {
  placeArrivals();
  arrivals.disconnect();
  connect();
  for (const slot of document.querySelectorAll(".site-slot:empty")) slot.remove();
  if (!document.getElementById("site-end"))
    offerReload("cut", "The connection dropped before the whole lesson had come.");
}

function warnIfLate() {
  if (document.querySelector(".site-filled, .fx-banner") || !document.querySelector(".site-slot"))
    return;
  offerReload(
    "slow",
    "The controls are slow to arrive. If nothing changes in another minute, reload the page.",
  );
}

addStyle();
const arrivals = new MutationObserver(placeArrivals);
arrivals.observe(document.body, { childList: true });
placeArrivals();
if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", finish);
else finish();
setTimeout(warnIfLate, LATE_MS);
// The first frees the seat before a reload asks for its own. An iPad sends only the second.
for (const type of ["beforeunload", "pagehide"]) window.addEventListener(type, endKernel);
window.addEventListener("pageshow", (event) => {
  // The browser kept the page for its Back button, but the kernel has gone.
  if (event.persisted) location.reload();
});
