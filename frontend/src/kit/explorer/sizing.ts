// Fitting an explorer to a laptop's window, or to a projector.
import { button } from "../dom";
import type { ExplorerView } from "./state";

const WIDEST = 460;
const NARROWEST = 330;
const STEP = 10;
const TOP_BAR = 30;

/** Narrows the plots until the explorer fits its window. They do not grow back while sliders move. */
export function keepWithinWindow(view: ExplorerView, root: HTMLElement, pictures: HTMLElement) {
  let width = WIDEST;

  function setWidth(pixels: number) {
    width = pixels;
    pictures.style.setProperty("--plot", `${width}px`);
  }

  function fit() {
    const plot = pictures.querySelector<HTMLElement>(".fx-panel");
    if (!plot || root.clientWidth < 960 || root.matches(".fx-presenting, :has(details[open])"))
      return;
    while (root.offsetHeight > innerHeight - TOP_BAR && width > NARROWEST) {
      const before = root.offsetHeight;
      setWidth(width - STEP);
      // Something else, such as the controls, is what makes it tall.
      if (root.offsetHeight === before && plot.offsetWidth >= width) return setWidth(width + STEP);
    }
  }

  function refit() {
    setWidth(WIDEST);
    fit();
  }

  const sizes = new ResizeObserver(() => requestAnimationFrame(fit));
  sizes.observe(root);
  view.onEnd(() => sizes.disconnect());
  window.addEventListener("resize", refit, { signal: view.signal });
}

/** Where the browser has no full screen, as on a phone, the explorer still fills the window. */
export function fullScreenButton(view: ExplorerView, root: HTMLElement) {
  function show(isOn: boolean) {
    root.classList.toggle("fx-presenting", isOn);
    element.textContent = isOn ? "Leave full screen" : "Full screen";
  }
  const element = button("Full screen", () => {
    if (document.fullscreenElement) return document.exitFullscreen();
    if (root.classList.contains("fx-presenting")) return show(false);
    view.send({ type: "sharpen" });
    show(true);
    root.requestFullscreen?.().catch(() => {});
  });
  root.addEventListener("fullscreenchange", () => show(document.fullscreenElement === root));
  return element;
}

/** On a phone, the plot above the controls lets go once they have passed beneath it. */
export function notePassingControls(view: ExplorerView, root: HTMLElement, controls: HTMLElement) {
  const sight = new IntersectionObserver(
    (entries) => root.classList.toggle("fx-past-controls", !entries.at(-1)!.isIntersecting),
    { rootMargin: "-300px 0px 1000% 0px" },
  );
  sight.observe(controls);
  view.onEnd(() => sight.disconnect());
}
