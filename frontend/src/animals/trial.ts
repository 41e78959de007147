// One trial of the disc game, with nothing of the page in it. Times are in seconds from its start.

// Presses that come faster than this are ignored, so that searching and handling both take time.
const QUICKEST = { look: 0.18, bite: 0.25 };

export type Player = "you" | "computer";
export type Trial = ReturnType<typeof startTrial>;
type Rules = Record<"cells" | "prey" | "bites" | "seconds", number>;

export function startTrial({ cells, prey, bites, seconds }: Rules, random = Math.random) {
  // After each meal the prey is replaced and all hide afresh, so every search starts alike.
  function hide() {
    const places = new Set<number>();
    while (places.size < prey) places.add(Math.floor(random() * cells));
    return places;
  }

  let hidden = hide();
  let meals = 0;
  let handling = 0;
  return {
    prey,
    bites,
    eaten: 0,
    meal: null as { cell: number; since: number; left: number } | null,
    opened: new Set<number>(),
    pressedAt: -Infinity,

    press(now: number, cell: number) {
      if (now > seconds || now - this.pressedAt < (this.meal ? QUICKEST.bite : QUICKEST.look))
        return;
      this.pressedAt = now;
      if (!this.meal) {
        this.opened.add(cell);
        if (!hidden.has(cell)) return;
        this.eaten += 1;
        this.meal = { cell, since: now, left: bites };
        return;
      }
      this.meal.left -= 1;
      if (this.meal.left) return;
      meals += 1;
      handling += now - this.meal.since;
      this.meal = null;
      this.opened.clear();
      hidden = hide();
    },

    row(player: Player) {
      return {
        player,
        bites,
        prey,
        time: seconds,
        eaten: this.eaten,
        meals,
        handling: Number(handling.toFixed(2)),
      };
    },
  };
}
