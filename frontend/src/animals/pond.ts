import type { HuntControl } from "../messages";
import { caption, type Context, placed, shape, stroke } from "./brush";
import { CASTS, larva, tadpole } from "./drawings";
import type { Trial } from "./trial";

/** Between trials it shows the notice. */
export function drawPond(
  c: Context,
  width: number,
  [across, down]: HuntControl["pads"],
  trial: Trial | undefined,
  cursor: number,
  notice: string,
) {
  const side = width / across;
  const centre = (cell: number): [number, number] => [
    ((cell % across) + 0.5) * side,
    (Math.floor(cell / across) + 0.5) * side,
  ];
  shape(c, `M0 0H${width + 1}V${side * down + 1}H0Z`, CASTS.larva.floor);
  c.globalAlpha = !trial || trial.meal ? 0.4 : 1;
  for (let cell = 0; cell < across * down; cell++) {
    placed(c, ...centre(cell), side, cell * 2.4, () => {
      if (trial?.opened.has(cell))
        return stroke(c, "M-0.2 0a0.2 0.2 0 1 0 0.4 0a0.2 0.2 0 1 0 -0.4 0", "#a9c9cd", 0.03);
      shape(c, "M0.06 0L0.44 0.13A0.46 0.46 0 1 1 0.44 -0.13Z", "#4f9558");
      stroke(
        c,
        "M0 0L-0.33 0M0 0L-0.13 0.3M0 0L-0.13 -0.3M0 0L0.2 0.26M0 0L0.2 -0.26",
        "#86bd8a",
        0.025,
      );
    });
  }
  c.globalAlpha = 1;
  if (!trial)
    return caption(c, notice, width / 2, (side * down) / 2, Math.min(22, width / 19), 700);
  const [x, y] = centre(trial.meal?.cell ?? cursor);
  const turn = x > width / 2 ? Math.PI : 0;
  placed(c, x, y, side * (trial.meal ? 1.5 : 0.95), turn, () => {
    larva(c, 0);
    if (trial.meal)
      placed(c, 0.58, 0, 0.3 + (0.45 * trial.meal.left) / trial.bites, 1.6, () => tadpole(c));
  });
  if (!trial.meal) return;
  const level = y > (side * down) / 2 ? side : side * (down - 1);
  caption(
    c,
    `Caught! Keep pressing: ${trial.meal.left} to go`,
    width / 2,
    level,
    Math.min(20, width / 19),
    700,
  );
}
