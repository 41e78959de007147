"""Keeps every test off the network and the user's cache, holds back the slow ones, and counts skips."""

import os
import socket
from collections import Counter

import pytest

os.environ["MPLBACKEND"] = "agg"


def pytest_collection_modifyitems(items):
    if os.environ.get("FREXPLORE_SLOW_TESTS"):
        return
    for item in items:
        if item.get_closest_marker("slow") or item.path.parent.name == "browser":
            item.add_marker(pytest.mark.skip("slow; set FREXPLORE_SLOW_TESTS=1 to run them"))


def pytest_terminal_summary(terminalreporter):
    # pytest's own list of skips has a line for each test.
    skips = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skips)
    if reasons:
        terminalreporter.section("skipped")
    for reason, count in reasons.most_common():
        terminalreporter.line(f"{count:5}  {reason}")


@pytest.fixture(scope="session", autouse=True)
def offline(tmp_path_factory):
    # A port that is ours but not listening refuses at once.
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("FREXPLORE_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        # Parallel workers share it, so that FoRAGE is converted once.
        own = tmp_path_factory.getbasetemp()
        run = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
        patch.setenv("FREXPLORE_CACHE", str(run / "cache"))
        patch.setenv("NO_PROXY", "127.0.0.1,localhost")
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        patch.delenv("FREXPLORE_DATA", raising=False)
        yield
