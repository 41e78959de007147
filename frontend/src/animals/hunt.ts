// The game of a Hunt, from widgets/controls.py.
import { button, make, setText } from "../kit/dom";
import type { Gathered } from "../kit/explorer/records";
import type { ExplorerView } from "../kit/explorer/state";
import type { HuntControl, Row } from "../messages";
import { contextOf, prefersStillness } from "./brush";
import { drawPond } from "./pond";
import { type Player, startTrial, type Trial } from "./trial";

// In seconds.
const ABANDONED_AFTER = 8;
const COMPUTER = { pace: 0.45, speed: 12 };

export function buildHunt(view: ExplorerView, control: HuntControl, record: Gathered) {
  const { pads, densities, seconds, most } = control;
  const cells = pads[0] * pads[1];
  let trial: Trial | undefined;
  let player: Player = "you";
  let startedAt = 0;
  let request = 0;
  let cursor = 0;

  const bites = () => Number(view.get("settings").bites);
  const played = (who: Player) =>
    record.rows().filter((row) => row.player === who && row.bites === bites()).length;
  const clock = () =>
    ((performance.now() - startedAt) / 1000) * (player === "you" ? 1 : COMPUTER.speed);
  const heading = make("strong", { tabIndex: -1 });
  const status = make(
    "p",
    { role: "status" },
    "Start a trial, then tap, click or drag over the lily pads to look under them. Or use the arrow keys.",
  );
  const canvas = make("canvas", {
    tabIndex: 0,
    role: "application",
    "aria-label": "Pond. The arrow keys look under lily pads. Any arrow or the space bar bites.",
  });
  const start = button("", () => (trial ? abandon() : begin("you")), "fx-primary");
  const computer = button("Let the computer play", () => begin("computer"));
  const undo = button("Undo", () => {
    const { prey, eaten } = record.rows().at(-1)!;
    record.set(record.rows().slice(0, -1));
    status.textContent = `Removed the last trial, with ${eaten} caught among ${prey} tadpoles.`;
  });
  undo.setAttribute("aria-label", "Undo the last trial");
  const element = make(
    "div",
    { className: "fx-hunt" },
    heading,
    canvas,
    status,
    make("div", { className: "fx-buttons" }, start, computer, undo),
  );
  canvas.style.aspectRatio = pads.join("/");

  function paint() {
    const next = (played("you") % densities.length) + 1;
    const title = trial
      ? `${trial.prey} tadpoles · ${trial.eaten} caught · ${Math.max(0, Math.ceil(seconds - clock()))} s left`
      : "You are the dragonfly larva";
    setText(heading, title);
    setText(start, trial ? "Stop" : `Start trial ${next} of ${densities.length}`);
    computer.disabled = Boolean(trial);
    undo.disabled = Boolean(trial) || !record.rows().length;
    canvas.classList.toggle("fx-hunting", Boolean(trial) && player === "you");
    const width = canvas.clientWidth;
    if (width)
      drawPond(
        contextOf(canvas, width, (width * pads[1]) / pads[0]),
        width,
        pads,
        trial,
        cursor,
        `Next: ${densities[next - 1]} hidden tadpoles, ${seconds} seconds`,
      );
  }

  function begin(who: Player) {
    if (record.rows().length >= most)
      return setText(
        status,
        `${most} trials is all that this page can keep. Undo one to play another.`,
      );
    const prey = densities[played(who) % densities.length];
    player = who;
    startedAt = performance.now();
    trial = startTrial({ cells, prey, bites: bites(), seconds });
    status.textContent =
      who === "you"
        ? "Find a tadpole, then press again and again to eat it."
        : `The computer is playing, at ${COMPUTER.speed} times life speed.`;
    if (who === "you") {
      canvas.focus({ preventScroll: true });
      canvas.scrollIntoView({ block: "nearest" });
    }
    tick();
  }

  function end(words: string) {
    cancelAnimationFrame(request);
    trial = undefined;
    status.textContent = words;
    if (document.activeElement === canvas) heading.focus({ preventScroll: true });
    paint();
  }

  const abandon = () =>
    end(
      "No harm done: that trial was not counted. Start it again when you are ready, or let the computer play.",
    );

  function finish(row: Row) {
    record.set([...record.rows(), row]);
    const isLast = played(player) % densities.length === 0;
    const result = row.eaten
      ? `You caught ${row.eaten}.`
      : "No catch this time, which happens to real predators too. A zero is a proper count.";
    if (player === "you")
      return end(
        `${result} ${isLast ? "That is a full set. Now change the bites, and see what happens to your ceiling." : "Start the next trial when you are ready."}`,
      );
    end("The computer has played its trials. They are kept apart from your own.");
    if (!isLast) begin("computer");
  }

  function tick() {
    if (!trial) return;
    const { opened } = trial;
    const now = player === "computer" && prefersStillness() ? seconds : Math.min(clock(), seconds);
    while (player === "computer" && Math.max(trial.pressedAt, 0) + COMPUTER.pace <= now) {
      const closed = [...Array(cells).keys()].filter((cell) => !opened.has(cell));
      if (!trial.meal) cursor = closed[Math.floor(Math.random() * closed.length)];
      trial.press(Math.max(trial.pressedAt, 0) + COMPUTER.pace, cursor);
    }
    if (now - Math.max(trial.pressedAt, 0) > ABANDONED_AFTER) return abandon();
    if (now === seconds) return finish(trial.row(player));
    request = requestAnimationFrame(tick);
    paint();
  }

  function press(cell: number) {
    if (!trial || player !== "you") return;
    const hadMeal = Boolean(trial.meal);
    cursor = cell;
    trial.press(clock(), cell);
    if (hadMeal !== Boolean(trial.meal))
      status.textContent = trial.meal
        ? `Caught number ${trial.eaten}. Bite ${trial.bites} times.`
        : "Eaten. A new tadpole is added and all hide again.";
  }

  function cellUnder({ clientX, clientY }: PointerEvent) {
    const box = canvas.getBoundingClientRect();
    const along = (share: number, count: number) =>
      Math.min(count - 1, Math.max(0, Math.floor(share * count)));
    return (
      along((clientY - box.top) / box.height, pads[1]) * pads[0] +
      along((clientX - box.left) / box.width, pads[0])
    );
  }

  canvas.addEventListener("pointerdown", (event) => press(cellUnder(event)));
  canvas.addEventListener("pointermove", (event) => {
    if (event.buttons && cellUnder(event) !== cursor) press(cellUnder(event));
  });
  // At the end the heading takes the focus, so that a player's last presses start nothing.
  element.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && trial) return abandon();
    const step = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -pads[0],
      ArrowDown: pads[0],
      " ": 0,
      Enter: 0,
    }[event.key];
    if (step === undefined || (event.target !== canvas && event.target !== heading)) return;
    event.preventDefault();
    press((cursor + step + cells) % cells);
  });
  const sizes = new ResizeObserver(() => requestAnimationFrame(paint));
  sizes.observe(canvas);
  view.onChange("settings", paint);
  record.follow(paint);
  view.onEnd(() => {
    cancelAnimationFrame(request);
    sizes.disconnect();
  });
  return element;
}
