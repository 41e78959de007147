// Rows that a student gathers in an explorer.
import type { HuntControl, RecordControl, Row } from "../../messages";
import { button } from "../dom";
import { type ExplorerView, sameSettings, sendWork } from "./state";

export interface Gathered {
  rows(): Row[];
  set(rows: Row[]): void;
  follow(update: () => void): void;
}

export function bindRecord(
  view: ExplorerView,
  { name, label, columns }: RecordControl | HuntControl,
): Gathered {
  const key = `record/${view.get("recipe").name}/${name}` as const;
  const headings = Object.fromEntries(columns.map((column) => [column.name, column.label]));
  const rows = () => view.journal.get<"record">(key)?.rows ?? [];
  view.journal.follow(key, () => sendWork(view, name, rows()));
  return {
    rows,
    set: (next) =>
      view.journal.set<"record">(key, next.length ? { label, headings, rows: next } : undefined),
    follow: (update) => view.journal.follow(key, update),
  };
}

/** Adds each setting that the student chooses, and none that a slider or a handle only passes. */
export function buildPile(
  view: ExplorerView,
  { columns, most, label }: RecordControl,
  record: Gathered,
  root: HTMLElement,
) {
  const present = () =>
    Object.fromEntries(columns.map(({ name }) => [name, view.get("settings")[name]]));
  // Until the explorer is touched there is no last row, so that opening a link adds nothing.
  let last: Row | undefined;
  let resting: number | undefined;
  let isSliding = false;
  let isHeld = false;

  function add() {
    clearTimeout(resting);
    const row = present();
    if (!last || isHeld || sameSettings(row, last)) return;
    // The row that is left behind was on show too, though it may never have been added.
    const fresh = [last, row].filter(
      (one) => !record.rows().some((kept) => sameSettings(kept, one)),
    );
    last = row;
    if (fresh.length) record.set([...record.rows(), ...fresh].slice(-most));
  }

  function addAtRest() {
    clearTimeout(resting);
    resting = window.setTimeout(add, 300);
  }

  function begin() {
    last ??= present();
  }

  function touch(event: Event) {
    const isOnSlider = Boolean((event.target as Element).closest(".fx-handle, input[type=range]"));
    if (event.type === "pointerdown" || !isOnSlider) add();
    begin();
    isSliding = isOnSlider;
    isHeld = isOnSlider && event.type === "pointerdown";
  }

  function release() {
    if (!isHeld) return;
    isHeld = false;
    addAtRest();
  }

  // A click is added at once, since the next may come before the explorer has rested.
  view.onChange("settings", () => (isSliding ? addAtRest() : add()));
  for (const type of ["pointerdown", "keydown"]) root.addEventListener(type, touch, true);
  // Assistive technology can press or type with neither pointer nor key.
  for (const type of ["click", "input"]) root.addEventListener(type, begin, true);
  for (const type of ["pointerup", "pointercancel"])
    window.addEventListener(type, release, { signal: view.signal });
  view.onEnd(() => clearTimeout(resting));
  return button(`Clear ${label.toLowerCase()}`, () => record.set([]));
}
