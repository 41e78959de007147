"""The instructor's board and the hand-in's limit, on loopback."""

import asyncio
import threading

import pytest
import requests
from jupyter_server.auth import IdentityProvider
from playwright.sync_api import expect
from tornado import httpserver, testing, web

from frexplore.classroom.hand_ins import HandIns
from frexplore.classroom.record import MOST_BYTES, read_report
from frexplore.classroom.room import Room
from frexplore.classroom.routes import routes
from tests.browser.pages import serious_violations
from tests.classroom.test_collect import LESSONS, report


@pytest.fixture
def address(tmp_path):
    """The routes alone, started on a folder that already holds one student's two reports."""
    for made in "12":
        earlier = report(name="Student <A>", number="00731", made=made)
        HandIns(tmp_path).keep(earlier, read_report(earlier))
    socket, port = testing.bind_unused_port()
    url, stop = f"http://127.0.0.1:{port}/", threading.Event()
    handlers = routes(Room(LESSONS), HandIns(tmp_path), "secret", lambda: url)

    async def serve():
        settings = {"identity_provider": IdentityProvider(token="pass"), "cookie_secret": "x"}
        server = httpserver.HTTPServer(web.Application(handlers, **settings))
        server.add_socket(socket)
        await asyncio.to_thread(stop.wait)
        server.stop()
        await server.close_all_connections()

    thread = threading.Thread(target=asyncio.run, args=[serve()])
    thread.start()
    yield url
    stop.set()
    thread.join()


def hand_in(address, body):
    headers = {"Authorization": "token pass"}
    return requests.post(f"{address}room/hand-in", body, headers=headers, timeout=30)


def test_names_stay_behind_a_button_and_numbers_never_come(page, address):
    page.goto(f"{address}board/secret")
    expect(page.locator("#summary")).to_contain_text("1 student handed in")
    assert page.url == f"{address}board/"
    page.reload()
    expect(page.get_by_role("button", name="Reveal 1 name")).to_be_visible()
    assert "Student" not in page.locator("main").text_content()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("listitem")).to_have_text(["Student <A>"])
    assert hand_in(address, report("s2", "Student B")).ok
    expect(page.get_by_role("listitem")).to_have_text(["Student <A>", "Student B"])
    assert not serious_violations(page)
    assert "00731" not in requests.get(f"{address}board/secret/state", timeout=30).text
    page.get_by_role("button", name="Hide 2 names").click()
    expect(page.get_by_role("listitem")).to_have_count(0)


def test_the_limit_is_the_one_that_is_stated(address):
    assert hand_in(address, report().ljust(MOST_BYTES)).ok
    assert "limit of 20 MB" in hand_in(address, report().ljust(MOST_BYTES + 1)).json()["refused"]
