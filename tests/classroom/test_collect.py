"""From a folder of reports to a gradebook, and the parts of the room that need no server."""

import json
import re
import zipfile

import pandas as pd
import pytest

import frexplore as fx
from frexplore import cli
from frexplore.classroom import hand_ins
from frexplore.classroom.course import course
from frexplore.classroom.record import MOST_BYTES, NotARecord, Record, read_report
from frexplore.classroom.room import Room
from frexplore.dashboard.notebooks import copy_notebooks
from frexplore.lessons.sharing import once

LESSONS = course()
DEPLETION, SHAPES = LESSONS["prey_depletion"], LESSONS["start_here"].rounds["shapes"]
RIGHT = next(option.text for option in SHAPES.options if option.right)
PROMPT = next(task.prompt for task in SHAPES.tasks if not task.goal)
DISCS = [
    {"player": "you", "bites": 6, "prey": n, "time": 35, "eaten": e, "meals": e, "handling": e}
    for n, e in [(4, 3), (8, 5), (16, 8), (32, 11), (44, 12)]
]


def report(student="s1", name="Student 1", lesson="start_here", made="1", work=None, **more):
    data = {"format": 1, "lesson": lesson, "student": student, "name": name, "made": made}
    text = json.dumps(data | {"work": work or {}} | more).replace("<", "\\u003c")
    return f'<script type="application/json" id="frexplore-record">{text}</script>'.encode()


def collect(tmp_path, files, *options):
    with zipfile.ZipFile(source := tmp_path / "all.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    assert cli.main(["collect", str(source), "--csv", str(tmp_path / "book.csv"), *options]) == 0
    return pd.read_csv(tmp_path / "book.csv"), (tmp_path / "book-answers.html").read_text("utf-8")


def test_a_course_sites_zip(tmp_path, capsys):
    work = {
        "prediction/shapes": {"choice": RIGHT, "before": True},
        f"answer/shapes/{PROMPT}": {"text": "</script><img src=x> later"},
        f"key/shapes/{PROMPT}": {"attempt": "at first"},
        "record/discs/trials": {"rows": DISCS},
    }
    book, page = collect(
        tmp_path,
        {
            "one_123/new.html": report(name="=1+1", made="2", work=work),
            "one_123/old.html": report(name="=1+1"),
            "two.html": report("s2", "Student 2", work={"prediction/shapes": ["odd"]}),
            "three.html": report("s3", "Student 2", work={"record/discs/trials": {"rows": [5]}}),
            "released.html": "<title>Lab report: Start here</title>",
            "cut.html": report("s4")[:-30],
            "future.html": report("s5", format=2),
            "notes.pdf": "%PDF",
            "inner.zip": b"PK broken",
            "__MACOSX/._two.html": "x",
        },
    )
    assert book.student.tolist() == ["'=1+1", "Student 2", "Student 2"]
    assert book.predictions_right.tolist() == book.predictions_before_looking.tolist() == [1, 0, 0]
    assert "could not have given" in book.remark[1]
    assert "Same name" in book.remark[2]
    said = capsys.readouterr().out
    for words in (
        "older than",
        "earlier frexplore",
        "cut short",
        "newer",
        "not a lab",
        "damaged zip",
    ):
        assert words in said
        assert words in page
    assert "<img" not in page
    assert page.index("at first") < page.index("later") < page.index("after opening the key")
    trials = fx.read_trials(tmp_path / "book-discs.csv", replacement=True)
    assert trials.eaten.tolist() == [row["eaten"] for row in DISCS]


def test_a_mystery_is_scored_afresh(tmp_path):
    mystery = DEPLETION.mystery
    seed = next(s for s in range(20) if not mystery.judge(mystery.naive(s)).won)
    won = next(case for case in map(mystery.informed, range(20)) if mystery.judge(case).won)
    cases = [vars(mystery.naive(seed)), vars(won), vars(won) | {"moves": list(won.moves) * 9}]
    work = {f"mystery/{i}": case | {"verdict": {"won": True}} for i, case in enumerate(cases)}
    book, page = collect(tmp_path, {"a.html": report(lesson="prey_depletion", work=work)})
    assert book.iloc[0][["mysteries_answered", "mysteries_solved", "first_mystery"]].tolist() == [
        3,
        1,
        "not solved",
    ]
    assert "invalid" in page


def test_mysteries_that_were_left_or_seen_stay_on_record(tmp_path):
    mystery = DEPLETION.mystery
    won = vars(next(case for case in map(mystery.informed, range(20)) if mystery.judge(case).won))
    begun = won | {"seed": 99, "answer": None}
    cases = [
        begun | {"moves": []},
        begun | {"why": "<b>unsure", "loaded_over": True},
        won | {"truth_seen": True},
        begun,
    ]
    files = {
        f"{file}.html": report(
            student, student, "prey_depletion", made, {f"mystery/{i}": c for i, c in enumerate(own)}
        )
        for file, student, made, own in [
            ("new", "A", "2", cases),
            ("old", "A", "1", [won | {"answer": "another"}]),
            ("other", "B", "1", [begun]),
        ]
    }
    book, page = collect(tmp_path, files)
    columns = ["mysteries_answered", "mysteries_solved", "mysteries_abandoned", "first_mystery"]
    assert book[columns].fillna("").to_numpy().tolist() == [[1, 0, 1, "abandoned"], [0, 0, 0, ""]]
    for words in (
        "loaded a report from earlier",
        "already been shown",
        "different answer in old.html",
    ):
        assert words in book.remark[0]
        assert words in page
    assert re.findall(r"Attempt \d: (\w+)", page) == ["abandoned", "answered", *["unfinished"] * 2]
    first = page.split('<div class="case">')[1]
    assert "&lt;b&gt;unsure" in first
    assert all(f"<th>{control.label}" in first for control in mystery.design)
    assert first.count("<tr>") == 1 + len(won["moves"])


def test_the_folder_counts_students_also_after_a_restart(tmp_path):
    folder = hand_ins.HandIns(tmp_path)
    for one in [
        report(),
        report(made="2", number="01"),
        report(lesson="interference"),
        report("s2", number="02"),
        report("s3", "Student 3").ljust(MOST_BYTES),
    ]:
        folder.keep(one, read_report(one))
    (tmp_path / "notes.html").write_text("mine")
    for one in folder, hand_ins.HandIns(tmp_path):
        assert (one.students, one.names("interference")) == (3, ["Student 1"])
        assert one.names("start_here") == ["Student 1", "Student 1", "Student 3"]


def test_the_disc_game_is_finished_only_with_a_full_set_of_trials():
    room = Room(LESSONS)
    for student, rows in enumerate([[], DISCS[:1] * 5, DISCS]):
        work = {"record/discs/trials": {"rows": rows}, "progress": {"discs": 1}}
        room.hear(Record("start_here", str(student), "", "", work))
    part = room.board()["lessons"][0]["parts"][0]
    assert (part["started"], part["finished"]) == (2, 1)


def test_the_instructors_own_questions_are_used(tmp_path):
    copy_notebooks(own := tmp_path / "own")
    (own / "00_start_here.toml").write_text(
        '[shapes]\nquestion = "Mine?"\n[[shapes.option]]\ntext = "Yes"\nwhy = "So."\nright = true\n'
        '[[shapes.option]]\ntext = "No"\nwhy = "Not so."\n'
    )
    files = {"a.html": report(work={"prediction/shapes": {"choice": "Yes"}})}
    book, _ = collect(tmp_path, files, "--lessons", str(own))
    assert (book.predictions[0], book.predictions_right[0]) == (1, 1)
    key = tmp_path / "key.html"
    assert cli.main(["worksheet", "0", "--answers", "--lessons", str(own), "-o", str(key)]) == 0
    assert "Mine?" in key.read_text("utf-8")
    assert "Rubric for the core: 1 marks" in key.read_text("utf-8")


def test_a_gradebook_with_marks_in_it_is_kept(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.html").write_bytes(report())
    (book := tmp_path / "gradebook.csv").write_text("my marks")
    assert cli.main(["collect", "."]) == cli.main(["collect", "nowhere"]) == 1
    assert book.read_text() == "my marks"


@pytest.mark.parametrize("changes", [{"lesson": "../x"}, {"format": "1"}, {"format": None}])
def test_a_misshapen_record_is_refused(changes):
    with pytest.raises(NotARecord, match="damaged"):
        read_report(report(**changes))


def test_hand_ins_are_never_replaced_and_have_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(hand_ins, "MOST_FILES", 2)
    first, second, third = (report(name="../a", made=made) for made in "123")
    folder = hand_ins.HandIns(tmp_path / "in")
    receipts = [folder.keep(one, read_report(one)) for one in (first, second, first)]
    assert receipts[0] == receipts[2] != receipts[1]
    kept = [path.read_bytes() for path in (tmp_path / "in").iterdir()]
    assert sorted(kept) == [hand_ins.INERT + first, hand_ins.INERT + second]
    with pytest.raises(hand_ins.Full):
        hand_ins.HandIns(tmp_path / "in").keep(third, read_report(third))


def test_the_room_keeps_only_what_the_questions_allow():
    room = Room(LESSONS)
    for student, choice in ("a", RIGHT), ("a", RIGHT), ("b", "my own words"):
        work = {"prediction/shapes": {"choice": choice}, "record/discs/trials": {"rows": DISCS}}
        room.hear(Record("start_here", student, "A Name", "", work | {"progress": {"shapes": 1}}))
    board = room.board()
    part = board["lessons"][0]["parts"][1]
    assert (part["finished"], sum(dict(part["votes"]).values()), dict(part["votes"])[RIGHT]) == (
        2,
        1,
        1,
    )
    assert "own words" not in json.dumps(board)
    assert "A Name" not in json.dumps(board)
    (discs,) = board["discs"]
    assert len(discs["points"]) == 10
    assert discs["fit"]["curve"] == discs["own"][0] == discs["own"][1]


def test_a_seeded_job_is_done_once_and_passes_on_if_dropped(tmp_path, monkeypatch):
    monkeypatch.setenv("FREXPLORE_JOBS", str(tmp_path))
    runs = []

    def job(seed):
        runs.append(seed)
        yield from (seed, seed + 1)

    first, second, third = (once(job, 1) for _ in range(3))
    assert (next(first), next(second).done, next(third).done) == (1, 0, 0)
    first.close()
    assert (list(second), list(third), list(once(job, 5))) == ([1, 2], [2], [5, 6])
    assert runs == [1, 1, 5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_report_that_was_saved_again_keeps_its_letters(encoding):
    html = report(name="NAME").decode().replace("NAME", "Étudiant 1")
    assert read_report(html.encode(encoding)).name == "Étudiant 1"


def test_a_stray_byte_spoils_no_name():
    html = report(name="NAME").replace(b"NAME", "Étudiant 1".encode())
    assert read_report(b"\xa0" + html).name == "Étudiant 1"


def test_the_gradebook_tells_core_from_optional_and_follows_a_rewording(tmp_path):
    (own := tmp_path / "own").mkdir()
    (own / "00_start_here.toml").write_text("""
        [shapes]
        question = "When?"
        option = [{ text = "Now", why = ".", right = true, was = "At once" }, { text = "Never", why = "." }]
        task = [{ prompt = "Why so?", answer = ".", was = "Why?" }, { prompt = "How?", answer = "." }]
        [by_eye]
        optional = true
        task = [{ prompt = "Which?", answer = "." }]
    """)
    work = {
        "prediction/shapes": {"choice": "At once"},
        "answer/shapes/Why?": {"text": "It is busy eating.", "agrees": True},
        "answer/shapes/How?": {"text": "asdf"},
    }
    book, answers = collect(tmp_path, {"a.html": report(work=work)}, "--lessons", str(own))
    counts = {"predictions_right": 1, "written_answered": 2, "core_tasks": 2, "core_tasks_done": 1}
    counts |= {"core_predictions_made": 1, "optional_tasks": 1, "optional_tasks_done": 0}
    assert book.loc[0, list(counts)].to_dict() == counts
    assert re.search(r"Why so\?</p>\s*<p[^>]*><b>Student 1:</b> It is busy", answers)
    assert "(optional)" in answers
