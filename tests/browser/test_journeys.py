"""A whole lab under `frexplore serve`, handed in and marked, with each kind of hands."""

import pytest

from tests.browser import journey
from tests.browser.hands import Finger, Keyboard, Mouse
from tests.browser.spots import Spot
from tests.servers import free_port, running

PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}


@pytest.mark.parametrize(
    ("kind", "page"),
    [(Mouse, {}), (Keyboard, {}), (Finger, PHONE)],
    ids=["mouse", "keyboard", "touch"],
    indirect=["page"],
)
def test_a_lab_is_done_handed_in_and_marked(kind, page, tmp_path):
    command = ["frexplore", "serve", "--port", free_port(), "--token", "classroom1", "--preheat"]
    with running(command, tmp_path) as server:
        hands = kind(page)
        page.goto(f"{server.url}/?token={server.token}")
        journey.open_from_card(hands)
        solved = journey.work_through(hands)
        journey.press_in_report(hands, "Hand in")
        Spot(page, ".fx-report").expect("If you do more, hand in again")
        hands.push(Spot(page, ".fx-mystery").button("New mystery"))
        Spot(page, ".fx-report").expect("Your work has changed since then")
    journey.check_marks(tmp_path / "frexplore-hand-ins", tmp_path, solved)
