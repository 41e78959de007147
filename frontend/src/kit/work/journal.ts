// What a student has written and kept. It lives in the browser, so it outlasts the kernel.
// Each item has a key of its own, so that a figure too large to store cannot cost an answer.
import { showBanner } from "../banner";
import { type Item, type Key, type Kind, Saved, type Work } from "./items";

const CHANGED = "frexplore-journal";
export const OPEN_SHELF = "frexplore/shelf";

// What the browser refused to store. Two copies of the kit on one page must share it.
function unsaved() {
  const page = window as { frexploreUnsaved?: Map<string, unknown> };
  page.frexploreUnsaved ??= new Map();
  return page.frexploreUnsaved;
}

function withStorage<Result>(action: (storage: Storage) => Result, otherwise: Result) {
  try {
    return action(localStorage);
  } catch {
    return otherwise; // Storage is full, forbidden or damaged.
  }
}

export function storedKeys(prefix: string) {
  const keys = new Set([...withStorage(Object.keys, []), ...unsaved().keys()]);
  return [...keys].filter((key) => key.startsWith(prefix)).sort();
}

export const readStored = (key: string): unknown =>
  unsaved().get(key) ?? withStorage((storage) => JSON.parse(storage.getItem(key) ?? "null"), null);

export function writeStored(key: string, value: unknown) {
  const isSaved = withStorage((storage) => {
    if (value === undefined) storage.removeItem(key);
    else storage.setItem(key, JSON.stringify(value));
    return true;
  }, value === undefined);
  if (isSaved) unsaved().delete(key);
  else {
    unsaved().set(key, value);
    showBanner(
      "storage",
      "This browser cannot save your latest work. Download your lab report before you leave the page.",
    );
  }
  window.dispatchEvent(new CustomEvent(CHANGED, { detail: key }));
}

/** Calls with each key that changes, here or in another tab, and with null if all have. */
export function onStored(signal: AbortSignal | undefined, listener: (key: string | null) => void) {
  window.addEventListener(CHANGED, (event) => listener((event as CustomEvent).detail), { signal });
  window.addEventListener("storage", (event) => listener(event.key), { signal });
}

/** Each student of a shared computer has a shelf of their own. The first one's has no name. */
export const shelfPrefix = (shelf: string) => (shelf ? `frexplore/1+${shelf}/` : "frexplore/1/");
export const openShelf = () => (readStored(OPEN_SHELF) as string | null) ?? "";

/** One student's items for one lesson, or for the lesson called "all". */
export class Journal extends Saved {
  private readonly prefix: string;

  constructor(
    lesson: string,
    readonly shelf: string,
    private readonly signal?: AbortSignal,
  ) {
    super();
    this.prefix = `${shelfPrefix(shelf)}${lesson}/`;
  }

  protected read(key: string) {
    return readStored(this.prefix + key);
  }

  protected everyKey() {
    return storedKeys(this.prefix).map((key) => key.slice(this.prefix.length));
  }

  set<K extends Kind>(key: Key<K>, item: Item<K> | undefined) {
    writeStored(this.prefix + key, item);
  }

  /** Writes each item, and removes those that are undefined. */
  update(changes: Work) {
    for (const [key, item] of Object.entries(changes)) writeStored(this.prefix + key, item);
  }

  /** Calls now, and whenever a key that starts so changes. */
  follow(start: string, update: () => void) {
    onStored(this.signal, (key) => {
      if (key === null || key.startsWith(this.prefix + start)) update();
    });
    update();
  }
}
