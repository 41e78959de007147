"""The light page: what arrives when, a poor connection, and notebooks that need Voilà's front end."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from tests.browser.pages import downloaded, open_lesson, sentence, visit
from tests.relay import Relay
from tests.servers import free_port, running

START = "voila/render/00_start_here.ipynb?show=all"
LESSON = "from frexplore.lessons.start_here import lesson\n"
SHIFTS = """window.shifts = [];
new PerformanceObserver((list) => list.getEntries().forEach(({ sources }) => shifts.push(
  ...sources.filter(({ node }) => node?.matches?.(".site-prose")).map(({ node }) => node.innerText),
))).observe({ type: "layout-shift" });"""


@pytest.fixture(scope="module")
def own(browser, tmp_path_factory):
    """An instructor's notebooks. One waits, between two widgets, until a file appears."""
    scratch = tmp_path_factory.mktemp("own")
    (folder := scratch / "lessons").mkdir()
    wait = f"import os, time\nwhile not os.path.exists({str(scratch / 'go')!r}): time.sleep(0.05)"
    notebooks = {
        "late": [
            new_code_cell(f"{LESSON}lesson.outline()"),
            new_code_cell(wait),
            new_code_cell("lesson.predict('shapes')"),
            new_markdown_cell(r"Last words: $\frac{a}{b} < 1$, and `$code$`."),
        ],
        "mixed": [
            new_code_cell(f"{LESSON}lesson.explore('shapes')"),
            new_code_cell("import matplotlib.pyplot as plt\nplt.plot([1, 2])\nprint('<b>Printed')"),
            new_code_cell(
                "import ipywidgets as w\nbutton = w.Button(description='Stock')\n"
                "button.on_click(lambda _: setattr(button, 'description', 'Pressed'))\n"
                "w.VBox([button, w.HTMLMath('$x^2$'), lesson.explore('by_eye')])"
            ),
            new_code_cell("1 / 0"),
            new_code_cell("lesson.report()"),
        ],
    }
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    for name, cells in notebooks.items():
        nbformat.write(new_notebook(cells=cells, metadata=kernel), folder / f"{name}.ipynb")
    command = ["frexplore", "serve", "--port", free_port(), "--lessons", folder, "--preheat"]
    with running(command, scratch) as server:
        yield server


def test_the_words_and_early_widgets_do_not_wait_for_a_late_cell(page, mouse, own):
    page.goto(f"{own.url}/voila/render/late.ipynb", wait_until="commit")
    words = page.get_by_text("Last words")
    expect(words.locator("math mfrac")).to_be_visible()
    expect(words.locator("code")).to_have_text("$code$")
    expect(page.locator(".fx-prediction")).to_have_count(0)
    (own.log.parent / "go").touch()
    mouse.write(name := page.get_by_label("Your name"), "Student")
    expect(page.locator(".fx-prediction")).to_be_visible()
    page.keyboard.type(" A")
    expect(name).to_have_value("Student A")


def test_other_outputs_are_drawn_by_voilas_own_front_end(page, own):
    page.add_init_script("delete AbortSignal.any")
    page.goto(f"{own.url}/voila/render/mixed.ipynb?show=all")
    expect(sentence(page, "shapes")).to_contain_text("1/h")
    expect(page.get_by_text("<b>Printed")).to_be_visible()
    expect(page.locator(".jp-RenderedImage img")).to_be_visible()
    page.get_by_role("button", name="Stock").click()
    expect(page.get_by_role("button", name="Pressed")).to_be_visible()
    expect(page.locator("mjx-container").first).to_be_visible()
    expect(page.locator("#by_eye img").first).to_be_visible()
    expect(page.get_by_text("There was an error when executing")).to_be_visible()
    expect(page.locator(".site-slot:not(.site-filled)")).to_have_count(0)


@pytest.mark.parametrize("size", [(1280, 1400), (375, 1400)])
def test_a_lesson_is_two_requests_whose_words_stay_still(page, dashboard, size):
    replies, frames = [], []
    page.set_viewport_size(dict(zip(["width", "height"], size, strict=True)))
    page.add_init_script(SHIFTS)
    page.on("response", lambda reply: replies.append(reply))
    page.on("websocket", lambda one: one.on("framereceived", lambda data: frames.append(data)))
    open_lesson(page, dashboard, "01_prey_depletion")
    expect(page.locator(".fx-report")).to_be_attached()
    assert page.evaluate("shifts") == []
    words, code = (reply.all_headers() for reply in replies if "/api/" not in reply.url)
    assert words["content-encoding"] == code["content-encoding"] == "gzip"
    assert int(code["cache-control"].removeprefix("max-age=")) > 365 * 24 * 3600
    assert not any("fx-explorer" in str(frame) for frame in frames)
    expect(page.locator(".fx-mystery img")).to_have_count(0)


@pytest.mark.parametrize("mishap", [Relay.drop, Relay.sleep])
def test_a_move_and_a_download_are_made_good_after(mishap, page, mouse, keys, dashboard):
    with Relay(dashboard.url) as network:
        page.goto(f"{network.url}/{START}")
        shapes = page.locator("#shapes")
        keys.reach(shapes.get_by_role("slider", name="Handling time"))
        expect(sentence(page, "shapes")).to_contain_text("1/h = 6.25")
        network.stall()
        page.keyboard.press("ArrowRight")
        page.keyboard.press("ArrowRight")
        mouse.write(typed := shapes.get_by_role("spinbutton", name="Attack rate"), "0.12")
        mishap(network)
        network.resume()
        expect(sentence(page, "shapes")).to_contain_text("1/h = 5.88")
        expect(typed).to_have_value("0.12")
        page.keyboard.press("Enter")
        expect(shapes.get_by_role("math")).to_have_accessible_name(re.compile("0.12"))
        shapes.get_by_text("Take it with you").click()
        assert downloaded(page, "Figure (PNG)").read_bytes().startswith(b"\x89PNG")
        expect(page.locator(".fx-late, .fx-banner")).to_have_count(0)


@pytest.mark.parametrize("width", [1280, 375])
def test_a_link_lands_on_its_explorer_and_a_reload_keeps_the_place(page, dashboard, width):
    def top_of(element):
        expect(page.locator(".site-slot:not(.site-filled)")).to_have_count(0)
        expect(element).to_have_attribute("aria-busy", "false")
        return element.bounding_box()["y"]

    page.set_viewport_size({"width": width, "height": 700})
    open_lesson(page, dashboard, "01_prey_depletion", "?real_data.model=H2#real_data")
    assert top_of(page.locator("#real_data")) == pytest.approx(28, abs=3)
    page.goto("about:blank")
    open_lesson(page, dashboard, "01_prey_depletion")
    before = top_of(visit(page, "real_data"))
    page.reload()
    assert top_of(page.locator("#real_data")) == pytest.approx(before, abs=3)
