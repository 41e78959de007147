// What a student has written and kept. It lives in the browser, so it outlasts the kernel.
// Each item has a key of its own, so that a figure too large to store cannot cost an answer.
// Each student of a shared computer has a shelf of their own. The first one's has no name.
const OPEN_SHELF = "frexplore/shelf";
const shelfPrefix = (shelf) => (shelf ? `frexplore/1+${shelf}/` : "frexplore/1/");
const CHANGED = "frexplore-journal";
const unsaved = (window.frexploreUnsaved ??= new Map());

function stored(action, otherwise) {
  try {
    return action(localStorage);
  } catch {
    return otherwise; // Storage is full, forbidden or damaged.
  }
}

const journalKeys = (prefix) =>
  [...new Set([...stored(Object.keys, []), ...unsaved.keys()])].filter((key) => key.startsWith(prefix)).sort();

function writeJournal(key, value) {
  const saved = stored((storage) => {
    if (value === undefined) storage.removeItem(key);
    else storage.setItem(key, JSON.stringify(value));
    return true;
  }, value === undefined);
  if (saved) unsaved.delete(key);
  else {
    unsaved.set(key, value);
    banner("storage", "This browser cannot save your latest work. Download your lab report before you leave the page.");
  }
  window.dispatchEvent(new CustomEvent(CHANGED, { detail: key }));
}

const readJournal = (key) => unsaved.get(key) ?? stored((storage) => JSON.parse(storage.getItem(key)), null);
const openShelf = () => readJournal(OPEN_SHELF) ?? "";
const journalOf = (model) => journalAt(model.get("lesson"));

function journalAt(lesson, shelf = openShelf()) {
  const prefix = `${shelfPrefix(shelf)}${lesson}/`;
  const get = (key) => readJournal(prefix + key);
  return {
    get,
    set: (key, value) => writeJournal(prefix + key, value),
    keys: (start) => journalKeys(prefix + start).map((key) => key.slice(prefix.length)).filter(get),
    // Calls now, and when any key that starts so changes here or in another tab. Returns its undoing.
    follow(key, update) {
      const listen = (event) => (event.detail ?? event.key ?? prefix + key).startsWith(prefix + key) && update(get(key));
      for (const type of [CHANGED, "storage"]) window.addEventListener(type, listen);
      update(get(key));
      return () => [CHANGED, "storage"].forEach((type) => window.removeEventListener(type, listen));
    },
  };
}

function keepButton(model, round, describe) {
  const label = "Keep for my report";
  const element = button(label, () => {
    journalOf(model).set(`figure/${round}/${Date.now()}`, describe());
    // Disabling the button would throw the keyboard's focus away.
    element.textContent = "Kept ✓";
  });
  element.hidden = !model.get("lesson");
  const again = () => element.textContent === label || (element.textContent = label);
  return { element, again, offer: (current) => Object.assign(element, { disabled: !current, textContent: label }) };
}

// A lesson's mysteries, oldest first. The last is the one in hand.
const casesIn = (journal) => journal.keys("mystery/").map(journal.get);

const isAttempted = (journal, round, { prompt }) => Boolean(journal.get(`answer/${round}/${prompt}`)?.text.trim() || journal.get(`goal/${round}/${prompt}`));
