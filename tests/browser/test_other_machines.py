"""Conditions of students' own computers, simulated on this one."""

import json
import sys

import psutil
import pytest
import requests
from playwright.sync_api import expect

from tests.browser.pages import kernel_of, open_lesson
from tests.servers import free_port, kill, running, wait_for

AWKWARD = """
import mimetypes, resource
mimetypes.add_type("text/plain", ".js")
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
from frexplore.cli import main
main()
"""
OLD_SAFARI = """
delete AbortSignal.any;
Object.defineProperty(navigator, "vendor", { value: "Apple Computer, Inc." });
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads another process's limits")
def test_a_stale_kernel_a_wrong_registry_few_files_and_an_old_safari(page, tmp_path):
    (tmp_path / "awkward.py").write_text(AWKWARD)
    (stale := tmp_path / "jupyter_data_dir/kernels/python3").mkdir(parents=True)
    spec = {"argv": [str(tmp_path / "gone")], "display_name": "Gone", "language": "python"}
    (stale / "kernel.json").write_text(json.dumps(spec))
    command = ["awkward", "--no-browser", "--port", free_port()]
    with running(command, tmp_path, JUPYTER_PREFER_ENV_PATH="0") as server:
        page.add_init_script(OLD_SAFARI)
        page.goto(f"{server.url}/voila/render/07_your_data.ipynb?show=all")
        page.locator("#your_data").scroll_into_view_if_needed()
        expect(page.locator("#your_data img").first).to_be_visible()
        expect(page.locator(".fx-report")).to_contain_text("erase it after seven days")
        assert psutil.Process(server.process.pid).rlimit(psutil.RLIMIT_NOFILE)[0] > 14 * 36
        assert (
            requests.get(server.url, headers={"Host": "other.test"}, timeout=30).status_code == 403
        )


def test_a_kernel_is_warmed_behind_the_landing_page_and_a_dead_one_passed_over(page, dashboard):
    (spare,) = wait_for(dashboard.kernels)
    for _ in range(2):
        page.goto(dashboard.url)
    open_lesson(page, dashboard, "00_start_here")
    assert [kernel_of(page)] == list(dashboard.kernels()) == [spare]

    page.get_by_role("link", name="All lessons").first.click()
    (second,) = wait_for(lambda: page.wait_for_timeout(50) or dashboard.kernels().keys() - {spare})
    kill(dashboard.kernels()[second])
    open_lesson(page, dashboard, "00_start_here")
    assert kernel_of(page) not in (spare, second)

    # In VS Code the page's address is no server's, and Jupyter's settings are not on it.
    page.evaluate("document.getElementById('jupyter-config-data').remove()")
    page.locator("#shapes").get_by_text("Take it with you").click()
    link = page.locator("#shapes").get_by_label("Link to these settings")
    assert wait_for(lambda: ":8866/voila/render/00_start_here.ipynb?shapes." in link.input_value())
