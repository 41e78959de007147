// Strokes of a canvas.
export type Context = CanvasRenderingContext2D;
export const INK = "#1d2a32";

export function blob(
  c: Context,
  x: number,
  y: number,
  long: number,
  wide: number,
  fill: string,
  turn = 0,
) {
  c.beginPath();
  c.ellipse(x, y, long, wide, turn, 0, 2 * Math.PI);
  c.fillStyle = fill;
  c.fill();
}

export function stroke(c: Context, path: string, colour: string, width: number) {
  Object.assign(c, { strokeStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round" });
  c.stroke(new Path2D(path));
}

export function shape(c: Context, path: string, fill: string) {
  c.fillStyle = fill;
  c.fill(new Path2D(path));
}

export function placed(
  c: Context,
  x: number,
  y: number,
  size: number,
  turn: number,
  draw: () => void,
) {
  c.save();
  c.translate(x, y);
  c.rotate(turn);
  c.scale(size, size);
  draw();
  c.restore();
}

export function caption(
  c: Context,
  text: string,
  x: number,
  y: number,
  size: number,
  weight = 600,
) {
  Object.assign(c, {
    font: `${weight} ${size}px system-ui, sans-serif`,
    textAlign: "center",
    textBaseline: "middle",
  });
  Object.assign(c, {
    strokeStyle: "#fff",
    lineWidth: size / 3.5,
    lineJoin: "round",
    fillStyle: INK,
  });
  const widest = c.canvas.clientWidth - 12;
  c.strokeText(text, x, y, widest > 0 ? widest : undefined);
  c.fillText(text, x, y, widest > 0 ? widest : undefined);
}

// Matches a canvas to its size on the page, and returns a context that measures in those pixels.
export function contextOf(canvas: HTMLCanvasElement, width: number, height: number) {
  const sharp = Math.min(devicePixelRatio, 2);
  const size = { width: Math.round(width * sharp), height: Math.round(height * sharp) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  const c = canvas.getContext("2d")!;
  c.setTransform(sharp, 0, 0, sharp, 0, 0);
  return c;
}

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
