"""The arena at its fullest, and the disc game under scripted players.

Run `python -m benchmarks.arena`. In the game a meal is several presses and not a fixed wait, so a
slow player's curve bends as clearly as a quick one's. Slow players still miss most often: their
counts are small, and an unfinished last meal counts, which lowers h.
"""

import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import frexplore as fx
from benchmarks.pages import GO_TO, newest_kernel
from benchmarks.timing import cpu_seconds, header, report
from frexplore.lessons.interference import lesson
from frexplore.lessons.start_here.discs import DENSITIES
from tests.browser import players
from tests.servers import CHROMIUM, CHROMIUM_FLAGS, Server, free_port, running

FULLEST = {"prey": 200, "predators": 8, "phi": 0.5}
GAMES, SECONDS = 500, 8

FRAMES_PER_SECOND = """(seconds) => new Promise((done) => {
  const start = performance.now();
  let frames = 0;
  const count = (now) => {
    if (now - start >= 1000 * seconds) return done(frames / seconds);
    frames += 1;
    requestAnimationFrame(count);
  };
  requestAnimationFrame(count);
})"""


def new_trial() -> None:
    arena, plain = lesson.explore("watch_rivals"), lesson.explore("time_budget")
    arena.set(**FULLEST)
    curve = fx.response("G").curve(a=0.2, h=0.25, c=0.5, phi=0.5)
    slider = cpu_seconds(lambda: plain.set(prey=41 - plain.settings["prey"]), 21)
    header()
    report(
        "The events",
        cpu_seconds(lambda: fx.simulate_arena(curve, 200, 8, 6, replacement=True, seed=0), 21),
        slider,
    )
    report(
        "A new trial, staged and plotted",
        cpu_seconds(lambda: arena.set(seed=arena.settings["seed"] + 1), 21),
        slider,
        limit=0.05,
    )


def playing(page: Page, server: Server) -> None:
    query = "&".join(f"watch_rivals.{name}={value}" for name, value in FULLEST.items())
    page.goto(f"{server.url}/voila/render/02_interference.ipynb?{query}")
    page.wait_for_selector(".fx-report")
    page.locator("#watch_rivals").evaluate(GO_TO)
    page.wait_for_selector("#watch_rivals[aria-busy=false]")
    page.wait_for_timeout(3000)
    kernel = newest_kernel(server)
    print("\n| Arena | Frames a second | Kernel CPU |\n|---|---|---|")
    for state, press in ("Paused (baseline)", "Pause"), ("Playing", "Play"):
        page.locator("#watch_rivals").get_by_role("button", name=press).click()
        page.wait_for_timeout(500)
        before = sum(kernel.cpu_times()[:2])
        rate = page.evaluate(FRAMES_PER_SECOND, SECONDS)
        print(f"| {state} | {rate:.1f} | {sum(kernel.cpu_times()[:2]) - before:.2f} s |")


def scripted_players(page: Page) -> None:
    print(f"\n| Style | Mean catch at {sorted(DENSITIES)} | Fitted h ÷ clocked | Within 30% |")
    print("|---" * 4 + "|")
    for style in players.STYLES:
        games = players.play(page, style, GAMES)
        means = ", ".join(f"{mean:.1f}" for mean in games[sorted(DENSITIES)].mean())
        close = games.ratio.between(0.7, 1.3).mean()
        print(f"| {style} | {means} | {games.ratio.median():.2f} | {close:.0%} |")


def main() -> None:
    new_trial()
    with (
        tempfile.TemporaryDirectory() as scratch,
        running(["frexplore", "--no-browser", "--port", free_port()], Path(scratch)) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
        playing(browser.new_page(), server)
        scripted_players(browser.new_page())


if __name__ == "__main__":
    main()
