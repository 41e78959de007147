"""Stamping labels from a cache, since matplotlib spends half of a frame rasterising their text."""

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

_MOST_STAMPS = 200


class Lettering:
    """Draws plain labels on one renderer, rasterising each distinct label once."""

    def __init__(self, renderer: RendererAgg) -> None:
        self._renderer = renderer
        self._stamps: dict[object, tuple[np.ndarray, int, int]] = {}

    def draw(self, label: Text) -> None:
        """Draw a label at the nearest whole pixel. The label itself is used up."""
        x, y = label.get_transform().transform(label.get_position())
        if not label.get_text().strip() or not np.isfinite([x, y]).all():
            return
        key = (
            label.get_text(),
            to_rgba(label.get_color(), label.get_alpha()),
            hash(label.get_fontproperties()),
            label.get_horizontalalignment(),
            label.get_verticalalignment(),
            label.get_rotation(),
            label.get_bbox_patch() is None,
        )
        if key not in self._stamps:
            if len(self._stamps) == _MOST_STAMPS:
                del self._stamps[next(iter(self._stamps))]
            self._stamps[key] = self._rasterise(label)
        pixels, right, up = self._stamps[key]
        self._renderer.draw_image(self._renderer.new_gc(), round(x) + right, round(y) + up, pixels)

    def _rasterise(self, label: Text) -> tuple[np.ndarray, int, int]:
        """Return the label's pixels, and the offset of their corner from its anchor."""
        label.set(transform=IdentityTransform(), position=(0, 0))
        box = label.get_window_extent(self._renderer).padded(3)
        right, up = int(box.x0), int(box.y0)
        scratch = RendererAgg(int(box.width) + 1, int(box.height) + 1, self._renderer.dpi)
        label.set_position((-right, -up))
        label.draw(scratch)
        return np.array(scratch.buffer_rgba())[::-1].copy(), right, up
