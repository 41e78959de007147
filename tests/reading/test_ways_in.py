"""The reader's options, as the command and the page give them."""

import shlex
from pathlib import Path

import pytest

import frexplore as fx
from frexplore import cli
from frexplore.lessons.your_data.bench import work
from frexplore.widgets.workbench import Upload

FILES = {
    "a.csv": "site,density,eaten\nA,4,3\nA,8,5\nA,16,8\nA,32,0\nA,64,13\nB,3,5\n",
    "b.csv": "Site;prey;alive\nA;4;2\nA;8;2\nA;16;7\nA;32;20\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def test_the_command_pools_and_selects(capsys):
    command = (
        "fit a.csv b.csv --no-replacement --where site!=B --skip a.csv:5 --by File --models H2"
    )
    assert cli.main(command.split()) == 0
    assert "8 trials" in capsys.readouterr().out


def test_advice_is_worded_as_flags_that_work(capsys):
    assert cli.main(["fit", "a.csv", "--no-replacement"]) == 1
    assert capsys.readouterr().err.endswith("were replaced, use --replacement.\n")
    Path("c.csv").write_text("prey,eaten 1,eaten 2\n5,2,3\n10,5,4\n20,7,8\n")
    command = ["fit", "c.csv", "--no-replacement", "--models", "H2"]
    assert cli.main(command) == 1
    last_way = capsys.readouterr().err.rpartition(" or ")[2].rstrip(".\n")
    assert cli.main([*command, *shlex.split(last_way)]) == 0
    assert "6 trials" in capsys.readouterr().out


def test_the_pages_script_repeats_what_the_page_did():
    parts = [Upload(name, text.encode(), name) for name, text in FILES.items()]
    upload, answers = Upload("", b"", "both", parts=parts), {"replacement": "no"}
    (form,) = work(upload, answers)
    assert form.blocks[0].warnings[0].startswith("a.csv: More prey were eaten")
    _, report = work(upload, answers | {"where": "site != B", "skip": "a.csv: 5"})
    exec(report.files["Python script"][1](), made := {})
    assert made["trials"].eaten.tolist() == [3, 5, 8, 13, 2, 6, 9, 12]
    assert made["analysis"].verdict == report.blocks[0].sentence


def test_the_page_takes_one_number_of_prey():
    upload = Upload("", b"tank,eaten\n1,3\n2,5\n", "mine")
    (form,) = work(upload, {"typed prey": "12"})
    assert "Took 12 as the prey offered" in form.blocks[0].notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "dens,stung,not_stung\n4,3,1\n8,5,3\n16,7,9\n32,9,23\n",
        "Nini,Ncap_18,Ncap_23,Ncap_28\n8,3,4,6\n16,7,5,9\n32,9,8,12\n",
        "prey,eaten,T\n9,3,20\n8,4,25\n",
        "prey;eaten\n1.200;1\n800;4\n",
        "prey,eaten,dose\n9,3,control\n8,4,high\n",
        "prey,eaten,ctrl\n9,3,1\n8,4,2\n",
    ],
)
def test_one_press_gives_the_reading_that_it_describes(text):
    upload = Upload("", text.encode(), "mine")
    offers = [block for block in next(work(upload, {})).blocks if block.button]
    assert len(offers) > 1
    for offer in offers:
        read = next(work(upload, offer.answers)).blocks[0]
        assert (read.heading, read.notes[0]) == ("What was read", offer.notes[0])


HOSTS = "hosts,parasitised\n4,3\n4,2\n8,5\n8,6\n16,8\n16,9\n32,11\n32,13\n64,13\n64,15\n"


def test_the_question_about_replacement_offers_parasitoids_if_there_are_hosts(capsys):
    Path("hosts.csv").write_text(HOSTS)
    for file, has_hosts in ("hosts.csv", True), ("b.csv", False):
        assert cli.main(["fit", file]) == 1
        asked = capsys.readouterr().err
        (form,) = work(Upload(file, Path(file).read_bytes(), file), {})
        with pytest.raises(fx.DataError, match="True or False") as raised:
            fx.read_trials(file, replacement=None)
        for words in asked, form.blocks[0].warnings[-1], str(raised.value):
            assert ("avoids used hosts" in words) == has_hosts
        assert ("--parasitoid" in asked) == has_hosts
    assert cli.main(["fit", "hosts.csv", "--parasitoid", "--replacement"]) == 1
    assert "cannot go with --replacement" in capsys.readouterr().err


def test_the_command_the_page_and_its_script_fit_parasitoids(capsys):
    Path("hosts.csv").write_text(HOSTS)
    trials = fx.read_trials(HOSTS, replacement=False)
    expected = repr(fx.analyse(trials, depletion="parasitoid"))
    assert expected != repr(fx.analyse(trials))
    assert cli.main(["fit", "hosts.csv", "--parasitoid"]) == 0
    assert capsys.readouterr().out.strip() == expected.strip()
    _, report = work(Upload("", HOSTS.encode(), "mine"), {"replacement": "parasitoid"})
    exec(report.files["Python script"][1](), made := {})
    assert repr(made["analysis"]) == expected
    assert "depletion: parasitoid" in report.settings
