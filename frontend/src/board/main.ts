// The instructor's board. A tally or a name is not in the page until it is revealed.
import { button, type Child, counted, listItems, make, prose, setText } from "../kit/dom";
import type { Board, BoardPart } from "../messages";
import { discsSection } from "./discs";

const revealed = new Set<string>();
let drawn = "";

const byId = (id: string) => document.getElementById(id)!;
const card = (title: string, ...children: Child[]) =>
  make("div", { className: "part" }, make("h3", {}, title), ...children);
const cards = (heading: string, children: Child[]) => [
  make("h2", {}, heading),
  make("div", { className: "parts" }, ...children),
];

function bar(full: number, part: number, of: number) {
  const share = (count: number) => `${(100 * count) / (of || 1)}%`;
  return make("div", { className: "bar", style: `--full: ${share(full)}; --part: ${share(part)}` });
}

/** Returns a button, and what it has revealed. */
function behindButton(id: string, what: string, hidden: Child[]) {
  const toggle = button(`${revealed.has(id) ? "Hide" : "Reveal"} ${what}`, () => {
    if (revealed.has(id)) revealed.delete(id);
    else revealed.add(id);
    draw();
  });
  toggle.id = id;
  return [make("p", {}, toggle), ...(revealed.has(id) ? hidden : [])];
}

function handedIn({ title, names }: Board["handed_in"][number]) {
  const list = make("ul", { className: "names" }, ...listItems(names));
  return card(title, ...behindButton(`names/${title}`, counted(names.length, "name"), [list]));
}

function partOf({ name, title, started, finished, question, votes }: BoardPart, students: number) {
  const element = card(
    title,
    bar(finished, started, students),
    make("small", {}, `${started} started, ${finished} finished`),
  );
  if (!question) return element;
  const total = votes.reduce((sum, [, count]) => sum + count, 0);
  const tally = votes.map(([text, count]) =>
    make(
      "div",
      { className: "vote" },
      make("p", {}, make("b", {}, `${counted(count, "vote")}: `), ...prose(text)),
      bar(count, count, total),
    ),
  );
  element.append(
    make("p", {}, ...prose(question)),
    ...behindButton(name, counted(total, "vote"), tally),
  );
  return element;
}

function lessonOf({ title, students, parts }: Board["lessons"][number]) {
  const cardsOf = (optional: boolean) =>
    parts.filter((part) => part.optional === optional).map((part) => partOf(part, students));
  const further = cardsOf(true);
  return make(
    "section",
    {},
    ...cards(`${title}: ${counted(students, "student")}`, cardsOf(false)),
    ...(further.length ? cards(`${title}: going further (optional)`, further) : []),
  );
}

function draw() {
  const { address, code, hand_ins, handed_in, lessons, discs }: Board = JSON.parse(drawn);
  const focused = document.activeElement?.id;
  setText(byId("address"), address);
  byId("code").setAttribute("src", code);
  setText(
    byId("summary"),
    `${counted(hand_ins, "student")} handed in.${lessons.length ? "" : " Nobody has opened a lesson yet."}`,
  );
  byId("handed-in").replaceChildren(
    ...(handed_in.length ? cards("Handed in", handed_in.map(handedIn)) : []),
  );
  byId("lessons").replaceChildren(...lessons.map(lessonOf));
  byId("discs").replaceChildren(...(discs.length ? discsSection(discs) : []));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** The page is on a projector, so its secret leaves the address bar. A reload finds it again. */
function hideSecret() {
  const page = location.pathname.replace(/[^/]*$/, "");
  const secret = location.pathname.slice(page.length);
  if (secret) sessionStorage.setItem(`frexplore-board ${page}`, secret);
  history.replaceState(null, "", page);
  return page + sessionStorage.getItem(`frexplore-board ${page}`);
}

async function watch(home: string) {
  const text = await fetch(`${home}/state`)
    .then((reply) => (reply.ok ? reply.text() : ""))
    .catch(() => "");
  setText(
    byId("trouble"),
    text
      ? ""
      : "The board cannot reach its class. Open the board's address that frexplore serve printed last.",
  );
  setTimeout(() => watch(home), 500);
  if (!text || text === drawn) return;
  drawn = text;
  draw();
}

watch(hideSecret());
