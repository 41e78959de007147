"""Makes the manual's pictures. Run `python -m website.pictures`; it needs Chromium."""

import doctest
import re
import shutil
import tempfile
from contextlib import chdir
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

import frexplore as fx
from tests.servers import CHROMIUM, CHROMIUM_FLAGS, free_port, running

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "pictures"
FRAMES, MILLISECONDS = 200, 90
WITHOUT_BARS = ".fx-docked {display: none}"


def tutorial(scratch: Path) -> None:
    """Run the tutorial, and keep the figures that it saves."""
    with chdir(scratch):
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        doctest.testfile(str(PICTURES.parent / "tutorial.md"), False, optionflags=flags)
    for figure in scratch.glob("*.png"):
        shutil.copy(figure, PICTURES)


def lesson(page: Page, address: str) -> None:
    page.goto(f"{address}/voila/render/01_prey_depletion.ipynb?show=all")
    explorer = page.locator("#watch_depletion")
    explorer.scroll_into_view_if_needed()
    explorer.get_by_role("button", name="Run twenty more").click()
    page.wait_for_timeout(2000)
    frames = []
    for moment in range(FRAMES):
        explorer.get_by_label("Moment").fill(str(moment))
        shot = explorer.locator(".fx-pictures").screenshot(style=WITHOUT_BARS)
        frames.append(Image.open(BytesIO(shot)).convert("RGB"))
    # With one palette, what does not move is stored only once.
    palette = frames[len(frames) // 2].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        PICTURES / "lesson.gif", save_all=True, append_images=rest, duration=MILLISECONDS, loop=0
    )


def analyses(page: Page, address: str, scratch: Path) -> None:
    def save_verdict(words: str, name: str) -> None:
        verdict = page.locator("#your_data .fx-sentence").filter(has_text=words).locator("..")
        expect(verdict.locator("img")).to_have_count(2, timeout=60_000)
        verdict.screenshot(path=PICTURES / name, style=WITHOUT_BARS)

    page.goto(f"{address}/voila/render/07_your_data.ipynb")
    page.get_by_role("button", name="Two habitats").click()
    save_verdict("the groups differ", "analysis.png")
    design = fx.Design([2, 4, 8, 16, 32, 64], replicates=8, replacement=False)
    table = fx.simulate(fx.response("H2").curve(a=1.5, h=0.05), design, seed=0).to_frame()
    table.loc[len(table) - 1, "eaten"] = 61
    table.to_csv(scratch / "simulated.csv", index=False)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(scratch / "simulated.csv")
    expect(page.locator("#your_data")).to_contain_text("Chosen: simulated.csv")
    page.get_by_label("Were eaten prey replaced?").select_option("no")
    save_verdict("hangs on", "slip.png")


def main() -> None:
    command = ["frexplore", "serve", "--port", free_port(), "--preheat", "1"]
    with (
        tempfile.TemporaryDirectory() as folder,
        running(command, scratch := Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        tutorial(scratch)
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": 1100, "height": 900})
        board = browser.new_page(viewport={"width": 1100, "height": 420})
        board.goto(re.search(r"board: (\S+)", server.log.read_text())[1], wait_until="networkidle")
        board.screenshot(path=PICTURES / "board.png")
        analyses(page, server.url, scratch)
        lesson(page, server.url)


if __name__ == "__main__":
    main()
