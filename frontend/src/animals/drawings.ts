// The animals. Each drawing is about 1 long, centred on the origin, and faces right.
// A beat, in radians, swings its legs or tail.
import { blob, type Context, INK, shape, stroke } from "./brush";

function eye(c: Context, x: number, y: number, size: number) {
  blob(c, x, y, size, size, "#fff");
  blob(c, x + size / 4, y, size * 0.6, size * 0.6, INK);
}

export function larva(c: Context, beat: number) {
  for (const side of [-1, 1]) {
    [
      [0.2, 0.3, 0.44],
      [0.12, 0.1, 0.16],
      [0.04, -0.08, -0.26],
    ].forEach(([hip, knee, foot], leg) => {
      const swing = 0.05 * side * Math.sin(beat + leg * Math.PI);
      stroke(
        c,
        `M${hip} 0L${knee + swing / 2} ${0.22 * side}L${foot + swing} ${0.33 * side}`,
        "#4b3d1e",
        0.035,
      );
    });
  }
  shape(
    c,
    "M-0.42 -0.06L-0.62 -0.08L-0.5 -0.02L-0.65 0L-0.5 0.02L-0.62 0.08L-0.42 0.06Z",
    "#4b3d1e",
  );
  blob(c, -0.2, 0, 0.3, 0.15, "#85702f");
  stroke(c, "M-0.38 -0.1v0.2M-0.29 -0.13v0.26M-0.2 -0.14v0.28M-0.11 -0.13v0.26", "#4b3d1e", 0.018);
  blob(c, 0.13, 0, 0.15, 0.11, "#5f5024");
  blob(c, 0.35, 0, 0.11, 0.15, "#85702f");
  for (const side of [-1, 1]) eye(c, 0.38, 0.11 * side, 0.06);
}

function crab(c: Context, beat: number) {
  for (const side of [-1, 1]) {
    for (let leg = 0; leg < 4; leg++) {
      const [along, swing] = [0.06 - 0.1 * leg, 0.04 * side * Math.sin(beat + leg * Math.PI)];
      stroke(
        c,
        `M${along} ${0.2 * side}L${along * 1.5 + swing} ${0.44 * side}L${along * 2 - 0.08 + swing} ${0.54 * side}`,
        "#8f3413",
        0.045,
      );
    }
    stroke(c, `M0.1 ${0.22 * side}L0.27 ${0.36 * side}L0.38 ${0.27 * side}`, "#8f3413", 0.07);
    shape(
      c,
      `M0.32 ${0.3 * side}Q0.52 ${0.42 * side} 0.62 ${0.16 * side}L0.46 ${0.22 * side}L0.53 ${0.08 * side}Q0.32 ${0.1 * side} 0.32 ${0.3 * side}Z`,
      "#c4501f",
    );
  }
  blob(c, -0.04, 0, 0.26, 0.33, "#c4501f");
  stroke(c, "M0.04 -0.14Q-0.1 0 0.04 0.14", "#8f3413", 0.02);
  for (const side of [-1, 1]) eye(c, 0.22, 0.09 * side, 0.055);
}

function fish(c: Context, beat: number, fullness: number) {
  const [swish, belly] = [0.05 * Math.sin(beat), 0.15 + 0.12 * fullness];
  shape(c, `M-0.3 0L-0.62 ${swish - 0.2}Q-0.5 ${swish} -0.62 ${swish + 0.2}Z`, "#1f5878");
  for (const side of [-1, 1])
    shape(
      c,
      `M0.14 ${0.8 * belly * side}L-0.1 ${(belly + 0.13) * side}L-0.12 ${0.7 * belly * side}Z`,
      "#1f5878",
    );
  blob(c, 0.05, 0, 0.44, belly, "#3d86b8");
  stroke(c, `M0.22 ${-0.7 * belly}Q0.14 0 0.22 ${0.7 * belly}`, "#1f5878", 0.02);
  for (const side of [-1, 1]) eye(c, 0.34, 0.5 * belly * side, 0.048);
}

export function tadpole(c: Context) {
  shape(
    c,
    "M0.05 -0.13Q-0.2 -0.2 -0.38 -0.02Q-0.5 0.08 -0.66 -0.03Q-0.5 0.22 -0.3 0.1Q-0.15 0.02 0.05 0.13Z",
    "#4a565e",
  );
  blob(c, 0.22, 0, 0.28, 0.21, "#27323a");
  for (const side of [-1, 1]) eye(c, 0.36, 0.1 * side, 0.055);
}

function mussel(c: Context) {
  shape(c, "M0.5 0.08C0.2 -0.42 -0.5 -0.4 -0.5 0C-0.5 0.34 0.1 0.22 0.5 0.08Z", "#2c3560");
  stroke(c, "M-0.22 -0.2Q-0.4 0 -0.24 0.15M0 -0.17Q-0.14 0 -0.03 0.13", "#aab4e0", 0.05);
}

function flea(c: Context) {
  stroke(
    c,
    "M0.25 0L0.4 -0.4L0.6 -0.45M0.4 -0.4L0.42 -0.58M0.25 0L0.4 0.4L0.6 0.45M0.4 0.4L0.42 0.58M-0.3 0L-0.62 0",
    "#7a4a12",
    0.06,
  );
  blob(c, -0.08, 0, 0.36, 0.27, "#c98a2e");
  blob(c, 0.3, 0, 0.17, 0.15, "#c98a2e");
  blob(c, 0.34, 0, 0.08, 0.08, INK);
}

interface Cast {
  hunter(c: Context, beat: number, fullness: number): void;
  target(c: Context): void;
  floor: string;
  swims: boolean;
}

export const CASTS: Record<string, Cast> = {
  larva: { hunter: larva, target: tadpole, floor: "#e4f1f2", swims: true },
  crab: { hunter: crab, target: mussel, floor: "#f5efdf", swims: false },
  fish: { hunter: fish, target: flea, floor: "#e4f1f2", swims: true },
};
