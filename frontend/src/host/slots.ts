// The places that the template leaves among the words for each cell's outputs.
// Each reserves a little more height than its widget needs, and gives the rest up only out of sight.

const isInView = new WeakSet<Element>();
const heights = new WeakMap<Element, number>();

function releaseIfUnseen(slot: Element) {
  const awaitsPlot = slot.querySelector(".fx-blank:not(.fx-veiled)");
  if (!isInView.has(slot) && !awaitsPlot) slot.classList.add("site-released");
}

const sight = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (isIntersecting) isInView.add(target);
    else isInView.delete(target);
    releaseIfUnseen(target);
  }
});

// Safari does not hold the window still when something above it changes its height.
const anchor = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const { bottom, height } = target.getBoundingClientRect();
    const growth = height - (heights.get(target) ?? height);
    heights.set(target, height);
    if (growth && bottom - growth <= 0) scrollBy(0, growth);
  }
});

export function slotFor(cell: string) {
  const slot = document.querySelector<HTMLElement>(`.site-slot[data-cell="${cell}"]`)!;
  if (!CSS.supports("overflow-anchor", "auto") && !heights.has(slot)) {
    heights.set(slot, slot.getBoundingClientRect().height);
    anchor.observe(slot);
  }
  return slot;
}

export function markFilled(slot: HTMLElement) {
  slot.classList.add("site-filled");
  isInView.add(slot); // Until it is known not to be.
  sight.observe(slot);
  const drawing = new MutationObserver(() => requestAnimationFrame(() => releaseIfUnseen(slot)));
  drawing.observe(slot, { subtree: true, attributeFilter: ["aria-busy"] });
}
