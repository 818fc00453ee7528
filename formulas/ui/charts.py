"""The live bqplot charts. Their marks are made once and updated in place."""

from typing import Any

import bqplot
import ipywidgets as widgets
import numpy as np

from ..core.display import curves, shading
from ..core.display.curves import AREA_COLOURS, GREY, LINE_COLOURS, SKY, VERMILLION
from ..core.numeric.cells import Cells
from ..core.text.document import escape
from ..core.text.numbers import number

# Between the palette's two blues: it shows on both the light and the dark theme.
CURVE = "#2b93ce"
DASHES = ("solid", "dashed", "dotted", "dash_dotted")
_NOTHING = np.array([])


class Chart(widgets.VBox):
    """A figure under a one-line legend."""

    def __init__(self, height: int = 205, left: int = 55) -> None:
        self.x, self.y = bqplot.LinearScale(), bqplot.LinearScale(min=0)
        style: dict[str, Any] = {"grid_lines": "none", "tick_style": {"font-size": 12}}
        self.x_axis = bqplot.Axis(scale=self.x, label_offset="34px", num_ticks=None, **style)
        self.y_axis = bqplot.Axis(scale=self.y, side="left", label_offset=f"{left - 15}px", **style)
        self.figure = bqplot.Figure(
            axes=[self.x_axis, self.y_axis],
            fig_margin={"top": 8, "bottom": 42, "left": left, "right": 18},
            padding_y=0,
            min_aspect_ratio=0.01,
            max_aspect_ratio=100,
            display_toolbar=False,
            layout={"width": "auto", "height": f"{height}px"},
        )
        self.legend = widgets.HTML()
        self.legend.add_class("ssf-legend")
        layout = {"flex": "1 1 0", "min_width": "250px", "justify_content": "flex-end"}
        super().__init__([self.legend, self.figure], layout=layout)

    def _line(self, colour: str, **style: Any) -> bqplot.Lines:
        line = bqplot.Lines(scales={"x": self.x, "y": self.y}, colors=[colour], **style)
        self.figure.marks = [*self.figure.marks, line]
        return line

    def _frame(self, x: Cells, y_range: tuple[float, float], x_label: str, y_label: str) -> None:
        for scale, axis, (low, high), label in (
            (self.x, self.x_axis, (x[0], x[-1]), x_label),
            (self.y, self.y_axis, y_range, y_label),
        ):
            with scale.hold_sync():
                scale.min, scale.max = float(low), float(high)
            with axis.hold_sync():
                axis.label, axis.tick_format = label, "~g"
                axis.tick_values = curves.round_steps(low, high, 6)

    def clear(self, message: str = "") -> None:
        self.legend.value = escape(message)
        for mark in self.figure.marks:
            _move(mark, _NOTHING, _NOTHING)


class SizeChart(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.target = self._line(GREY, line_style="dashed", stroke_width=1.5)
        self.curve = self._line(CURVE, stroke_width=3)
        self.point = self._line(VERMILLION, marker="circle", marker_size=110)

    def draw(self, curve: curves.SizeCurve) -> None:
        y_label = curve.y_label.partition(" (")[0]
        self._frame(curve.x, (0, 1.03 * curve.y_max), curve.x_label, y_label)
        _move(self.curve, curve.x, curve.y)
        size, achieved = curve.point
        _move(self.point, [size, size], [achieved, achieved])
        keys = [_key("●", VERMILLION, f"{number(size)} gives {number(achieved)}")]
        if curve.target is None:
            _move(self.target, _NOTHING, _NOTHING)
        else:
            _move(self.target, curve.x[[0, -1]], [curve.target] * 2)
            keys.append(_key("╌╌", GREY, f"target {number(curve.target)}"))
        self.legend.value = " ".join(keys)


class DistributionChart(Chart):
    def __init__(self) -> None:
        super().__init__(left=12)
        self.y_axis.visible = False
        self.areas = {
            name: self._line(
                colour,
                fill="inside",
                fill_colors=[colour],
                fill_opacities=[0.95 if name == "alpha" else 0.65],
                stroke_width=0,
            )
            for name, colour in AREA_COLOURS.items()
        }
        self.null = self._line(GREY, line_style="dashed")
        self.alternative = self._line(CURVE)

    def draw(self, shapes: shading.Distributions | None) -> None:
        self.x_axis.visible = shapes is not None
        if shapes is None:
            self.clear("There is no distribution to draw here.")
            return
        self._frame(shapes.x, (0, shapes.y_max), shapes.x_label, "")
        _move(self.null, shapes.x, shapes.null)
        keys = []
        for name, mark in self.areas.items():
            area = shapes.areas.get(name)
            _move(mark, *((_NOTHING, _NOTHING) if area is None else (area.x, area.y)))
            keys += [] if area is None else [_key("■", AREA_COLOURS[name], area.label)]
        if shapes.alternative is None:
            _move(self.alternative, _NOTHING, _NOTHING)
        else:
            _move(self.alternative, shapes.x, shapes.alternative)
            keys[:0] = [_key("╌╌", GREY, "null"), _key("━", SKY, "alternative"), "<br>"]
        self.legend.value = " ".join(keys)


class FamilyChart(Chart):
    def __init__(self) -> None:
        super().__init__(height=320, left=65)
        self.lines = [
            self._line(colour, line_style=DASHES[place % len(DASHES)], stroke_width=3)
            for place, colour in enumerate(LINE_COLOURS)
        ]
        self.point = self._line(GREY, marker="circle", marker_size=110)

    def draw(self, family: curves.Family, now: tuple[float, float]) -> None:
        found = np.append(family.lines[np.isfinite(family.lines)], now[1])
        low, high = min(found.min(), 0), max(found.max(), 0)
        # n runs off to infinity near no effect, and would flatten everything else.
        if abs(now[1]) > 1:
            low, high = max(low, -6 * abs(now[1])), min(high, 6 * abs(now[1]))
        self._frame(family.x, (1.03 * low, 1.03 * high or 1), family.x_label, family.y_label)
        for place, line in enumerate(self.lines):
            drawn = place < len(family.lines)
            _move(line, *((family.x, family.lines[place]) if drawn else (_NOTHING, _NOTHING)))
        _move(self.point, [now[0]] * 2, [now[1]] * 2)
        strokes = ("━━", "╍╍", "┅┅", "╍·") * 2
        keys = map(_key, strokes, LINE_COLOURS, family.labels)
        gaps = "Gaps have no solution." if np.isnan(family.lines).any() else ""
        self.legend.value = " ".join([*keys, _key("●", GREY, "your setting"), gaps])


def _move(mark: bqplot.Lines, x: Cells, y: Cells) -> None:
    with mark.hold_sync():
        mark.x, mark.y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)


def _key(glyph: str, colour: str, label: str) -> str:
    return f'<span class="ssf-key"><b style="color:{colour}">{glyph}</b> {escape(label)}</span>'
