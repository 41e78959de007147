import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata

import frexplore as fx
from frexplore.lessons.small_samples import your_plan
from frexplore.reading import Ambiguity, interpret, limits, read_sheet
from frexplore.widgets.downloads import export
from tests import reference

TABLE = pd.DataFrame({"density": [5, 10, 20], "eaten": [2, 4, 7]})


def read(source, **options):
    return fx.read_trials(source, **{"replacement": False} | options)


def said(trials):
    return " ".join(trials.notes)


@pytest.mark.parametrize("rows", reference.cases("wild_catalogue.csv", "rows > 0", "id"))
def test_real_spreadsheets(rows):
    row = rows.iloc[0]
    reading = interpret(read_sheet(reference.SHARED / row.file), replacement=False)
    trials, fed = reading.trials, reading.trials.predators > 0
    assert (fed.sum(), (~fed).sum(), trials.prey[fed].sum(), trials.eaten[fed].sum()) == (
        row.trials_kept,
        row.controls,
        row.sum_offered,
        row.sum_eaten,
    )
    assert " ".join(map(str, reading.dropped.line)) == (
        "" if pd.isna(row.dropped_lines) else row.dropped_lines
    )
    groups = set() if pd.isna(row.groups) else {g.split(" (")[0] for g in row.groups.split("; ")}
    assert groups <= set(trials.groups) <= groups | {"sex", "predator", "Batch"}
    assert ("do not add up" in said(trials)) == (row.id == "goby_amphipod")
    assert bool(groups) == any("pools" in note for note in fx.fit(trials, "H1").notes)


@pytest.mark.parametrize("seed", range(150))
def test_any_way_of_writing_a_table_reads_the_same(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    prey = rng.integers(1, 900, 12)
    eaten, time, lost = rng.binomial(prey, 0.4), rng.integers(1, 99, 12) / 4, rng.random(12) < 0.2
    separator, survivors = pick(",", ";", "\t", "|"), pick(True, False)
    columns = {
        pick(
            "N0", "Prey density (per arena)", "initial_prey", "PreyOffered", "No. prey"
        ): prey.astype(str),
        pick("Alive", "n.left", "Survivors", "Nend")
        if survivors
        else pick("Ne", "# killed", "prey_consumed", "Eaten (n)"): np.where(
            lost,
            pick("", "NA", "n/a", "#N/A", "-", ".", "-999"),
            (prey - eaten if survivors else eaten).astype(str),
        ),
        pick("Time (h)", "duration_min", "Hours"): [
            str(t).replace(".", "." if separator == "," or seed % 2 else ",") for t in time
        ],
        "Site": ["Région", '"a, b; c"'] * 6,
    }
    order, case, pad = rng.permutation(4), pick(str, str.upper, str.lower), pick("", " ")
    rows = [[case(name) for name in columns], *zip(*columns.values(), strict=True)]
    above = pick([], ["Prey eaten by crabs, by density", ""], ["", ""])
    lines = [
        *above,
        *(separator.join(row[i] + pad for i in order) + separator * (seed % 3) for row in rows),
        "",
    ]
    trials = read(
        pick("\n", "\r\n", "\r")
        .join(lines)
        .encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"))
    )
    assert [list(c) for c in (trials.prey, trials.eaten, trials.time)] == [
        list(c[~lost]) for c in (prey, eaten, time)
    ]
    assert list(trials.rows) == list(np.flatnonzero(~lost) + 2 + len(above))
    assert set(*trials.labels.values()) <= {"Région", "a, b; c"}


@pytest.mark.parametrize("seed", range(3))
def test_damaged_files_are_read_or_refused_but_never_crash(seed):
    rng, workbook = np.random.default_rng(seed), io.BytesIO()
    TABLE.to_excel(workbook, index=False)
    refusals = 0
    for original in [b'prey,eaten,time,group\n5,2,1.5,"a"\n10,4,2,control\n20,7,2,b\n'] * 100 + [
        workbook.getvalue()
    ] * 10:
        data = np.frombuffer(original, np.uint8).copy()
        data[rng.integers(len(data), size=3)] = rng.choice(list(b'",;\t\n\r\0 .-e9\xff'), 3)
        try:
            assert len(read(data.tobytes()))
        except fx.DataError:
            refusals += 1
    assert refusals


def test_every_kind_of_source(tmp_path):
    TABLE.to_csv(tmp_path / "t.csv")
    TABLE.to_excel(tmp_path / "t.xlsx", startrow=3, startcol=2, index=False)
    rdata.write_rda(
        tmp_path / "t.RData",
        {"trials": TABLE.set_axis(pd.Index(list(TABLE), dtype=object), axis=1)},
    )
    rdata.write_rds(tmp_path / "t.rds", TABLE.set_axis(pd.Index(list(TABLE), dtype=object), axis=1))
    r_text = '"density" "eaten"\n"1" 5 2\n"2" 10 4\n"3" 20 7\n'
    for source in [
        *tmp_path.iterdir(),
        str(tmp_path / "t.csv"),
        TABLE,
        io.StringIO(TABLE.to_csv()),
        r_text,
    ]:
        assert (
            read(source).to_frame()[["prey", "eaten"]].to_numpy().tolist()
            == TABLE.to_numpy().tolist()
        )


def test_a_choice_of_sheets():
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        TABLE.to_excel(book, sheet_name="May")
        (2 * TABLE).to_excel(book, sheet_name="June")
        pd.DataFrame(["Made-up trials"]).to_excel(book, sheet_name="Read me", index=False)
    with pytest.raises(Ambiguity, match="sheet='May' or sheet='June'\\."):
        read(file.getvalue())
    assert (
        read(file.getvalue(), sheet="june").prey[0] == read(file.getvalue(), sheet=1).prey[0] == 10
    )


@pytest.mark.parametrize(
    ("text", "option", "answer", "column", "expected"),
    [
        ("prey,killed,eaten\n9,3,2\n8,4,4", "eaten", "killed", "eaten", [3, 4]),
        ("density,offered,eaten\n1,9,2\n2,18,4", "prey", "offered", "prey", [9, 18]),
        ("prey,eaten,T\n9,3,20\n8,4,25", "time", 1, "time", [1, 1]),
        ("prey,eaten,time\n9,3,10:30\n8,4,11:00", "time", 2, "time", [2, 2]),
        ("prey,eaten,predator\n9,3,1\n8,4,2", "predators", 1, "predators", [1, 1]),
        ("prey,survival\n5,0.2\n10,0.5", "left", "survival", "eaten", [4.8, 9.5]),
        ("Prey,eaten,Fish density\n10,1,2\n20,2,4", "prey", "Prey", "prey", [10, 20]),
        ("prey,eaten,Predator no.\n9,3,1\n8,4,2", "predators", 1, "predators", [1, 1]),
        ("prey,eaten,No. of crabs\n9,3,2\n8,0,0", "predators", "No. of crabs", "predators", [2, 0]),
        ("prey,Eaten per day,days\n9,3,2\n8,4,2", "eaten", "Eaten per day", "eaten", [3, 4]),
        ("prey,eaten,time\n9,3,900\n8,4,1415", "time", 2, "time", [2, 2]),
        ("prey,alive,part eaten\n10,2,1\n20,3,2", "eaten", "part eaten", "eaten", [1, 2]),
        ("prey;eaten\n1.200;3\n800;4", "decimal", ",", "prey", [1200, 800]),
        ("prey,eaten,dose\n9,3,control\n8,4,high", "controls", False, "predators", [1, 1]),
        (
            "prey,eaten,dose\n9,3,control\n8,4,high",
            "controls",
            {"dose": "high"},
            "predators",
            [1, 0],
        ),
    ],
)
def test_two_readings_are_named_and_never_guessed(text, option, answer, column, expected):
    with pytest.raises(Ambiguity, match=f"{option}="):
        read(text)
    assert list(getattr(read(text, **{option: answer}), column)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("prey,eaten\n9,3\n8,1O", r"row 3 \(1O\)"),
        ("prey,eaten\n9,3\n8,12", r"row 3 \(12 of 8\)"),
        ("prey,eaten\n9,3\n8,1,5\n7,2", "more cells"),
        ('prey,eaten,note\n9,3,"a\n8,1,b\n7,2,c', "not closed"),
        ("prey,eaten\n5,2\n\nprey,alive\n5,1", "second table"),
        ("prey,eaten\n5,2\n9,3\nprey,eaten,time\n5,1,2", "second table"),
        ("9\n8", "No header"),
        ("prey,eaten\n", "no rows"),
        ("\n", "empty"),
        ("prey,% eaten\n9,30\n8,10", "No column was recognised"),
        ("prey,eaten,time\n9,3,2 h\n8,1,30 min", "mix units"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(fx.DataError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("density,Not consumed\n5,2\n10,3", "eaten", [3, 7]),
        ("hosts,unparasitized\n5,2\n10,3", "eaten", [3, 7]),
        ("prey,not alive\n5,2\n10,3", "eaten", [2, 3]),
        ("Prey density  Prey eaten\n5  2\n10   3", "eaten", [2, 3]),
        ("id,prey,eaten\na,5,2\nMean,5,2\nb,9,4\nc,9,4\nMean,9,4\nSD,0,0", "eaten", [2, 4, 4]),
        ("N01,N02,NE1,NE2\n5,0,2,\n10,5,4,1", "eaten", [[2, 0], [4, 1]]),
        ("prey,eaten,duration\n5,2,1:30:00\n9,3,2:00:00", "time", [1.5, 2]),
        ("prey,eaten,cue\n5,2,predator cue\n5,4,no predator cue", "predators", [1, 1]),
        (
            "prey,eaten,notes\n5,2,\n9,0,no predation\n9,0,control tank leaked",
            "predators",
            [1, 1, 1],
        ),
        ("prey,eaten,Predator present\n5,2,Y\n5,0,N", "predators", [1, 0]),
    ],
)
def test_ordinary_habits(text, column, expected):
    assert getattr(read(text), column).tolist() == expected


def test_merged_cells_and_unnamed_controls():
    book = openpyxl.Workbook()
    for row in ["prey", "eaten", "kind"], [9, 5, "crab"], [None, 4], [9, 0, "C"], [None, 0]:
        book.active.append(row)
    for span in "A2:A3", "A4:A5", "C2:C3", "C4:C5":
        book.active.merge_cells(span)
    book.save(file := io.BytesIO())
    trials = read(file.getvalue())
    assert (list(trials.prey), list(trials.labels["kind"])) == ([9] * 4, ["crab", "crab", "C", "C"])
    assert "Check the rows with “C”" in said(trials)


def test_every_row_left_out_is_listed():
    reading = interpret(
        read_sheet("id,prey,eaten\na,9,3\nb,8,\n,,\nc,7,escaped\nd,5,0\nTotal,29,3\n"),
        replacement=False,
    )
    assert list(reading.trials.eaten) == [3, 0]
    assert list(reading.dropped.line) == [3, 4, 5, 7]
    assert "says “escaped”: line 5" in said(reading.trials)


def test_means_two_prey_and_controls():
    for header, error in ("N,Mean eaten,SE,n", 1), ("density,eaten_mean,eaten_sd,replicates", 0.5):
        means = read(f"{header}\n10,2.5,1,4\n20,4.25,1,4")
        assert (list(means.prey), list(means.eaten_se), list(means.replicates)) == (
            [10, 20],
            [error] * 2,
            [4, 4],
        )
    for header in (
        "Daphnia offered,Midge offered,Midge eaten,Daphnia eaten",
        "prey_i,prey_j,eaten_j,eaten_i",
        "Nprey1,Nprey2,Nconsumed2,Nconsumed1",
    ):
        assert read(f"{header}\n10,20,7,3\n5,0,0,1").eaten.tolist() == [[3, 7], [1, 0]]
    for marks in ("predators", 2, 0), ("Predator", "perch", "none"), ("tank", "A", "No predator"):
        trials = read("prey,eaten,{}\n10,5,{}\n10,1,{}".format(*marks))
        assert list(trials.predators > 0) == [True, False]
        assert "controls" in said(trials)
    with pytest.raises(fx.DataError, match="survivors"):
        read("prey,alive\n5,2", replacement=True)


def test_the_lessons_data_sheet_reads_back():
    header, *rows = export(view := your_plan.explorer.view(time=2.5), "csv").decode().splitlines()
    with pytest.raises(fx.DataError, match="“eaten” is missing"):
        read("\n".join([header, *rows]))
    trials = read("\n".join([header, *(f"{row}1" for row in rows)]))
    assert (list(trials.prey), set(trials.time), trials.groups) == (
        list(view.table.prey),
        {2.5},
        (),
    )


@pytest.mark.slow
def test_limits():
    with zipfile.ZipFile(
        bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(limits.MOST_UNPACKED + 1))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1"] = "prey", "eaten"
    book.save(wide := io.BytesIO())
    for what, source in [
        ("bytes,", b"x" * (limits.MOST_BYTES + 1)),
        ("rows", b"prey,eaten\n" + b"2,1\n" * (limits.MOST_ROWS + 1)),
        ("columns", wide.getvalue()),
        ("unpacked", bomb.getvalue()),
        ("unpacked", gzip.compress(bytes(limits.MOST_UNPACKED + 1), 1)),
    ]:
        with pytest.raises(fx.DataError, match=what):
            read(source)
    assert len(read(b"prey,eaten\n" + b"2,1\n" * limits.MOST_ROWS)) == limits.MOST_ROWS
