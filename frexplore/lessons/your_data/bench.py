"""The steps from a visitor's file to its report."""

from collections.abc import Iterator, Mapping
from itertools import starmap
from typing import Any

import numpy as np
import pandas as pd

import frexplore as fx
from frexplore._common import listing
from frexplore.analysis import exports
from frexplore.experiments.checks import Caution
from frexplore.lessons import panels
from frexplore.lessons.your_data import examples, results
from frexplore.lessons.your_data.analysis_form import formula_field, group_fields
from frexplore.lessons.your_data.reading_form import (
    REPLACED,
    answers_for,
    column_fields,
    reading_options,
    row_fields,
)
from frexplore.lessons.your_data.sheets import Answers, all_columns, open_sheets
from frexplore.reading import MOST_BYTES, ROLES, Ambiguity, Sheet, pool
from frexplore.reading.names import about_hosts, quoted
from frexplore.widgets.workbench import Block, Form, Report, Upload, Workbench

_PREVIEW = 5


def work(upload: Upload, answers: Answers) -> Iterator[Form | Report]:
    sheets, fields, sheet_option = open_sheets(upload, answers)
    if not sheets:
        yield Form(fields, [Block(warnings=["A file holds several tables. Choose one above."])])
        return
    sheet, top = all_columns(sheets), _preview(sheets)
    is_confirmed = answers.get("replacement") in REPLACED
    try:
        options = reading_options(sheet, answers)
        reading = pool(sheets, **options)
    except fx.DataError as error:
        doubt, others = "", []
        if isinstance(error, Ambiguity):
            doubt, others = error.option, [option for option, _ in error.others]
        fields += column_fields(sheet, {}, answers, doubt, others)
        fields += row_fields(sheets, answers, doubt)
        yield Form(fields, [Block(warnings=[_complaint(error)]), *_readings(sheet, error), top])
        return
    fields += column_fields(sheet, reading.roles, answers, "")
    fields += row_fields(sheets, answers, "")
    more, where, choices = group_fields(reading, answers)
    mistake = ""
    if reading.trials.prey_types == 1:
        box, formula, mistake = formula_field(answers)
        more, choices = [*more, box], choices | formula
    notes = reading.trials.notes
    worries = [mistake] if mistake else []
    worries += [note for note in notes if isinstance(note, Caution)]
    if not is_confirmed:
        why = "It changes every estimate, and no file shows it."
        worries.append(
            f"Say whether eaten prey were replaced. {why} {about_hosts(sheet.columns)}".strip()
        )
    plain = [note for note in notes if note not in worries]
    blocks = [Block("What was read", warnings=worries, notes=plain), top]
    if not is_confirmed:
        blocks.append(Block(panels=[panels.fit_panel(reading.trials, None, "Your trials")]))
    yield Form([*fields, *more], blocks)
    if mistake or not is_confirmed:
        return
    if answers["replacement"] == "parasitoid":
        choices["depletion"] = "parasitoid"
    analysis = fx.analyse(
        reading.trials.where(**where) if where else reading.trials,
        progress=upload.progress,
        **choices,
    )
    options |= sheet_option
    script = exports.script(_source(upload), options, where, choices)
    chosen = [*options.items(), *where.items(), *choices.items()]
    settings = [
        f"Data: {upload.description}",
        notes[0],
        f"prey {'' if options['replacement'] else 'not '}replaced",
        *(f"{name}: {value}" for name, value in chosen if name != "replacement"),
        *worries,
    ]
    yield Report(
        results.blocks(analysis, reading.time_unit), settings, results.files(analysis, script)
    )


def _preview(sheets: Mapping[str, Sheet]) -> Block:
    name, sheet = next(iter(sheets.items()))
    table = pd.DataFrame({n: column[:_PREVIEW] for n, column in list(sheet.columns.items())[:30]})
    table.insert(0, "Line", sheet.lines[:_PREVIEW], allow_duplicates=True)
    heading = f"The first {len(table)} of {len(sheet.lines):,} rows"
    return Block(f"{heading} of {name}" if len(sheets) > 1 else heading, table=table)


def _readings(sheet: Sheet, error: fx.DataError) -> Iterator[Block]:
    """Show each way of reading the file, with a button that chooses it."""
    alternatives = error.alternatives if isinstance(error, Ambiguity) else []
    for number, one in enumerate((one for one in alternatives if one.account), 1):
        yield Block(
            f"Reading {number}: {listing(starmap(_in_words, one.options.items()))}",
            notes=one.account,
            button=f"Use reading {number}",
            answers=answers_for(sheet, one),
        )


def _in_words(option: str, value: Any) -> str:
    if option == "readings":
        return "keep the last of each arena" if value == "last" else "keep every row"
    if isinstance(value, bool):
        return "they are controls" if value else "all had a predator"
    if isinstance(value, dict):
        return f"controls have {quoted(value.values())} in {quoted(value)}"
    shown = f"{value:g}" if isinstance(value, int | float) else quoted(np.ravel(value))
    return f"{shown} as the {ROLES.get(option, 'decimal mark')}"


def _complaint(error: fx.DataError) -> str:
    if isinstance(error, Ambiguity):
        boxes = "one of the marked boxes" if error.others else "the marked box"
        return f"{error.doubt}. Choose a reading below, or answer in {boxes} above."
    if error.advice:
        return f"{error.plain} {error.advice.when}, say so above."
    return error.plain


def _source(upload: Upload) -> Any:
    """Return what the script gives to `read_trials`: the files' names, or the pasted text."""
    if upload.parts:
        return [part.name for part in upload.parts]
    return upload.name or upload.data.decode("utf-8", "replace")


bench = Workbench(
    "your_data",
    "Analyse your trials",
    work,
    {
        "Reed frogs": examples.reed_frogs,
        "Two habitats": examples.two_habitats,
        "Rivals": examples.rivals,
    },
    MOST_BYTES,
)
