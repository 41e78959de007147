"""Checks that any view must pass."""

import itertools
import re

from frexplore.lessons.cautions import PLAIN
from frexplore.widgets import Choice, Numbers, Text, View
from frexplore.widgets.canvas import figure_of


def check_sensible(shown):
    assert isinstance(shown, View), shown
    assert not re.search(
        r"\b(nan|inf|None)\b",
        " ".join(
            [
                shown.sentence,
                *shown.findings,
                *shown.notes,
                *shown.warnings,
                *shown.caveats,
                shown.formula,
            ]
        ),
    )
    assert len(shown.table)
    figure = figure_of(shown.panels)
    figure.draw_without_rendering()
    for ax in figure.axes:
        assert ax.has_data()
        boxes = [
            (t.get_text(), t.get_window_extent().padded(-1.5)) for t in ax.texts if t.get_text()
        ]
        for (first, one), (second, other) in itertools.combinations(boxes, 2):
            assert not one.overlaps(other), (first, second)
        for text, box in boxes:
            assert figure.bbox.contains(*box.min), text
            assert figure.bbox.contains(*box.max), text


def check_warned(shown, problems):
    """Every problem of a fit behind a view must be in view, as a warning or a caveat."""
    for problem in problems:
        words = " ".join([*shown.warnings, *shown.caveats])
        assert PLAIN.get(problem.tag, problem.plain) in words or problem.plain in words, problem


def pick(control, place):
    if control.is_work or isinstance(control, Numbers | Text):
        return control.default
    if isinstance(control, Choice):
        options = list(control.options)
        # The number of repeats changes the wait, and not what can go wrong.
        return options[
            0 if control.name in ("experiments", "repeats") else round(place * (len(options) - 1))
        ]
    if control.step is None:
        return min(control.low * (control.high / control.low) ** place, control.high)
    steps = round(place * (control.high - control.low) / control.step)
    return min(round(control.low + steps * control.step, 9), control.high)
