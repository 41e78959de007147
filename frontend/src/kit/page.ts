// The page that a widget finds itself on, and its address.
import type { Settings } from "../messages";

export const inDashboard = () => Boolean(document.body.dataset.voila);

/** An editor with no server of its own, such as VS Code, has none. */
export function pageConfig(): { baseUrl: string; kernelId: string } | null {
  return JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "null");
}

export const xsrfToken = () => document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1] ?? "";

let arrival: string | undefined;

/** The address's query as it was on arrival. Later it follows the settings. */
export function arrivalQuery() {
  arrival ??= location.search;
  return new URLSearchParams(inDashboard() ? arrival : location.search);
}

export const isLinked = (explorer: string) =>
  [...arrivalQuery().keys()].some((key) => key.startsWith(`${explorer}.`));

/** A link's settings are for everyone. Those in a page that was reloaded are the last student's. */
export function returnToArrival() {
  if (!inDashboard()) return;
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const isLink = navigation?.type === "navigate";
  const kept = [...arrivalQuery()].filter(([key]) => isLink || !key.includes("."));
  arrival = new URLSearchParams(kept).toString();
  history.replaceState(null, "", location.pathname + (arrival && `?${arrival}`));
}

/** Links name every setting as explorer.control=value, so that they outlive a change of defaults. */
export function withSettings(address: string, explorer: string, settings: Settings) {
  const url = new URL(address);
  for (const key of [...url.searchParams.keys()]) {
    if (key.startsWith(`${explorer}.`)) url.searchParams.delete(key);
  }
  for (const [key, value] of Object.entries(settings)) {
    url.searchParams.set(`${explorer}.${key}`, String(value));
  }
  return url;
}

/**
 * A link made in JupyterLab or Notebook opens the dashboard's view of the same notebook.
 * An editor with no server links to where `frexplore` would serve it.
 */
export function dashboardAddress(notebook: string) {
  const config = pageConfig();
  if (!config) return `http://127.0.0.1:8866/voila/render/${notebook}`;
  if (inDashboard()) return location.origin + location.pathname;
  const base = new URL(config.baseUrl, location.origin).pathname;
  const editor = /^((lab|doc)(\/workspaces\/[^/]+)?\/tree|notebooks)\//;
  const path = location.pathname.slice(base.length).replace(editor, "");
  return `${location.origin}${base}voila/render/${path}`;
}
