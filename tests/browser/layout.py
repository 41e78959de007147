"""Whether a lesson's explorers suit a projector and a phone."""

from playwright.sync_api import expect

# The bar of parts stays at the top of the window.
BAR = 28
APART = """async (explorer) => {
  const apart = [];
  for (const control of explorer.querySelectorAll(".fx-controls > .fx-control")) {
    if (!control.checkVisibility()) continue;
    control.scrollIntoView({ block: "end" });
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    const shown = [...explorer.querySelectorAll(".fx-stage, .fx-hunt canvas")];
    const own = control.getBoundingClientRect();
    const isClear = (picture) => {
      const box = picture.getBoundingClientRect();
      return box.top >= 0 && box.bottom <= own.top + 1;
    };
    const pictures = shown.length ? shown : [...explorer.querySelectorAll(".fx-on-top")];
    if (!pictures.every(isClear)) apart.push(control.textContent);
  }
  return apart;
}"""

# Plots too small to read, and a goal whose verdict is out of view while a control is worked.
LOST = """(explorer) => {
  const small = [...explorer.querySelectorAll(".fx-panel img")].filter((plot) => plot.clientWidth < 300);
  const goal = explorer.querySelector(".fx-goal:not([hidden])");
  explorer.querySelector(".fx-controls > .fx-control")?.scrollIntoView({ block: "center" });
  const isOut = goal && goal.getBoundingClientRect().bottom > innerHeight + 1;
  return [...small.map((plot) => plot.alt), ...(isOut ? [goal.textContent] : [])];
}"""


def check_layout(page):
    page.set_viewport_size({"width": 1280, "height": 720})
    explorers = page.locator(".fx-explorer").all()
    for one in explorers:
        one.scroll_into_view_if_needed()
        expect(one).to_have_attribute("aria-busy", "false")
    page.wait_for_timeout(300)
    heights = {one.get_attribute("id"): one.bounding_box()["height"] for one in explorers}
    assert max(heights.values()) <= 720 - BAR, heights
    page.set_viewport_size({"width": 375, "height": 667})
    page.wait_for_timeout(300)
    assert [one.evaluate(APART) for one in explorers] == [[]] * len(explorers)
    assert [one.evaluate(LOST) for one in explorers] == [[]] * len(explorers)
    page.set_viewport_size({"width": 1280, "height": 900})
