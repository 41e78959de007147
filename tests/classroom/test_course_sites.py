"""Whose a file is, and what survives a course site."""

import base64
import json
import re
import textwrap
import zipfile
from io import BytesIO

import pandas as pd
import pytest

from frexplore.classroom.record import NotARecord, read_report
from frexplore.classroom.senders import names_differ, sender_of
from tests.classroom.test_collect import DISCS, collect, report

ATTEMPT = "attempt_2026-10-01-10-00-00"
CLEANED = "<h1>Lab report: Start here</h1><p>Answers</p>"


def rows(tmp_path, files):
    """Return the gradebook as the text that was written."""
    collect(tmp_path, files)
    return pd.read_csv(tmp_path / "book.csv", dtype=str, keep_default_na=False)


def zipped(files):
    with zipfile.ZipFile(content := BytesIO(), "w") as archive:
        for name, inner in files.items():
            archive.writestr(name, inner)
    return content.getvalue()


@pytest.mark.parametrize(
    ("path", "name", "number"),
    [
        ("studenta_101_9001_lab-report-start_here-A-1.html", "studenta", "101"),
        ("week 1/étudiant_b_LATE_102_9002_my_12_3456_file.html", "étudiant_b", "102"),
        ("e\u0301tudiant_102_9002_work.zip/other_5_6789_x.html", "étudiant", "102"),
        ("bio_210_301_lab/studenta_101_9001_x.html", "studenta", "101"),
        ("studenta_101_9001_unpacked/x.html", "studenta", "101"),
        (f"lab-report-one_s1_{ATTEMPT}_x.html", "", "s1"),
        ("group_2_103_9003_x.html", "group_2", "103"),
        ("studenta_101_text.html", "studenta", "101"),
        ("studenta101_question_77_9001_x.html", "studenta", "101"),
        ("LATE_anon_aB3xZ_9001_x.html", "", "aB3xZ"),
        ("Student É_55_assignsubmission_file/lab-report (1).html", "Student É", "55"),
        ("Group 1-Student A_56_assignsubmission_file_\\x.html", "Group 1-Student A", "56"),
        ("Student A_57_assignsubmission_file_a_1_234_b.html", "Student A", "57"),
        ("Default group_assignsubmission_file/x.html", "Default group", ""),
        (f"Lab 1_student_f_{ATTEMPT}_x.html", "", "student_f"),
        (f"Lab_1_s0042_{ATTEMPT}.txt", "", "s0042"),
        ("123-4567 - Student A-B - Oct 1, 2026 1159 PM - a - b.html", "Student A-B", "123"),
        ("124-4567 - Pair 1 - Student A - 1 October 2026 2359/x.html", "Pair 1 - Student A", "124"),
    ],
)
def test_a_sites_naming(path, name, number):
    sender = sender_of(path)
    assert (sender.name, sender.number, sender.is_late) == (name, number, "LATE" in path)


@pytest.mark.parametrize(
    "path",
    [
        "start_here-student_101_9001_a-0123456789ab.html",
        "lab-report-start_here-a_101_9001_b.html",
        "report_2026_10_01_final.html",
        "report_1_10_2026_final.html",
        "report_20261001_101500_final.html",
        "bio_101_2026_reports/a.html",
        "lab_1_2_final.html",
        "lab_1_text.html",
        "my_first_attempt_2.html",
        "2026-2027 - Ecology - Oct 2026/a.html",
    ],
)
def test_an_ordinary_name_has_no_sender(path):
    assert not sender_of(path).key


@pytest.mark.parametrize(
    ("own", "sites", "differ"),
    [
        ("É", "Student É", False),
        ("Étudiant Un", "unetudiant", False),
        ("First Middle Last", "lastfirst", False),
        ("F. Last", "Last, First", False),
        ("", "studenta", False),
        ("Student D", "studenta", True),
        ("Student D", "Student A", True),
    ],
)
def test_names_differ_only_plainly(own, sites, differ):
    assert names_differ(own, sites) == differ


def test_every_student_whom_a_site_names_has_one_row(tmp_path):
    joint = report("def", "Pair 2", work={"record/discs/trials": {"rows": DISCS}})
    book = rows(
        tmp_path,
        {
            "studenta_101_9001_r.html": report("abc", ""),
            "studenta_101_9005_photo.png": "picture",
            "studentb_LATE_102_9002_r.html": report("abc", "", work={"seen/shapes": True}),
            "studentc_103_9003_r.html": joint,
            "studentd_104_9004_r.zip": zipped({"r.html": joint}),
            f"Lab_one_f_f_{ATTEMPT}.txt": "Name: Student F (f_f)\r\nAssignment: Lab_one",
            f"Lab_one_f_f_{ATTEMPT}_a.pdf": "%PDF",
            f"Lab_one_f_f_{ATTEMPT}_r.html": CLEANED,
            f"Lab_one_g_f_{ATTEMPT}.txt": "Name: Student G (g_f)",
            f"Lab_one_g_f_{ATTEMPT}_r.html": report("g", ""),
            f"Lab_one_h_{ATTEMPT}.txt": "Name: =H (h)",
            "index.html": "<title>Submissions</title>",
        },
    ).set_index("site_number")
    assert list(book.student.items()) == [
        ("g_f", "Student G"),
        ("101", "studenta"),
        ("102", "studentb"),
        ("103", "Pair 2"),
        ("104", "Pair 2"),
        ("f_f", "Student F"),
        ("h", "'=H"),
    ]
    assert book.goals_met.tolist() == book.mysteries_abandoned.tolist() == ["0"] * 5 + [""] * 2
    assert book.remark["g_f"] == ""
    assert re.fullmatch("Same browser .* studenta_101_9001_r.html; .* late", book.remark["102"])
    assert re.fullmatch("Joint report with studentd.*; .* says “studentc”", book.remark["103"])
    assert "may have cleaned" in book.remark["f_f"]
    assert len(pd.read_csv(tmp_path / "book-discs.csv")) == len(DISCS)


def test_a_resubmission_replaces_and_a_groups_members_do_not(tmp_path):
    site = {
        "studenta_101_9001_r.html": report("old", "Student A"),
        "studenta_101_9002_r-1.html": report("new", "A", made="2"),
        "studenta_101_9003_r-2.html": CLEANED,
        "studente_105_9005_r.zip": zipped({"r.html": report("e", "Student E")}),
        "Pair_7_assignsubmission_file/b.html": report("b", "Student B"),
        "Pair_7_assignsubmission_file/c.html": report("c", "Student C"),
    }
    book = rows(tmp_path, {"site.zip": zipped(site), "e.html": report("e", "Student E", made="3")})
    assert book[["student", "site_number", "made"]].to_numpy().tolist() == [
        ["A", "101", "2"],
        ["Student B", "7", "1"],
        ["Student C", "7", "1"],
        ["Student E", "105", "3"],
    ]
    assert re.search("open that too; .*r-2.html could not be marked", book.remark[0])


def test_accents_survive_a_zip_that_does_not_declare_them(tmp_path):
    site = zipped({"XX_5_assignsubmission_file/r.html": CLEANED})
    book = rows(tmp_path, {"site.zip": site.replace(b"XX_5", "É_5".encode())})
    assert book.student.tolist() == ["É"]


def test_a_zip_within_a_zip_may_be_larger_than_any_one_report(tmp_path):
    site = zipped({"video.bin": bytes(30_000_000), "A_5_assignsubmission_file/r.html": CLEANED})
    assert len(site) > 30_000_000
    assert rows(tmp_path, {"site.zip": site}).student.tolist() == ["A"]


def test_numbers_tell_namesakes_apart_and_every_remark_is_kept(tmp_path):
    impossible = {"record/discs/trials": {"rows": [5]}}
    book = rows(
        tmp_path,
        {
            "a.html": report(number="007", formerly=["Student 9", 5], work=impossible),
            "b.html": report(number="008", formerly="odd"),
            "c.html": report(made="0"),
        },
    )
    assert book.student_number.tolist() == ["007", "008"]
    assert book.remark[0].split("; ") == [
        "Same browser or loaded report as b.html",
        "Same name as b.html",
        "This work was saved before under “Student 9”",
        "The game could not have given its disc counts",
    ]


def block(name):
    data = {"format": 1, "lesson": "start_here", "name": name, "work": {"x": "~~~~~~"}}
    code = base64.b64encode(json.dumps(data, ensure_ascii=False).encode()).decode()
    return f"<p>FREXPLORE-RECORD-BEGIN {code} FREXPLORE-RECORD-END</p>"


@pytest.mark.parametrize(
    "clean",
    [
        lambda html: html.replace("+", "&#43;").replace("=", "&equals;"),
        lambda html: "<br />\r\n&nbsp;".join(textwrap.wrap(html, 17)),
        lambda html: f'{html}<script id="frexplore-record"> </script>',
        lambda html: f'{html}<script id="frexplore-record">{{&quot;format&quot;}}</script>',
    ],
)
def test_the_last_visible_copy_survives_cleaning(clean):
    assert {"+", "="} <= set(own := block("Student É1"))
    assert read_report((CLEANED + block("Typed") + clean(own)).encode()).name == "Student É1"


def test_the_script_comes_first_and_a_typed_copy_never_stands_in():
    assert read_report(report() + block("Copy").encode()).name == "Student 1"
    with pytest.raises(NotARecord, match="cut short"):
        read_report((block("Typed") + block("Own")[:-30]).encode())
