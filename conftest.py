"""Keeps every test, those in docstrings and docs too, off the network and the user's cache."""

import os
import socket

import pytest

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session", autouse=True)
def offline(tmp_path_factory):
    # A port that is ours but not listening refuses at once.
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("FREXPLORE_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("FREXPLORE_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("NO_PROXY", "127.0.0.1,localhost")
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        patch.delenv("FREXPLORE_DATA", raising=False)
        yield
