"""The instructor's loop under `frexplore serve`, and its guards, on loopback."""

import re

import pandas as pd
import pytest
import requests
from playwright.sync_api import expect

from frexplore import cli
from frexplore.dashboard.notebooks import copy_notebooks
from tests.browser.pages import give_name, open_lesson, serious_violations
from tests.classroom.test_collect import DISCS, RIGHT, report
from tests.servers import free_port, running, wait_for


@pytest.fixture(scope="module")
def room(browser, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("room")
    copy_notebooks(own := scratch / "own")
    for path in own.glob("0[1-9]*"):
        path.unlink()
    (own / "my_pond.ipynb").write_bytes((own / "00_start_here.ipynb").read_bytes())
    command = ["frexplore", "serve", "--port", free_port(), "--token", "classroom1"]
    with running([*command, "--lessons", own, "--preheat", "0"], scratch) as server:
        server.board = wait_for(lambda: re.search(r"http\S+/board/\w+", server.log.read_text()))[0]
        server.hand_ins = scratch / "frexplore-hand-ins"
        yield server


def test_vote_reveal_hand_in_and_carry_on_elsewhere(page, mouse, browser, room, tmp_path):
    page.goto(f"{room.url}/?token={room.token}")
    expect(page.locator(".card")).to_have_count(2)
    expect(page.locator(".card").last).to_contain_text("my pond")
    sent = []
    page.on("request", lambda request: sent.append(request.post_data or ""))
    page.on("websocket", lambda socket: socket.on("framesent", lambda data: sent.append(str(data))))
    open_lesson(page, room, "00_start_here")
    expect(page.locator(".fx-outline")).to_contain_text("without your name")
    give_name(mouse, "Student <1>")
    mouse.write(page.locator("#discuss-shapes textarea:visible").first, "My </script> words")
    mouse.push(page.locator("#predict-shapes").get_by_label(RIGHT.replace("*", "")))
    page.locator("#predict-shapes").get_by_role("button", name="Lock in").click()

    board = browser.new_page()
    board.goto(room.board)
    expect(board.locator("#address")).to_have_text(f"{room.url}/?token={room.token}")
    reveal = board.get_by_role("button", name="Reveal 1 vote")
    expect(reveal).to_be_visible()
    assert (board.locator(".vote").count(), board.url) == (0, f"{room.url}/board/")
    board.reload()
    reveal.click()
    expect(board.locator(".vote", has_text=RIGHT.replace("*", ""))).to_contain_text("1 ")
    assert not serious_violations(board)
    assert any("prediction/" in one for one in sent)
    assert not re.search("Student|words", " ".join(one for one in sent if "prediction/" in one))
    assert not any("Student <1>" in one or "script> words" in one for one in sent)

    page.get_by_role("button", name="Hand in").click()
    expect(page.locator(".fx-report")).to_contain_text("Your receipt is")
    expect(board.locator("#summary")).to_contain_text("1 student handed in")
    board.close()
    assert cli.main(["collect", str(room.hand_ins), "--csv", str(tmp_path / "book.csv")]) == 0
    book = pd.read_csv(tmp_path / "book.csv")
    assert (book.student[0], book.predictions_right[0]) == ("Student <1>", 1)

    with page.expect_download() as download:
        page.get_by_role("button", name="Download my lab report").click()
    assert download.value.suggested_filename == "lab-report-start_here-Student-1.html"
    assert (
        download.value.path().read_bytes()[:150] == next(room.hand_ins.iterdir()).read_bytes()[:150]
    )
    page.get_by_role("button", name="Clear my saved work").click()
    page.get_by_role("button", name="Erase them").click()
    expect(page.get_by_label("Your name")).to_have_value("")
    picker = page.get_by_role("button", name="Load a report")
    mouse.upload(
        picker, {"name": "x.html", "mimeType": "text/html", "buffer": report(lesson="interference")}
    )
    expect(page.locator(".fx-report")).to_contain_text("another lesson")
    give_name(mouse, "Student <1>")
    mouse.write(page.locator("#discuss-shapes textarea:visible").first, "Other words")
    mouse.upload(picker, download.value.path())
    page.get_by_role("button", name="Replace").click()
    expect(page.locator("#discuss-shapes textarea:visible").first).to_have_value(
        "My </script> words"
    )

    explorer = page.locator("#shapes")
    explorer.get_by_role("button", name="Full screen").click()
    expect(explorer.locator("img").first).to_have_js_property("naturalWidth", 920)
    assert explorer.bounding_box()["width"] == 1280
    explorer.get_by_role("button", name="Leave full screen").click()
    expect(explorer).not_to_have_class(re.compile("presenting"))


def test_the_guards(room):
    def post(path, body, token=room.token):
        headers = {"Authorization": f"token {token}"}
        return requests.post(f"{room.url}/room/{path}", body, headers=headers, timeout=30)

    assert post("hand-in", report(), "wrong").status_code == 403
    for path in "board/wrong", "board/wrong/state", "board//state", f"board/{room.token}":
        assert requests.get(f"{room.url}/{path}?token={room.token}", timeout=30).status_code == 404
    for path, body, status, words in [
        ("hand-in", b"hello", 400, "not a lab report"),
        ("hand-in", bytes(20_000_001), 413, "over the limit"),
        ("news", bytes(60_000), 413, "over the limit"),
        ("news", b"[" * 40_000, 400, ""),
    ]:
        reply = post(path, body)
        assert (reply.status_code, words in reply.json()["refused"]) == (status, True)
    statuses = [post("hand-in", report("eager", made=str(i))).status_code for i in range(7)]
    assert statuses == [200] * 6 + [429]
    kept = next(room.hand_ins.iterdir()).name
    for path in f"voila/files/{kept}", f"voila/files/frexplore-hand-ins/{kept}", "room/hand-in":
        assert not requests.get(f"{room.url}/{path}?token={room.token}", timeout=30).ok
    work = {"record/discs/trials": {"rows": DISCS}}
    assert post("news", report(work=work).split(b">")[1].split(b"<")[0]).ok
    assert len(requests.get(f"{room.board}/state", timeout=30).json()["discs"][0]["points"]) == 5
