// One record of a student's work serves the report, the hand-in and the class's board.
// classroom/record.py reads it.
import type { Work } from "./items";

const FORMAT = 1;
const BEGIN = "FREXPLORE-RECORD-BEGIN";
const END = "FREXPLORE-RECORD-END";
export const DAMAGED = "That report is damaged.";

export interface LabRecord {
  format: number;
  lesson: string;
  student: string;
  name: string;
  number?: string;
  formerly?: string[];
  made: string;
  work: Work;
}

type Author = Pick<LabRecord, "name" | "number" | "formerly">;

export function recordOf(
  lesson: string,
  student: string,
  work: Work,
  author: Author = { name: "" },
): LabRecord {
  const { name, number, formerly } = author;
  return {
    format: FORMAT,
    lesson,
    student,
    name,
    number,
    formerly,
    made: new Date().toISOString(),
    work,
  };
}

/** A course site may strip scripts and attributes from a report, but it keeps the words. */
export function recordAsWords(record: LabRecord) {
  const json = JSON.stringify(record, (key, value) => (key === "frames" ? [] : value));
  const letters = Array.from(new TextEncoder().encode(json), (byte) => String.fromCharCode(byte));
  return [BEGIN, ...btoa(letters.join("")).match(/.{1,76}/g)!, END].join("\n");
}

function jsonInWords(words: string) {
  // A student may have typed the marker in an answer, and all answers come before the copy.
  const [encoded] = words.slice(words.lastIndexOf(BEGIN) + BEGIN.length).split(END);
  const bytes = Uint8Array.from(atob(encoded.replace(/\s/g, "")), (letter) => letter.charCodeAt(0));
  return new TextDecoder().decode(bytes);
}

/** Reads a report's script or else its words, or throws a sentence. */
export function readRecord(script: string, words: string, lesson: string): LabRecord {
  if (!script && !words.includes(BEGIN)) {
    if (!words.includes("Lab report: ")) throw new Error("That file is not a lab report.");
    throw new Error(
      "That report holds no data to load. It is from an earlier frexplore, or a course site has cleaned it.",
    );
  }
  let record;
  try {
    record = JSON.parse(script || jsonInWords(words));
  } catch {
    throw new Error(DAMAGED);
  }
  if (record?.format > FORMAT) throw new Error("That report is from a newer frexplore.");
  if (record?.format !== FORMAT || !record.work || typeof record.work !== "object")
    throw new Error(DAMAGED);
  if (record.lesson !== lesson) {
    const other = String(record.lesson).slice(0, 40).replaceAll("_", " ");
    throw new Error(`That report is for another lesson, “${other}”. Load it there.`);
  }
  const text = (value: unknown) => (typeof value === "string" ? value : "");
  const formerly = Array.isArray(record.formerly) ? record.formerly.map(text) : [];
  return {
    ...record,
    student: text(record.student),
    name: text(record.name),
    number: text(record.number),
    formerly,
  };
}
