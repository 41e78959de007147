"""`frexplore serve` and its guards, on loopback."""

import signal
import sys
import time
from urllib.request import urlopen

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.pages import kernel_of, open_lesson, sentence, serious_violations
from tests.servers import free_port, kill, running, wait_for

# Asks the page's own kernel to run some code, then for its details, and reports what came back.
ASK = """([kernel, code]) => new Promise((done) => {
  const socket = new WebSocket(`ws://${location.host}/api/kernels/${kernel}/channels?session_id=test`), replies = [];
  const send = (channel, msg_type, content) => socket.send(JSON.stringify({channel, content,
    parent_header: {}, metadata: {},
    header: {msg_id: channel + msg_type, msg_type, session: "test", version: "5.3", username: ""}}));
  socket.onopen = () => {
    for (const channel of ["shell", "control"]) send(channel, "execute_request", {code, silent: false});
    send("shell", "kernel_info_request", {});
  };
  socket.onmessage = ({data}) => {
    replies.push(JSON.parse(data).header.msg_type);
    if (replies.includes("kernel_info_reply")) setTimeout(() => done(replies), 500);
  };
})"""


def serve(tmp_path, *options):
    return running(
        ["frexplore", "serve", "--port", free_port(), *options], tmp_path, OPENBLAS_NUM_THREADS="4"
    )


def test_token_guards_cap_and_ctrl_c(page, tmp_path):
    (tmp_path / "secret.png").write_text("secret")
    with serve(tmp_path, "--token", "classroom1", "--max-kernels", "1", "--preheat", "0") as server:
        lesson = f"{server.url}/voila/render/00_start_here.ipynb"
        for address in lesson, server.url, f"{lesson}?token=wrong":
            assert page.request.get(address, max_redirects=0).status in (302, 403)
        page.goto(f"{server.url}/?token={server.token}")
        ((preheated, ready),) = wait_for(server.kernels).items()
        open_lesson(page, server, "00_start_here", "?shapes.h=0.2")
        expect(sentence(page, "shapes")).to_contain_text("1/h = 5.")
        assert kernel_of(page) == preheated
        assert ready.environ()["OPENBLAS_NUM_THREADS"] == "1"

        marker = tmp_path / "ran"
        assert "execute_reply" not in page.evaluate(
            ASK, [kernel_of(page), f"open({str(marker)!r}, 'w')"]
        )
        assert not marker.exists()
        for path in (
            "voila/files/00_start_here.ipynb",
            "voila/files/secret.png",
            "voila/render/secret.png",
            f"voila/files/..%2F..{tmp_path}/secret.png",
            f"voila/render/..%2F..{tmp_path}/secret.png",
            f"voila/api/contents/..%2F..{tmp_path}",
            "api/kernels",
            "api/contents",
            "api/terminals",
        ):
            assert page.request.get(f"{server.url}/{path}").status in (403, 404), path

        late = page.context.new_page()
        assert late.goto(lesson).status == 503
        expect(late.locator("h1")).to_contain_text("Every seat is taken")
        assert page.reload().status == 200
        expect(sentence(page, "shapes")).to_contain_text("1/h = 5.")
        page.get_by_role("link", name="All lessons").first.click()
        wait_for(lambda: late.goto(f"{lesson}?show=all").status == 200)
        expect(sentence(late, "shapes")).to_contain_text("1/h = 6.25")

        started = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(signal.SIGINT)
        server.process.wait(30)
        assert started
        assert not psutil.wait_procs(started, timeout=5)[1]


def test_an_idle_page_is_culled_and_says_so(page, tmp_path):
    with serve(tmp_path, "--idle-minutes", "0.2", "--preheat") as server:
        open_lesson(page, server, "00_start_here")
        expect(page.locator(".fx-banner")).to_contain_text("lost touch")
        assert wait_for(lambda: not server.kernels())


@pytest.mark.skipif(sys.platform != "linux", reason="Kernels are forked only on Linux")
def test_forked_kernels_keep_apart_and_end_with_a_killed_server(page, tmp_path):
    with serve(tmp_path, "--preheat") as server:
        pages = {0.1: page, 0.2: page.context.new_page()}
        for h, visitor in pages.items():
            open_lesson(visitor, server, "00_start_here", f"?shapes.h={h}")
        for h, visitor in pages.items():
            expect(sentence(visitor, "shapes")).to_contain_text(f"1/h = {1 / h:g}.")
        first, second = (server.kernels()[kernel_of(visitor)] for visitor in pages.values())
        nursery = first.parent()
        assert second.parent() == nursery != psutil.Process(server.process.pid)

        # Losing the nursery, as to a shortage of memory, must not end the class.
        kill(nursery)
        pages[0.2].wait_for_timeout(2500)
        pages[0.2].locator("#shapes").get_by_role("button", name="Reset").click()
        expect(sentence(pages[0.2], "shapes")).to_contain_text("1/h = 6.25")
        open_lesson(page, server, "00_start_here", "?shapes.h=0.25")
        expect(sentence(page, "shapes")).to_contain_text("1/h = 4.")

        started = [second, *psutil.Process(server.process.pid).children(recursive=True)]
        server.process.kill()
        assert not psutil.wait_procs(started, timeout=10)[1]


def test_a_link_leads_through_the_login_and_a_restart_keeps_it(page, mouse, tmp_path):
    options = ["frexplore", "serve", "--port", free_port(), "--token", "classroom1", "--preheat"]
    with running(options, tmp_path) as server:
        page.goto(f"{server.url}/voila/render/00_start_here.ipynb?shapes.h=0.2#shapes")
        assert not serious_violations(page)
        mouse.write(page.get_by_label("Token"), "classroom2")
        page.get_by_role("button", name="Join").click()
        expect(page.get_by_role("alert")).to_contain_text("not this class's token")
        mouse.write(page.get_by_label("Token"), "classroom1")
        # Jupyter's own form has this field, which would let a student set the server's password.
        page.locator("form").evaluate(
            "(form) => form.append(Object.assign(document.createElement('input'), {name: 'new_password', value: 'x'}))"
        )
        page.get_by_role("button", name="Join").click()
        expect(sentence(page, "shapes")).to_contain_text("1/h = 5.")
        assert page.url.endswith("#shapes")
    expect(page.locator(".fx-banner")).to_contain_text("lost touch")
    with running(options, tmp_path), page.expect_navigation():
        page.get_by_role("button", name="Reload").click()
        expect(page.locator(".fx-banner")).to_have_count(0)
        expect(sentence(page, "shapes")).to_contain_text("1/h = 5.")


def test_no_seat_goes_to_a_dead_kernel_or_stays_with_a_visitor_who_left(page, tmp_path):
    with serve(tmp_path, "--max-kernels", "1", "--preheat", "0") as server:
        urlopen(f"{server.url}/voila/render/01_prey_depletion.ipynb").close()
        wait_for(lambda: len(server.kernels()) == 2)
        (waiting,) = wait_for(lambda: len(found := server.kernels()) == 1 and found).values()
        kill(waiting)
        open_lesson(page, server, "00_start_here", "?shapes.h=0.2")
        expect(sentence(page, "shapes")).to_contain_text("1/h = 5.")


@pytest.mark.parametrize("seconds", [0.3, 2.5])
def test_ctrl_c_while_kernels_start_is_quiet_and_leaves_nothing(tmp_path, seconds):
    with serve(tmp_path, "--preheat", "0", "--ready", "6") as server:
        time.sleep(seconds)
        started = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0
        assert not psutil.wait_procs(started, timeout=5)[1]
    assert server.log.read_text().rstrip().endswith("Press Ctrl+C to stop.")
    assert not [*tmp_path.glob("voila_*"), *tmp_path.glob("frexplore-*")]


def test_a_job_runs_when_its_explorer_is_scrolled_to(page, tmp_path):
    with serve(tmp_path, "--preheat") as server:
        open_lesson(page, server, "01_prey_depletion")
        page.locator("#real_data").scroll_into_view_if_needed()
        expect(sentence(page, "real_data")).to_contain_text("a = 0.017")
