// An explorer's plots, and hands on them: pointing, clicking and dragging, by pointer or by key.
import type { Place, Reading, Shown, Touch } from "../../messages";
import { addressOf, button, make, uniqueId } from "../dom";
import type { ExplorerView } from "./state";

const ARROWS: Record<string, Place> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** Returns a function that sends one message at a time. Of those that wait, only the last is sent. */
function latestOnly(view: ExplorerView, onReply: (reading: Reading) => void = () => {}) {
  let ticket: string | undefined;
  let waiting: Touch | undefined;
  let patience: number | undefined;
  function next() {
    clearTimeout(patience);
    ticket = waiting && uniqueId();
    if (!waiting) return;
    view.send({ ...waiting, ticket });
    waiting = undefined;
    patience = window.setTimeout(next, 3000);
  }
  view.onReply((reply) => {
    if (!("ticket" in reply) || reply.ticket !== ticket) return;
    onReply(reply);
    next();
  });
  return (touch: Touch) => {
    waiting = touch;
    if (!ticket) next();
  };
}

function putAt(element: HTMLElement, [across, up]: Place) {
  element.style.left = `${100 * across}%`;
  element.style.bottom = `${100 * up}%`;
}

function buildPanel(view: ExplorerView, panel: number, putOnTop: (element: HTMLElement) => void) {
  const image = make("img", { width: 460, height: 370, draggable: false, tabIndex: 0 });
  const dot = make("span", { className: "fx-dot", hidden: true });
  const readout = make("span", { className: "fx-readout", role: "status" });
  const element = make("div", { className: "fx-panel" }, image, dot, readout);
  const hold = button(
    "Keep this plot above the controls",
    () => {
      putOnTop(element);
      image.focus();
    },
    "fx-hold",
  );
  element.append(hold);
  const grips: HTMLElement[] = [];
  let cursor: Place | undefined;

  const isClickable = () => view.get("shown").clickable![panel];
  const handles = () => view.get("shown").handles![panel];

  function placeOf({ clientX, clientY }: MouseEvent): Place {
    const box = image.getBoundingClientRect();
    return [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
  }

  function stepped([x, y]: Place, event: KeyboardEvent, size: number): Place {
    const [left, bottom, right, top] = view.get("shown").geometry![panel].box;
    const [across, up] = ARROWS[event.key].map((step) => step * size * (event.shiftKey ? 5 : 1));
    const within = (value: number, low: number, high: number) =>
      Math.min(high - 1e-3, Math.max(low + 1e-3, value));
    event.preventDefault();
    return [within(x + across, left, right), within(y + up, bottom, top)];
  }

  function showReading({ lines = [], at }: Reading) {
    const isWanted = cursor && at && lines.length;
    readout.textContent = isWanted ? lines.join("\n") : "";
    dot.hidden = !isWanted;
    if (!isWanted) return;
    putAt(dot, at);
    readout.classList.toggle("fx-left", at[0] > 0.5);
    readout.classList.toggle("fx-low", at[1] > 0.55);
  }

  const ask = latestOnly(view, showReading);
  const drag = latestOnly(view);

  function point(place?: Place) {
    cursor = place;
    if (place) ask({ type: "point", panel, x: place[0], y: place[1] });
    else showReading({});
  }

  function click([x, y]: Place) {
    if (isClickable()) view.send({ type: "click", panel, x, y });
  }

  image.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "touch") point(placeOf(event));
  });
  image.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") point();
  });
  image.addEventListener("blur", () => point());
  image.addEventListener("click", (event) => {
    click(placeOf(event));
    point(placeOf(event));
  });
  image.addEventListener("keydown", (event) => {
    if (event.key in ARROWS) point(stepped(cursor ?? [0.5, 0.5], event, 0.015));
    else if (event.key === "Enter" && cursor) click(cursor);
    else if (event.key === "Escape") point();
  });

  function buildGrip(handle: number) {
    const grip = make("button", { type: "button", className: "fx-handle" }, make("span"));
    // Keys move a place of their own, since one press may be too small to change a setting.
    let aim: Place | undefined;
    const move = ([x, y]: Place) => drag({ type: "drag", panel, handle, x, y });
    grip.addEventListener("pointerdown", (event) => {
      grip.setPointerCapture(event.pointerId);
      aim = undefined;
      point();
      view.send({ type: "ghost", action: "leave" });
    });
    grip.addEventListener("pointermove", (event) => {
      if (grip.hasPointerCapture(event.pointerId)) move(placeOf(event));
    });
    grip.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      const [, ...place] = handles()[handle];
      aim = stepped(aim ?? place, event, 0.01);
      move(aim);
    });
    grip.addEventListener("blur", () => {
      aim = undefined;
    });
    return element.appendChild(grip);
  }

  function show({ frames = [], titles = [], sentence, behind_from }: Shown) {
    element.classList.toggle("fx-behind", panel >= (behind_from ?? Infinity));
    image.src = addressOf(frames[panel]);
    image.alt = `${titles[panel]}. ${sentence}`;
    image.setAttribute(
      "aria-description",
      `The arrow keys read off values${isClickable() ? ", and Enter chooses that place" : ""}.`,
    );
    image.classList.toggle("fx-clickable", isClickable());
    for (const grip of grips.splice(handles().length)) grip.remove();
    handles().forEach(([label, ...place], i) => {
      grips[i] ??= buildGrip(i);
      grips[i].firstChild!.textContent = label;
      grips[i].setAttribute(
        "aria-label",
        `${label || "The marked point"}: drag, or use the arrow keys`,
      );
      grips[i].classList.toggle("fx-left", place[0] > 0.6);
      putAt(grips[i], place);
    });
    // A reading of the last picture is no longer true.
    if (cursor) point(image.matches(":hover, :focus") ? cursor : undefined);
  }

  return { element, show };
}

export function buildPanels(view: ExplorerView) {
  const element = make("div", { className: "fx-panels" });
  const panels: ReturnType<typeof buildPanel>[] = [];

  // On a phone one plot stays above the controls, and the others follow them.
  function putOnTop(chosen: HTMLElement) {
    for (const panel of panels)
      panel.element.classList.toggle("fx-on-top", panel.element === chosen);
  }

  function show(shown: Shown) {
    const count = shown.frames?.length ?? 0;
    for (const panel of panels.splice(count)) panel.element.remove();
    while (panels.length < count) {
      const panel = buildPanel(view, panels.length, putOnTop);
      panels.push(panel);
      element.append(panel.element);
    }
    if (count && !element.querySelector(".fx-on-top")) putOnTop(panels[0].element);
    for (const panel of panels) panel.show(shown);
  }

  return { element, show };
}
