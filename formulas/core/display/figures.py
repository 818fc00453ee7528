"""Still matplotlib figures, for slides and for notebooks read without a kernel."""

import io
import textwrap
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..declaration.declaration import Declaration
from ..errors import InputError
from ..solving.single import Result
from ..text.blocks import TORNADO_COLOURS, Tornado
from ..text.numbers import number
from . import curves, shading
from .curves import AREA_COLOURS, BLUE, GREY, LINE_COLOURS, VERMILLION


class NotebookFigure(Figure):
    """Shows itself in a notebook. pyplot is not involved, so it shows once and is never leaked."""

    def _repr_png_(self) -> bytes:
        return as_png(self)

    def __repr__(self) -> str:
        return "<Figure>"


def as_png(figure: Figure) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=90, metadata={"Software": None})
    return image.getvalue()


def tornado_figure(formula: Declaration, chart: Tornado, footnote: str, ax: Axes | None) -> Figure:
    (axes,) = _axes(ax, 1)
    labels, *ends = zip(*chart.bars, strict=True)
    for answers, colour, name in zip(ends, TORNADO_COLOURS, ("less", "more"), strict=True):
        moved = np.nan_to_num(np.array(answers) - chart.centre)
        bars = axes.barh(range(len(labels)), moved, 0.7, chart.centre, color=colour, label=name)
        written = [number(x) if x == x else "" for x in answers]
        axes.bar_label(bars, written, padding=2, size="small")
    axes.set_yticks(range(len(labels)), [*map(_plain, labels)])
    axes.invert_yaxis()
    axes.axvline(chart.centre, color=GREY)
    axes.use_sticky_edges = False
    axes.margins(x=0.18)
    _finish(axes, f"{chart.quantity} (now {number(chart.centre)})", "", legend=True)
    _footnote(axes, footnote, own=ax is None)
    return _titled([axes], formula, own=ax is None)


def solution_figure(result: Result, footnote: str, ax: Axes | None, kind: str | None) -> Figure:
    if kind not in (None, "curve", "distributions"):
        raise InputError(f"kind must be 'curve' or 'distributions', but is {kind!r}.")
    wanted = kind == "distributions" or (kind is None and ax is None)
    shapes = shading.distributions(result) if wanted else None
    if kind == "distributions" and shapes is None:
        raise InputError(f"{result.formula.name} has no distribution to draw for these inputs.")
    axes = _axes(ax, 2 if kind is None and shapes is not None else 1)
    if kind != "distributions":
        _draw_curve(axes[0], curves.size_curve(result))
    if shapes is not None:
        _draw_distributions(axes[-1], shapes)
    _footnote(axes[0], footnote, own=ax is None)
    return _titled(axes, result.formula, own=ax is None)


def family_figure(
    formula: Declaration,
    unknown: str,
    inputs: Mapping[str, Any],
    direction: str | None,
    ax: Axes | None,
) -> Figure:
    family = curves.family(formula, unknown, inputs, direction)
    (axes,) = _axes(ax, 1)
    styles = zip(cycle(LINE_COLOURS), cycle(["-", "--", "-.", ":", (0, (6, 1))]))
    for line, label, (colour, dashes) in zip(family.lines, cycle(family.labels or [""]), styles):
        axes.plot(family.x, line, color=colour, linestyle=dashes, label=_plain(label), lw=2)
    if gaps := int(np.isnan(family.lines).sum()):
        axes.set_title(f"{gaps} of {family.lines.size} points have no solution", size="small")
    _finish(axes, family.x_label, family.y_label, legend=bool(family.labels))
    notes = family.notes()
    if noted := [note for note in notes if note]:
        said = f"{len(noted)} of {len(notes)} points have a note, which table() lists. The first: "
        _footnote(axes, said + noted[0], own=ax is None)
    return _titled([axes], formula, own=ax is None)


def _axes(ax: Axes | None, panels: int) -> list[Axes]:
    if ax is None:
        figure = NotebookFigure(figsize=(10 if panels == 2 else 6, 3.6), layout="constrained")
        return list(figure.subplots(1, panels, squeeze=False)[0])
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, but is {type(ax).__name__}.")
    return [ax]


def _titled(axes: list[Axes], formula: Declaration, own: bool) -> Figure:
    # Axes may sit in a subfigure; every one of those shares the canvas of the whole figure.
    figure = axes[0].figure.canvas.figure
    assert isinstance(figure, Figure)
    if own:
        figure.suptitle(_plain(formula.title))
    return figure


def _footnote(ax: Axes, text: str, own: bool) -> None:
    """A figure travels without the answer's notes, so it carries its own."""
    if text and own:
        ax.figure.supxlabel(_plain(textwrap.fill(text, 90)), size="small")
    elif text:
        wrapped = _plain(textwrap.fill(text, 60))
        ax.annotate(wrapped, (0.5, 0), xycoords=ax.xaxis.label, ha="center", va="top", size="small")


def _draw_curve(ax: Axes, curve: curves.SizeCurve) -> None:
    ax.plot(curve.x, curve.y, color=BLUE, lw=2)
    if curve.target is not None:
        ax.axhline(curve.target, color=GREY, ls="--", label=f"target {number(curve.target)}")
    size, achieved = curve.point
    ax.plot(size, achieved, "o", color=VERMILLION, label=f"{number(size)} gives {number(achieved)}")
    ax.set_ylim(0, curve.y_max * 1.02)
    _finish(ax, curve.x_label, curve.y_label, legend=True)


def _draw_distributions(ax: Axes, shapes: shading.Distributions) -> None:
    for name, area in shapes.areas.items():
        opacity = 0.85 if name == "alpha" else 0.5
        ax.fill(area.x, area.y, color=AREA_COLOURS[name], alpha=opacity, lw=0, label=area.label)
    if shapes.alternative is None:
        ax.plot(shapes.x, shapes.null, color=BLUE)
    else:
        ax.plot(shapes.x, shapes.null, color=GREY, ls="--", label="null")
        ax.plot(shapes.x, shapes.alternative, color=BLUE, label="alternative")
    ax.set_ylim(0, shapes.y_max * 1.25)
    _finish(ax, shapes.x_label, "density", legend=False)
    ax.legend(frameon=False, ncols=3, loc="upper center", fontsize="small", columnspacing=1)


def _finish(ax: Axes, x_label: str, y_label: str, legend: bool) -> None:
    ax.set(xlabel=_plain(x_label), ylabel=_plain(y_label))
    ax.spines[["top", "right"]].set_visible(False)
    if legend:
        ax.legend(frameon=False)


def _plain(text: str) -> str:
    """matplotlib reads text between dollar signs as mathematics."""
    return text.replace("$", r"\$")
