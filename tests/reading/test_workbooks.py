import io
import zipfile
from datetime import datetime, time, timedelta

import openpyxl
import pytest
import xlwt

import frexplore as fx

ROWS = [["prey", "eaten", "duration"], [5, 2, timedelta(hours=24)], [10, 4, timedelta(hours=1.5)]]


def read(source, **options):
    return fx.read_trials(source, replacement=False, **options)


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(rows=ROWS):
    book = openpyxl.Workbook()
    for sheet in book.active, book.create_sheet("Macros"):
        for row in rows:
            sheet.append(row)
    book["Macros"].sheet_state = "veryHidden"
    book.active.row_dimensions[3].hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()


def strict():
    archive = zipfile.ZipFile(io.BytesIO(xlsx()))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for kind in "spreadsheetml", "officeDocument":
        old, new = f"schemas.openxmlformats.org/{kind}/2006/", f"purl.oclc.org/ooxml/{kind}/"
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return zipped(parts)


def xls():
    book, hours = xlwt.Workbook(), xlwt.easyxf(num_format_str="[h]:mm:ss")
    for sheet in book.add_sheet("Trials"), book.add_sheet("Macros"):
        for line, row in enumerate(ROWS):
            for place, cell in enumerate(row):
                if isinstance(cell, timedelta):
                    sheet.write(line, place, cell / timedelta(days=1), hours)
                else:
                    sheet.write(line, place, cell)
        sheet.row(2).hidden = True
    sheet.visibility = 2
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(more=""):
    def row(prey, eaten, duration, extra=""):
        numbers = "".join(
            f'<t:table-cell o:value-type="float" o:value="{n}"/>' for n in (prey, eaten)
        )
        return (
            f'<t:table-row {extra}>{numbers}<t:table-cell o:value-type="time" '
            f'o:time-value="{duration}"/><t:table-cell t:number-columns-repeated="16000"/></t:table-row>'
        )

    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in [("o", "office"), ("t", "table"), ("x", "text")]
    )
    header = "".join(f"<t:table-cell><x:p>{name}</x:p></t:table-cell>" for name in ROWS[0])
    body = row(5, 2, "PT24H00M00S") + row(10, 4, "PT01H30M00S", 't:visibility="filter"') + more
    padding = '<t:table-row t:number-rows-repeated="1048573"><t:table-cell/></t:table-row>'
    table = f'<t:table t:name="A"><t:table-row>{header}</t:table-row>{body}{padding}</t:table>'
    return zipped({"content.xml": f"<o:document-content {spaces}>{table}</o:document-content>"})


@pytest.mark.parametrize("make", [xlsx, strict, xls, ods])
def test_every_kind_of_workbook_with_long_durations_and_hidden_parts(make):
    trials = read(make())
    assert (trials.eaten.tolist(), trials.time.tolist()) == ([2, 4], [24, 1.5])
    assert any("hidden" in note and "line 3" in note for note in trials.notes)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("prey,eaten,Duration (min)\n5,2,10:30\n", 10.5),
        ("prey,eaten,time_min\n5,2,1:10:30\n", 70.5),
        ("prey,eaten,Duration (s)\n5,2,1:30\n", 90),
        ("prey,eaten,Duration (mm:ss)\n5,2,75:30\n", 75.5),
        ("prey,eaten,Duration (h)\n5,2,10:30\n", 10.5),
        (xlsx([["prey", "eaten", "Duration (min)"], [5, 2, time(10, 30)]]), 10.5),
        (xlsx([["prey", "eaten", "Duration (min)"], [5, 2, time(0, 10, 30)]]), 10.5),
    ],
    ids=range(7),
)
def test_a_clock_is_read_in_its_headers_unit(source, expected):
    trials = read(source)
    assert trials.time.tolist() == [expected]
    assert f"as {expected:g} " in " ".join(trials.notes)


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NV", "#¡VALOR!", "Err:502"])
def test_an_error_is_never_a_zero(error):
    cell = '<t:table-cell o:value-type="float" o:value="{}"><x:p>{}</x:p></t:table-cell>'
    row = f"<t:table-row>{cell.format(20, 20)}{cell.format(0, error)}</t:table-row>"
    for source in ods(row), f"prey,eaten\n5,2\n10,4\n20,{error}\n":
        trials = read(source)
        assert trials.eaten.tolist() == [2, 4]
        assert "Left out, because “eaten” is missing: line 4." in trials.notes


@pytest.mark.parametrize("space", ["<x:s/>", "<x:line-break/>", "<x:span><x:tab/></x:span>"])
def test_spaces_in_an_ods_header(space):
    content = zipfile.ZipFile(io.BytesIO(ods())).read("content.xml").decode()
    trials = read(zipped({"content.xml": content.replace(">prey<", f">prey{space}offered<")}))
    assert trials.notes[0].startswith("Took “prey offered”")


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
def test_a_day_or_more_formatted_as_a_time(epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    for row in ROWS[0], [5, 2, 1.5]:
        book.active.append(row)
    book.active["C2"].number_format = "h:mm"
    book.save(file := io.BytesIO())
    assert read(file.getvalue()).time.tolist() == [36]


def test_workbooks_that_cannot_be_read_say_why():
    cell = '<t:table-cell o:value-type="float" o:value="1" t:number-columns-repeated="{}"/>'
    run = '<t:table-row t:number-rows-repeated="{}">' + cell + "</t:table-row>"
    for source, message in [
        (xlsx([["prey", "x", "eaten"], [5, 2, "=A2-B2"]]), "line 2. Open the workbook"),
        (zipped({"Index/Document.iwa": "x"}), "Export To"),
        (ods(run.format(1, 10**9)), "500 columns"),
        (ods(run.format(10**9, 2)), "rows"),
        (xls()[:700], "damaged"),
        (zipped({"content.xml": "x", "META-INF/manifest.xml": "<m:encryption-data/>"}), "password"),
        (b"<html><table><tr><td>prey</td></tr></table>\n", "web page .* save it as xlsx"),
        (b'<?xml version="1.0"?>\n<Workbook/>\n', "XML file.* save it as xlsx"),
    ]:
        with pytest.raises(fx.DataError, match=message):
            read(source)
