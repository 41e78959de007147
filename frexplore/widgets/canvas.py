"""Turning panels into images, quickly enough to follow a slider."""

from base64 import b64encode
from collections.abc import Sequence
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from PIL import Image

from frexplore.widgets.lettering import Lettering
from frexplore.widgets.marks import Mark, is_curve, reading
from frexplore.widgets.view import Panel

WIDTH, HEIGHT = 4.6, 3.7  # Inches; at 100 dots per inch, also the size on the page.
_BOTTOM, _TOP = 0.135, 0.085
_FRAME = "#4a565e"


def _add_axes(figure: Figure, panel: Panel, place: int = 0, of: int = 1) -> Axes:
    ax = figure.add_axes((0, _BOTTOM, 1, 1 - _BOTTOM - _TOP))
    settings = dict(panel.axes)
    ax.set_title(settings.pop("title", ""), loc="left", size=11, weight="bold", color="#1d2a32")
    # Scales go first because they reset the ticks, and limits last because ticks widen them.
    for key in sorted(settings, key=lambda key: key.endswith("lim") - key.endswith("scale")):
        ax.set(**{key: settings[key]})
    ax.minorticks_off()
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines["left"].set_visible(len(ax.get_yticks()) > 0)
    ax.spines["bottom"].set_visible(len(ax.get_xticks()) + len(ax.get_yticks()) > 0)
    ax.spines[:].set_color(_FRAME)
    ax.tick_params(color=_FRAME, labelsize=10)
    for axis in ax.xaxis, ax.yaxis:
        axis.label.set_fontsize(10.5)
    labels = ax.yaxis.get_tightbbox()
    left = 0.025 + max(-labels.x0 / (WIDTH * figure.dpi) if labels else 0, 0.015)
    ax.set_position(
        ((place + left) / of, _BOTTOM, (1 - left - panel.margin) / of, 1 - _BOTTOM - _TOP)
    )
    return ax


def _with_palette(image: Image.Image) -> bytes:
    """Return a PNG. A plot has few colours, so this is a quarter of the size of a JPEG."""
    pixels = np.frombuffer(image.tobytes(), np.uint32)
    # Leaving out the white paper, which is most of a plot, is quicker and keeps it exactly white.
    inked = np.flatnonzero(pixels != 0xFFFFFFFF)
    ink = Image.frombytes("RGB", (len(inked), 1), pixels[inked].tobytes(), "raw", "RGBX")
    ink = ink.quantize(255, Image.Quantize.FASTOCTREE)
    indices = np.zeros(len(pixels), np.uint8)
    indices[inked] = np.asarray(ink)[0] + 1
    result, file = Image.frombytes("P", image.size, indices.tobytes()), BytesIO()
    result.putpalette([255, 255, 255, *(ink.getpalette() or [])[: 3 * 255]])
    result.save(file, "PNG", compress_level=1)
    return file.getvalue()


class Canvas:
    """Draws a panel's axes once, and each frame's contents on a copy of them."""

    def __init__(self) -> None:
        self._key: Any = None
        self._panel: Panel | None = None
        self._frames: dict[bool, str] = {}
        self._lines: list[Line2D] = []
        self._ghosts: list[Mark] = []
        self._ghost_axes: dict[str, Any] = {}
        self.has_ghosts = False

    def render(self, panel: Panel, sharp: bool = False) -> bytes:
        """Return a JPEG, at twice the resolution for a ``sharp`` screen."""
        self.draw(panel, sharp)
        file = BytesIO()
        self._image.save(file, "JPEG", quality=88 if sharp else 96, subsampling=0)
        return file.getvalue()

    def frame(self, light: bool = False) -> str:
        """Return the last image as a PNG in base 64, at the page's own resolution if ``light``."""
        is_shrunk = light and self._key[2]
        if is_shrunk not in self._frames:
            image = self._image.reduce(2) if is_shrunk else self._image
            self._frames[is_shrunk] = b64encode(_with_palette(image)).decode()
        return self._frames[is_shrunk]

    def is_showing(self, panel: Panel, sharp: bool) -> bool:
        return self._panel is panel and self._key[2] == sharp

    def draw(self, panel: Panel, sharp: bool = False) -> None:
        """Make a panel the last image, at twice the resolution for a ``sharp`` screen."""
        if self._key != (key := (panel.axes, panel.margin, sharp)):
            figure = Figure((WIDTH, HEIGHT), dpi=200 if sharp else 100, facecolor="white")
            self._agg, self._ax = FigureCanvasAgg(figure), _add_axes(figure, panel)
            self._agg.draw()
            self._background = self._agg.copy_from_bbox(figure.bbox)
            self._lettering = Lettering(self._agg.get_renderer())
            self._still, self._key = set(self._ax.get_children()), key
        self._agg.restore_region(self._background)
        try:
            panel.draw(self._ax)
            self._lines = list(self._ax.lines)
            self._draw_ghosts(panel)
            for artist in sorted(self._added(), key=lambda artist: artist.get_zorder()):
                if type(artist) is Text:
                    self._lettering.draw(artist)
                else:
                    self._ax.draw_artist(artist)
        finally:
            for artist in self._added():
                artist.remove()
            self._ax.containers.clear()
        size, pixels = self._agg.get_width_height(), self._agg.buffer_rgba()
        self._image = Image.frombuffer("RGBX", size, bytes(pixels), "raw", "RGBX", 0, 1)
        self._panel, self._frames = panel, {}

    @property
    def has_curves(self) -> bool:
        return any(map(is_curve, self._lines))

    def leave_ghosts(self) -> None:
        """Keep the last image's curves, to be drawn faintly wherever later ones differ."""
        if self._key:
            self._ghosts = [Mark.of(line, self._ax) for line in self._lines if is_curve(line)]
            self._ghost_axes = self._key[0] | {"title": ""}

    def clear_ghosts(self) -> None:
        self._ghosts = []

    def _draw_ghosts(self, panel: Panel) -> None:
        self.has_ghosts = False
        # On other axes the old curves would mean something else.
        if not (self._ghosts and panel.ghosts and self._ghost_axes == panel.axes | {"title": ""}):
            return
        marks = self._marks()
        for ghost in self._ghosts:
            if not any(ghost.lies_on(mark) for mark in marks):
                line = Line2D(*ghost.points.T, alpha=0.22, zorder=1.9, **ghost.look)
                line.set_transform(self._ax.transAxes)
                self._ax.add_artist(line)
                self.has_ghosts = True

    def _marks(self) -> list[Mark]:
        return [Mark.of(line, self._ax) for line in self._lines]

    def read(self, panel: Panel, across: float, up: float) -> dict[str, Any]:
        """Return words for a place in the last image, and the place that they are about."""
        if (point := self.locate(across, up)) is None:
            return {}
        if panel.read:
            return {"lines": panel.read(*point).splitlines(), "at": [across, up]}
        to_axes = self._ax.figure.transFigure - self._ax.transAxes
        lines, place = reading(self._ax, self._marks(), *to_axes.transform((across, up)))
        return {"lines": lines, "at": to_axes.inverted().transform(place).tolist()}

    def place(self, x: float, y: float) -> list[float]:
        """Convert the axes' units to the nearest place on them, as shares of the image's sides."""
        shares = (self._ax.transData - self._ax.figure.transFigure).transform((x, y))
        return self.clip(*np.nan_to_num(shares))

    def clip(self, across: float, up: float) -> list[float]:
        """Return the nearest place that is on the axes."""
        box = self._ax.get_position().padded(-1e-9)
        return np.clip([across, up], box.min, box.max).tolist()

    def geometry(self) -> dict[str, Any]:
        """Return where the last image's axes lie, as shares of its sides, and their limits."""
        ax = self._ax
        return {
            "box": np.round(ax.get_position().extents, 4).tolist(),
            "x": [float(limit) for limit in ax.get_xlim()],
            "y": [float(limit) for limit in ax.get_ylim()],
        }

    def locate(self, across: float, up: float) -> tuple[float, float] | None:
        """Convert a place in the last image, as shares of its sides, to the axes' units."""
        pixel = self._ax.figure.transFigure.transform((across, up))
        if not self._ax.bbox.contains(*pixel):
            return None
        x, y = self._ax.transData.inverted().transform(pixel)
        return float(x), float(y)

    def _added(self) -> list[Any]:
        return [artist for artist in self._ax.get_children() if artist not in self._still]


def figure_of(panels: Sequence[Panel]) -> Figure:
    """Lay panels side by side in a figure of their own."""
    figure = Figure((WIDTH * len(panels), HEIGHT), facecolor="white")
    for place, panel in enumerate(panels):
        panel.draw(_add_axes(figure, panel, place, len(panels)))
    return figure
