// Reading columns at any moment.
import type { Actor } from "../messages";

export type Moment = [row: number, part: number];

// Returns the last row at or before a moment, and how far it is from there to the next.
export function rowAt(times: number[], now: number): Moment {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (times[middle] <= now) low = middle;
    else high = middle - 1;
  }
  const gap = times[low + 1] - times[low];
  return [low, gap > 0 ? (now - times[low]) / gap : 0];
}

export const between = (values: number[], [row, part]: Moment) =>
  values[row] + part * ((values[row + 1] ?? values[row]) - values[row]);

export function placeOf(actor: Actor, now: number) {
  const at = rowAt(actor.time, now);
  return [between(actor.x, at), between(actor.y, at)];
}

// An actor faces the way that it last moved, and eases round corners.
export function headingOf(actor: Actor, now: number, lag: number) {
  const [x, y] = placeOf(actor, now);
  const [fromX, fromY] = placeOf(actor, Math.max(0, now - lag));
  if (Math.hypot(x - fromX, y - fromY) > 1e-3) return Math.atan2(y - fromY, x - fromX);
  const row = actor.x.findLastIndex(
    (_, i) => actor.time[i] <= now && Math.hypot(x - actor.x[i], y - actor.y[i]) > 1e-3,
  );
  return row < 0 ? 0 : Math.atan2(y - actor.y[row], x - actor.x[row]);
}
