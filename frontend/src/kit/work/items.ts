// What the browser saves of a student's work, by the first part of its key.
// These are stored formats: add to them, and rename nothing. classroom/marking.py reads them too.
import type { Frame, Receipt, Row, Table, Value, Verdict } from "../../messages";

export interface Prediction {
  question: string;
  choice: string;
  /** Whether it was made before looking. The first release did not record this. */
  before?: boolean;
}

export interface Answer {
  prompt: string;
  text: string;
  tries?: { text: string; right: boolean }[];
  /** Whether the student has said that these words agree with the key. */
  agrees?: boolean;
}

export interface Figure {
  frames: Frame[];
  titles: string[];
  sentence: string;
  settings: string[];
  credit?: string;
  details?: { heading: string; table: Table | null; remarks: string[] }[];
}

export interface Rows {
  label: string;
  headings: Record<string, string>;
  rows: Row[];
  /** For a column of choices, the words for each value. */
  words?: Record<string, Record<string, string>>;
}

export interface Case extends Pick<Rows, "headings" | "words"> {
  seed: number;
  /** The first edition did not write its number down. */
  edition?: number;
  question: string;
  moves: Row[];
  answer: Value | null;
  said?: string;
  why?: string;
  verdict?: Verdict;
  loaded_over?: boolean;
  truth_seen?: boolean;
}

interface Items {
  prediction: Prediction;
  earlier: Prediction;
  answer: Answer;
  key: { prompt: string; attempt: string };
  goal: { prompt: string; settings: string[]; sentence: string; helped: boolean };
  figure: Figure;
  result: Figure;
  record: Rows;
  mystery: Case;
  seen: true;
  skipped: true;
  /** `sent` is the fingerprint of the work that was handed in. */
  receipt: Receipt & { sent?: number };
  name: string;
  number: string;
  formerly: string[];
  student: string;
  explore: true;
}

export type Kind = keyof Items;
export type Key<K extends Kind> = K | `${K}/${string}`;
export type Item<K extends Kind> = Items[K];
/** One lesson's items by their keys, as a report carries them. */
export type Work = Record<string, unknown>;

/** Items to read, whether from the browser or from a report. */
export abstract class Saved {
  protected abstract read(key: string): unknown;
  protected abstract everyKey(): string[];

  get<K extends Kind>(key: Key<K>) {
    return (this.read(key) ?? undefined) as Item<K> | undefined;
  }

  keys<K extends Kind>(start: Key<K>) {
    const found = this.everyKey().filter((key) => key.startsWith(start) && this.read(key));
    return found.sort() as Key<K>[];
  }

  /** In order of their keys, so oldest first where those hold a time. */
  under<K extends Kind>(start: Key<K>) {
    return this.keys(start).map((key) => this.get(key)!);
  }

  work(): Work {
    const pairs = this.everyKey().map((key) => [key, this.read(key)]);
    return Object.fromEntries(pairs.filter(([, item]) => item));
  }
}

export class Loaded extends Saved {
  constructor(private readonly items: Work) {
    super();
  }

  protected read(key: string) {
    return this.items[key];
  }

  protected everyKey() {
    return Object.keys(this.items);
  }
}
