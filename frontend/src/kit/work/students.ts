// The students who have used this browser, and the change from one to the next.
import type { Case } from "./items";
import {
  Journal,
  onStored,
  OPEN_SHELF,
  openShelf,
  readStored,
  shelfPrefix,
  storedKeys,
  writeStored,
} from "./journal";

const ERASURES = "frexplore/erasures";
const NOT_WORK = ["seen", "student", "explore", "name", "number", "formerly"];

export interface Student {
  shelf: string;
  name: string;
  number: string;
  /** Tells one student's records from another's, and says nothing of whose they are. */
  mark?: string;
  formerly: string[];
  hasWork: boolean;
}

// A key is frexplore/SHELF/LESSON/KIND/...
const kindOf = (key: string) => key.split("/")[3];

function isWork(key: string) {
  if (kindOf(key) === "mystery") return Boolean((readStored(key) as Case | null)?.moves?.length);
  return !NOT_WORK.includes(kindOf(key));
}

export function studentOn(shelf: string, lesson: string): Student {
  const common = new Journal("all", shelf);
  const keys = storedKeys(shelfPrefix(shelf));
  // Earlier releases asked for a name in each lesson, and those may be different people's.
  const names = [
    new Journal(lesson, shelf).get("name"),
    common.get("name"),
    ...keys.filter((key) => kindOf(key) === "name").map(readStored),
  ];
  const name =
    names.find((one): one is string => typeof one === "string" && one.trim() !== "") ?? "";
  return {
    shelf,
    name,
    number: common.get("number") ?? "",
    mark: common.get("student"),
    formerly: (common.get("formerly") ?? []).filter((one) => one !== name),
    hasWork: keys.some(isWork),
  };
}

export function allStudents(lesson: string) {
  const shelves = storedKeys("frexplore/1+").map((key) => key.split(/[+/]/)[2]);
  return [...new Set(["", ...shelves])].map((shelf) => studentOn(shelf, lesson));
}

export function markOf(common: Journal) {
  if (!common.get("student")) {
    const parts = [...crypto.getRandomValues(new Uint32Array(3))];
    common.set("student", parts.map((part) => part.toString(36)).join(""));
  }
  return common.get("student")!;
}

/** They sort in the order of their making. */
export const newShelf = () => Date.now().toString(36);
export const changeShelf = (shelf: string) => writeStored(OPEN_SHELF, shelf || undefined);

export function eraseShelf() {
  for (const key of storedKeys(shelfPrefix(openShelf()))) writeStored(key, undefined);
  writeStored(ERASURES, Number(readStored(ERASURES)) + 1);
}

export function onNewStudent(signal: AbortSignal, call: () => void) {
  onStored(signal, (key) => {
    if (key === OPEN_SHELF || key === ERASURES) call();
  });
}
