"""Lessons in Firefox, by mouse and keys."""

import os
from shutil import which

import pytest

from frexplore.lessons.start_here import lesson
from tests.browser import journey
from tests.browser.firefox import firefox_tab
from tests.browser.hands import Mouse
from tests.browser.spots import Spot
from tests.servers import free_port, running, wait_for

FIREFOX = os.environ.get("FREXPLORE_FIREFOX") or which("firefox-esr") or which("firefox")


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def tab(tmp_path_factory, downloads):
    if FIREFOX is None:
        missing = pytest.fail if os.environ.get("FREXPLORE_REQUIRE_BROWSER") else pytest.skip
        missing("Firefox is not on PATH; install it or set FREXPLORE_FIREFOX")
    with firefox_tab(FIREFOX, tmp_path_factory.mktemp("firefox"), downloads) as tab:
        yield tab


@pytest.fixture(scope="module")
def server(tab, tmp_path_factory):
    command = ["frexplore", "--no-browser", "--port", free_port()]
    with running(command, tmp_path_factory.mktemp("dashboard")) as server:
        yield server


def test_a_lab_is_done_downloaded_and_marked(tab, server, downloads, tmp_path):
    mouse = Mouse(tab)
    tab.goto(server.url)
    journey.open_from_card(mouse)
    solved = journey.work_through(mouse)
    journey.press_in_report(mouse, "Download my lab report")
    # Firefox keeps an empty file under the name until the download is whole.
    wait_for(lambda: any(file.stat().st_size for file in downloads.glob("lab-report-*.html")))
    journey.check_marks(downloads, tmp_path, solved)
    assert not tab.errors


def test_predict_explore_play_and_come_back(tab, server):
    mouse, shapes, discs = Mouse(tab), Spot(tab, "#shapes"), Spot(tab, "#discs")
    tab.goto(address := f"{server.url}/voila/render/00_start_here.ipynb")
    journey.predict(mouse, lesson.rounds["shapes"], right=True)
    mouse.push(shapes.button("Type III"))
    shapes.find(".fx-sentence").expect("peaks at about 20")
    assert shapes.find("img").evaluate("(one) => one.naturalWidth", until=bool) == 460

    mouse.push(discs.button("Skip this"))
    mouse.push(discs.button("Let the computer play"))
    discs.find(".fx-sentence").expect("The game clocked")
    assert not tab.errors

    tab.goto(address)
    Spot(tab, "#predict-shapes").evaluate("(one) => !!one.querySelector(':checked')", until=bool)
