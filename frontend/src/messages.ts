// All that passes between Python and the browser. tests/widgets/test_messages.py holds Python to it.

export type Value = string | number | boolean;
export type Settings = Record<string, Value>;
export type Row = Record<string, Value>;
/** A picture in base 64. */
export type Frame = string;
/** Shares of an image's sides, from its bottom left. */
export type Place = [across: number, up: number];

// Controls, from widgets/controls.py

interface Control {
  name: string;
  label: string;
  default: Value;
  is_work: boolean;
  folded: boolean;
  group: string;
  only_if: [control: string, value: Value] | null;
  hides: boolean;
  clears: string[];
}

export interface SliderControl extends Control {
  kind: "slider" | "seed" | "repeats";
  default: number;
  low: number;
  high: number;
  step: number | null;
  unit: string;
  button?: string;
}

export interface ChoiceControl extends Control {
  kind: "choice" | "gallery";
  options: [value: Value, words: string][];
  pictures?: Record<string, number[] | string>;
}

export interface TextControl extends Control {
  kind: "text";
  most: number;
  hint: string;
}

export interface NumbersControl extends Control {
  kind: "numbers";
}

export interface FileControl extends Control {
  kind: "file";
  most_bytes: number;
}

export interface RecordControl extends Control {
  kind: "record" | "pile";
  columns: AnyControl[];
  most: number;
}

export interface HuntControl extends Omit<RecordControl, "kind"> {
  kind: "hunt";
  pads: [across: number, down: number];
  densities: number[];
  seconds: number;
}

export type FieldControl =
  SliderControl | ChoiceControl | TextControl | NumbersControl | FileControl;
export type AnyControl = FieldControl | RecordControl | HuntControl | (Control & { kind: "case" });

// Questions, from widgets/questions.py

export interface Option {
  text: string;
  why: string;
  right: boolean;
  was: string;
}

export interface Task {
  kind: "words" | "number" | "goal";
  prompt: string;
  answer: string;
  number: number | null;
  within: number;
  was: string;
  solution?: Settings;
}

export interface Round {
  name: string;
  title: string;
  question: string;
  options: Option[];
  tasks: Task[];
  /** The trials that make a full set, by the game's control. */
  games: Record<string, number>;
  optional: boolean;
  remember: string;
}

export interface Lesson {
  title: string;
  rounds: Round[];
  mystery: { title: string; brief: string } | null;
  veils: boolean;
}

export interface Term {
  name: string;
  meaning: string;
  forms: string[];
}

// Views, from widgets/explorer.py, film.py and mystery.py

export interface Geometry {
  box: [left: number, bottom: number, right: number, top: number];
  x: [number, number];
  y: [number, number];
}

export type Track = [across: string, up: string, colour: string];

export interface Verdict {
  won: boolean;
  truth: string;
  /** What the evidence lacked, if a right answer was only lucky. */
  missing?: string;
  seed: number;
  strategy: string;
  example: { moves: Row[]; answer: Value; won: boolean } | null;
}

/** It is empty until the first view, and has only `sentence` and `offer` for a bare offer. */
export interface Shown {
  frames?: Frame[];
  geometry?: Geometry[];
  handles?: [label: string, ...Place][][];
  ghost?: Settings | null;
  can_pin?: boolean;
  pinned?: boolean;
  settings?: Settings;
  titles?: string[];
  sentence?: string;
  clickable?: boolean[];
  tracks?: Track[][];
  formula?: string;
  goals?: [prompt: string, isMet: boolean][];
  onward?: [words: string, address: string] | null;
  warnings?: string[];
  caveats?: string[];
  notes?: string[];
  credit?: string;
  offer?: string | null;
  code?: string;
  table_button?: string;
  draft?: boolean;
  findings?: string[];
  behind_from?: number | null;
  sliders?: Record<string, SliderControl[]>;
  actions?: [button: string, beside: string][];
  verdict?: Verdict;
  error?: string;
}

export type Columns = Record<string, number[]>;
export type Actor = Record<"time" | "x" | "y" | "pose" | "load", number[]>;

export interface Stage {
  title: string;
  cast: string;
  width: number;
  actors: Actor[];
  room: number;
  targets: Record<"x" | "y" | "since" | "until", number[]>;
  time: number[];
  counts: Columns;
  shares: Columns;
}

export interface Film {
  duration: number;
  unit: string;
  seconds: number;
  stages: Stage[];
  readings: Columns;
}

// A visitor's own data, from widgets/workbench.py

export interface Table {
  columns: string[];
  rows: string[][];
}

export interface Block {
  heading: string;
  sentence: string;
  frames: Frame[];
  titles: string[];
  table: Table | null;
  warnings: string[];
  notes: string[];
  button: string;
  answers: Record<string, string>;
}

export interface Field {
  name: string;
  label: string;
  value: string;
  options: [value: string, words: string][] | null;
  folded: boolean;
  needed: boolean;
  keyboard: string;
  example: string;
}

// Each widget's traits

export interface KitTraits {
  kind:
    | "prediction"
    | "discussion"
    | "outline"
    | "summary"
    | "report"
    | "explorer"
    | "mystery"
    | "workbench";
  /** The id of the model that holds the kit's code. */
  kit: string;
  lesson: string;
  notebook: string;
  options: string[];
  mistake: string;
  hosting: "class" | "binder" | "";
}

export interface PredictionTraits extends KitTraits {
  round: string;
  question: string;
}

export interface DiscussionTraits extends KitTraits {
  content: Round & { explanation: string[] };
}

export interface OverviewTraits extends KitTraits {
  content: Lesson;
}

export interface OutlineTraits extends OverviewTraits {
  glossary: Term[];
  picture: string;
}

export interface ExplorerTraits extends KitTraits {
  recipe: { name: string; title: string; controls: AnyControl[]; presets: [string, Settings][] };
  settings: Settings;
  work: Record<string, unknown>;
  shown: Shown;
  film: Film | Record<string, never>;
  job: { done?: number; doing?: string; stale?: boolean; stopped?: boolean };
  complaints: string[];
}

export interface MysteryTraits extends ExplorerTraits {
  brief: Record<"brief" | "why" | "action" | "unit" | "cost", string> & {
    design: string[];
    decision: SliderControl | ChoiceControl;
    budget: number;
    edition: number;
  };
}

export interface WorkbenchTraits extends KitTraits {
  recipe: { name: string; title: string; examples: string[]; most_bytes: number };
  form: { source?: string; fields?: Field[]; blocks?: Block[] };
  report: { source?: string; blocks?: Block[]; settings?: string[]; downloads?: string[] };
  status: { busy?: boolean; step?: string; current?: boolean; refused?: string; failed?: string };
}

// What a widget asks of the kernel, and the replies

export type Request =
  | { type: "ping" }
  | { type: "open"; query: string; sharp: boolean }
  | { type: "near" | "forget" | "sharpen" | "cancel" | "rerun" | "accept" }
  | { type: "act"; button: string }
  | { type: "ghost"; action: "leave" | "pin" | "unpin" | "clear" }
  | { type: "download"; kind: string; asker: string }
  | { type: "example"; name: string }
  | { type: "upload"; name?: string; names?: string[] }
  | { type: "answer"; name: string; value: string }
  | { type: "answer"; answers: Record<string, string> }
  | Touch;

/** One with a `ticket` is answered when it has been dealt with. */
export interface Touch {
  type: "click" | "drag" | "point";
  panel: number;
  x: number;
  y: number;
  handle?: number;
  ticket?: string;
}

export interface Reading {
  ticket?: string;
  lines?: string[];
  at?: Place;
}

export type Reply =
  { type: "pong" } | { asker: string; name: string; mime: string } | (Reading & { ticket: string });

/** The part of anywidget's model that the kit uses, and so all that a host must offer. */
export interface Model {
  get(trait: string): unknown;
  set(trait: string, value: unknown): void;
  save_changes(): void;
  send(request: Request, callbacks?: undefined, buffers?: ArrayBuffer[]): void;
  on(event: string, listener: Listener): void;
  off(event: string, listener: Listener): void;
}
export type Listener = (reply: Reply, buffers: BlobPart[]) => void;

// The class's server, from classroom/routes.py and room.py

export interface Receipt {
  code: string;
  time: string;
}

export interface BoardPart {
  name: string;
  title: string;
  optional: boolean;
  started: number;
  finished: number;
  question: string;
  votes: [choice: string, count: number][];
}

export type Points = [prey: number, eaten: number][];

export interface DiscSeries {
  name: string;
  points: Points;
  fit: { curve: Points; words: string } | null;
  own: Points[];
}

export interface Board {
  address: string;
  code: string;
  hand_ins: number;
  handed_in: { title: string; names: string[] }[];
  lessons: { title: string; students: number; parts: BoardPart[] }[];
  discs: DiscSeries[];
}
