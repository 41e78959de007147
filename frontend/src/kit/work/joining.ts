// Whose a loaded report is, and how it joins the work that they have here already.
import type { Case, Prediction, Work } from "./items";
import type { LabRecord } from "./record";
import type { Student } from "./students";

// What a student has committed to, or been shown, is not taken back by an older report.
const ON_RECORD = ["prediction", "key", "goal", "seen", "skipped", "receipt"];
const isSame = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);
const plain = (text = "") => text.normalize().trim().toLowerCase().replace(/\s+/g, " ");

type Named = { name: string; number?: string };

export function isNamesake(one: Named, other: Named) {
  if (one.number && other.number) return plain(one.number) === plain(other.number);
  return plain(one.name) !== "" && plain(one.name) === plain(other.name);
}

function isAuthor(student: Student, record: LabRecord) {
  if (isNamesake(student, record)) return true;
  if (student.number && record.number) return false;
  const [ours, theirs] = [plain(student.name), plain(record.name)];
  if (student.mark !== record.student) return false;
  return !ours || !theirs || student.formerly.map(plain).includes(theirs);
}

/** Returns nobody if the report needs a shelf of its own. */
export function ownerOf(record: LabRecord, present: Student, others: Student[]) {
  // Of two shelves under one name, the report's own mark tells which it came from.
  const sameMark = others.filter((student) => student.mark === record.student);
  const known = [...sameMark, present, ...others].find((student) => isAuthor(student, record));
  const isFree = !present.hasWork && !(present.name && record.name);
  return known ?? (isFree ? present : undefined);
}

/** Whether one state of a mystery has all that another has. */
function reaches(one: Case, other: Case) {
  if (one.seed !== other.seed || !isSame(one.moves.slice(0, other.moves.length), other.moves))
    return false;
  return (
    other.answer === null ||
    (one.answer === other.answer && one.moves.length === other.moves.length)
  );
}

function joinCases(key: string, own: Case, loaded: Case): Work {
  if (reaches(loaded, own)) return { [key]: { ...own, ...loaded } };
  const kept = { [key]: { ...own, loaded_over: true } };
  return reaches(own, loaded) ? kept : { ...kept, [`${key}-loaded`]: loaded };
}

/** Returns the items to write, and apart from them those that would replace different work. */
export function joinWork(here: Work, loaded: Work) {
  const changes: Work = {};
  const clashes: Work = {};
  // A mystery that was never begun must not take the place of the report's own.
  if (Object.keys(loaded).some((key) => key.startsWith("mystery/"))) {
    for (const [key, item] of Object.entries(here)) {
      if (key.startsWith("mystery/") && !(item as Case).moves.length) changes[key] = undefined;
    }
  }
  for (const [key, item] of Object.entries(loaded)) {
    const own = here[key];
    const [kind, round] = key.split("/");
    // An answer from before its key was opened here must not pass for one written afterwards.
    const keyKey = key.replace(/^answer/, "key");
    const isOutdated = kind === "answer" && own && here[keyKey] && !loaded[keyKey];
    if (kind === "name" || isOutdated) continue;
    if (!own) changes[key] = item;
    else if (kind === "mystery") Object.assign(changes, joinCases(key, own as Case, item as Case));
    else if (kind === "prediction" && (own as Prediction).choice !== (item as Prediction).choice) {
      changes[`earlier/${round}/loaded`] = item;
    } else if (["answer", "record"].includes(kind) && !isSame(own, item)) clashes[key] = item;
    else if (!ON_RECORD.includes(kind)) changes[key] = item;
  }
  return { changes, clashes };
}
