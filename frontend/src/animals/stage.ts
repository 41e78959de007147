// Draws a Stage, from widgets/film.py, as it stands at any moment.
import { make } from "../kit/dom";
import type { Actor, Columns, Film, Stage } from "../messages";
import {
  caption,
  type Context,
  contextOf,
  INK,
  placed,
  prefersStillness,
  shape,
  stroke,
} from "./brush";
import { CASTS } from "./drawings";
import { between, headingOf, placeOf, rowAt } from "./timeline";

const [MOVING, BOTHERED] = [0, 2];
const STRIP = 14; // Pixels under the floor, for a tick at each catch.

function drawBurst(c: Context) {
  const corners = Array.from({ length: 24 }, (_, i) => {
    const [reach, angle] = [i % 2 ? 0.62 : 0.9, (i * Math.PI) / 12];
    return `${reach * Math.cos(angle)} ${reach * Math.sin(angle)}`;
  });
  shape(c, `M${corners.join("L")}Z`, "#ffe3a8");
  stroke(c, `M${corners.join("L")}Z`, INK, 0.03);
}

// One box for each thing that an actor can hold, filled if it holds one.
function drawLoad(c: Context, x: number, y: number, load: number, room: number) {
  const side = room > 8 ? 7 : 9;
  for (let i = 0; i < room; i++) {
    const box = [x + (i - room / 2) * side, y - side / 2, side, side] as const;
    Object.assign(c, {
      fillStyle: i < load ? INK : "#fff",
      strokeStyle: i < load ? "#fff" : "#66727a",
      lineWidth: 1,
    });
    c.fillRect(...box);
    c.strokeRect(...box);
  }
}

function poseWords({ room, shares }: Stage, pose: number, load: number) {
  const names = Object.keys(shares);
  if (pose === BOTHERED) return load ? `${names[pose]} mid-meal` : names[pose];
  if (room === 1 || !load) return names[pose];
  return pose === MOVING ? `holds ${load}, still ${names[pose]}` : names[pose];
}

export function buildStage(stage: Stage, film: Film) {
  const cast = CASTS[stage.cast];
  const canvas = make("canvas", { role: "img" });
  const numbers = (names: Columns) => Object.keys(names).map(() => make("b"));
  const [counts, shares] = [numbers(stage.counts), numbers(stage.shares)];
  const bars = shares.map((_, pose) => make("span", { className: `fx-pose-${pose}` }));
  const element = make(
    "div",
    { className: "fx-stage" },
    make("strong", {}, stage.title),
    canvas,
    make(
      "div",
      { className: "fx-tally" },
      ...Object.keys(stage.counts).map((name, i) => make("span", {}, counts[i], ` ${name}`)),
    ),
    make("div", { className: "fx-budget" }, ...bars),
    make(
      "div",
      { className: "fx-shares" },
      ...Object.keys(stage.shares).map((name, i) =>
        make("span", {}, make("i", { className: `fx-pose-${i}` }), `${name} `, shares[i]),
      ),
    ),
  );
  // Stamping a picture is several times quicker than drawing each of 200 targets afresh.
  const stamp = make("canvas", { width: 64, height: 64 });
  placed(stamp.getContext("2d")!, 32, 32, 46, 0, () => cast.target(stamp.getContext("2d")!));
  const second = film.duration / film.seconds;
  const { x, y, since, until } = stage.targets;

  function drawTargets(c: Context, now: number, scale: number, beat: number) {
    const size = scale * (since.filter((time) => time === 0).length > 60 ? 0.07 : 0.1);
    x.forEach((_, i) => {
      if (now < since[i] || now >= until[i]) return;
      const grown = since[i] ? Math.min(1, (now - since[i]) / (0.4 * second)) : 1;
      const sway = cast.swims ? Math.sin(beat / 3 + i) : 0;
      placed(c, x[i] * scale + sway * 2, y[i] * scale, size * grown, i * 2.4 + sway * 0.3, () =>
        c.drawImage(stamp, -0.5, -0.5, 1, 1),
      );
    });
  }

  function drawActor(c: Context, actor: Actor, now: number, scale: number, beat: number) {
    const [row] = rowAt(actor.time, now);
    const [pose, load] = [actor.pose[row], actor.load[row]];
    const [across, down] = placeOf(actor, now).map((share) => share * scale);
    const size = scale * (stage.actors.length > 1 ? 0.14 : 0.19);
    const shake = pose === BOTHERED ? 0.2 * Math.sin(beat * 1.5) : 0;
    placed(c, across, down, size, headingOf(actor, now, 0.15 * second) + shake, () => {
      if (pose === BOTHERED) drawBurst(c);
      if (pose === MOVING)
        stroke(
          c,
          "M0.68 -0.16Q0.76 0 0.68 0.16M0.82 -0.27Q0.95 0 0.82 0.27M0.96 -0.38Q1.14 0 0.96 0.38",
          "#55626b",
          0.035,
        );
      cast.hunter(c, pose === MOVING ? beat : 0, load / stage.room);
      if (load && stage.room === 1) placed(c, 0.56, 0, 0.5, 1.6, () => cast.target(c));
    });
    // The words stay on the floor when the animal is at its edge.
    const words = poseWords(stage, pose, load);
    const margin = Math.max(3.4 * words.length, 4.5 * stage.room) + 2;
    const middle = Math.min(Math.max(across, margin), scale * stage.width - margin);
    const side = down > scale * 0.72 ? -1 : 1;
    return { words, x: middle, y: down + side * (0.6 * size + 7), margin, side, load };
  }

  function drawLabels(c: Context, labels: ReturnType<typeof drawActor>[]) {
    labels.forEach((label, i) => {
      const covers = (other: typeof label) =>
        Math.abs(other.x - label.x) < other.margin + label.margin &&
        Math.abs(other.y - label.y) < 13;
      while (labels.slice(0, i).some(covers)) label.y += 3 * label.side;
      caption(c, label.words, label.x, label.y, 12);
      if (stage.room > 1) drawLoad(c, label.x, label.y + 13 * label.side, label.load, stage.room);
    });
  }

  function readings(now: number) {
    const at = rowAt(stage.time, now);
    return {
      counts: Object.values(stage.counts).map((values) => values[at[0]]),
      shares: Object.values(stage.shares).map((values) =>
        now ? (100 * between(values, at)) / now : 0,
      ),
    };
  }

  function draw(now: number, width: number) {
    const scale = width / stage.width;
    const beat = prefersStillness() ? 0 : (12 * now) / second;
    const c = contextOf(canvas, width, scale + STRIP);
    shape(c, `M0 0H${width + 1}V${scale}H0Z`, cast.floor);
    drawTargets(c, now, scale, beat);
    drawLabels(
      c,
      stage.actors.map((actor) => drawActor(c, actor, now, scale, beat)),
    );
    shape(c, `M0 ${scale}H${width + 1}v${STRIP + 1}H0Z`, "#f1f3f4");
    shape(c, `M0 ${scale}H${(width * now) / film.duration}v${STRIP + 1}H0Z`, "#d3dadd");
    const ticks = until
      .filter((time) => time <= now)
      .map((time) => `M${(width * time) / film.duration} ${scale + 3}v${STRIP - 6}`);
    stroke(c, ticks.join(""), INK, 1.2);
  }

  function tally(now: number) {
    const read = readings(now);
    read.counts.forEach((count, i) => counts[i].replaceChildren(String(count)));
    read.shares.forEach((share, i) => {
      shares[i].textContent = `${Math.round(share)}%`;
      bars[i].style.width = `${share}%`;
    });
  }

  function describe(now: number) {
    const read = readings(now);
    const doing = new Map<string, number>();
    for (const actor of stage.actors) {
      const [row] = rowAt(actor.time, now);
      const words = poseWords(stage, actor.pose[row], actor.load[row]);
      doing.set(words, (doing.get(words) ?? 0) + 1);
    }
    const poses = [...doing].map(([words, number]) =>
      stage.actors.length > 1 ? `${number} ${words}` : words,
    );
    const totals = Object.keys(stage.counts).map((name, i) => `${read.counts[i]} ${name}`);
    const spent = Object.keys(stage.shares).map(
      (name, i) => `${Math.round(read.shares[i])}% ${name}`,
    );
    return `${stage.title}: ${poses.join(", ")}; ${totals.join(", ")}; time so far ${spent.join(", ")}.`;
  }

  return { element, canvas, title: stage.title, draw, tally, describe };
}
