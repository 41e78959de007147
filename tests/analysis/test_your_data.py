"""The whole analysis, through the page's widget and the command line."""

import io
import json
from zipfile import ZipFile

import pandas as pd
import pytest
from matplotlib.figure import Figure

import frexplore as fx
from frexplore import cli
from frexplore.lessons.your_data import examples, lesson
from frexplore.lessons.your_data.bench import work
from frexplore.widgets.workbench import Upload

NASTY = ["=HYPERLINK(1)", "$\\frac{ '''\"\"); raise SystemExit #$"]
TABLE = pd.DataFrame(
    {
        "prey": [4, 8, 16, 32] * 4,
        "eaten": [2, 4, 6, 7, 3, 5, 6, 9, 1, 2, 2, 3, 0, 1, 3, 3],
        "kind'\"$_$": [NASTY[0]] * 8 + [NASTY[1]] * 8,
    }
)


def report(upload, answers):
    return list(work(upload, answers))[-1]


def test_the_two_habitats_answers():
    form, found = work(*examples.two_habitats())
    assert "“Alive” is missing: line 9." in form.blocks[0].warnings[0]
    assert any("“control” in “Tank”" in note for note in form.blocks[0].notes)
    assert "In the attack rate a, the groups differ" in found.blocks[0].sentence
    assert "In the handling time h, the groups do not clearly differ" in found.blocks[0].sentence


@pytest.mark.parametrize("name", ["", 'it\'s "mine".csv'])
@pytest.mark.slow
def test_text_stays_text_and_the_script_repeats_the_analysis(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    data = TABLE.to_csv(index=False).encode()
    (tmp_path / (name or "unused")).write_bytes(data)
    found = report(
        Upload(name, data, "mine"),
        {"replacement": "no", "by": TABLE.columns[2], "typed time": "1,5", "wide": "yes"},
    )
    files = {name: make() for name, make in found.files.values()}
    archive = ZipFile(io.BytesIO(files["tables.zip"]))
    assert set(pd.read_csv(archive.open("group_fits.csv")).group) == {"'" + NASTY[0], NASTY[1]}
    assert set(pd.read_csv(archive.open("trials.csv")).time) == {1.5}
    exec(files["analysis.py"], {})
    assert (
        capsys.readouterr().out
        == f"{archive.read('summary.txt').decode()}\n{files['methods.txt'].decode()}\n"
    )
    assert (tmp_path / "figure.pdf").stat().st_size


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("N,mean eaten,SE,n\n5,2.5,0.3,8\n10,4.2,0.5,8\n20,5.9,0.6,8\n40,6.8,0.9,8", "H2"),
        ("prey,eaten\n5,2.5\n10,4.1\n20,5.9\n40,7.3\n80,8.4\n160,9.1", "H2"),
        (
            "prey_i,prey_j,eaten_i,eaten_j\n" + "10,0,5,0\n0,10,0,4\n40,40,6,5\n80,5,11,1\n" * 3,
            "two_prey_H2",
        ),
        (examples.rivals()[0].data.decode(), "BD"),
    ],
    ids=["means", "amounts", "two prey", "rivals"],
)
def test_each_design_gets_models_that_suit_it(text, model):
    widget = lesson.explore("your_data")
    widget.receive({"type": "upload", "name": "x.csv"}, [text.encode()])
    widget.receive({"type": "answer", "name": "replacement", "value": "yes"})
    assert widget.status == {"current": True}
    assert fx.response(model).title in [
        row[0] for row in widget.report["blocks"][1]["table"]["rows"][:2]
    ]
    assert all(make() for _, make in widget._report.files.values())


def test_failures_leave_earlier_work_and_a_name_is_never_a_path(tmp_path):
    (path := tmp_path / "private.csv").write_text("prey,eaten\n5,2\n10,4\n")
    widget = lesson.explore("your_data")
    widget.receive({"type": "open", "sharp": False})
    form, shown = widget.form, widget.report
    widget.receive({"type": "upload", "name": str(path)}, [str(path).encode()])
    assert "No header" in widget.status["refused"]
    assert (widget.form, widget.report, widget.status["current"]) == (form, shown, True)
    widget.receive({"type": "upload", "name": ""}, [b"prey,eaten\n5,0\n10,0\n20,0\n"])
    widget.receive({"type": "answer", "name": "replacement", "value": "no"})
    assert "No prey were eaten" in widget.status["failed"]
    assert (widget.report, widget.status["current"]) == (shown, False)


def test_comparing_groups_stops_when_only_one_is_used():
    upload, answers = examples.two_habitats()
    found = report(upload, answers | {"only Habitat": "weeds"})
    assert "30 trials" in found.blocks[0].sentence
    assert not any("group" in block.heading for block in found.blocks)


def test_a_remark_about_controls_is_questioned_until_it_is_confirmed():
    text = b"prey,eaten,Notes\n5,3,\n10,5,\n20,8,\n40,9,\n20,1,control - no larva in this one\n"
    upload = Upload("", text, "mine")
    form, found = work(upload, {"replacement": "no"})
    assert "no larva" in form.blocks[0].warnings[0]
    assert "these 5 trials" in found.blocks[0].sentence
    form, found = work(upload, {"replacement": "no", "controls": "yes"})
    assert not form.blocks[0].warnings
    assert "4 trials and 1 controls" in found.blocks[0].sentence


def test_an_analysis_gives_no_advice_that_needs_the_arguments_of_fit():
    with pytest.raises(fx.DataError, match=r"left than offered in row 3 \(6 of 2\)"):
        fx.analyse(fx.read_trials("offered,left\n5,2\n2,6\n10,4\n20,9\n", replacement=False))
    analysis = fx.analyse(fx.datasets.load("reedfrog"), wide=False)
    assert 'noise="beta_binomial"' in analysis.best.problems[0]
    assert "“wide” option" in analysis.warnings[0]
    assert "=" not in " ".join(analysis.warnings)


def test_derived_quantities_and_a_disagreement(published):
    analysis = fx.analyse(fx.datasets.load("D2"), ["H2", "H3", "H3R"])
    assert analysis.shape_test.verdict == "type II"
    assert "disagree" in analysis.shape[-1]
    values = analysis.estimates.estimate
    assert analysis.best.curve(values["N_half"]) == pytest.approx(values["1/h"] / 2)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "frogs.csv").write_bytes(original := examples.reed_frogs()[0].data)
    assert (
        cli.main(
            [
                "fit",
                "frogs.csv",
                "--no-replacement",
                "--no-wide",
                "--json",
                "f.json",
                "--csv",
                "f.csv",
                "--plot",
                "f.svg",
            ]
        )
        == 0
    )
    assert "Type II ranks first" in capsys.readouterr().out
    assert json.loads((tmp_path / "f.json").read_text())["estimates"][1][
        "estimate"
    ] == pytest.approx(0.8088, abs=1e-4)
    assert pd.read_csv("f.csv").model[0] == "H2"
    assert "<svg" in (tmp_path / "f.svg").read_text("utf-8")
    for command, message in {
        "frogs.csv": "--no-replacement",
        "none.csv --replacement": "Cannot open",
        "frogs.csv --replacement --prey tadpole": "no column called",
        "frogs.csv --replacement --csv frogs.csv": "would replace",
        "frogs.csv --replacement --plot f.doc": "must end in",
    }.items():
        assert cli.main(["fit", *command.split()]) == 1
        (line,) = capsys.readouterr().err.splitlines()
        assert message in line
    assert (tmp_path / "frogs.csv").read_bytes() == original


def test_every_plot_keeps_to_the_axes_that_the_page_has_drawn():
    text = TABLE.assign(warmth=[10, 20] * 4 + [20, 10] * 4).to_csv(index=False).encode()
    found = report(Upload("", text, "mine"), {"replacement": "no", "covariate": "warmth"})
    assert len(found.blocks[0].panels) == 2
    for panel in found.blocks[0].panels:
        ax = Figure().subplots()
        ax.set(xlim=panel.axes["xlim"], ylim=panel.axes["ylim"])
        panel.draw(ax)
        assert ax.get_ylim() == panel.axes["ylim"]
