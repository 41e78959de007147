"""How soon lesson 1 opens with an empty cache, beside another release in the same run.

Run `python -m benchmarks.opening BASELINE`, naming the Python of an environment that has that
release. Chromium throttles and counts a socket's bytes before compression, so they gain nothing here.
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.pages import GO_TO, MOVE
from tests.servers import CHROMIUM, CHROMIUM_FLAGS, Server, free_port, running

LESSON = "voila/render/01_prey_depletion.ipynb?show=all"
# Megabits a second, milliseconds for a round trip, and how many times slower the processor is.
CONDITIONS = {
    "": (0, 0, 1),
    " at 2 Mbit/s and 40 ms": (2, 40, 1),
    " at 10 Mbit/s, on a processor four times slower": (10, 0, 4),
}
# The student scrolls to the first explorer as soon as it is there.
WATCH = """window.marks = {};
(function look() {
  const isPainted = (element) => element?.checkVisibility() && element.complete !== false;
  if (isPainted(document.querySelector("h1"))) marks.words ??= performance.now();
  const explorer = document.querySelector(".fx-explorer");
  if (isPainted(explorer) && !marks.found) explorer.scrollIntoView(), (marks.found = true);
  if (isPainted(document.querySelector(".fx-panels img"))) marks.plot = performance.now();
  else requestAnimationFrame(look);
})();"""


class Meter:
    """Counts what a page receives, and slows it down."""

    def __init__(self, page: Page, megabits: float, milliseconds: float, slowdown: float) -> None:
        self.bytes = 0
        session = page.context.new_cdp_session(page)
        session.send("Network.enable")
        session.send("Network.clearBrowserCache")
        session.on("Network.loadingFinished", lambda event: self.add(event["encodedDataLength"]))
        page.on("websocket", lambda one: one.on("framereceived", lambda data: self.add(len(data))))
        if megabits:
            speeds = dict.fromkeys(["downloadThroughput", "uploadThroughput"], megabits * 1e6 / 8)
            network = speeds | {"offline": False, "latency": milliseconds}
            session.send("Network.emulateNetworkConditions", network)
        session.send("Emulation.setCPUThrottlingRate", {"rate": slowdown})

    def add(self, count: int) -> None:
        self.bytes += count


def until_quiet() -> None:
    deadline = time.monotonic() + 20
    while psutil.cpu_percent(0.7) > 15 and time.monotonic() < deadline:
        pass


def slide(page: Page, meter: Meter, screen: str) -> dict[str, float]:
    page.locator("#arena").evaluate(GO_TO)
    page.wait_for_selector("#arena img")
    until_quiet()
    page.wait_for_timeout(500)
    field = "#arena [data-control=prey] [type=number]"
    page.evaluate(MOVE, [field, "#arena", 60])
    before = meter.bytes
    waits = [page.evaluate(MOVE, [field, "#arena", prey]) for prey in range(31, 60)]
    return {
        f"A slider's move during a drag{screen} (kB)": (meter.bytes - before) / len(waits) / 1e3,
        f"Its time to the pixel{screen} (ms)": statistics.median(waits),
    }


def visit(browser: Browser, server: Server, condition: str, sharp: bool) -> dict[str, float]:
    page = browser.new_page(device_scale_factor=2 if sharp else 1)
    page.goto(server.url)  # A kernel starts while the landing page is read.
    until_quiet()
    meter = Meter(page, *CONDITIONS[condition])
    page.add_init_script(WATCH)
    page.goto(f"{server.url}/{LESSON}", wait_until="commit")
    marks = page.wait_for_function("marks.plot && marks", polling=50, timeout=120_000).json_value()
    found = {f"First plot{condition} (s)": marks["plot"] / 1000}
    if sharp:
        found = slide(page, meter, ", on a sharp screen")
    elif not condition:
        found["Words readable (s)"] = marks["words"] / 1000
        found["Received until the first plot (MB)"] = meter.bytes / 1e6
        found |= slide(page, meter, "")
    page.goto("about:blank")
    page.close()
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", help="the other release's Python")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    visits = [*((condition, False) for condition in CONDITIONS), ("", True)]
    results: dict[str, dict[str, list[float]]] = {}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
        for which, python in {"ours": sys.executable, "baseline": options.baseline}.items():
            command = ["frexplore", "--no-browser", "--port", free_port()]
            with (
                tempfile.TemporaryDirectory() as scratch,
                running(command, Path(scratch), python=python) as server,
            ):
                for condition, sharp in visits * options.runs:
                    for what, value in visit(browser, server, condition, sharp).items():
                        results.setdefault(what, {}).setdefault(which, []).append(value)
    print("| | Median | Range | Baseline | Baseline ÷ ours |", "|---" * 5 + "|", sep="\n")
    for what, values in results.items():
        ours, baseline = (statistics.median(values[which]) for which in ("ours", "baseline"))
        spread = f"{min(values['ours']):.3g}–{max(values['ours']):.3g}"
        print(f"| {what} | {ours:.3g} | {spread} | {baseline:.3g} | {baseline / ours:.1f}× |")


if __name__ == "__main__":
    main()
