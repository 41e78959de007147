"""A page that takes a visitor's file, asks about it, and reports on it.

The file stays in this widget's memory. It is never written to disk or shared between widgets.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import pandas as pd
import traitlets

from frexplore.widgets.base import KitWidget, failure, linked
from frexplore.widgets.canvas import Canvas
from frexplore.widgets.jobs import Runner
from frexplore.widgets.view import Panel

_MOST_LETTERS = 1500


@dataclass(frozen=True, eq=False)
class Upload:
    """A file, or pasted text if it has no ``name``. ``memo`` is for results worth keeping with it.

    Several files that were chosen together are the ``parts`` of one upload, which has no data.
    """

    name: str
    data: bytes
    description: str
    memo: dict[Any, Any] = field(default_factory=dict)
    parts: Sequence["Upload"] = ()
    # Tells the visitor which step of the work on it has begun.
    progress: Callable[[str], object] = lambda step: None


@dataclass(frozen=True)
class Field:
    """A question with ``options`` by value, or else a box to type in. A ``needed`` one stands out."""

    name: str
    label: str
    options: Mapping[str, str] | None = None
    folded: bool = False
    needed: bool = False
    # Whether a phone offers letters as well as digits, and the example shown in an empty box.
    keyboard: str = "decimal"
    example: str = ""


@dataclass(frozen=True)
class Block:
    """A part of the page, shown in the order of these attributes.

    A press of its ``button`` gives several ``answers`` at once.
    """

    heading: str = ""
    sentence: str = ""
    panels: Sequence[Panel] = ()
    table: pd.DataFrame | None = None
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    button: str = ""
    answers: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Form:
    fields: Sequence[Field]
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    """Results, the choices behind them in words, and files by button as (name, maker)."""

    blocks: Sequence[Block]
    settings: Sequence[str]
    files: Mapping[str, tuple[str, Callable[[], bytes]]]


@dataclass(frozen=True)
class Workbench:
    """The recipe. ``function`` takes an upload and the answers so far.

    It yields a Form, and then a Report if nothing is left to ask. An error before the Form rejects
    the upload. ``presets`` make examples, each with its answers; the page opens on the first.
    """

    name: str
    title: str
    function: Callable[[Upload, Mapping[str, str]], Iterator[Form | Report]]
    presets: Mapping[str, Callable[[], tuple[Upload, dict[str, str]]]]
    most_bytes: int


class WorkbenchWidget(KitWidget):
    """Shows a Workbench. A failure changes only ``status``, so earlier work stays in place."""

    kind = traitlets.Unicode("workbench").tag(sync=True)
    recipe = traitlets.Dict().tag(sync=True)
    form = traitlets.Dict().tag(sync=True)
    report = traitlets.Dict().tag(sync=True)
    status = traitlets.Dict().tag(sync=True)

    def __init__(self, bench: Workbench, lesson: str = "") -> None:
        recipe = {
            "name": bench.name,
            "title": bench.title,
            "examples": list(bench.presets),
            "most_bytes": bench.most_bytes,
        }
        super().__init__(lesson=lesson, recipe=recipe, status={"busy": True})
        self.bench, self._runner, self._sharp = bench, Runner(), False
        self._upload: Upload | None = None
        self._answers: dict[str, str] = {}
        self._report: Report | None = None
        self._is_current = False
        self.on_msg(
            lambda _, message, buffers: self._runner.soon(lambda: self.receive(message, buffers))
        )

    def receive(self, message: Mapping[str, Any], buffers: Sequence[Any] = ()) -> None:
        """Act on a message from the page."""
        try:
            match message:
                case {"type": "open", "sharp": bool(sharp)} if self._upload is None:
                    self._sharp = sharp
                    self._start(*self._opening(str(message.get("query", ""))))
                case {"type": "forget"}:
                    self._upload = self._report = None
                case {"type": "example", "name": str(name)} if name in self.bench.presets:
                    self._start(*self.bench.presets[name]())
                case {"type": "upload", "name": str(name)}:
                    self._start(
                        Upload(name[:200], b"".join(buffers), name[:200] or "the pasted cells"), {}
                    )
                case {"type": "upload", "names": list(names)}:
                    self._start(_together(names, buffers), {})
                case {"type": "answer", "name": str(name), "value": str(value)} if self._upload:
                    self._answer(self._upload, {name: value})
                case {"type": "answer", "answers": dict(answers)} if self._upload:
                    self._answer(self._upload, {str(k): str(v) for k, v in answers.items()})
                case {"type": "download", "kind": str(kind), "asker": asker} if self._report:
                    name, make = self._report.files[kind]
                    self.send(
                        {"name": name, "mime": "application/octet-stream", "asker": asker}, [make()]
                    )
        except Exception as error:
            self._rest(failed=failure(error, "Please try again."))

    def _answer(self, upload: Upload, answers: Mapping[str, str]) -> None:
        self._answers = {**self._answers, **answers}
        self._is_current = False
        self._start(upload, self._answers)

    def _opening(self, query: str) -> tuple[Upload, dict[str, str]]:
        """Return the ``cells`` and answers that the page's link carries, or else an example."""
        answers = linked(query, self.bench.name)
        if cells := answers.pop("cells", ""):
            return Upload("", cells.encode(), "the trials in this page's link"), answers
        return next(iter(self.bench.presets.values()))()

    def _say(self, step: str) -> None:
        self.status = {"busy": True, "step": step}

    def _rest(self, **trouble: str) -> None:
        self.status = {"current": self._is_current, **trouble}

    def _start(self, upload: Upload, answers: dict[str, str]) -> None:
        def steps() -> Iterator[Form | Report | None]:
            yield from self.bench.function(replace(upload, progress=self._say), answers)
            yield None

        def show(step: Form | Report | None) -> None:
            if step is None:
                self._rest()
                return
            shown = {"source": upload.description, "blocks": [self._drawn(b) for b in step.blocks]}
            if isinstance(step, Form):
                self._upload, self._answers, self._is_current = upload, answers, False
                self.form = shown | {"fields": [_described(one, answers) for one in step.fields]}
            else:
                self._report, self._is_current = step, True
                self.report = shown | {
                    "settings": list(step.settings),
                    "downloads": list(step.files),
                }

        def fail(error: Exception) -> None:
            sentence = failure(error, "Try other choices, or save the file again as CSV.")
            if upload is self._upload:
                self._rest(failed=sentence)
            else:
                self._rest(refused=f"Could not read {upload.description}. {sentence}")

        self.status = {"busy": True}
        self._runner.start(steps(), show, fail)

    def _frame(self, panel: Panel) -> str:
        canvas = Canvas()
        canvas.draw(panel, self._sharp)
        return canvas.frame()

    def _drawn(self, block: Block) -> dict[str, Any]:
        def clipped(texts: Sequence[str]) -> list[str]:
            return [t if len(t) <= _MOST_LETTERS else f"{t[:_MOST_LETTERS]}…" for t in texts]

        table = block.table
        return {
            "heading": block.heading,
            "sentence": block.sentence,
            "frames": [self._frame(panel) for panel in block.panels],
            "titles": [panel.axes.get("title", "") for panel in block.panels],
            "table": None
            if table is None
            else {
                "columns": list(map(str, table.columns)),
                "rows": table.map(_cell).to_numpy().tolist(),
            },
            "warnings": clipped(block.warnings),
            "notes": clipped(block.notes),
            "button": block.button,
            "answers": dict(block.answers),
        }


def _together(names: Sequence[str], buffers: Sequence[Any]) -> Upload:
    parts = [
        Upload(name[:200], bytes(data), name[:200])
        for name, data in zip(names, buffers, strict=True)
    ]
    return Upload("", b"", ", ".join(part.name for part in parts), parts=parts)


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)[:80]
    text = f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:.4g}"
    return "–" if text == "nan" else text.replace("inf", "∞").replace("-", "−")


def _described(one: Field, answers: Mapping[str, str]) -> dict[str, Any]:
    value = answers.get(one.name, "")
    if one.options is None:
        return asdict(one) | {"value": value}
    return asdict(one) | {
        "options": list(one.options.items()),
        "value": value if value in one.options else "",
    }
