"""Python keeps to the traits and messages that the front end declares."""

import re

import pytest

from frexplore.widgets.base import KitWidget
from tests.lessons.catalogue import LESSONS
from tests.reference import ROOT

DECLARED = (ROOT / "frontend/src/messages.ts").read_text("utf-8")
LESSON = LESSONS["01_prey_depletion"]


def members(interface):
    """Return the names in one of the declared interfaces, with those that it extends."""
    pattern = rf"interface {interface}(?: extends (\w+))? {{(.*?)\n}}"
    parent, body = re.search(pattern, DECLARED, re.S).groups()
    return set(re.findall(r"^  (\w+)\??:", body, re.M)) | (members(parent) if parent else set())


@pytest.mark.parametrize(
    ("interface", "make"),
    [
        ("PredictionTraits", lambda: LESSON.predict("arena")),
        ("DiscussionTraits", lambda: LESSON.discuss("arena")),
        ("OutlineTraits", LESSON.outline),
        ("OverviewTraits", LESSON.summary),
        ("OverviewTraits", LESSON.report),
        ("ExplorerTraits", lambda: LESSON.explore("arena")),
        ("MysteryTraits", LESSON.challenge),
        ("WorkbenchTraits", lambda: LESSONS["07_your_data"].explore("your_data")),
    ],
)
def test_a_widget_has_the_declared_traits_and_none_of_the_kits_code(interface, make):
    state = make().get_state()
    stock = {"layout", "tabbable", "tooltip"}
    assert {name for name in state.keys() - stock if name[0] != "_"} == members(interface)
    assert f'"{state["kind"]}"' in DECLARED
    assert (len(state["_esm"]) < 1000, state["kit"]) == (True, KitWidget().kit)


def test_a_view_and_a_round_have_the_declared_parts():
    assert LESSON.explore("arena").shown.keys() | {"verdict", "error"} == members("Shown")
    assert LESSON.rounds["arena"].describe().keys() == members("Round")


def test_the_kernel_handles_just_the_declared_requests():
    def types_in(text, opening):
        groups = re.findall(rf'{opening}((?:"\w+"(?: \| )?)+)', text)
        return {name for group in groups for name in re.findall(r"\w+", group)}

    python = "".join(path.read_text("utf-8") for path in ROOT.glob("frexplore/widgets/*.py"))
    assert types_in(python, '{"type": ') == types_in(DECLARED, " type: ")
