// An explorer's plots, and hands on them: pointing, clicking and dragging, by pointer or by key.
// Places are shares of an image's sides, from its bottom left.
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// Returns a function that sends one message at a time. Of those that wait, only the last is sent.
function latestOnly(model, onReply = () => {}) {
  let [ticket, waiting, patience] = [null, null, null];
  const next = () => {
    clearTimeout(patience);
    ticket = waiting && uniqueId();
    if (!waiting) return;
    model.send({ ...waiting, ticket });
    [waiting, patience] = [null, setTimeout(next, 3000)];
  };
  model.on("msg:custom", (reply) => ticket && reply.ticket === ticket && (onReply(reply), next()));
  return (message) => ((waiting = message), ticket || next());
}

const putAt = (element, [x, y]) => Object.assign(element.style, { left: `${100 * x}%`, bottom: `${100 * y}%` });

function buildPanel(model, panel, enlarge) {
  const image = make("img", { width: 460, height: 370, draggable: false, tabIndex: 0 });
  const dot = make("span", { className: "fx-dot", hidden: true });
  const readout = make("span", { className: "fx-readout", role: "status" });
  const element = make("div", { className: "fx-panel" }, image, dot, readout);
  const handles = [];
  let cursor = null;

  const shown = (key) => model.get("shown")[key][panel];
  const placeOfEvent = ({ clientX, clientY }) => {
    const box = image.getBoundingClientRect();
    return [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
  };
  const stepped = ([x, y], event, size) => {
    const [left, bottom, right, top] = shown("geometry").box;
    const [across, up] = ARROWS[event.key].map((step) => step * size * (event.shiftKey ? 5 : 1));
    event.preventDefault();
    return [Math.min(right - 1e-3, Math.max(left + 1e-3, x + across)), Math.min(top - 1e-3, Math.max(bottom + 1e-3, y + up))];
  };

  const showReading = ({ lines = [], at }) => {
    const isWanted = Boolean(cursor && lines.length);
    readout.textContent = isWanted ? lines.join("\n") : "";
    dot.hidden = !isWanted;
    if (!isWanted) return;
    putAt(dot, at);
    readout.classList.toggle("fx-left", at[0] > 0.5);
    readout.classList.toggle("fx-low", at[1] > 0.55);
  };
  const ask = latestOnly(model, showReading);
  const point = (place) => {
    cursor = place;
    if (place) ask({ type: "point", panel, x: place[0], y: place[1] });
    else showReading({});
  };
  const isThumbnail = () => image.clientWidth < 200;
  const click = ([x, y]) => shown("clickable") && model.send({ type: "click", panel, x, y });
  image.onpointermove = (event) => event.pointerType === "touch" || isThumbnail() || point(placeOfEvent(event));
  image.onpointerleave = (event) => event.pointerType === "touch" || point(null);
  image.onblur = () => point(null);
  image.onclick = (event) => {
    if (isThumbnail()) return enlarge(element);
    click(placeOfEvent(event));
    point(placeOfEvent(event));
  };
  image.onkeydown = (event) => {
    if (isThumbnail() && (event.key in ARROWS || event.key === "Enter")) enlarge(element);
    if (event.key in ARROWS) point(stepped(cursor ?? [0.5, 0.5], event, 0.015));
    else if (event.key === "Enter" && cursor) click(cursor);
    else if (event.key === "Escape") point(null);
  };

  const drag = latestOnly(model);
  function buildHandle(handle) {
    const grip = make("button", { type: "button", className: "fx-handle" }, make("span"));
    // Keys move a place of their own, since one press may be too small to change a setting.
    let aim = null;
    const move = ([x, y]) => drag({ type: "drag", panel, handle, x, y });
    grip.onpointerdown = (event) => {
      grip.setPointerCapture(event.pointerId);
      aim = null;
      point(null);
      model.send({ type: "ghost", action: "leave" });
    };
    grip.onpointermove = (event) => grip.hasPointerCapture(event.pointerId) && move(placeOfEvent(event));
    grip.onkeydown = (event) => {
      if (!(event.key in ARROWS)) return;
      aim = stepped(aim ?? shown("handles")[handle].slice(1), event, 0.01);
      move(aim);
    };
    grip.onblur = () => (aim = null);
    return element.appendChild(grip);
  }

  function show({ frames, titles, sentence, behind_from }) {
    element.classList.toggle("fx-behind", panel >= (behind_from ?? Infinity));
    // Unlike a blob, a data address loads without a trip to another of the browser's processes.
    image.src = `data:image/jpeg;base64,${frames[panel]}`;
    image.alt = `${titles[panel]}. ${sentence}`;
    image.setAttribute("aria-description", `The arrow keys read off values${shown("clickable") ? ", and Enter chooses that place" : ""}.`);
    image.classList.toggle("fx-clickable", shown("clickable"));
    while (handles.length > shown("handles").length) handles.pop().remove();
    shown("handles").forEach(([label, ...place], i) => {
      handles[i] ??= buildHandle(i);
      handles[i].firstChild.textContent = label;
      handles[i].setAttribute("aria-label", `${label}: drag, or use the arrow keys`);
      handles[i].classList.toggle("fx-left", place[0] > 0.6);
      putAt(handles[i], place);
    });
    // A reading of the last picture is no longer true.
    if (cursor) point(image.matches(":hover, :focus") ? cursor : null);
  }

  return { element, show };
}

function buildPanels(model) {
  const element = make("div", { className: "fx-panels" });
  const panels = [];
  // On a phone one plot is large, and the others are live thumbnails.
  const enlarge = (chosen) => panels.forEach((panel) => panel.element.classList.toggle("fx-large", panel.element === chosen));
  const show = (shown) => {
    const count = shown.frames?.length ?? 0;
    while (panels.length > count) panels.pop().element.remove();
    while (panels.length < count) element.append(panels[panels.push(buildPanel(model, panels.length, enlarge)) - 1].element);
    if (count && !element.querySelector(".fx-large")) enlarge(panels[0].element);
    for (const panel of panels) panel.show(shown);
  };
  return { element, show };
}
