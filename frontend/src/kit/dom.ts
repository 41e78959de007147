import type { Frame, Table } from "../messages";

export type Child = Node | string;
type Properties<Element> = Partial<Omit<Element, "style">> & {
  style?: string;
  [attribute: `${string}-${string}`]: string;
};

/** Strings become text nodes, so no text is ever read as HTML. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<HTMLElementTagNameMap[Tag]> = {} as never,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    // As a listener, a handler cannot cancel its event by happening to return false.
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value as EventListener);
    else if (/-|^role$|^style$/.test(key)) element.setAttribute(key, value as string);
    else Reflect.set(element, key, value);
  }
  element.append(...children);
  return element;
}

export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: Child[]
) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.append(...children);
  return element;
}

const italics = (text: string): Child[] =>
  text.split("*").map((part, i) => (i % 2 ? make("i", {}, part) : part));

/** The only markup in questions: *a* sets a symbol in italics, and **a** a term in bold. */
export const prose = (text: string): Child[] =>
  text.split("**").flatMap((part, i) => (i % 2 ? [make("b", {}, part)] : italics(part)));

export const button = (text: string, onclick: () => unknown, className = "") =>
  make("button", { type: "button", onclick, className }, text);

export const fold = (summary: string, ...children: Child[]) =>
  make("details", {}, make("summary", {}, summary), ...children);

export const buttonRow = (...children: Child[]) =>
  make("div", { className: "fx-buttons" }, ...children);
export const kicker = (text: string) => make("span", { className: "fx-kicker" }, text);
export const hint = (text: string) => make("p", { className: "fx-hint" }, text);
export const alertOf = (text: string) => make("p", { className: "fx-alert" }, text);
export const listItems = (texts: string[] = []) => texts.map((text) => make("li", {}, text));

export function tableOf({ columns, rows }: Table, label: string) {
  const row = (tag: "th" | "td", cells: string[]) =>
    make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const head = make("thead", {}, row("th", columns));
  const body = make("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return make(
    "div",
    { className: "fx-table", tabIndex: 0, role: "group", "aria-label": label },
    make("table", {}, head, body),
  );
}

/** Writing the same words again would have a screen reader say them again. */
export function setText(element: Element, text: string) {
  if (element.textContent !== text) element.textContent = text;
}

/** Unlike a blob, a data address loads without a trip to another of the browser's processes. */
export const addressOf = (frame: Frame) =>
  `data:image/${frame.startsWith("iVBOR") ? "png" : "jpeg"};base64,${frame}`;

export const uniqueId = () => `fx-${Math.random().toString(36).slice(2)}`;

export const counted = (number: number, noun: string) =>
  `${number} ${noun}${number === 1 ? "" : "s"}`;

export function saveFile(name: string, type: string, parts: BlobPart[]) {
  const href = URL.createObjectURL(new Blob(parts, { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function openFoldsAround(element: Element) {
  for (
    let fold = element.closest("details");
    fold;
    fold = fold.parentElement?.closest("details") ?? null
  ) {
    fold.open = true;
  }
}

/** Calls once, when an element first comes within a margin of the window. */
export function whenInSight(
  element: Element,
  margin: string,
  signal: AbortSignal,
  call: () => void,
) {
  const sight = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      sight.disconnect();
      call();
    },
    // Inside another site's page, a margin counts only if the root is named.
    { root: document, rootMargin: margin },
  );
  sight.observe(element);
  signal.addEventListener("abort", () => sight.disconnect());
}
