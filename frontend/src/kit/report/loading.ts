import type { Lesson } from "../../messages";
import { counted } from "../dom";
import { type Answer, type Key, Loaded, type Rows } from "../work/items";
import { joinWork, ownerOf } from "../work/joining";
import { Journal, openShelf } from "../work/journal";
import { DAMAGED, readRecord } from "../work/record";
import { reworded } from "../work/rewording";
import { allStudents, newShelf, studentOn } from "../work/students";
import { reportDocument } from "./document";

const MOST_BYTES = 20e6;

/** Reads a report without running or fetching anything in it. */
async function recordIn(file: File, lesson: string, content: Lesson) {
  if (file.size > MOST_BYTES) throw new Error("That file is too large to be a lab report.");
  const page = new DOMParser().parseFromString(await file.text(), "text/html");
  const script = page.getElementById("frexplore-record")?.textContent?.trim() ?? "";
  const record = readRecord(script, page.documentElement.textContent ?? "", lesson);
  try {
    // Work that cannot be written up would break the page too.
    reportDocument(content, record);
  } catch {
    throw new Error(DAMAGED);
  }
  return record;
}

function contrast(own: Answer | Rows, loaded: Answer | Rows) {
  const words = (item: Answer | Rows) => {
    if ("rows" in item) return `${counted(item.rows.length, "row")} of “${item.label}”`;
    return `“${item.text.length > 120 ? `${item.text.slice(0, 120)}…` : item.text}”`;
  };
  return `Here you have ${words(own)}, and the report has ${words(loaded)}.`;
}

/** Returns the shelf that now holds the report's work, or throws a sentence. */
export async function loadReport(
  file: File,
  lesson: string,
  content: Lesson,
  agrees: (question: string, yes: string, no: string) => Promise<boolean>,
) {
  const record = await recordIn(file, lesson, content);
  const shelf =
    ownerOf(record, studentOn(openShelf(), lesson), allStudents(lesson))?.shelf ?? newShelf();
  const journal = new Journal(lesson, shelf);
  const loaded = new Loaded({ ...record.work, ...reworded(record.work, content.rounds) });
  const { changes, clashes } = joinWork(journal.work(), loaded.work());
  const differing = Object.keys(clashes).map((key) =>
    contrast(journal.get(key as Key<"answer" | "record">)!, clashes[key] as Answer | Rows),
  );
  const made = new Date(record.made).toLocaleString("en", {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const question = `That report, saved on ${made}, differs from the work in this browser. ${differing.join(" ")}`;
  if (
    differing.length &&
    (await agrees(question, "Replace it with the report's", "Keep what is here"))
  ) {
    Object.assign(changes, clashes);
  }
  journal.update(changes);

  const common = new Journal("all", shelf);
  const { name, number } = studentOn(shelf, lesson);
  if (record.name && !name) common.set("name", record.name);
  if (record.number && !number) common.set("number", record.number);
  if (record.formerly?.length) common.set("formerly", record.formerly);
  if (record.student) common.set("student", record.student);
  return shelf;
}
