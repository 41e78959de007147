// The places that the template leaves among the words for each cell's outputs.
// Each reserves a little more height than its widget needs, and gives the rest up only out of sight.

const isInView = new WeakSet<Element>();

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

export function markFilled(slot: HTMLElement) {
  slot.classList.add("site-filled");
  isInView.add(slot); // Until it is known not to be.
  sight.observe(slot);
  const drawing = new MutationObserver(() => requestAnimationFrame(() => releaseIfUnseen(slot)));
  drawing.observe(slot, { subtree: true, attributeFilter: ["aria-busy"] });
}
