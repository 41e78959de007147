import os
import re
import subprocess
import tomllib
from html import unescape
from importlib.metadata import version
from shutil import which

import pytest
from packaging.requirements import Requirement

from frexplore import cli
from frexplore.dashboard.workshop import token_for
from tests.lessons.catalogue import LESSONS
from tests.reference import ROOT


@pytest.mark.parametrize("name", LESSONS)
def test_a_worksheet_has_the_questions_and_only_its_key_the_answers(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["worksheet", name[1]]) == cli.main(["worksheet", name[3:], "--answers"]) == 0
    pages = [(tmp_path / f"{name}-{kind}.html").read_text("utf-8") for kind in ("worksheet", "key")]
    # Tags are read before entities, so that one which a reader would see as text is not taken for it.
    sheet, key = (unescape(re.sub("</?b>", "**", re.sub("</?i>", "*", page))) for page in pages)
    assert not re.search("</?[ib]>", sheet + key)
    for one in LESSONS[name].rounds.values():
        for task in one.tasks:
            assert (task.prompt in sheet, task.answer in sheet, task.answer in key) == (
                True,
                False,
                True,
            )
    asked = [one for one in LESSONS[name].rounds.values() if one.question]
    assert (sheet.count("☑"), key.count("☑")) == (0, len(asked))


def test_an_edited_worksheet_is_kept_and_a_wrong_name_is_explained(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (mine := tmp_path / "00_start_here-worksheet.html").write_text("mine")
    assert cli.main(["worksheet", "0"]) == cli.main(["worksheet", "interferance"]) == 1
    for output in "sheet.pdf", "nowhere/sheet.html":
        assert cli.main(["worksheet", "0", "-o", output]) == 1
    assert list(tmp_path.iterdir()) == [mine]
    assert mine.read_text() == "mine"
    assert "Did you mean '02_interference'" in capsys.readouterr().err


def test_only_loopback_goes_without_a_token():
    assert token_for("127.0.0.1", None) == token_for("::1", None) == ""
    assert len({token_for(address, None) for address in ("0.0.0.0", "::", "192.0.2.1")} - {""}) == 3
    for address, token in ("0.0.0.0", ""), ("0.0.0.0", "abc"), ("", None):
        with pytest.raises(ValueError, match=r"token needs|not an IP"):
            token_for(address, token)


def test_binder_pins_every_dependency_within_its_range():
    lines = (ROOT / "binder/requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if "==" in line)
    for needed in map(
        Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ):
        assert pins[needed.name] in needed.specifier
        if os.environ.get("FREXPLORE_PINNED"):
            assert version(needed.name) == pins[needed.name]


@pytest.mark.skipif(not (which("bash") and which("timeout")), reason="needs a Unix shell")
def test_the_binder_build_survives_with_no_network(tmp_path):
    for name, body in {"python": "", "frexplore": "exit 1"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"
    assert "Not all data" in subprocess.check_output(
        ["bash", ROOT / "binder/postBuild"], env={"PATH": path}, text=True
    )
