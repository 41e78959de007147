import asyncio
import threading
from base64 import b64decode
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from frexplore.tables import csv_text
from frexplore.widgets import (
    Choice,
    Explorer,
    ExplorerWidget,
    Offer,
    Panel,
    Progress,
    Slider,
    View,
    explorer,
)
from frexplore.widgets.canvas import Canvas, figure_of

CONTROLS = [
    Slider("slope", "Slope", 1, 0, 5, 0.5),
    Choice("sign", "Sign", 1, {1: "up", -1: "down"}),
]


def line(slope, sign=1):
    if slope == 4:
        raise ValueError("Four is too steep.")
    panel = Panel(
        {"xlim": (0, 1), "ylim": (-5, 5)}, lambda ax: ax.plot([0, 1], [0, sign * slope], "k")
    )
    return View([panel], f"Slope {sign * slope:g}.", pd.DataFrame({"root": [1 / (slope - 5)]}), "")


def widget(function=line):
    return ExplorerWidget(Explorer("line", "A line", function, CONTROLS))


async def until(condition):
    async with asyncio.timeout(10):
        while not condition():
            await asyncio.sleep(0.005)


def test_a_frame_keeps_nothing_of_the_one_before():
    used = Canvas()
    first = used.render(line(1).panels[0])
    assert used.render(line(2).panels[0]) == Canvas().render(line(2).panels[0]) != first
    assert np.asarray(Image.open(BytesIO(used.render(line(2).panels[0], sharp=True)))).shape == (
        740,
        920,
        3,
    )


def test_errors_are_sentences_and_the_next_move_clears_them():
    shown = widget()
    shown.set(slope=4)
    assert shown.shown["error"] == "Four is too steep."
    assert shown.shown["frames"]
    shown.set(slope=5)
    assert "Press Reset" in shown.shown["error"]
    shown.set(slope=2)
    assert "error" not in shown.shown


def test_a_link_restores_good_values_and_reports_bad_ones():
    shown = widget()
    query = "?line.slope=nan&line.sign=-1&line.old=1&other.slope=3"
    shown.receive({"type": "open", "query": query, "sharp": False})
    assert shown.shown["sentence"] == "Slope -1."
    assert "Slope cannot be “nan”: it must be a number from 0 to 5" in shown.complaints[0]
    assert "no setting called “old”" in shown.complaints[1]


@pytest.mark.parametrize(
    ("kind", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("csv", b"root\n-0.25")]
)
def test_downloads(kind, mark):
    shown, sent = widget(), []
    shown.send = lambda file, buffers: sent.append((file["name"], buffers[0]))
    shown.receive({"type": "download", "kind": kind, "asker": "x"})
    assert sent[0][0] == f"line.{kind}"
    assert mark in sent[0][1]


def test_csv_text_is_never_a_formula():
    assert (
        csv_text(pd.DataFrame({"=a": ["@SUM(1)", "ok"], "b": [-1, 2]}))
        == "'=a,b\n'@SUM(1),-1\nok,2\n"
    )


def test_an_offer_waits_for_its_button():
    agreed = []
    shown = widget(
        lambda **s: line(**s) if agreed else Offer("May I?", "Yes", lambda: agreed.append(1))
    )
    assert (shown.shown["offer"], agreed) == ("Yes", [])
    shown.receive({"type": "accept"})
    assert shown.shown["sentence"] == "Slope 1."


def test_quick_changes_draw_once():
    async def scenario():
        calls = []
        shown = widget(lambda **s: calls.append(s["slope"]) or line(**s))
        for slope in 2, 3, 0:
            shown.set(slope=slope)
        await until(lambda: shown.shown["sentence"] == "Slope 0.")
        return calls

    assert asyncio.run(scenario()) == [1, 0]


def test_a_job_can_be_cancelled_and_never_overwrites_a_newer_one():
    gate = threading.Event()

    def slow(slope, sign):
        yield Progress(0.5, "Half way", line(0))
        gate.wait(10)
        yield line(slope, sign)

    async def scenario():
        shown, sentences = widget(slow), []
        shown.observe(lambda change: sentences.append(change.new["sentence"]), "shown")
        shown.receive({"type": "open", "query": "", "sharp": False})
        await until(lambda: shown.job.get("done") == 0.5)
        shown.receive({"type": "cancel"})
        assert shown.job["stopped"]
        assert shown.shown["draft"]
        shown.set(slope=3)
        gate.set()
        await until(lambda: not shown.job)
        return sentences

    # Each job shows its draft, and only the second its result.
    assert asyncio.run(scenario()) == ["Slope 0.", "Slope 0.", "Slope 3."]


def test_nothing_is_computed_until_the_explorer_is_about_to_be_seen():
    runs = []

    def counted(slope, sign):
        runs.append(slope)
        return line(slope, sign)

    async def scenario():
        shown = ExplorerWidget(Explorer("line", "A line", counted, CONTROLS), at_once=False)
        shown.receive({"type": "open", "query": "line.slope=2", "sharp": True})
        shown.set(sign=-1)
        await asyncio.sleep(0.05)
        assert not runs
        for _ in range(2):
            shown.receive({"type": "near"})
            await until(lambda: shown.view)
        await asyncio.sleep(0.05)

    asyncio.run(scenario())
    assert runs == [2]


def test_a_sharp_screen_gets_light_pictures_in_a_drag_and_the_same_one_sharp_at_rest(monkeypatch):
    monkeypatch.setattr(explorer, "_SECONDS_OF_A_DRAG", 2)

    def picture(shown):
        return Image.open(BytesIO(b64decode(shown.shown["frames"][0]))).convert("RGB")

    async def scenario():
        shown = widget()
        shown.receive({"type": "open", "query": "", "sharp": True})
        shown.set(slope=3)
        await until(lambda: shown.view.sentence == "Slope 3.")
        light = picture(shown)
        await until(lambda: picture(shown).width == 920)
        return light, picture(shown)

    light, sharp = asyncio.run(scenario())
    assert (light.width, light.getpixel((0, 0))) == (460, (255, 255, 255))
    assert np.abs(np.asarray(sharp.reduce(2), int) - np.asarray(light)).max() < 40


def test_stamped_labels_land_where_matplotlib_puts_them():
    def draw(ax):
        ax.text(0.5, 0, "two\nlines", ha="right", va="top", color="red")

    panel = Panel({"xlim": (0, 1), "ylim": (-5, 5)}, draw)
    plain = BytesIO()
    figure_of([panel]).savefig(plain, dpi=100)

    def centre_of_red(file):
        red, green, _ = np.asarray(Image.open(file).convert("RGB"), int).T
        return np.argwhere(red - green > 100).mean(axis=0)

    assert centre_of_red(BytesIO(Canvas().render(panel))) == pytest.approx(
        centre_of_red(plain), abs=1
    )
