"""The sheets of xlsx, xls and ods workbooks, in one form."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from typing import Any
from xml.etree import ElementTree

from frexplore.experiments.checks import DataError
from frexplore.reading import limits
from frexplore.reading.cells import UNCALCULATED

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MOST_LINES = 1_048_576
# Strict xlsx differs from the usual kind in the names of its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_FORMULA_ALONE = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f\b[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ISO_UNITS = {"D": "days", "H": "hours", "M": "minutes", "S": "seconds"}
_PASSWORD = "This workbook has a password. Save a copy without one."
_MANIFEST = "META-INF/manifest.xml"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


@dataclass
class Page:
    """A sheet's rows from line 1, its hidden lines, and (column, last line) of merges by first line."""

    rows: Iterable[Sequence[object]]
    hidden: set[int] = field(default_factory=set)
    merges: dict[int, list[tuple[int, int]]] = field(default_factory=dict)


# A sheet is unpacked only when it is called for.
Pages = dict[str, Callable[[], Page]]


@contextmanager
def opened(data: bytes) -> Iterator[Pages]:
    """Give the sheets by name, less the "very hidden" ones, which only macros can show."""
    if data.startswith(XLS_MARK):
        yield _xls_pages(data)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        limits.check_size(size, limits.MOST_UNPACKED, "bytes once unpacked")
        parts = archive.namelist()
        if any(part.endswith((".iwa", "Index.zip")) for part in parts):
            raise DataError("This is an Apple Numbers file. Use File > Export To > Excel or CSV.")
        if "xl/workbook.bin" in parts:
            raise DataError("This is a binary workbook (xlsb). Save it as xlsx or CSV.")
        if _MANIFEST in parts and b"encryption-data" in archive.read(_MANIFEST):
            raise DataError(_PASSWORD)
        if "content.xml" in parts:
            yield _ods_pages(archive)
            return
        import openpyxl

        file = _transitional(archive) or io.BytesIO(data)
        with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state != "veryHidden"]
            yield {sheet.title: partial(_xlsx_page, archive, sheet) for sheet in shown}


def _transitional(archive: zipfile.ZipFile) -> io.BytesIO | None:
    """Rewrite a strict workbook as the usual kind, which is the only one that openpyxl reads."""
    if "_rels/.rels" not in archive.namelist() or not _STRICT.search(archive.read("_rels/.rels")):
        return None
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for part in archive.namelist():
            usual = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(part))
            copy.writestr(part, usual)
    return file


def _xlsx_page(archive: zipfile.ZipFile, sheet: Any) -> Page:
    from openpyxl.utils import column_index_from_string

    def place(letters: bytes) -> int:
        return int(column_index_from_string(letters.decode())) - 1

    # Read-only openpyxl tells nothing of merges, hidden rows or formulas that lack a value.
    xml = archive.read(sheet._worksheet_path)
    uncalculated: dict[int, list[int]] = {}
    for letters, line in _FORMULA_ALONE.findall(xml) if b"<f" in xml else []:
        uncalculated.setdefault(int(line), []).append(place(letters))

    def rows() -> Iterator[Sequence[object]]:
        sheet.reset_dimensions()  # Some programs record them wrongly.
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            row = list(values)
            for column in uncalculated.get(line, []):
                row[column] = UNCALCULATED
            yield row

    page = Page(rows())
    hidden = re.findall(rb'<row (?=[^>]*hidden="(?:1|true)")[^>]*?\br="(\d+)"', xml)
    page.hidden.update(map(int, hidden))
    for letters, first, last in re.findall(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"', xml):
        page.merges.setdefault(int(first), []).append((place(letters), int(last)))
    return page


def _xls_pages(data: bytes) -> Pages:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise DataError(_PASSWORD)
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            # Dates and durations are both counts of days, and no trial lasts a year.
            if cell.value < 366:
                return timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def page_of(sheet: Any) -> Page:
        page = Page([value(cell) for cell in row] for row in sheet.get_rows())
        page.hidden.update(place + 1 for place, row in sheet.rowinfo_map.items() if row.hidden)
        for above, last, column, _ in sheet.merged_cells:
            page.merges.setdefault(above + 1, []).append((column, last))
        return page

    return {one.name: partial(page_of, one) for one in book.sheets() if one.visibility != 2}


def _ods_pages(archive: zipfile.ZipFile) -> Pages:
    # Read here because ods can repeat a cell a billion times in a few bytes. The libraries expand
    # such runs before any limit can be checked.
    pages: Pages = {}
    rows: list[list[object]] = []
    page, line, cells_made = Page(rows), 1, 0
    with archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{_TABLE}table-row":
                end = line + max(int(element.get(f"{_TABLE}number-rows-repeated", 1)), 1)
                # Programs pad a sheet with a million empty rows, which are never made.
                if cells := _ods_cells(element, line, page):
                    cells_made += len(cells) + end - len(rows)
                    limits.check_size(end - 1, MOST_LINES, "rows, empty ones included")
                    limits.check_size(cells_made, limits.MOST_CELLS, "cells")
                    rows += [[]] * (line - 1 - len(rows)) + [cells] * (end - line)
                    if element.get(f"{_TABLE}visibility", "visible") != "visible":
                        page.hidden.update(range(line, end))
                line = end
                element.clear()
            elif element.tag == f"{_TABLE}table":
                pages[element.get(f"{_TABLE}name", "")] = partial(replace, page)
                page, line = Page(rows := []), 1
    return pages


def _ods_cells(row: ElementTree.Element, line: int, page: Page) -> list[object]:
    """Return a row's values, and tell the page which of them are merged downwards."""
    cells: list[object] = []
    place = 0
    for cell in row:
        width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (value := _ods_value(cell)) != "":
            limits.check_size(place + width, limits.MOST_COLUMNS, "columns")
            cells += [""] * (place - len(cells)) + [value] * width
            if span := cell.get(f"{_TABLE}number-rows-spanned"):
                page.merges.setdefault(line, []).append((place, line + int(span) - 1))
        place += width
    return cells


def _ods_value(cell: ElementTree.Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    text = " ".join(map(_ods_text, paragraphs))
    # Excel saves an error as the number 0, and only the text tells.
    if kind != "string" and ("error" in cell.attrib.values() or re.match("#[^#]|Err:", text)):
        return "#N/A"
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "time":
        parts = re.findall(r"([\d.]+)([DHMS])", cell.attrib[f"{_OFFICE}time-value"])
        return timedelta(**{_ISO_UNITS[unit]: float(amount) for amount, unit in parts})
    if kind in ("date", "boolean"):
        return cell.attrib[f"{_OFFICE}{kind}-value"]
    if cell.get(f"{_TABLE}formula") and not kind and not paragraphs:
        return UNCALCULATED
    return text or cell.get(f"{_OFFICE}string-value", "")


def _ods_text(element: ElementTree.Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_ods_text(one) + (one.tail or "") for one in element)
