"""Ways to work a page as a person does: by mouse, by keyboard alone and by touch.

Each takes Playwright's locators or Spots. The scripts here look at the page and never act on it.
"""

import time
from abc import ABC, abstractmethod
from functools import partial

from tests.browser.spots import Spot
from tests.servers import wait_for

THUMB = 16  # A slider's thumb is this wide, in pixels.
MOST_TABS = 1000

CLOSED_FOLD = """(one) => [...document.querySelectorAll("details")].findIndex(
  (fold) => !fold.open && fold.contains(one) && !fold.querySelector("summary").contains(one),
)"""
IS_READY = "(one) => one.checkVisibility() && !one.matches(':disabled')"
# Where an element is, once it is still, and whether a press there would reach it.
PLACE = """async (one) => {
  const frame = () => new Promise(requestAnimationFrame);
  let box = one.getBoundingClientRect();
  for (let before; before?.y !== box.y; ) {
    await frame();
    await frame();
    [before, box] = [box, one.getBoundingClientRect()];
  }
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  const top = document.elementFromPoint(x, y);
  const margin = (one.closest(".fx") ?? one).getBoundingClientRect().x - 4;
  const cover = one.contains(top) ? "" : (top?.outerHTML.slice(0, 100) ?? "the edge of the window");
  return { x, y, width: box.width, margin, cover, window: innerHeight };
}"""
# A page that is still drawing can move under a press. Like Playwright, drop one that goes astray.
AIM = """(one) => {
  window.aim?.watch.abort();
  const aim = (window.aim = { watch: new AbortController(), hit: false, astray: false });
  const note = (event) => {
    aim.astray ||= !one.contains(event.target);
    if (aim.astray) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else if (event.type === "click") {
      aim.hit = true;
      aim.watch.abort();
    }
  };
  for (const type of ["pointerdown", "mousedown", "click"]) {
    addEventListener(type, note, { capture: true, signal: aim.watch.signal });
  }
}"""
OUTCOME = "() => (aim.hit ? 'hit' : aim.astray && 'astray')"
# Tab stops at only one radio button of a group.
NEXT_KEY = """(one) => {
  const now = document.activeElement;
  if (now === one) return "";
  if (one.type === "radio" && now.name === one.name) return "ArrowDown";
  return now.compareDocumentPosition(one) & Node.DOCUMENT_POSITION_FOLLOWING ? "Tab" : "Shift+Tab";
}"""


def value_of(field):
    return field.evaluate("(one) => one.value")


def scale_of(slider):
    """Return a slider's lowest, present and highest places, and its step."""
    return slider.evaluate("(one) => [one.min, one.value, one.max, one.step || 1].map(Number)")


class Hands(ABC):
    def __init__(self, page):
        self.page, self.keyboard = page, page.keyboard

    @abstractmethod
    def push(self, target):
        """Press a button, a radio button or the like."""

    @abstractmethod
    def follow(self, link):
        """Press something that leads to another page."""

    @abstractmethod
    def enter(self, field):
        """Go into a field, with what it holds selected."""

    @abstractmethod
    def slide(self, slider, place):
        """Move a slider to a place on its own scale."""

    def unfold(self, target):
        """Open the folds that hide something, and wait until it can be used."""
        while (number := target.evaluate(CLOSED_FOLD)) >= 0:
            fold = Spot(self.page, "details", number=number)
            self.push(fold.find("summary"))
            wait_for(partial(fold.evaluate, "(one) => one.open"))
        wait_for(lambda: target.evaluate(IS_READY))

    def write(self, field, text, then=None):
        """Type over what a field holds, and ``then`` press a key."""
        self.enter(field)
        self.keyboard.type(text)
        assert value_of(field) == text, f"{field} did not take the typing"
        if then:
            self.keyboard.press(then)

    def choose(self, menu, words):
        """Open a menu and pick by key, as the browser draws its list outside the page."""
        self.unfold(menu)
        texts = "(one) => [...one.options].map((option) => option.text)"
        wait_for(lambda: words in menu.evaluate(texts))
        wanted = menu.evaluate(texts).index(words)
        steps = wanted - menu.evaluate("(one) => one.selectedIndex")
        if not steps:
            return
        self.push(menu)
        for _ in range(abs(steps)):
            self.keyboard.press("ArrowDown" if steps > 0 else "ArrowUp")
        # Firefox with no screen keeps the list shut, and the arrows choose at once.
        if menu.evaluate("(one) => one.matches(':open')"):
            self.keyboard.press("Enter")
        wait_for(lambda: menu.evaluate("(one) => one.selectedOptions[0].text") == words)

    def upload(self, button, files):
        with self.page.expect_file_chooser() as chooser:
            self.push(button)
        chooser.value.set_files(files)


class Keyboard(Hands):
    """Tab, the arrows, Enter, Space and typing."""

    def reach(self, target):
        self.unfold(target)
        for _ in range(MOST_TABS):
            if not (key := target.evaluate(NEXT_KEY)):
                return
            self.keyboard.press(key)
        stop = self.page.evaluate("() => document.activeElement.outerHTML.slice(0, 200)")
        raise AssertionError(f"Tab does not reach {target}. It ended at {stop}")

    def strike(self, target, key):
        self.reach(target)
        self.keyboard.press(key)

    def push(self, target):
        takes_space = target.evaluate("(one) => one.matches('input, select')")
        self.strike(target, "Space" if takes_space else "Enter")

    def follow(self, link):
        self.strike(link, "Enter")

    def enter(self, field):
        self.reach(field)

    def slide(self, slider, place):
        self.reach(slider)
        _, now, _, step = scale_of(slider)
        for _ in range(round(abs(place - now) / step)):
            self.keyboard.press("ArrowRight" if place > now else "ArrowLeft")


class Pointer(Hands):
    @abstractmethod
    def scroll(self, place, down):
        """Scroll by up to so many pixels, in the margin beside a place."""

    @abstractmethod
    def tap(self, x, y): ...

    @abstractmethod
    def drag(self, start, end): ...

    def reach(self, target):
        """Scroll until nothing covers the target, and return its place."""
        self.unfold(target)
        for _ in range(100):
            if not (place := target.evaluate(PLACE))["cover"]:
                return place
            # On a phone, an explorer's picture stays over the upper part of the window.
            self.scroll(place, round(place["y"] - 0.75 * place["window"]))
        raise AssertionError(f"{target} is hidden by {place['cover']}")

    def push(self, target):
        for _ in range(10):
            place = self.reach(target)
            target.evaluate(AIM)
            self.tap(place["x"], place["y"])
            if wait_for(lambda: self.page.evaluate(OUTCOME)) == "hit":
                return
            self.page.evaluate("() => aim.watch.abort()")
        raise AssertionError(f"Presses keep missing {target}")

    def follow(self, link):
        place = self.reach(link)
        self.tap(place["x"], place["y"])

    def enter(self, field):
        self.push(field)
        self.keyboard.press("ControlOrMeta+a")

    def slide(self, slider, place):
        for _ in range(10):
            at = self.reach(slider)
            low, now, high, _ = scale_of(slider)
            start, end = (
                (at["x"] + (at["width"] - THUMB) * ((one - low) / (high - low) - 0.5), at["y"])
                for one in (now, place)
            )
            slider.evaluate(AIM)
            self.drag(start, end)
            if not self.page.evaluate("() => (aim.watch.abort(), aim.astray)"):
                return
        raise AssertionError(f"Drags keep missing {slider}")


class Mouse(Pointer):
    def scroll(self, place, down):
        self.page.mouse.move(place["margin"], place["window"] / 2)
        self.page.mouse.wheel(0, down)

    def tap(self, x, y):
        self.page.mouse.click(x, y)

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=4)
        self.page.mouse.up()


class Finger(Pointer):
    """Playwright can only tap, so drags go through Chromium's own protocol."""

    def __init__(self, page):
        super().__init__(page)
        self.screen = page.context.new_cdp_session(page)

    def scroll(self, place, down):
        x, most = place["margin"], 0.8 * place["window"]
        y = place["window"] * (0.9 if down > 0 else 0.1)
        self.drag((x, y), (x, y - max(-most, min(down, most))))

    def tap(self, x, y):
        self.page.touchscreen.tap(x, y)

    def drag(self, start, end):
        def touch(kind, *shares, late=0):
            points = [
                {axis: a + share * (b - a) for axis, a, b in zip("xy", start, end, strict=True)}
                for share in shares
            ]
            event = {"type": kind, "touchPoints": points, "timestamp": time.time() - late}
            self.screen.send("Input.dispatchTouchEvent", event)

        # The finger rests before it lifts, or the page would be flung onwards.
        touch("touchStart", 0, late=0.2)
        for share in 0.3, 0.6, 1:
            touch("touchMove", share, late=0.2)
        touch("touchEnd")
