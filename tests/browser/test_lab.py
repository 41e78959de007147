import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from tests.browser import journey
from tests.reference import ROOT
from tests.servers import free_port, running


def run_all(page):
    # Until a kernel is named the indicator says idle, and Run All then runs nothing.
    name = page.locator(".jp-Toolbar-kernelName").filter(visible=True)
    expect(name).to_have_text("Python 3 (ipykernel)")
    indicator = page.locator(".jp-Notebook-ExecutionIndicator").filter(visible=True)
    expect(indicator).to_have_attribute("data-status", "idle")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()


def download_and_mark(mouse, scratch, solved):
    with mouse.page.expect_download() as download:
        journey.press_in_report(mouse, "Download my lab report")
    download.value.save_as(scratch / "reports" / download.value.suggested_filename)
    journey.check_marks(scratch / "reports", scratch, solved)


def test_frexplore_lab(page, mouse, tmp_path):
    arguments = ["frexplore", "lab", tmp_path / "mine", "--no-browser", "--port", free_port()]
    with running(arguments, tmp_path) as server:
        page.set_viewport_size({"width": 1400, "height": 6000})
        page.goto(f"{server.url}/?token={server.token}")
        run_all(page)
        expect(page.get_by_text("H2 fitted to 16 trials")).to_be_visible()
        shapes = page.locator("#shapes")
        shapes.get_by_role("button", name="Skip this").click()
        mouse.slide(shapes.get_by_role("slider", name="Handling time"), 0.2)
        expect(shapes).to_contain_text("1/h = 5.")
        shapes.get_by_text("Take it with you").click()
        with page.expect_download() as download:
            shapes.get_by_role("button", name="PNG").click()
        assert download.value.path().read_bytes().startswith(b"\x89PNG")
        link = shapes.get_by_label("Link to these settings").input_value()
        visitor = page.context.new_page()
        visitor.goto(link)
        expect(visitor.locator("#shapes")).to_contain_text("1/h = 5.")


def test_a_lab_is_done_downloaded_and_marked_in_jupyterlab(page, mouse, tmp_path):
    arguments = ["frexplore", "lab", tmp_path / "mine", "--no-browser", "--port", free_port()]
    with running(arguments, tmp_path) as server:
        page.goto(f"{server.url}/?token={server.token}")
        expect(page.get_by_text("Python 3 (ipykernel) | Idle")).to_be_visible()
        page.get_by_role("listitem", name=journey.NOTEBOOK).dblclick()
        expect(page.get_by_role("tab", name=journey.NOTEBOOK, selected=True)).to_be_visible()
        run_all(page)
        expect(page.locator(".fx-report")).to_be_attached()
        # The optional parts are under collapsed headings, and this is JupyterLab's key to open them.
        page.keyboard.press("Control+Shift+ArrowRight")
        download_and_mark(mouse, tmp_path, journey.work_through(mouse))


def test_as_on_binder(page, mouse, tmp_path):
    """Voilà as a server extension, under a prefix, started at the root of the repository."""
    arguments = [
        "jupyterlab",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={free_port()}",
        "--ServerApp.base_url=/user/abc/",
    ]
    with running(arguments, tmp_path, cwd=ROOT, BINDER_LAUNCH_HOST="http://127.0.0.1/") as server:
        page.goto(f"{server.url}/user/abc/voila/tree/notebooks?token={server.token}")
        journey.open_from_card(mouse)
        download_and_mark(mouse, tmp_path, journey.work_through(mouse))
        page.get_by_role("link", name="All lessons").first.click()
        page.locator(".card").first.click()
        page.get_by_label("Just explore").check()
        page.locator("#shapes").get_by_role("button", name="Type III", exact=True).click()
        expect(page.locator("#shapes")).to_contain_text("peaks at about 20")
        expect(page.locator("math").first).to_be_attached()
        page.get_by_role("link", name="All lessons").first.click()
        expect(page).to_have_url(f"{server.url}/user/abc/voila/tree/notebooks")
        page.goto(f"{server.url}/user/abc/voila/tree")
        expect(page.locator(".card").first).to_have_attribute(
            "href", "/user/abc/voila/render/notebooks/00_start_here.ipynb"
        )


def test_notebook_7_on_an_old_ipad_links_to_the_dashboard(page, tmp_path):
    pytest.importorskip("notebook", reason="needs Notebook 7; run `pip install notebook`")
    (folder := tmp_path / "notebooks").mkdir()
    code = "from frexplore.lessons.start_here import lesson\nlesson.outline()"
    cells = map(new_code_cell, [code, "lesson.explore('shapes')"])
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=list(cells), metadata=kernel), folder / "mine.ipynb")
    arguments = [
        "notebook",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={free_port()}",
        "--ServerApp.base_url=/user/abc/",
    ]
    with running(arguments, tmp_path) as server:
        page.goto(f"{server.url}/user/abc/notebooks/notebooks/mine.ipynb?token={server.token}")
        page.evaluate("delete AbortSignal.any")
        run_all(page)
        page.get_by_label("Just explore").check()
        page.get_by_text("Take it with you").click()
        start = re.escape(f"{server.url}/user/abc/voila/render/notebooks/mine.ipynb?shapes.")
        expect(page.get_by_label("Link to these settings")).to_have_value(re.compile(f"^{start}"))
