"""The playground's curve under a slider, and all its views. Run `python -m benchmarks.playground`."""

import itertools
from dataclasses import replace
from typing import Any

from benchmarks.timing import cpu_seconds, header, report
from frexplore.lessons.playground import flexibility
from frexplore.lessons.playground.page import explorer
from frexplore.lessons.start_here import shapes
from frexplore.widgets import ExplorerWidget, View

THREE_PARAMETERS: dict[str, dict[str, Any]] = {
    "H3R": {"model": "H3R"},
    "H3R, prey not replaced": {"model": "H3R", "replaced": "no"},
    "a typed formula": {"model": "typed", "formula": "a*N^2/(s + N + a*h*N^2)"},
    "the same, prey not replaced": {
        "model": "typed",
        "formula": "a*N^2/(s + N + a*h*N^2)",
        "replaced": "no",
    },
}


def quick_part(**settings: Any) -> View:
    return replace(explorer.function(**settings), later=None)


def all_views(settings: dict[str, Any]) -> float:
    """Time a newly chosen model, beside the usual second one, with nothing cached or yet drawn."""
    every = settings | {"show": "all"}

    def work() -> None:
        flexibility.measure.cache_clear()
        widget = ExplorerWidget(
            replace(explorer, function=lambda **usual: explorer.function(**usual | every))
        )
        assert len(widget.shown["frames"]) == 5

    return cpu_seconds(work, 3)


def main() -> None:
    header()
    moves = itertools.cycle([0.11, 0.12, 0.13, 0.14])
    lesson, quick = (
        ExplorerWidget(shapes.explorer),
        ExplorerWidget(replace(explorer, function=quick_part)),
    )
    baseline = cpu_seconds(lambda: lesson.set(h=next(moves)), 40)
    moved = cpu_seconds(lambda: quick.set(values=f"h:{next(moves)}"), 40)
    report("A slider's move, against Start here's", moved, baseline, ratio=1)
    first = cpu_seconds(lambda: ExplorerWidget(shapes.explorer))
    for name, settings in THREE_PARAMETERS.items():
        report(f"All views of {name}, against Start here's first", all_views(settings), first, 1.5)


if __name__ == "__main__":
    main()
