// The class's disc counts, with their fits.
import { counted, make, svg } from "../kit/dom";
import type { DiscSeries, Points } from "../messages";

const COLOURS = ["#0072b2", "#c75000", "#00805c"];
const MOST_PREY = 48;

function plotOf(series: DiscSeries[]) {
  const most = Math.max(9, ...series.flatMap(({ points }) => points.map(([, eaten]) => eaten)));
  const top = 5 * Math.ceil((1.1 * most) / 5);
  const x = (prey: number) => 60 + (prey / MOST_PREY) * 620;
  const y = (eaten: number) => 350 - (Math.min(eaten, top) / top) * 335;
  const line = (points: Points, stroke: string, width: number, opacity = 1) =>
    svg("polyline", {
      points: points.map(([prey, eaten]) => `${x(prey)},${y(eaten)}`).join(" "),
      fill: "none",
      stroke,
      "stroke-width": width,
      opacity,
    });
  const text = (words: string | number, across: number, up: number, more = {}) =>
    svg(
      "text",
      { x: across, y: up, "text-anchor": "middle", "font-size": 17, ...more },
      String(words),
    );
  // Spread sideways a little, or equal counts would hide each other.
  const dots = (points: Points, fill: string) =>
    points.map(([prey, eaten], j) =>
      svg("circle", { cx: x(prey) + ((j * 5) % 13) - 6, cy: y(eaten), r: 4, fill, opacity: 0.55 }),
    );
  return svg(
    "svg",
    {
      id: "plot",
      viewBox: "0 0 700 405",
      role: "img",
      "aria-label": "The class's catches against the tadpoles hidden",
    },
    svg("path", {
      d: `M${x(0)} ${y(top)}V${y(0)}H${x(MOST_PREY)}`,
      fill: "none",
      stroke: "#55626b",
      "stroke-width": 1.5,
    }),
    ...[0, 10, 20, 30, 40].map((prey) => text(prey, x(prey), 372)),
    ...[0, 1, 2, 3, 4, 5].map((step) =>
      text((top * step) / 5, 52, y((top * step) / 5) + 6, { "text-anchor": "end" }),
    ),
    text("Tadpoles hidden", 370, 398),
    text("Caught in a trial", 0, 0, { transform: "translate(16 180) rotate(-90)" }),
    ...series.flatMap(({ own }, i) => own.map((curve) => line(curve, COLOURS[i], 1.2, 0.22))),
    ...series.flatMap(({ points }, i) => dots(points, COLOURS[i])),
    ...series.flatMap(({ fit }, i) => (fit ? line(fit.curve, COLOURS[i], 4) : [])),
  );
}

export function discsSection(series: DiscSeries[]) {
  const keys = series.map(({ name, points, fit }, i) =>
    make(
      "div",
      { style: `color: ${COLOURS[i]}` },
      make("b", {}, `${name}: `),
      counted(points.length, "trial"),
      fit ? `; ${fit.words}` : "",
    ),
  );
  return [
    make("h2", {}, "The class's disc counts"),
    ...keys,
    make("small", {}, "Faint curves are each student's own."),
    make("div", {}, plotOf(series)),
  ];
}
