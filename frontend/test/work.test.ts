import assert from "node:assert/strict";
import { test } from "node:test";
import { Loaded, type Work } from "../src/kit/work/items";
import { partsOf } from "../src/kit/work/progress";
import { reworded } from "../src/kit/work/rewording";
import type { Lesson } from "../src/messages";
import { joinWork, ownerOf } from "../src/kit/work/joining";
import { readRecord, recordAsWords, recordOf } from "../src/kit/work/record";

const student = (name: string, mark: string, more = {}) => ({
  shelf: mark,
  name,
  mark,
  number: "",
  formerly: [],
  hasWork: true,
  ...more,
});
const reportBy = (name: string, mark: string, number = "") =>
  recordOf("lesson", mark, {}, { name, number });
const mystery = (moves: number, answer: number | null = null) => ({
  seed: 1,
  moves: Array(moves).fill({ prey: 5 }),
  answer,
});

test("a report goes to its author, to a blank shelf, or to a new one", () => {
  const [a, b] = [student("Student A", "a", { number: "1" }), student("Student B", "b")];
  const blank = student("", "c", { hasWork: false });
  assert.equal(ownerOf(reportBy("student  b", "elsewhere"), a, [a, b]), b);
  assert.equal(ownerOf(reportBy("", "b"), a, [a, b]), b);
  assert.equal(ownerOf(reportBy("Student C", "x"), blank, [a, b]), blank);
  assert.equal(ownerOf(reportBy("Student A", "x", "2"), a, [a, b]), undefined);
  // An earlier release gave one mark to everyone who used a browser.
  assert.equal(ownerOf(reportBy("Student C", "b"), b, [a, b]), undefined);
});

test("an older report takes nothing back", () => {
  const here = {
    "prediction/r": { choice: "wrong" },
    "key/r/p": { attempt: "later" },
    "answer/r/p": { text: "later" },
    "answer/r/q": { text: "here" },
    "mystery/1": mystery(2, 7),
  };
  const older = {
    "prediction/r": { choice: "right" },
    "answer/r/p": { text: "draft" },
    "answer/r/q": { text: "there" },
    "mystery/1": mystery(1),
  };
  assert.deepEqual(joinWork(here, older), {
    changes: {
      "earlier/r/loaded": { choice: "right" },
      "mystery/1": { ...mystery(2, 7), loaded_over: true },
    },
    clashes: { "answer/r/q": { text: "there" } },
  });
});

test("whatever the two states of a mystery, no answer or move is lost", () => {
  const states = [0, 1, 2].flatMap((moves) =>
    (moves ? [null, 3, 4] : [null]).map((answer) => mystery(moves, answer)),
  );
  for (const own of states) {
    for (const loaded of states) {
      const kept = Object.values(
        joinWork({ "mystery/1": own }, { "mystery/1": loaded }).changes,
      ) as typeof states;
      for (const { moves, answer } of [own, loaded]) {
        assert.ok(
          kept.some(
            (one) => one.moves.length >= moves.length && (answer === null || one.answer === answer),
          ),
        );
      }
    }
  }
});

test("a record comes back from its words, without its pictures", () => {
  const work = {
    "answer/r/p": { text: "φ 🦀 FREXPLORE-RECORD-BEGIN" },
    "figure/r/1": { frames: ["AAAA"] },
  };
  const words = `${work["answer/r/p"].text} ${recordAsWords(recordOf("lesson", "a", work))}`;
  assert.deepEqual(readRecord("", words.replaceAll("\n", " "), "lesson").work, {
    ...work,
    "figure/r/1": { frames: [] },
  });
  assert.throws(() => readRecord("", words, "other"), /another lesson/);
  assert.throws(() => readRecord("", words.slice(0, 120), "lesson"), /damaged/);
});

test("a rejected number and unchecked words are attempts, and a part is done only with no such step", () => {
  const tasks = ["words", "number"].map((kind) => ({ kind, prompt: kind }));
  const round = { name: "r", options: [], games: {}, optional: false, tasks };
  const stepsFor = (work: Work) =>
    partsOf(new Loaded(work), { rounds: [round], mystery: null } as unknown as Lesson)[0].steps;
  const answers = (agrees: boolean, right: boolean) => ({
    "answer/r/words": { text: "asdf", agrees },
    "answer/r/number": { text: "3", tries: [{ text: "3", right }] },
  });
  assert.deepEqual(stepsFor({ "seen/r": true }), ["untouched", "untouched"]);
  assert.deepEqual(stepsFor(answers(false, false)), ["attempted", "attempted"]);
  assert.deepEqual(stepsFor(answers(true, true)), ["done", "done"]);
});

test("work follows a rewording, and never replaces newer work", () => {
  const tasks = [{ prompt: "new", was: "old" }];
  const rounds = [{ name: "r", options: [{ text: "yes", was: "aye" }], tasks }] as Lesson["rounds"];
  const work = {
    "prediction/r": { choice: "aye" },
    "answer/r/old": { text: "mine" },
    "key/r/old": {},
    "key/r/new": {},
  };
  assert.deepEqual(reworded(work, rounds), {
    "prediction/r": { choice: "yes" },
    "answer/r/new": { text: "mine", prompt: "new" },
    "answer/r/old": undefined,
  });
});
