// Plays a Film. It sends the kernel nothing, and asks for frames only while it is in view.
import { button, make, setText } from "../kit/dom";
import type { Player } from "../kit/explorer/explorer";
import type { ExplorerView } from "../kit/explorer/state";
import type { Film } from "../messages";
import { prefersStillness } from "./brush";
import { buildStage } from "./stage";
import { between, rowAt } from "./timeline";
import { buildTracks } from "./tracks";

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8];
const SCRUBBER_STEPS = 200;
const TALLY_MS = 120;
const SPEECH_MS = 4000;
const NO_FILM: Film = { duration: 0, unit: "", seconds: 0, stages: [], readings: {} };

/** A stage, or a plot with tracks over it. */
interface Scene {
  canvas: HTMLCanvasElement;
  title: string;
  draw(now: number, width: number): void;
  under?: HTMLImageElement | null;
}

function stillOf({ canvas, under }: Scene) {
  const copy = make("canvas", { width: canvas.width, height: canvas.height });
  for (const layer of under ? [under, canvas] : [canvas]) {
    copy.getContext("2d")!.drawImage(layer, 0, 0, copy.width, copy.height);
  }
  return copy.toDataURL("image/jpeg", 0.9).split(",")[1];
}

export function buildPlayer(view: ExplorerView, panels: HTMLElement, onMove: () => void): Player {
  let given: unknown;
  let film = NO_FILM;
  let stages: ReturnType<typeof buildStage>[] = [];
  let scenes: Scene[] = [];
  let now = 0;
  let isPlaying = false;
  // Once the student has paused, a new film does not start by itself.
  let isHeld = false;
  let request = 0;
  let [framedAt, talliedAt, spokenAt] = [0, 0, 0];
  const widths = new Map<Element, number>();
  const inView = new Set<Element>();

  function playOrPause() {
    if (!isPlaying && now >= film.duration) now = 0;
    isHeld = isPlaying;
    setPlaying(!isPlaying);
  }

  const toggle = button("Play", playOrPause, "fx-primary");
  const scrubber = make("input", {
    type: "range",
    min: "0",
    max: String(SCRUBBER_STEPS),
    "aria-label": "Moment",
  });
  scrubber.addEventListener("input", () => {
    now = (film.duration * scrubber.valueAsNumber) / SCRUBBER_STEPS;
    isHeld = true;
    setPlaying(false);
  });
  const speeds = SPEEDS.map((value) =>
    make("option", { value: String(value), selected: value === 1 }, `${value}×`),
  );
  const speed = make("select", { "aria-label": "Speed" }, ...speeds);
  const clock = make("span");
  const spoken = make("p", { className: "fx-spoken", role: "status" });
  const floors = make("div", { className: "fx-stages" });
  const bar = make(
    "div",
    { className: "fx-player", role: "group", "aria-label": "Playback" },
    toggle,
    scrubber,
    clock,
    speed,
  );
  const element = make("div", { className: "fx-film", hidden: true }, floors, bar, spoken);

  const skip = button("Skip to the end", () => {
    now = film.duration;
    setPlaying(false);
    toggle.focus({ preventScroll: true });
  });
  const wait = make(
    "p",
    { className: "fx-wait", hidden: true },
    "The result will appear here when the film ends. ",
    skip,
  );

  const moment = () => `${film.unit} ${now.toFixed(film.duration < 50 ? 1 : 0)}`;

  function describe() {
    const { time, ...others } = film.readings;
    const values = Object.entries(others)
      .filter(([name]) => !name.startsWith("_"))
      .map(([name, column]) => `${between(column, rowAt(time, now)).toFixed(1)} ${name}`);
    const readings = values.length ? `: ${values.join(" and ")}` : "";
    return [`At ${moment()}${readings}.`, ...stages.map((stage) => stage.describe(now))].join(" ");
  }

  function paint(stamp = performance.now()) {
    if (!film.duration) return;
    for (const scene of scenes) {
      const width = widths.get(scene.canvas);
      if (width) scene.draw(now, width);
    }
    // Text costs a layout, and could not be read sixty times a second.
    if (isPlaying && stamp - talliedAt < TALLY_MS) return;
    talliedAt = stamp;
    for (const stage of stages) {
      stage.tally(now);
      stage.canvas.setAttribute("aria-label", stage.describe(now));
    }
    scrubber.value = String((SCRUBBER_STEPS * now) / film.duration);
    scrubber.setAttribute("aria-valuetext", moment());
    clock.textContent = moment();
    if (isPlaying && stamp - spokenAt < SPEECH_MS) return;
    spokenAt = stamp;
    // A film that started by itself does not talk over someone who is reading elsewhere.
    spoken.setAttribute(
      "aria-live",
      element.closest(":focus-within")?.closest(".fx") ? "polite" : "off",
    );
    spoken.textContent = describe();
    onMove();
  }

  function advance(stamp: number) {
    // The limit keeps a film from leaping when its tab comes back to the front.
    const seconds = Math.min(Math.max(stamp - framedAt, 0) / 1000, 0.25);
    framedAt = stamp;
    now = Math.min(
      film.duration,
      now + (seconds * Number(speed.value) * film.duration) / film.seconds,
    );
    if (now === film.duration) return setPlaying(false);
    request = requestAnimationFrame(advance);
    paint(stamp);
  }

  function setPlaying(wanted: boolean) {
    isPlaying = wanted;
    cancelAnimationFrame(request);
    [framedAt, talliedAt, spokenAt] = [performance.now(), -Infinity, -Infinity];
    if (isPlaying && inView.size) request = requestAnimationFrame(advance);
    wait.hidden = !isPlaying;
    setText(toggle, isPlaying ? "Pause" : "Play");
    paint();
  }

  const sight = new IntersectionObserver(
    (entries) => {
      for (const { target, intersectionRatio } of entries) {
        if (intersectionRatio > 0.3) inView.add(target);
        else inView.delete(target);
      }
      setPlaying(isPlaying);
    },
    { threshold: [0.29, 0.31] },
  );
  const sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) widths.set(target, contentRect.width);
    // Drawing resizes the canvas, which must not happen while sizes are being reported.
    requestAnimationFrame(() => paint());
  });

  function stop() {
    cancelAnimationFrame(request);
    for (const observer of [sight, sizes]) observer.disconnect();
    for (const store of [inView, widths]) store.clear();
  }

  view.onEnd(stop);
  return {
    element,
    wait,

    show(next, { tracks = [], geometry = [], titles = [] }) {
      if (next === given) return;
      stop();
      given = next;
      film = next.duration ? (next as Film) : NO_FILM;
      element.hidden = !film.duration;
      stages = film.stages.map((stage) => buildStage(stage, film));
      floors.replaceChildren(...stages.map((stage) => stage.element));
      const followed = [...panels.children].flatMap((panel, i) =>
        film.duration && tracks[i]?.length
          ? buildTracks(panel, titles[i], tracks[i], geometry[i], film)
          : [],
      );
      scenes = [...stages, ...followed];
      // A film rests on its end, which the sentence describes. Stages start unless that is unwelcome.
      const starts = stages.length > 0 && !isHeld && !prefersStillness();
      now = starts ? 0 : film.duration;
      for (const { canvas } of stages) canvas.style.aspectRatio = `auto ${film.stages[0].width}`;
      for (const { canvas } of scenes) {
        widths.set(canvas, stages.length ? canvas.clientWidth : 0);
        for (const observer of [sight, sizes]) observer.observe(canvas);
      }
      setPlaying(starts);
    },

    still() {
      if (!stages.length && now >= film.duration) return undefined;
      const titles = scenes.map((scene) => scene.title);
      return {
        frames: scenes.map(stillOf),
        titles,
        words: describe(),
        replacesPlots: !stages.length,
      };
    },
  };
}
