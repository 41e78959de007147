// Builds an element. Strings become text nodes, so no text is ever read as HTML.
function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-") || key === "role") element.setAttribute(key, value);
    else element[key] = value;
  }
  element.append(...children);
  return element;
}

// The one piece of markup in questions: *a* sets a symbol in italics.
const prose = (text) => text.split("*").map((part, i) => (i % 2 ? make("i", {}, part) : part));

const button = (text, onclick, className = "") =>
  make("button", { type: "button", onclick, className }, text);

const fold = (summary, ...children) => make("details", {}, make("summary", {}, summary), ...children);

function tableOf({ columns, rows }, label) {
  const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const table = make("table", {}, make("thead", {}, row("th", columns)), make("tbody", {}, ...rows.map((cells) => row("td", cells))));
  return make("div", { className: "fx-table", tabIndex: 0, role: "group", "aria-label": label }, table);
}

const uniqueId = () => `fx-${Math.random().toString(36).slice(2)}`;

function saveFile(name, type, parts) {
  const href = URL.createObjectURL(new Blob(parts, { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Returns a function that asks the kernel for a file. Only the view that asked saves it.
function downloader(model) {
  const asker = uniqueId();
  model.on("msg:custom", (file, buffers) => file.asker === asker && saveFile(file.name, file.mime, buffers));
  return (kind) => model.send({ type: "download", kind, asker });
}

const inDashboard = () => Boolean(document.body.dataset.voila);

const pageConfig = () => JSON.parse(document.getElementById("jupyter-config-data").textContent);
const xsrfToken = () => document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1] ?? "";

// Runs a function now and whenever a trait changes.
function follow(model, trait, update) {
  model.on(`change:${trait}`, () => update(model.get(trait)));
  update(model.get(trait));
}

// Keeps JupyterLab's notebook shortcuts and styles out of a widget.
function mount(el, root, model) {
  watchConnection(root, model);
  root.classList.add("fx");
  root.dataset.lmSuppressShortcuts = "true";
  const mistake = make("p", { className: "fx fx-mistake", role: "alert" });
  follow(model, "mistake", (text) => (text ? el.prepend(Object.assign(mistake, { textContent: text })) : mistake.remove()));
  el.append(root);
}
