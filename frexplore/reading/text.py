"""Delimited text in any usual encoding, with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from frexplore.experiments.checks import DataError
from frexplore.reading.questions import warn

Row = tuple[int, list[str]]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_LINES = 200
_MARKUP = re.compile(r"(?i)\s*<(?:[?!]|html|head|meta|style|body|div|table|\w*:?workbook)|MIME-V")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not marked and data[:400].count(0) > len(data[:400]) / 4:
        marked = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or marked or "utf-8")
    except LookupError:
        raise DataError(f"There is no encoding called {encoding!r}. Try utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        if encoding or marked:
            fault = f"The file is not valid {encoding or marked} at byte {error.start}"
            raise DataError(f"{fault}. Save it again as CSV in UTF-8.") from None
        text = _not_utf8(data, notes)
    text = text.rstrip("\0\x1a")
    if len(re.findall(r"[\x00-\x08]", text[:4000])) > 2:
        raise DataError("This is not a table of text, a workbook or R data. Save it as CSV.")
    return text.replace("\0", "")


def _not_utf8(data: bytes, notes: list[str]) -> str:
    """Decode as Western Windows does: only the stray bytes, if most of the file is UTF-8."""
    # Each byte that is not UTF-8 becomes a surrogate, from U+DC80 up.
    text, stray = data.decode("utf-8", "surrogateescape"), re.compile("[\\udc80-\\udcff]")
    strays = len(stray.findall(text))
    accents = len(re.findall(r"[^\x00-\x7f]", text)) - strays
    if accents <= 2 * strays:
        warn(
            notes,
            "The file is not UTF-8, and was read as Windows Western (cp1252). If letters look "
            "wrong, save it as UTF-8 or give its encoding.",
        )
        return data.decode("cp1252", "replace")
    line = len(re.split(r"\r\n?|\n", stray.split(text, 1)[0]))
    warn(
        notes,
        f"The file is UTF-8 but for a few bytes, the first on line {line}, which were read as "
        "Windows Western (cp1252). Check the letters there.",
    )
    return stray.sub(lambda s: bytes([ord(s[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def rows(text: str) -> Iterator[Row]:
    """Yield each record with the line on which it starts."""
    text = re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", ""))
    if _MARKUP.match(text):
        kind = "a web page (HTML)" if re.search("(?i)<(?:html|t[dh])", text) else "an XML file"
        remedy = "Open it in a spreadsheet program, and save it as xlsx or CSV."
        raise DataError(f"This is {kind}, whatever its name says. {remedy}")
    # A table copied from Markdown may come with its fence. Blanking it keeps the lines' numbers.
    text = re.sub(r"\A```\w*$|^```\s*\Z", "", text, flags=re.MULTILINE)
    if hint := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        text, separator = text[hint.end() - 1 :], hint[1]
    else:
        separator = _separator(text)
    # An apostrophe or a quotation mark in a comment must not open a field.
    text = re.sub(r"(?m)\A(?:#.*\n|\n)+", lambda lines: lines[0].replace('"', ""), text)
    if separator == " ":
        text = re.sub(r"(?m)(?<! ) +$|^ +", "", text)
        # In a table laid out with runs of spaces, a single one is part of a name.
        widths = {len(re.split("  +", line)) for line in text.strip().split("\n", 50)[:50]}
        if len(widths) == 1 and widths != {1}:
            text, separator = re.sub("  +", "\t", text), "\t"
    reader, line = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            is_broken = reader.line_num > line
            if is_broken and any(_swallowed(cell, separator, len(cells)) for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(
            f"Line {line} cannot be read: {error}. Check its quotation marks.", [line]
        ) from None


def _swallowed(cell: str, separator: str, width: int) -> bool:
    """Whether a quoted cell has run on into what look like further rows of the table."""
    later = cell.split("\n")[1:] if separator != " " else []
    return any(one.count(separator) >= max(width - 1, 1) and re.search(r"\d", one) for one in later)


def splits_numbers(text: str) -> bool:
    """Whether the separator may also occur inside a number, as in 1,5 or 1 200."""
    return _separator(text[:20_000].replace("\r", "\n")) in ", "


def _separator(text: str) -> str:
    lines = [line for line in islice(io.StringIO(text), _SAMPLE_LINES) if line[0] != "#"]
    sample = [re.sub(r'"[^"]*"', "x", one[:20_000]).strip(" \n") for one in lines if one.strip()]

    def regularity(separator: str) -> float:
        counts = Counter(
            len(line.split()) - 1 if separator == " " else line.count(separator) for line in sample
        )
        counts.pop(0, None)
        return (counts.total() + max(counts.values(), default=0)) / max(len(sample), 1)

    # Commas and spaces also occur inside numbers and words, so the others win a near tie.
    handicaps = {"\t": 0.5, ";": 0.4, "|": 0.3, ",": 0, " ": -0.9}
    return max(handicaps, key=lambda s: (score := regularity(s)) and score + handicaps[s])
