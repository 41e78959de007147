"""The widget that shows an explorer."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import traitlets

from frexplore.widgets import downloads
from frexplore.widgets.base import KitWidget, failure, linked
from frexplore.widgets.canvas import Canvas
from frexplore.widgets.goals import Goal, is_met
from frexplore.widgets.jobs import Runner
from frexplore.widgets.recipe import MOST_IN_VIEW, Explorer
from frexplore.widgets.view import Action, Offer, Panel, Progress, View

__all__ = ["MOST_IN_VIEW", "PARTS", "Explorer", "ExplorerWidget"]

PARTS: tuple[str, ...] = ()  # For `script`, which now needs no names.
_SECONDS_BETWEEN_DRAFTS = 0.4
# A view's slow part waits this long, so that it does not compete with a moving slider.
_SECONDS_OF_REST = 0.2
# Views this close together are a drag. A sharp screen gets light pictures until it has ended.
_SECONDS_OF_A_DRAG = 0.4

# A dict holds new settings.
Step = View | Offer | Progress | dict[str, Any]


class ExplorerWidget(KitWidget):
    """Shows an Explorer. ``settings`` and ``work`` are its state, and ``shown`` what is drawn.

    Unless it is wanted ``at_once``, it computes nothing until it is about to be seen. It judges each
    view against the ``goals``, which are named by their prompts.
    """

    kind = traitlets.Unicode("explorer").tag(sync=True)
    recipe = traitlets.Dict().tag(sync=True)
    settings = traitlets.Dict().tag(sync=True)
    # Only the browser writes this, so that it cannot cross with a click's new settings.
    work = traitlets.Dict().tag(sync=True)
    shown = traitlets.Dict().tag(sync=True)
    # Apart from the rest, so that a film plays on while only the plots change.
    film = traitlets.Dict().tag(sync=True)
    job = traitlets.Dict().tag(sync=True)
    complaints = traitlets.List[str]().tag(sync=True)

    def __init__(
        self,
        explorer: Explorer,
        lesson: str = "",
        *,
        at_once: bool = True,
        goals: Mapping[str, Goal] | None = None,
    ) -> None:
        recipe = {
            "name": explorer.name,
            "title": explorer.title,
            "controls": [control.describe() for control in explorer.controls],
            "presets": [[name, explorer.linkable(p)] for name, p in explorer.presets.items()],
        }
        super().__init__(lesson=lesson, recipe=recipe, settings=explorer.linkable({}))
        self.explorer, self.goals = explorer, goals or {}
        self.view: View | Offer | None = None
        self._runner, self._canvases = Runner(), dict[int, Canvas]()
        self._pending = self._sharp = self._opened = self._is_pinned = False
        self._is_wanted = at_once or self._runner.loop is None
        self._drawn_at = self._sent_at = 0.0
        # The settings behind the view in hand, and behind the ghosts.
        self._settings: dict[str, Any] = {}
        self._ghost: dict[str, Any] | None = None
        # What a view's slow part last added.
        self._quick_panels = 0
        self._late_panels: list[Panel] = []
        self._late_findings: list[str] = []
        self.observe(self.refresh, ["settings", "work"])
        self.on_msg(lambda _, message, __: self._runner.soon(lambda: self.receive(message)))
        # A job waits for the page, so that it does not hold up the rest of the notebook.
        if self._runner.loop is None or (at_once and not explorer.is_slow):
            self._update()

    def set(self, **changes: Any) -> None:
        """Change settings by name, as the controls would."""
        self.settings = self.settings | changes

    def refresh(self, _: object = None) -> None:
        """Ask for a redraw. Requests that arrive before it starts are merged into it."""
        if self._is_wanted and not self._pending:
            self._pending = True
            self._runner.soon(self._update)

    def receive(self, message: Mapping[str, Any]) -> None:
        """Act on a message from the page."""
        reply: dict[str, Any] = {}
        try:
            match message:
                case {"type": "open", "query": str(query), "sharp": bool(sharp)}:
                    self._open(query, sharp)
                case {"type": "sharpen"} if not self._sharp:
                    self._sharp = True
                    if isinstance(self.view, View):
                        self.shown = self.shown | self._pictures(self.view)
                case {"type": "forget"}:
                    self._forget()
                case {"type": "near"} if not self._is_wanted:
                    self._is_wanted = True
                    self.refresh()
                case {"type": "cancel"} if self.job:
                    self._runner.cancel()
                    self.job = self.job | {"stopped": True}
                case {"type": "rerun"}:
                    self.refresh()
                case {"type": "accept"}:
                    if offer := self.view.offer if isinstance(self.view, View) else self.view:
                        self._start(self._accept(offer), offer.button)
                case {"type": "act", "button": str(button)} if isinstance(self.view, View):
                    for chosen in self.view.actions:
                        if chosen.button == button:
                            self._start(self._act(chosen), button)
                case {"type": "ghost", "action": str(action)}:
                    self._change_ghosts(action)
                case {"type": "click" | "drag" | "point", "panel": int(place), "x": x, "y": y}:
                    if isinstance(self.view, View) and place < len(self.view.panels):
                        reply = self._touch(message, self.view.panels[place], float(x), float(y))
                case {"type": "download", "kind": str(kind), "asker": asker}:
                    if isinstance(self.view, View) and kind in downloads.FORMATS:
                        file = {
                            "name": f"{self.explorer.name}.{kind}",
                            "mime": downloads.FORMATS[kind],
                        }
                        self.send(file | {"asker": asker}, [downloads.export(self.view, kind)])
        except Exception as error:
            self._fail(error)
        if "ticket" in message:
            # It follows any redraw, so that a page which waits for it never builds up a queue.
            self._runner.soon(lambda: self.send(reply | {"ticket": message["ticket"]}))

    def _touch(
        self, message: Mapping[str, Any], panel: Panel, across: float, up: float
    ) -> dict[str, Any]:
        """Read, click or drag at a place in a panel's image."""
        canvas = self._canvases[message["panel"]]
        if message["type"] == "point":
            return canvas.read(panel, across, up)
        if message["type"] == "drag":
            act = panel.handles[message["handle"]].move
            across, up = canvas.clip(across, up)
        elif panel.click and canvas.locate(across, up):
            act = panel.click
            self._change_ghosts("leave")
        else:
            return {}
        if point := canvas.locate(across, up):
            controls = {control.name: control for control in self.explorer.controls}
            self.set(**{name: controls[name].nearest(v) for name, v in act(*point).items()})
        return {}

    def _change_ghosts(self, action: str) -> None:
        """Act on "leave", "pin", "unpin" or "clear". With no ghosts, the present curves are pinned."""
        if not isinstance(self.view, View):
            return
        is_showing = any(canvas.has_ghosts for canvas in self._canvases.values())
        if action == "clear":
            self._ghost = None
            for canvas in self._canvases.values():
                canvas.clear_ghosts()
        elif not self._is_pinned and (action == "leave" or (action == "pin" and not is_showing)):
            self._ghost = self.shown.get("settings")
            for canvas in self._canvases.values():
                canvas.leave_ghosts()
        if action != "leave":
            self._is_pinned = action == "pin"
            # The view may belong to earlier settings, so only its pictures are renewed.
            self.shown = self.shown | self._pictures(self.view)

    def _open(self, query: str, sharp: bool) -> None:
        if self._opened:
            return
        self._opened, self._sharp = True, sharp
        if given := linked(query, self.explorer.name):
            self.settings = self.explorer.linkable(given)
            self.complaints = self.explorer.read(given)[1]
        if sharp or self.view is None:
            self.refresh()

    def _forget(self) -> None:
        """Drop what the last student left. The next one's page then opens as a new page does."""
        self._runner.cancel()
        self.view = self._ghost = None
        self._opened = self._is_pinned = self._is_wanted = False
        self._canvases.clear()
        self.job = {}

    def _update(self) -> None:
        self._pending = False
        self._runner.cancel()
        try:
            if complaints := self.explorer.read(self.settings)[1]:
                self.settings, self.complaints = self.explorer.linkable(self.settings), complaints
                return
            self._settings, damage = self.explorer.read(self.settings | self.work)
            if damage:
                self.complaints = damage
            if self.explorer.is_slow:
                self._start(self.explorer.function(**self._settings), "Working")
            else:
                self._report(self.explorer.function(**self._settings))
        except Exception as error:
            self._fail(error)

    def _accept(self, offer: Offer) -> Iterator[Step]:
        offer.action()
        result = self.explorer.function(**self._settings)
        yield from result if self.explorer.is_slow else [result]

    def _act(self, action: Action) -> Iterator[Step]:
        yield action.settings()

    def _start(self, steps: Iterator[Step], doing: str) -> None:
        self.job = {"done": 0, "doing": doing, "stale": True}
        self._drawn_at = 0.0
        self._runner.start(steps, self._report, self._fail)

    def _report(self, step: Step) -> None:
        if isinstance(step, dict):
            self.set(**step)
            # The settings may be as they were, and the job must end all the same.
            self.refresh()
            return
        if isinstance(step, View) and step.later:
            self._show_quick_part(step)
            self._runner.start(step.later(), self._report, self._fail, _SECONDS_OF_REST)
            return
        with self.hold_sync():
            if not isinstance(step, Progress):
                self._show(step)
                if isinstance(step, View) and self._quick_panels:
                    self._late_panels = list(step.panels[self._quick_panels :])
                    self._late_findings = list(step.findings)
                self.job = {}
                return
            stale = self.job.get("stale", False)
            if step.view and time.monotonic() - self._drawn_at > _SECONDS_BETWEEN_DRAFTS:
                self._show(step.view, draft=True)
                stale = False
            self.job = {"done": step.done, "doing": step.doing, "stale": stale}

    def _show_quick_part(self, view: View) -> None:
        """Show it with the last slow part, so that the page keeps its shape under a slider."""
        self._quick_panels = len(view.panels)
        panels = [*view.panels, *self._late_panels]
        with self.hold_sync():
            self._show(replace(view, panels=panels, findings=self._late_findings), draft=True)
            self.job = {"done": 0, "doing": "Filling in the rest", "stale": False}
        self._drawn_at = 0.0

    def _show(self, view: View | Offer, draft: bool = False) -> None:
        if isinstance(view, Offer):
            self.shown, self.film = {"sentence": view.sentence, "offer": view.button}, {}
        else:
            self.shown = self._describe(view, draft)
            self.film = view.film.describe() if view.film else {}
        self.view, self._drawn_at = view, time.monotonic()

    def _describe(self, view: View, draft: bool) -> dict[str, Any]:
        values = {**self._settings, **view.measures}
        return self._pictures(view) | {
            "settings": {name: self._settings[name] for name in self.settings},
            "titles": [panel.axes.get("title", "") for panel in view.panels],
            "sentence": view.sentence,
            "clickable": [panel.click is not None for panel in view.panels],
            "tracks": [list(panel.tracks) for panel in view.panels],
            "formula": view.formula,
            "goals": [
                [ask, not draft and is_met(goal, values)] for ask, goal in self.goals.items()
            ],
            "onward": view.onward,
            "warnings": list(view.warnings),
            "caveats": list(view.caveats),
            "notes": list(filter(None, [*view.notes, view.credit])),
            "credit": view.credit,
            "offer": view.offer and view.offer.button,
            "code": view.code,
            "table_button": view.table_button,
            "draft": draft,
            "findings": list(view.findings),
            "behind_from": self._quick_panels if view.later else None,
            "sliders": {
                name: [slider.describe() for slider in sliders]
                for name, sliders in view.sliders.items()
            },
            "actions": [[action.button, action.beside] for action in view.actions],
        }

    def _pictures(self, view: View) -> dict[str, Any]:
        pairs = [
            (panel, self._canvases.setdefault(place, Canvas()))
            for place, panel in enumerate(view.panels)
        ]
        now = time.monotonic()
        is_light = (
            bool(self._runner.loop) and self._sharp and now - self._sent_at < _SECONDS_OF_A_DRAG
        )
        self._sent_at = now
        for place, (panel, canvas) in enumerate(pairs):
            is_behind = view.later and place >= self._quick_panels
            if not (is_behind and canvas.is_showing(panel, self._sharp)):
                canvas.draw(panel, self._sharp)
        if is_light:
            self._runner.later(_SECONDS_OF_A_DRAG, lambda: self._sharpen_if_resting(now))
        return {
            "frames": [canvas.frame(is_light) for _, canvas in pairs],
            "geometry": [canvas.geometry() for _, canvas in pairs],
            "handles": [
                [[one.label, *canvas.place(one.x, one.y)] for one in panel.handles]
                for panel, canvas in pairs
            ],
            "ghost": self._ghost if any(canvas.has_ghosts for _, canvas in pairs) else None,
            "can_pin": any(panel.ghosts and canvas.has_curves for panel, canvas in pairs),
            "pinned": self._is_pinned,
        }

    def _sharpen_if_resting(self, since: float) -> None:
        if self._sent_at == since and isinstance(self.view, View):
            frames = [self._canvases[place].frame() for place in range(len(self.view.panels))]
            self.shown = self.shown | {"frames": frames}

    def _fail(self, error: Exception) -> None:
        sentence = failure(error, "Press Reset to carry on.")
        with self.hold_sync():
            self.shown, self.job = self.shown | {"error": sentence}, {}
