// The instructor's board. A tally or a name is not in the page until it is revealed.
const revealed = new Set();
const COLOURS = ["#0072b2", "#c75000", "#00805c"];
const byId = (id) => document.getElementById(id);
const count = (number, word) => `${number} ${word}${number === 1 ? "" : "s"}`;
let [state, drawn] = [null, ""];

function bar(full, part, of) {
  const element = make("div", { className: "bar" });
  for (const [name, value] of Object.entries({ full, part })) element.style.setProperty(`--${name}`, `${(100 * value) / (of || 1)}%`);
  return element;
}

function toggleFor(id, what) {
  const toggle = button(`${revealed.has(id) ? "Hide" : "Reveal"} ${what}`, () => {
    if (revealed.has(id)) revealed.delete(id);
    else revealed.add(id);
    draw();
  });
  toggle.id = id;
  return toggle;
}

function handedIn({ title, names }) {
  const id = `names/${title}`;
  const list = revealed.has(id) ? make("ul", { className: "names" }, ...names.map((name) => make("li", {}, name))) : "";
  return make("div", { className: "part" }, make("h3", {}, title), make("p", {}, toggleFor(id, count(names.length, "name"))), list);
}

function partOf({ name, title, started, finished, question, votes }, students) {
  const progress = [make("h3", {}, title), bar(finished, started, students), make("small", {}, `${started} started, ${finished} finished`)];
  if (!question) return make("div", { className: "part" }, ...progress);
  const [total, isShown] = [votes.reduce((sum, [, number]) => sum + number, 0), revealed.has(name)];
  const toggle = toggleFor(name, count(total, "vote"));
  const tally = votes.map(([text, number]) => make("div", { className: "vote" }, make("p", {}, make("b", {}, `${number} `), ...prose(text)), bar(number, number, total)));
  return make("div", { className: "part" }, ...progress, make("p", {}, ...prose(question)), toggle, ...(isShown ? tally : []));
}

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const pair of Object.entries(attributes)) element.setAttribute(...pair);
  element.append(...children);
  return element;
}

function discPlot(series) {
  const top = 5 * Math.ceil((1.1 * Math.max(9, ...series.flatMap(({ points }) => points.map(([, eaten]) => eaten)))) / 5);
  const [x, y] = [(prey) => 60 + (prey / 48) * 620, (eaten) => 350 - (Math.min(eaten, top) / top) * 335];
  const line = (points, stroke, width, opacity = 1) => shape("polyline", { points: points.map(([a, b]) => `${x(a)},${y(b)}`).join(" "), fill: "none", stroke, "stroke-width": width, opacity });
  const text = (words, across, up, more = {}) => shape("text", { x: across, y: up, "text-anchor": "middle", "font-size": 17, ...more }, words);
  return shape(
    "svg",
    { id: "plot", viewBox: "0 0 700 405", role: "img", "aria-label": "The class's catches against the tadpoles hidden" },
    line([[0, top], [0, 0], [48, 0]], "#55626b", 1.5),
    ...[0, 10, 20, 30, 40].map((prey) => text(prey, x(prey), 372)),
    ...[0, 1, 2, 3, 4, 5].map((step) => text((top * step) / 5, 52, y((top * step) / 5) + 6, { "text-anchor": "end" })),
    text("Tadpoles hidden", 370, 398),
    text("Caught in a trial", 0, 0, { transform: "translate(16 180) rotate(-90)" }),
    ...series.flatMap(({ own }, i) => own.map((curve) => line(curve, COLOURS[i], 1.2, 0.22))),
    // Spread sideways a little, or equal counts would hide each other.
    ...series.flatMap(({ points }, i) => points.map(([prey, eaten], j) => shape("circle", { cx: x(prey) + ((j * 5) % 13) - 6, cy: y(eaten), r: 4, fill: COLOURS[i], opacity: 0.55 }))),
    ...series.flatMap(({ fit }, i) => (fit ? [line(fit.curve, COLOURS[i], 4)] : [])),
  );
}

function draw() {
  const { address, code, hand_ins, handed_in, lessons, discs } = state;
  const focused = document.activeElement.id;
  byId("address").textContent = address;
  byId("code").src = code;
  byId("summary").textContent = `${count(hand_ins, "student")} handed in.${lessons.length ? "" : " Nobody has opened a lesson yet."}`;
  byId("handed-in").replaceChildren(...(handed_in.length ? [make("h2", {}, "Handed in"), make("div", { className: "parts" }, ...handed_in.map(handedIn))] : []));
  byId("lessons").replaceChildren(
    ...lessons.map(({ title, students, parts }) => make("section", {}, make("h2", {}, `${title}: ${count(students, "student")}`), make("div", { className: "parts" }, ...parts.map((part) => partOf(part, students))))),
  );
  const keys = discs.map(({ name, points, fit }, i) => make("div", { style: `color: ${COLOURS[i]}` }, make("b", {}, `${name}: `), `${count(points.length, "trial")}${fit ? `; ${fit.words}` : ""}`));
  byId("discs").replaceChildren(...(discs.length ? [make("h2", {}, "The class's disc counts"), ...keys, make("small", {}, "Faint curves are each student's own."), make("div", {}, discPlot(discs))] : []));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

// The page is on a projector, so its secret leaves the address bar. A reload finds it again.
const page = location.pathname.replace(/[^/]*$/, "");
const secret = location.pathname.slice(page.length);
if (secret) sessionStorage.setItem(`frexplore-board ${page}`, secret);
const home = page + sessionStorage.getItem(`frexplore-board ${page}`);
history.replaceState(null, "", page);

async function watch() {
  try {
    const reply = await fetch(`${home}/state`);
    if (!reply.ok) throw new Error();
    const text = await reply.text();
    byId("trouble").textContent = "";
    if (text !== drawn) {
      state = JSON.parse(text);
      drawn = text;
      draw();
    }
  } catch {
    byId("trouble").textContent = "The board cannot reach its class. Open the board's address that frexplore serve printed last.";
  }
  setTimeout(watch, 500);
}
watch();
