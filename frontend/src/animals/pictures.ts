// The picture at the head of each lesson, in SVG. build.js writes them with the arenas' own animals.
import type { Context } from "./brush";
import { CASTS } from "./drawings";

const [WIDTH, HEIGHT] = [480, 240];

/** As much of a canvas as the drawings use. */
function recorder() {
  const shapes: string[] = [];
  const round = (text: string) =>
    text.replace(/\d\.\d{4,}(e-\d+)?/g, (number) => Number(number).toFixed(3));
  let ellipse = "";
  const context = {
    fillStyle: "",
    strokeStyle: "",
    lineWidth: 0,
    beginPath() {},
    ellipse(x: number, y: number, long: number, wide: number) {
      ellipse = `ellipse cx="${x}" cy="${y}" rx="${long}" ry="${wide}"`;
    },
    fill(path?: { d: string }) {
      shapes.push(`<${path ? `path d="${path.d}"` : ellipse} fill="${this.fillStyle}"/>`);
    },
    stroke(path: { d: string }) {
      shapes.push(
        `<path d="${path.d}" fill="none" stroke="${this.strokeStyle}" stroke-width="${this.lineWidth}"/>`,
      );
    },
  };
  return { context: context as unknown as Context, markup: () => round(shapes.join("")) };
}

function symbol(id: string, draw: (c: Context) => void) {
  const { context, markup } = recorder();
  draw(context);
  return `<g id="${id}">${markup()}</g>`;
}

type Hunter = [x: number, y: number, size: number, degrees: number];

interface Scene {
  cast: string;
  words: string;
  hunters: Hunter[];
  /** The prey in each tank, from left to right. */
  prey: number[];
}

const SCENES: Record<string, Scene> = {
  "00_start_here": {
    cast: "larva",
    words: "A dragonfly larva among tadpoles",
    hunters: [[190, 120, 170, -12]],
    prey: [15],
  },
  "01_prey_depletion": {
    cast: "larva",
    words:
      "Two tanks, each with a dragonfly larva. One is full of tadpoles, and the other is nearly empty",
    hunters: [
      [100, 120, 110, -25],
      [340, 125, 110, 15],
    ],
    prey: [14, 2],
  },
  "02_interference": {
    cast: "crab",
    words: "Two crabs face each other on a bed of mussels, while a third searches",
    hunters: [
      [125, 115, 115, 5],
      [265, 125, 115, 185],
      [410, 130, 85, -60],
    ],
    prey: [14],
  },
  "03_multi_prey": {
    cast: "fish",
    words: "A fish with a full belly among water fleas",
    hunters: [[200, 120, 190, -6]],
    prey: [26],
  },
  "04_bistable_dynamics": {
    cast: "fish",
    words:
      "Two ponds of fish and water fleas. One has many fish and few fleas, and the other the reverse",
    hunters: [
      [70, 85, 80, 20],
      [160, 125, 80, 170],
      [85, 175, 80, -15],
      [350, 120, 80, -20],
    ],
    prey: [4, 20],
  },
  "05_geometric_complexity": {
    cast: "larva",
    words: "Two tanks, each with a dragonfly larva: one with few tadpoles, and one with many",
    hunters: [
      [110, 125, 110, 20],
      [340, 120, 110, -20],
    ],
    prey: [4, 16],
  },
  "06_small_samples": {
    cast: "crab",
    words: "Three small tanks, each with one crab and a different number of mussels left",
    hunters: [
      [72, 120, 76, -50],
      [238, 125, 76, 70],
      [400, 115, 76, 200],
    ],
    prey: [9, 3, 6],
  },
  "07_your_data": {
    cast: "larva",
    words: "Three tanks of a feeding experiment, with more tadpoles in each",
    hunters: [
      [78, 120, 80, -60],
      [240, 125, 80, 50],
      [402, 115, 80, -110],
    ],
    prey: [2, 6, 12],
  },
  "08_playground": {
    cast: "fish",
    words: "Two fish among water fleas",
    hunters: [
      [140, 100, 130, 12],
      [340, 140, 130, 190],
    ],
    prey: [22],
  },
};

function pictureOf(name: string, { cast, words, hunters, prey }: Scene) {
  const { hunter, target, floor } = CASTS[cast];
  let state = 7;
  function random() {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  }
  const use = (id: string, [x, y, size, degrees]: Hunter) =>
    `<use href="#${id}-${name}" transform="translate(${x} ${y}) rotate(${degrees}) scale(${size})"/>`;
  const taken = [...hunters];
  const width = (WIDTH + 8) / prey.length - 8;
  const tanks = prey.map((count, tank) => {
    const left = tank * (width + 8);
    const parts = [
      `<rect x="${left}" width="${width}" height="${HEIGHT}" rx="14" fill="${floor}"/>`,
    ];
    while (parts.length <= count) {
      const [x, y, degrees] = [
        left + 20 + random() * (width - 40),
        20 + random() * (HEIGHT - 40),
        random() * 360,
      ].map(Math.round);
      if (taken.some(([across, down, size]) => Math.hypot(x - across, y - down) < 0.55 * size + 14))
        continue;
      taken.push([x, y, 30, degrees]);
      parts.push(use("prey", taken.at(-1)!));
    }
    return parts.join("");
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${words}" stroke-linecap="round">`,
    `<defs>${symbol(`hunter-${name}`, (c) => hunter(c, 1, name === "03_multi_prey" ? 1 : 0.3))}${symbol(`prey-${name}`, target)}</defs>`,
    ...tanks,
    ...hunters.map((one) => use("hunter", one)),
    "</svg>\n",
  ].join("\n");
}

export function pictures() {
  // Node has no Path2D, and the recorder needs only its text.
  class Path2D {
    constructor(readonly d: string) {}
  }
  Object.assign(globalThis, { Path2D });
  return Object.entries(SCENES).map(([name, scene]) => [name, pictureOf(name, scene)]);
}
