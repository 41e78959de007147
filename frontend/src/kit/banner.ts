import { button, type Child, make } from "./dom";

/** There is one banner of each kind at most, and a later one of that kind is not shown. */
export function showBanner(kind: string, text: string, ...extras: Child[]) {
  const id = `fx-banner-${kind}`;
  if (document.getElementById(id)) return;
  const element = make("div", { id, className: "fx fx-banner", role: "alert" }, text, ...extras);
  element.append(button("Dismiss", () => element.remove()));
  document.body.append(element);
}

export const removeBanner = (kind: string) =>
  document.getElementById(`fx-banner-${kind}`)?.remove();
