import { make } from "../kit/dom";
import type { Film, Geometry, Track } from "../messages";
import { blob, contextOf } from "./brush";
import { between, type Moment, rowAt } from "./timeline";

// Follows a film's readings over a plot, which fades so that only the past stands out.
export function buildTracks(
  panel: Element,
  title: string,
  tracks: Track[],
  { box, x, y }: Geometry,
  film: Film,
) {
  const canvas = make("canvas", { className: "fx-track" });
  const { time } = film.readings;
  const [left, bottom, right, top] = box;

  function draw(now: number, width: number) {
    const height = (width * 370) / 460;
    const c = contextOf(canvas, width, height);
    c.clearRect(0, 0, width, height);
    if (now >= film.duration) return;
    const area = [
      left * width + 1,
      (1 - top) * height,
      (right - left) * width,
      (top - bottom) * height - 1,
    ] as const;
    c.save();
    c.beginPath();
    c.rect(...area);
    c.clip();
    const at = rowAt(time, now);
    // A plot against time hides only its future, but wholly, so as not to give the ending away.
    const past = tracks[0][0] === "time" ? (area[2] * (now - x[0])) / (x[1] - x[0]) : 0;
    c.fillStyle = tracks[0][0] === "time" ? "#fff" : "#ffffffb0";
    c.fillRect(area[0] + past, area[1], area[2] - past, area[3]);
    for (const [across, up, colour] of tracks) {
      const point = (where: Moment): [number, number] => [
        width *
          (left +
            ((right - left) * (between(film.readings[across], where) - x[0])) / (x[1] - x[0])),
        height *
          (1 -
            bottom -
            ((top - bottom) * (between(film.readings[up], where) - y[0])) / (y[1] - y[0])),
      ];
      c.beginPath();
      for (let row = 0; row <= at[0]; row++) c.lineTo(...point([row, 0]));
      c.lineTo(...point(at));
      Object.assign(c, { strokeStyle: colour, lineWidth: 1.3, lineJoin: "round" });
      c.stroke();
      blob(c, ...point(at), 6.5, 6.5, "#fff");
      blob(c, ...point(at), 5, 5, colour);
    }
    c.restore();
  }

  panel.querySelector(".fx-track")?.remove();
  panel.append(canvas);
  return { canvas, title, draw, under: panel.querySelector("img") };
}
