// The students who have used this browser, and the change from one to the next.
const ERASED = "frexplore/erased";
const randomMark = () => [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");

function studentOn(shelf, lesson) {
  const common = journalAt("all", shelf);
  const keys = journalKeys(shelfPrefix(shelf));
  // Earlier releases asked for a name in each lesson, and those may be different people's.
  const names = [journalAt(lesson, shelf).get("name"), common.get("name"), ...keys.filter((key) => /^[^/]+\/[^/]+\/[^/]+\/name$/.test(key)).map(readJournal)];
  const name = names.find((one) => typeof one === "string" && one.trim()) ?? "";
  const isWork = (key) => {
    const [, , , kind] = key.split("/");
    return kind === "mystery" ? Boolean(readJournal(key)?.moves?.length) : !["seen", "student", "explore", "name", "number", "formerly"].includes(kind);
  };
  return {
    shelf,
    name,
    number: common.get("number") ?? "",
    mark: common.get("student"),
    formerly: (common.get("formerly") ?? []).filter((one) => one !== name),
    hasWork: keys.some(isWork),
  };
}

function allStudents(lesson) {
  const shelves = journalKeys("frexplore/1+").map((key) => key.split(/[+/]/)[2]);
  return [...new Set(["", ...shelves])].map((shelf) => studentOn(shelf, lesson));
}

// In the order of their making, so that students with no name can be told apart by number.
const newShelf = () => Date.now().toString(36);
const changeShelf = (shelf) => writeJournal(OPEN_SHELF, shelf || undefined);

function eraseShelf() {
  for (const key of journalKeys(shelfPrefix(openShelf()))) writeJournal(key, undefined);
  // Other tabs hear of a key that comes and goes.
  writeJournal(ERASED, true);
  writeJournal(ERASED, undefined);
}

// Draws a widget, and draws it afresh for each new student. `forget` clears what the kernel holds.
function forEachStudent(draw, forget = () => {}) {
  function start(model, el) {
    const listeners = [];
    const on = (names, listener) => {
      listeners.push([names, listener]);
      model.on(names, listener);
    };
    const calls = ["get", "set", "send", "save_changes"].map((name) => [name, (...given) => model[name](...given)]);
    const ending = new AbortController();
    const undo = draw({ model: { ...Object.fromEntries(calls), on, signal: ending.signal }, el });
    return () => {
      ending.abort();
      undo?.();
      for (const [names, listener] of listeners) model.off(names, listener);
      el.replaceChildren();
    };
  }

  function render({ model, el }) {
    let stop = start(model, el);
    const listen = (event) => {
      const key = event.detail ?? event.key;
      const isErasing = key === ERASED && (event.newValue ?? readJournal(ERASED));
      if (key !== OPEN_SHELF && !isErasing) return;
      stop();
      returnToArrival();
      forget(model);
      stop = start(model, el);
    };
    for (const type of [CHANGED, "storage"]) window.addEventListener(type, listen);
    return () => {
      stop();
      for (const type of [CHANGED, "storage"]) window.removeEventListener(type, listen);
    };
  }
  return { render };
}
