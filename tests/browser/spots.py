"""Parts of a page, known by their words. Unlike Playwright's locators, they also work in Firefox."""

import time
from dataclasses import dataclass
from typing import Any

# Of the elements that have the words, it prefers those on show, then those with the fewest others.
_FIND = """(steps) => steps.reduce((within, [selector, words, number]) => {
  const found = [...(within?.querySelectorAll(selector) ?? [])];
  if (number !== null) return found[number];
  if (!words) return found.find((one) => one.checkVisibility()) ?? found[0];
  const labelOf = (one) => (one.matches("input, select, textarea") ? one.labels[0] : one);
  const nameOf = (one) => (one.ariaLabel ?? labelOf(one)?.textContent ?? "").replace(/\\s+/g, " ");
  return found
    .filter((one) => nameOf(one).includes(words))
    .sort((a, b) => b.checkVisibility() - a.checkVisibility() || nameOf(a).length - nameOf(b).length)[0];
}, document)"""


def plain(words):
    """Return a lesson's words as the page shows them."""
    return " ".join(words.replace("*", "").split())


@dataclass(frozen=True)
class Spot:
    """What matches a selector and has some words in its label or text, or else has a number."""

    page: Any
    selector: str
    words: str = ""
    number: int | None = None
    within: "Spot | None" = None

    def __repr__(self):
        return " > ".join(f"{selector} “{words}”" for selector, words, _ in self._steps())

    def find(self, selector, words=""):
        return Spot(self.page, selector, words, within=self)

    def button(self, words):
        return self.find("button", words)

    def evaluate(self, function, until=lambda _: True):
        """Return what a script reads from the element, once it exists and ``until`` holds of that."""
        script = f"""async (steps) => {{
          const one = ({_FIND})(steps);
          return one ? [await ({function})(one)] : [];
        }}"""
        deadline = time.monotonic() + 60
        while not ((read := self.page.evaluate(script, self._steps())) and until(*read)):
            assert time.monotonic() < deadline, f"{self} gives {str(read)[:800]}"
            time.sleep(0.05)
        return read[0]

    def text(self):
        return plain(self.evaluate("(one) => one.innerText"))

    def expect(self, words):
        """Wait until it shows these words."""
        shown = "(one) => (one.checkVisibility() ? one.innerText : '')"
        self.evaluate(shown, until=lambda text: plain(words) in plain(text))

    def _steps(self):
        outer = self.within._steps() if self.within else []
        return [*outer, [self.selector, plain(self.words), self.number]]
