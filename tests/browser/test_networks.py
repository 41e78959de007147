"""Real networks on loopback: Wi-Fi that drops, nginx, a course site's frame, an iPad and Binder."""

import os
import re
import subprocess
from contextlib import contextmanager
from shutil import which

import pytest
from playwright.sync_api import expect

from frexplore.classroom.record import read_report
from tests.browser.hands import Mouse
from tests.browser.pages import downloaded, kernel_of, open_lesson, sentence
from tests.reference import ROOT
from tests.relay import Relay
from tests.servers import free_port, running, wait_for

NGINX = which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
LESSON = "voila/render/00_start_here.ipynb?show=all"
MANUAL = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text("utf-8"), re.S)[1]


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    """`frexplore serve`, told of a proxy that is not yet running."""
    if NGINX is None:
        missing = pytest.fail if os.environ.get("FREXPLORE_REQUIRE_BROWSER") else pytest.skip
        missing("nginx is not installed")
    scratch, port = tmp_path_factory.mktemp("proxy"), free_port()
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out crt"
    subprocess.run(["openssl", *certificate.split()], cwd=scratch, check=True, capture_output=True)
    public = f"https://127.0.0.1:{port}/lab/"
    options = ["--public-url", public, "--embed-in", f"https://127.0.0.2:{port}/course/1"]
    command = ["frexplore", "serve", "--port", free_port(), "--token", "classroom1", "--preheat"]
    with running([*command, *options], scratch) as server:
        server.public, server.proxy_port = public, port
        server.board = wait_for(lambda: re.search(r"http\S+/board/\w+", server.log.read_text()))[0]
        yield server


@contextmanager
def nginx(site, configuration):
    scratch, port = site.log.parent, site.proxy_port
    for theirs, ours in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/ssl/ecology.": f"{scratch}/",
        "http://127.0.0.1:8866": site.url,
    }.items():
        assert theirs in configuration
        configuration = configuration.replace(theirs, ours)
    frame = f'<iframe src="{site.public}?token=classroom1" width=1200 height=800></iframe>'
    course = f"""server {{
        listen 127.0.0.2:{port} ssl;
        ssl_certificate {scratch}/crt; ssl_certificate_key {scratch}/key;
        location / {{ default_type text/html; return 200 '{frame}'; }}
    }}"""
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    folders = "".join(f"{kind}_temp_path {scratch}/{kind};" for kind in kinds)
    (scratch / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {scratch}/pid; events {{}}"
        f"http {{ access_log off; {folders} {configuration} {course} }}"
    )
    with subprocess.Popen([NGINX, "-e", "stderr", "-c", scratch / "nginx.conf"]) as process:
        try:
            wait_for(lambda: (scratch / "pid").exists() or process.poll() is not None)
            assert process.poll() is None
            yield
        finally:
            process.terminate()


@pytest.fixture
def student(browser):
    context = browser.new_context(ignore_https_errors=True)
    yield (page := context.new_page())
    page.goto("about:blank")
    context.close()


def explore_and_hand_in(page, keyboard):
    page.locator("#shapes").get_by_role("button", name="Type III", exact=True).click()
    expect(page.locator("#shapes")).to_contain_text("peaks at about 20")
    page.get_by_label("Your name").click()
    keyboard.type("Student A")
    page.get_by_role("button", name="Hand in").click()


def plant_a_large_figure(page):
    page.evaluate("""localStorage["frexplore/1/start_here/figure/shapes/1"] = JSON.stringify(
        { frames: ["A".repeat(7e5)], titles: [""], sentence: "", settings: [] })""")


@pytest.mark.parametrize("strips_prefix", [False, True])
def test_behind_the_manuals_proxy(site, student, strips_prefix):
    with nginx(site, MANUAL.replace("8866;", "8866/;") if strips_prefix else MANUAL):
        student.goto(site.public + LESSON)
        plant_a_large_figure(student)
        Mouse(student).write(student.get_by_label("Token"), "classroom1", then="Enter")
        explore_and_hand_in(student, student.keyboard)
        expect(student.locator(".fx-report")).to_contain_text("Your receipt is")
        link = student.locator("#shapes").get_by_label("Link to these settings")
        assert link.input_value().startswith(f"{site.public}voila/render/00_start_here.ipynb?")
        student.get_by_role("link", name="All lessons").first.click()
        expect(student.locator(".card").first).to_have_attribute("href", re.compile("^/lab/"))
        assert site.board.startswith(site.public)
        student.goto(site.board)
        student.reload()
        expect(student.locator("#address")).to_have_text(f"{site.public}?token=classroom1")
        expect(student.locator("#lessons")).to_contain_text("Start here")


def test_each_fault_of_a_proxy_is_named(site, student):
    def without(*settings):
        return "\n".join(line for line in MANUAL.splitlines() if not any(map(line.count, settings)))

    report = student.locator(".fx-report")
    with nginx(site, without("client_max_body_size", "Host")):
        student.goto(f"{site.public}{LESSON}&token=classroom1")
        plant_a_large_figure(student)
        explore_and_hand_in(student, student.keyboard)
        expect(report).to_contain_text("larger than the proxy in front of the server allows")
    with nginx(site, MANUAL.replace("location /lab/ {", "location /lab/ { return 502;")):
        student.get_by_role("button", name="Hand in").click()
        expect(report).to_contain_text("frexplore is not running behind it")
    with nginx(site, without("Upgrade", "Connection")):
        student.reload()
        expect(student.get_by_text("blocks WebSockets. Reloading will not help")).to_be_visible()


def test_only_the_course_site_may_frame_the_lessons(site, student):
    with nginx(site, MANUAL):
        student.goto(f"https://127.0.0.2:{site.proxy_port}/")
        frame = student.frame_locator("iframe")
        frame.locator(".card").first.click()
        frame.get_by_label("Just explore").click()
        explore_and_hand_in(frame, student.keyboard)
        expect(frame.locator(".fx-report")).to_contain_text("Your receipt is")
        policies = [
            student.request.get(address).headers["content-security-policy"]
            for address in (site.public, site.board)
        ]
    course = f"https://127.0.0.2:{site.proxy_port}"
    assert policies == [f"frame-ancestors 'self' {course}", "frame-ancestors 'none'"]


def test_a_picture_is_marked_while_the_wifi_is_gone(page, keys, dashboard):
    with Relay(dashboard.url) as wifi:
        page.goto(f"{wifi.url}/{LESSON}")
        note = page.locator("#shapes").get_by_text("Not up to date")
        slider = page.locator("#shapes").get_by_role("slider", name="Handling time")
        keys.strike(slider, "ArrowRight")
        expect(sentence(page, "shapes")).to_contain_text("1/h = 6.06")
        expect(note).to_be_hidden()
        wifi.stall()
        # Timers of one page keep their order, so a busy machine cannot fail this.
        keys.strike(slider, "ArrowRight")
        assert page.evaluate(
            "new Promise((done) => setTimeout(() => done(!!document.querySelector('#shapes.fx-late')), 2000))"
        )
        expect(note).to_be_in_viewport()
        wifi.resume()
        expect(sentence(page, "shapes")).to_contain_text("1/h = 5.88")
        expect(note).to_be_hidden()


def test_an_ipad_frees_its_seat_as_it_leaves(page, dashboard):
    page.add_init_script("""const listen = addEventListener;
        window.addEventListener = (type, ...rest) => type === "beforeunload" || listen(type, ...rest);""")
    open_lesson(page, dashboard, "00_start_here")
    kernel = kernel_of(page)
    assert kernel in dashboard.kernels()
    page.get_by_role("link", name="All lessons").first.click()
    assert wait_for(lambda: page.wait_for_timeout(100) or kernel not in dashboard.kernels(), 30)


def test_when_binder_ends_the_report_comes_first_and_the_page_is_kept(page, mouse, tmp_path):
    command = ["frexplore", "--no-browser", "--port", free_port()]
    with running(command, tmp_path, BINDER_LAUNCH_HOST="https://binder.test/") as server:
        open_lesson(page, server, "00_start_here")
        mouse.push(page.locator("#shapes").get_by_text("Take it with you"))
        expect(page.locator("#shapes").get_by_text("until this launch ends")).to_be_visible()
        mouse.write(page.locator("#discuss-shapes textarea").first, "Kept")
    banner = page.locator(".fx-banner")
    expect(banner).to_contain_text("Download your lab report before you leave")
    expect(banner.get_by_role("button").first).to_have_text("Download my report")
    banner.get_by_role("button", name="Reload").click()
    expect(banner).to_contain_text("was not reloaded")
    record = read_report(downloaded(page, "Download my report").read_bytes())
    assert [one["text"] for one in record.under("answer/").values()] == ["Kept"]
