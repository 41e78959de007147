import assert from "node:assert/strict";
import { test } from "node:test";
import { between, rowAt } from "../src/animals/timeline";
import { startTrial } from "../src/animals/trial";
import { scaleOf } from "../src/kit/explorer/controls";
import { withSettings } from "../src/kit/page";
import { numberIn } from "../src/kit/questions/numbers";

test("a number is read as students type it", () => {
  const typed = {
    "−0,5": -0.5,
    "1,200": 1200,
    "24 %": 24,
    ".5": 0.5,
    "0,125": 0.125,
    "2e-3": 0.002,
    "3.": 3,
  };
  for (const [text, number] of Object.entries(typed)) assert.equal(numberIn(text), number, text);
  for (const text of ["", "1/2", "3-4", "10-20", "1 or 2", "1.2.3", "about"])
    assert.ok(Number.isNaN(numberIn(text)), text);
});

test("a logarithmic slider has its ends at its limits, and their geometric mean half way", () => {
  const { min, max, valueAt, placeOf } = scaleOf({ low: 0.01, high: 100, step: null });
  assert.deepEqual([min, max / 2, max].map(valueAt), [0.01, 1, 100]);
  for (let place = min; place <= max; place++)
    assert.equal(Math.round(placeOf(valueAt(place))), place);
});

test("a link replaces one explorer's settings and keeps the rest", () => {
  const url = withSettings("http://127.0.0.1/a?arena.q=1&arena2.q=2&show=all", "arena", {
    formula: "a+b&c",
  });
  assert.deepEqual(Object.fromEntries(url.searchParams), {
    "arena2.q": "2",
    show: "all",
    "arena.formula": "a+b&c",
  });
});

test("columns are read in straight lines, and rest at their ends", () => {
  const at = (now: number) => between([0, 10, 20, 0], rowAt([0, 1, 1, 3], now));
  assert.deepEqual([0, 0.5, 1, 2, 3, 9].map(at), [0, 5, 20, 10, 0, 0]);
});

test("a meal is clocked from the catch to the last bite, and hasty or late presses do nothing", () => {
  const trial = startTrial({ cells: 1, prey: 1, bites: 2, seconds: 10 });
  for (const now of [1, 1.1, 2, 3.5, 4, 11, 12]) trial.press(now, 0);
  const { eaten, meals, handling } = trial.row("you");
  assert.deepEqual({ eaten, meals, handling }, { eaten: 2, meals: 1, handling: 2.5 });
});
