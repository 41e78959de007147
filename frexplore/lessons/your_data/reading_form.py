"""The questions about a file's columns and rows, and their answers as options of `read_trials`."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from frexplore.experiments import DataError
from frexplore.lessons.your_data.sheets import Answers
from frexplore.reading import ROLES, Sheet, cells, layouts
from frexplore.reading.names import Roles
from frexplore.reading.questions import Alternative
from frexplore.reading.repeats import READINGS
from frexplore.reading.selection import parse_conditions
from frexplore.widgets.workbench import Field

# No header starts with a space, so this cannot be a column.
_NONE = " none"
_TYPED = {
    "prey": "Prey offered, if the same in every trial",
    "time": "Duration, if not in a column",
    "predators": "Predators per trial, if not in a column",
    "replicates": "Trials behind each mean, if not in a column",
}
_PAIRS = ("prey", "eaten", "left")
REPLACED = {
    "no": "No, their number ran down",
    "yes": "Yes, as they were eaten",
    "parasitoid": "No, and parasitised hosts could be attacked again",
}


def reading_options(sheet: Sheet, answers: Answers) -> dict[str, Any]:
    """Return the arguments of `read_trials`. Answers about columns that the sheet lacks are ignored."""
    options: dict[str, Any] = {"replacement": answers.get("replacement") == "yes"}
    for role in ROLES:
        named = [
            answers[key] for key in (role, f"second {role}") if answers.get(key) in sheet.columns
        ]
        if named:
            options[role] = named if len(named) == 2 else named[0]
        elif answers.get(role) == _NONE:
            options[role] = False
        elif answers.get(role) and (members := _replicate_sets(sheet).get(answers[role])):
            options[role] = members
    for role in _TYPED:
        if typed := answers.get(f"typed {role}", "").strip():
            options[role] = cells.parse(typed, "." if "." in typed else ",")
            if not 0 < options[role] < np.inf:
                raise DataError(
                    f"The {ROLES[role]} cannot be “{typed[:40]}”. Enter a number above 0, with no "
                    "unit, or leave it blank."
                )
    if answers.get("controls") in ("yes", "no"):
        options["controls"] = answers["controls"] == "yes"
    elif answers.get("controls") and (marking := _markings(sheet).get(answers["controls"])):
        options["controls"] = marking
    if answers.get("decimal") in (".", ","):
        options["decimal"] = answers["decimal"]
    return options | _row_options(answers)


def answers_for(sheet: Sheet, alternative: Alternative) -> dict[str, str]:
    """Return the answers that choose one reading of a file. This undoes `reading_options`."""
    answers = {"by": alternative.by} if alternative.by else {}
    described: dict[str, Any] = {**_replicate_sets(sheet), **_markings(sheet)}
    for option, value in alternative.options.items():
        if isinstance(value, bool):
            answers[option] = "yes" if value else "no"
        elif isinstance(value, int | float):
            answers[f"typed {option}"] = f"{value:g}"
        elif isinstance(value, str):
            answers[option] = value
        elif keys := [key for key in described if described[key] == value]:
            answers[option] = keys[0]
        else:
            answers |= dict(zip([option, f"second {option}"], value, strict=False))
    return answers


def _row_options(answers: Answers) -> dict[str, Any]:
    options: dict[str, Any] = dict(
        parse_conditions(filter(str.strip, answers.get("where", "").split(";")))
    )
    if skip := answers.get("skip", "").strip():
        options["skip"] = skip
    if answers.get("readings") in READINGS:
        options["readings"] = answers["readings"]
    return options


def _replicate_sets(sheet: Sheet) -> dict[str, list[str]]:
    """Return the columns that could be replicates side by side, by their description."""
    return {
        f"Replicates: {members[0]} to {members[-1]}": members
        for members in layouts.families(sheet).values()
    }


def _markings(sheet: Sheet) -> dict[str, dict[str, str]]:
    """Return the ways in which a word could mark controls, by their description."""
    few = {
        name: values
        for name, column in list(sheet.columns.items())[:30]
        if 1 < len(values := pd.unique(column)) <= 6
    }
    return {
        f"{name} is “{value}”": {name: value}
        for name, values in few.items()
        for value in values
        if not cells.is_number(value) or value == "0" or len(values) <= 3
    }


def column_fields(
    sheet: Sheet, roles: Roles, answers: Answers, doubt: str, others: Collection[str] = ()
) -> list[Field]:
    """Ask about the design and the columns.

    ``doubt`` names the question that must be answered, and ``others`` those that would do instead.
    """
    needed = {doubt, *others}
    sets = {key: key[:80] for key in _replicate_sets(sheet)}
    columns = {name: name[:60] for name in sheet.columns}

    def role_field(role: str) -> Field:
        if role in needed:
            automatic = "Choose one"
        elif answers.get(role) or not roles:
            automatic = "Automatic"
        else:
            automatic = f"Automatic: {' and '.join(roles.get(role, ['none found']))}"
        folded = role not in ("prey", "eaten", *roles, *needed)
        options = {"": automatic, _NONE: "None", **columns}
        if role in ("eaten", "left"):
            options |= sets
        return Field(role, f"Column of {ROLES[role]}", options, folded, role in needed)

    def typed_field(role: str) -> Field:
        is_lacking = role in needed or (role not in roles and role != "replicates")
        return Field(
            f"typed {role}", _TYPED[role], folded=not (is_lacking or answers.get(f"typed {role}"))
        )

    controls = {"": "Automatic", "yes": "Those marked “control”", "no": "None: all had a predator"}
    controls |= {key: key[:80] for key in _markings(sheet)}
    return [
        Field(
            "replacement",
            "Were eaten prey replaced?",
            {"": "Choose one", **REPLACED},
            needed=answers.get("replacement") not in REPLACED,
        ),
        *map(role_field, ROLES),
        *map(typed_field, _TYPED),
        *(
            Field(
                f"second {role}",
                f"Second kind of prey: {ROLES[role]}",
                {"": "Automatic", **columns},
                folded=True,
            )
            for role in _PAIRS
        ),
        Field(
            "controls", "Rows with no predator", controls, doubt != "controls", doubt == "controls"
        ),
        Field(
            "decimal",
            "Decimal mark",
            {"": "Automatic", ".": "point: 1.5", ",": "comma: 1,5"},
            doubt != "decimal",
            doubt == "decimal",
        ),
    ]


def row_fields(sheets: Mapping[str, Sheet], answers: Answers, doubt: str) -> list[Field]:
    """Ask which rows count. These apply before any row is checked."""
    lines = f"{next(iter(sheets))}: 5, 9" if len(sheets) > 1 else "5, 9, 12-14"
    readings = {
        "": "Choose one" if doubt == "readings" else "Automatic",
        "last": "Cumulative: keep the last",
        "independent": "Independent trials: keep all",
    }
    return [
        Field("skip", "Leave out lines", keyboard="text", example=f"such as {lines}"),
        Field("where", "Use only rows where", keyboard="text", example="such as site=A; day!=3"),
        Field(
            "readings",
            "Several readings of one arena",
            readings,
            folded=doubt != "readings" and not answers.get("readings"),
            needed=doubt == "readings",
        ),
    ]
