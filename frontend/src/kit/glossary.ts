// Terms that explain themselves on a tap or a key. The outline brings the lesson's glossary.
import type { Term } from "../messages";
import { make } from "./dom";

// Something inside these already answers to a press.
const LEFT_ALONE =
  "a, button, label, summary, code, math, h1, h2, h3, textarea, .fx-term, .fx-meaning";
const terms = new Map<string, Term>();
let pattern: RegExp | undefined;
let open: { word: HTMLElement; note: HTMLElement } | undefined;

export function learnTerms(glossary: Term[]) {
  for (const term of glossary) for (const form of term.forms) terms.set(form.toLowerCase(), term);
  const longestFirst = [...terms.keys()].sort((one, other) => other.length - one.length);
  const forms = longestFirst.map((form) => form.replace(/[^\p{L}\p{N} -]/gu, "[$&]"));
  // Safari 16 cannot look behind.
  if (forms.length) pattern = new RegExp(`(^|[^\\p{L}-])(${forms.join("|")})(?![\\p{L}-])`, "giu");
}

function close() {
  open?.word.setAttribute("aria-expanded", "false");
  open?.note.remove();
  open = undefined;
}

function toggle(word: HTMLElement, { name, meaning }: Term) {
  const wasOpen = open?.word === word;
  close();
  if (wasOpen) return;
  const note = make("span", { className: "fx-meaning", role: "status" });
  const { left, bottom } = word.getBoundingClientRect();
  word.after(note);
  word.setAttribute("aria-expanded", "true");
  note.append(make("strong", {}, `${name[0].toUpperCase()}${name.slice(1)}. `), meaning);
  // It floats, so that the words stay still. Where it first lands tells how far to move it.
  const box = note.getBoundingClientRect();
  const wanted = Math.max(8, Math.min(left, document.documentElement.clientWidth - box.width - 8));
  note.style.translate = `${wanted - box.left}px ${bottom + 4 - box.top}px`;
  note.scrollIntoView({ block: "nearest" });
  open = { word, note };
}

function buildTerm(text: string, term: Term) {
  // A button could not wrap over two lines, and so would move the words.
  const word = make(
    "span",
    { className: "fx-term", role: "button", tabIndex: 0, "aria-expanded": "false" },
    text,
  );
  word.dataset.lmSuppressShortcuts = "true";
  word.addEventListener("click", () => toggle(word, term));
  word.addEventListener("blur", close);
  word.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close();
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    toggle(word, term);
  });
  return word;
}

/** Marks the first use of each term in an element, and returns the element. */
export function withTerms<Holder extends Element>(element: Holder) {
  if (!pattern || element.querySelector(".fx-term")) return element;
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const texts: Text[] = [];
  while (walker.nextNode()) texts.push(walker.currentNode as Text);
  const marked = new Set<Term>();
  for (const node of texts.filter((one) => !one.parentElement!.closest(LEFT_ALONE))) {
    const text = node.data;
    const parts = [];
    let end = 0;
    for (const { 1: before, 2: form, index } of text.matchAll(pattern)) {
      const term = terms.get(form.toLowerCase())!;
      if (marked.has(term)) continue;
      marked.add(term);
      parts.push(text.slice(end, index + before.length), buildTerm(form, term));
      end = index + before.length + form.length;
    }
    if (end) node.replaceWith(...parts, text.slice(end));
  }
  return element;
}

/** Marks the notebook's own prose. JupyterLab draws a cell only when it is near. */
export function markProse() {
  for (const one of document.querySelectorAll(".site-prose, .jp-MarkdownOutput")) withTerms(one);
}
