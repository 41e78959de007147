"""What depends on the operating system or on a library's version, and needs no browser."""

import re
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

import pytest

from tests.reference import ROOT
from tests.servers import free_port, running

# As on Windows, this marks the interrupt as pending but does not end a wait on sockets.
WINDOWS_CTRL_C = """
import _thread, pathlib, threading, time
def press():
    while not pathlib.Path("pressed").exists():
        time.sleep(0.05)
    time.sleep(0.5)
    _thread.interrupt_main()
threading.Thread(target=press, daemon=True).start()
from frexplore.cli import main
main()
"""


@pytest.mark.slow
def test_ctrl_c_on_windows_needs_no_request_to_be_noticed(tmp_path):
    (tmp_path / "windows.py").write_text(WINDOWS_CTRL_C)
    with running(["windows", "serve", "--preheat", "--port", free_port()], tmp_path) as server:
        (tmp_path / "pressed").touch()
        assert server.process.wait(30) == 0


def test_the_longest_installed_path_fits_windows_in_the_folder_that_the_docs_advise():
    advice = (ROOT / "docs/hosting.md").read_text("utf-8")
    room = int(re.search(r"path is under (\d+) characters", advice)[1])
    prefix = Path(sysconfig.get_path("data")).resolve()
    longest = max(
        len(str(Path(file.locate()).resolve()).removeprefix(str(prefix)))
        for package in ("jupyterlab", "jupyterlab_widgets", "jedi", "voila")
        for file in distribution(package).files
    )
    assert room + longest < 260
