// An explorer's state: its settings, and the student's own records.
const sameSettings = (one, other) => Object.keys(one).every((key) => one[key] === other[key]);
const settingControls = (model) => model.get("recipe").controls.filter((control) => !control.is_work);
const defaultsOf = (model) => Object.fromEntries(settingControls(model).map((control) => [control.name, control.default]));
const valueWords = ({ options }, value) => String(options?.find(([one]) => one === value)?.[1] ?? value);

const settingWords = (model, settings) =>
  settingControls(model)
    .filter(({ name, hides, only_if }) => name in settings && settings[name] !== "" && !(hides && settings[only_if[0]] !== only_if[1]))
    .map((control) => `${control.label}: ${valueWords(control, settings[control.name])}${control.unit ? ` (${control.unit})` : ""}`);

// Names the ghost by its preset, or else by the settings in which it differs.
function ghostWords(model) {
  const { ghost, settings } = model.get("shown");
  if (!ghost) return "";
  const [preset] = model.get("recipe").presets.find(([, values]) => sameSettings(values, ghost)) ?? [];
  const differing = settingControls(model).filter(({ name }) => ghost[name] !== settings[name]);
  return `Faint: ${preset ?? differing.map((control) => `${control.label} ${valueWords(control, ghost[control.name])}`).join(", ")}`;
}

function buildSettings(model) {
  const { name, presets } = model.get("recipe");
  const controls = settingControls(model);
  const defaults = defaultsOf(model);
  const uncounted = Object.fromEntries(controls.filter(({ kind }) => kind === "repeats").map(({ name }) => [name, defaults[name]]));
  let remembering;
  const apply = (changes) => {
    model.set("settings", { ...model.get("settings"), ...changes });
    model.set("complaints", []);
    model.save_changes();
  };
  const jump = (settings, action = "leave") => {
    if (action === "clear" || !sameSettings(settings, model.get("settings"))) model.send({ type: "ghost", action });
    apply(settings);
  };
  // The address follows the settings, so a reload keeps them. Browsers ration these changes.
  model.on("change:settings", () => {
    clearTimeout(remembering);
    remembering = setTimeout(() => {
      const kept = sameSettings(defaults, model.get("settings")) ? {} : model.get("settings");
      if (inDashboard()) history.replaceState(null, "", withSettings(location.href, name, kept));
    }, 400);
  });
  const change = (control, value) => {
    if (control.is_work) return sendWork(model, control.name, value);
    const cleared = Object.fromEntries(control.clears.map((other) => [other, defaults[other]]));
    apply({ ...(control.kind === "seed" ? {} : uncounted), ...cleared, [control.name]: value });
  };
  const built = model
    .get("recipe")
    .controls.filter((control) => !control.columns && control.kind !== "case")
    .map((control) => buildControl(control, (value) => change(control, value), model));
  const foldOf = ({ control }) => (control.folded ? control.group || "More settings" : "");
  const elements = (title) => built.filter((one) => foldOf(one) === title).map((one) => one.element);
  const more = [...new Set(built.map(foldOf))].filter(Boolean).map((title) => fold(title, ...elements(title)));
  showActions(model, built);
  const presetButtons = presets.map(([text, settings]) => button(text, () => jump(settings), "fx-preset"));
  follow(model, "settings", (settings) => {
    for (const { control, element, show } of built) {
      show(settings[control.name]);
      const [other, value] = control.only_if ?? [];
      if (control.hides) element.hidden = settings[other] !== value;
      else for (const input of element.querySelectorAll("input, select, button")) input.disabled = settings[other] !== value;
    }
    presets.forEach(([, preset], i) => presetButtons[i].setAttribute("aria-pressed", sameSettings(preset, settings)));
  });
  const reset = button("Reset", () => jump(defaults, "clear"), "fx-reset");
  return {
    bar: make("div", { className: "fx-buttons", role: "group", "aria-label": "Presets" }, ...presetButtons, reset),
    column: make("div", { className: "fx-controls" }, ...elements(""), ...more),
    jump,
    reset: reset.onclick,
  };
}

function buildGhostBar(model) {
  const words = make("span");
  const pin = button("", () => model.send({ type: "ghost", action: model.get("shown").pinned ? "unpin" : "pin" }));
  const clear = button("Clear", () => (model.send({ type: "ghost", action: "clear" }), pin.focus()));
  const element = make("div", { className: "fx-ghost", role: "group", "aria-label": "Earlier curves" }, words, pin, clear);
  follow(model, "shown", ({ can_pin, ghost, pinned }) => {
    element.hidden = !can_pin;
    words.textContent = words.title = ghostWords(model);
    pin.textContent = pinned ? "Pinned" : ghost ? "Pin" : "Pin this curve";
    pin.setAttribute("aria-pressed", Boolean(pinned));
    clear.hidden = !ghost;
  });
  return element;
}

// Work goes from the journal to the kernel, so that the kernel never holds the only copy.
function sendWork(model, name, value) {
  if (JSON.stringify(value) === JSON.stringify(model.get("work")[name] ?? [])) return;
  model.set("work", { ...model.get("work"), [name]: value });
  model.set("complaints", []);
  model.save_changes();
}

function bindRecord(model, control) {
  const { name, label, columns } = control;
  const journal = journalOf(model);
  const key = `record/${model.get("recipe").name}/${name}`;
  const rows = () => journal.get(key)?.rows ?? [];
  const headings = Object.fromEntries(columns.map((column) => [column.name, column.label]));
  return {
    control,
    rows,
    set: (next) => journal.set(key, next.length ? { label, headings, rows: next } : undefined),
    follow: (update) => journal.follow(key, update),
    stop: journal.follow(key, () => sendWork(model, name, rows())),
  };
}

// Adds each setting that the student chooses, and none that a slider or a handle only passes.
function buildPile(model, record, root) {
  const { columns, most, label } = record.control;
  const present = () => Object.fromEntries(columns.map(({ name }) => [name, model.get("settings")[name]]));
  // Until the explorer is touched there is no last row, so that opening a link adds nothing.
  let [resting, isSliding, isHeld, last] = [null, false, false, null];
  const add = () => {
    clearTimeout(resting);
    const row = present();
    if (!last || isHeld || sameSettings(row, last)) return;
    // The row that is left behind was on show too, though it may never have been added.
    const fresh = [last, row].filter((one) => !record.rows().some((kept) => sameSettings(kept, one)));
    last = row;
    if (fresh.length) record.set([...record.rows(), ...fresh].slice(-most));
  };
  const addAtRest = () => (clearTimeout(resting), (resting = setTimeout(add, 300)));
  const touch = (event) => {
    const isOnSlider = Boolean(event.target.closest(".fx-handle, input[type=range]"));
    if (event.type === "pointerdown" || !isOnSlider) add();
    last ??= present();
    isSliding = isOnSlider;
    isHeld = isOnSlider && event.type === "pointerdown";
  };
  const release = () => isHeld && ((isHeld = false), addAtRest());
  // A click is added at once, since the next may come before the explorer has rested.
  model.on("change:settings", () => (isSliding ? addAtRest() : add()));
  for (const type of ["pointerdown", "keydown"]) root.addEventListener(type, touch, true);
  // Assistive technology can press or type with neither pointer nor key.
  for (const type of ["click", "input"]) root.addEventListener(type, () => (last ??= present()), true);
  for (const type of ["pointerup", "pointercancel"]) window.addEventListener(type, release);
  const element = button(`Clear ${label.toLowerCase()}`, () => record.set([]));
  const stop = () => (clearTimeout(resting), ["pointerup", "pointercancel"].forEach((type) => window.removeEventListener(type, release)));
  return { element, stop };
}
