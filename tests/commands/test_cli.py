import socket
import sys
from urllib.request import urlopen

import pytest

from frexplore import cli
from frexplore.dashboard import servers
from tests.servers import running, wait_for


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in browser is a shell script")
@pytest.mark.slow
def test_a_taken_port_is_passed_over_and_the_browser_follows(tmp_path):
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" > "{opened}"\n')
    browser.chmod(0o755)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with running(["frexplore", "--port", port], tmp_path, BROWSER=str(browser)) as server:
            assert server.url != f"http://127.0.0.1:{port}"
            assert wait_for(lambda: opened.exists() and opened.read_text()) == f"{server.url}/\n"
            with urlopen(server.url) as page:
                assert b"How fast does a predator eat?" in page.read()


def test_lab_never_overwrites_a_students_work(tmp_path, monkeypatch, capsys):
    started = []
    monkeypatch.setattr(servers, "serve_lab", lambda *arguments: started.append(arguments))
    folder = tmp_path / "my lab"
    assert cli.main(["lab", str(folder), "--port", "9001"]) == 0
    (folder / "00_start_here.ipynb").write_text("my answers")
    (folder / "01_prey_depletion.ipynb").unlink()
    assert cli.main(["--no-browser", "lab", str(folder)]) == 0
    assert (folder / "00_start_here.ipynb").read_text() == "my answers"
    assert (folder / "01_prey_depletion.ipynb").exists()
    assert "kept your version" in capsys.readouterr().out
    assert started == [(folder, 9001, True), (folder, 8888, False)]


def test_bad_arguments_get_one_clear_message(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert cli.main(["lab", str(tmp_path / "file")]) == 1
    assert "Name a folder that you can write to" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        cli.main(["--port", "70000"])
    assert "from 1 to 65535" in capsys.readouterr().err
