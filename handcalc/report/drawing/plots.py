"""Curves on two axes, and design charts."""

import math
import textwrap
from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from handcalc.derivation.figures import ChartFigure, Coordinates, InteractionFigure, Label, Plot
from handcalc.report.drawing.sheet import (
    LONGEST_LABEL,
    SIZE,
    SMALL_FONT,
    UP,
    DrawingSheet,
    Formula,
    fan,
    formula_label,
    text_size,
    unit,
)
from handcalc.report.maths.characters import clean
from handcalc.report.maths.printer import MathsPrinter
from handcalc.rounding import figures

MOST_MARKERS = 40
LEAST_TURN = 0.001  # radians; a smaller bend in a region's border is drawn straight
KEY_WIDTH, KEY_LETTERS = 380, 100  # of the list under a chart, in points and in letters
DASHES = ("-", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))


def plot(figure: Plot) -> DrawingSheet:
    sheet = DrawingSheet()
    axes = _axes(sheet, figure, 330, 180)
    axes.grid(color="0.9", linewidth=0.5)
    markers, dashes = cycle("os^Dv<>ph"), cycle(DASHES)
    broken = cycle(((0, (5, 3)), (0, (1.5, 2)), (0, (9, 2, 2, 2))))
    curves = [
        [(float(x), float(y)) for x, y in series.points if math.isfinite(x) and math.isfinite(y)]
        for series in figure.series
    ]
    lines = []
    for number, (series, points) in enumerate(zip(figure.series, curves, strict=True)):
        (line,) = axes.plot([x for x, _ in points], [y for _, y in points], color="0", lw=0.9)
        if series.style == "marked":
            line.set(marker=next(markers), markersize=3.8, markeredgewidth=0.7)
            line.set(markerfacecolor="1" if number % 2 else "0")
            line.set_markevery(1 if series.notes else 1 + len(points) // MOST_MARKERS)
        else:
            line.set_linestyle(next(broken if series.style == "dashed" else dashes))  # type: ignore[arg-type]
        lines.append(line)
    if all(x.is_integer() for points in curves for x, _ in points):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.margins(0.05, 0.1)
    axes.ticklabel_format(useOffset=False)
    named = [
        (line, text)
        for line, s in zip(lines, figure.series, strict=True)
        if (text := _text(s.label))
    ]
    if named:
        handles, labels = zip(*named, strict=True)
        across = max(1, 360 // (44 + max(text_size(label).real for label in labels)))
        columns = math.ceil(len(labels) / math.ceil(len(labels) / across))  # rows of equal length
        below = (0.5, -0.19)
        legend = axes.legend(
            handles, labels, loc="upper center", bbox_to_anchor=below, ncols=columns, frameon=False
        )
        for entry, label in zip(legend.texts, labels, strict=True):
            entry.set_parse_math(isinstance(label, Formula))
    axes.autoscale_view()
    for points in curves:
        sheet.reserve([_on_sheet(axes, point) for point in points])
    for series in figure.series:
        for (x, y), note in zip(series.points, series.notes, strict=False):
            if note and math.isfinite(x) and math.isfinite(y):
                sheet.label(
                    note, [_on_sheet(axes, (x, y))], reach=28, within=axes.bbox, size=SMALL_FONT
                )
    sheet.note("")
    return sheet


def chart(figure: ChartFigure) -> DrawingSheet:
    x, y = np.array(figure.x, dtype=float), np.array(figure.y, dtype=float)
    cells, sheet = np.array(figure.cells), DrawingSheet()
    strip = len(y) == 1  # the regions of one symbol
    axes = _axes(sheet, figure, 330, 45 if strip else 260)
    if strip:
        y, cells = np.linspace(0, 1, 9), cells.repeat(9, axis=0)
        axes.yaxis.set_visible(False)
    if figure.logarithmic:
        axes.set(xscale="log", yscale="linear" if strip else "log")
        for axis, values in [(axes.xaxis, x), (axes.yaxis, y)][: 2 - strip]:
            reach = values.max() / values.min()
            ticks = (1,) if reach > 2000 else (1, 2, 5) if reach > 100 else (1, 2, 3, 4, 6)
            axis.set_major_locator(LogLocator(subs=ticks))
            axis.set_major_formatter(FuncFormatter(lambda value, _: figures(value, 6)))
            axis.set_minor_formatter(NullFormatter())
    axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    middles = []
    for region in np.unique(cells):
        inside = cells == region
        shade, hatch = ("1", "////") if region < 0 else (str(1 - 0.06 * (region % 4)), None)
        area = axes.contourf(x, y, inside * 1.0, levels=[0.5, 2], colors=[shade], hatches=[hatch])
        borders = [_straightened(axes, ring) for ring in area.allsegs[0]]
        area.set_paths([Path.make_compound_path(*borders)])
        area.set(edgecolor="0", linewidth=0.6, antialiased=True)
        for border in borders:
            sheet.reserve([_on_sheet(axes, point) for point in np.asarray(border.vertices)])
        if region >= 0:
            depth = np.asarray(distance_transform_edt(np.pad(inside, 1)))[1:-1, 1:-1]
            rows, columns = np.nonzero(depth >= 0.8 * depth.max())
            order = np.argsort(np.hypot(rows - rows.mean(), columns - columns.mean()))
            chosen = order[:: 1 + len(order) // 6]
            anchors = [_on_sheet(axes, (x[columns[n]], y[rows[n]])) for n in chosen]
            middles.append((figure.labels[region], anchors))
    notes = ["hatched: no formula"] * bool((cells < 0).any())
    if figure.mark:
        mark = _on_sheet(axes, (figure.mark[0], 0.2 if strip else figure.mark[1]))
        if axes.bbox.padded(1).contains(mark.real, mark.imag):
            sheet.disc(mark, 3, "0")
            notes.insert(0, "● this frame")
    narrow = [
        (text, anchors)
        for text, anchors in middles
        if not sheet.label(text, anchors, [0], reach=3, within=axes.bbox, optional=True)
    ]
    for text, anchors in narrow:
        ways = fan(UP, range(0, 360, 15))
        if sheet.label(
            text, anchors[:1], ways, least=15, reach=64, within=axes.bbox, size=SMALL_FONT
        ):
            sheet.disc(anchors[0], 0.6, "0")
    _key(axes, list(zip(figure.labels, figure.legend, strict=False)))
    sheet.note("     ".join(notes))
    return sheet


def interaction(figure: InteractionFigure) -> DrawingSheet:
    sheet = DrawingSheet()
    axes = _axes(sheet, figure, 330, 240)
    points = [point for side in figure.sides for point in side.points]
    right, top = np.max([*points, figure.mark or (0, 0)], axis=0)
    axes.set(xlim=(0, 1.35 * right), ylim=(0, 1.2 * top))
    for side in figure.sides:
        axes.fill(*np.transpose([(0, 0), *side.points]), color="0.93", lw=0.3)
    curves = [np.array([_on_sheet(axes, p) for p in side.points]) for side in figure.sides]
    for curve in curves:
        sheet.line(curve.tolist(), 1.2)
        for corner in curve[[0, -1]]:
            sheet.disc(corner, 1.5, "1")
    if figure.mark:
        sheet.disc(_on_sheet(axes, figure.mark), 3, "0")
    unnamed = []
    for side, curve in zip(figure.sides, curves, strict=True):
        run = np.r_[0, np.cumsum(np.abs(np.diff(curve)))]
        anchors = np.interp(run[-1] * np.array([0.5, 0.35, 0.65]), run, curve).tolist()
        ways = fan(-1j * unit(curve[-1] - curve[0]), (0, 30, -30, 60, -60))  # outwards
        text = f"{side.label}: {side.name}"
        if len(text) > LONGEST_LABEL or not sheet.label(
            text, anchors, ways, reach=48, within=axes.bbox, optional=True
        ):
            sheet.label(side.label, anchors, ways, reach=48, within=axes.bbox)
            unnamed.append((side.label, side.name))
    _key(axes, list(dict.fromkeys(unnamed)))
    sheet.note("● this frame     " * bool(figure.mark) + "shaded: the loads are carried")
    return sheet


def _key(axes: Axes, entries: Sequence[tuple[str, str]]) -> None:
    """What each label stands for, in columns under the axes."""
    if not entries:
        return
    lines = [
        textwrap.fill(clean(f"{label}: {name}"), KEY_LETTERS, subsequent_indent="     ")
        for label, name in entries
    ]
    widest = max(text_size(row, SMALL_FONT).real for line in lines for row in line.split("\n"))
    axes.legend(
        [Line2D([], [], linestyle="none")] * len(lines),
        lines,
        loc="upper center",
        bbox_to_anchor=(0.5, -36 / axes.bbox.height),
        ncols=max(1, int(KEY_WIDTH / (widest + 16))),
        fontsize=SMALL_FONT,
        handlelength=0,
        handletextpad=0,
        frameon=False,
    )


def _axes(
    sheet: DrawingSheet, figure: Plot | ChartFigure | InteractionFigure, width: float, height: float
) -> Axes:
    axes = sheet.figure.add_axes((0.3, 0.4, width / SIZE, height / SIZE))
    for axis, label in ((axes.xaxis, _text(figure.x_label)), (axes.yaxis, _text(figure.y_label))):
        axis.set_label_text(label, parse_math=isinstance(label, Formula))
    return axes


def _text(label: Label) -> str:
    if isinstance(label, str):
        return clean(label)
    return formula_label(MathsPrinter(4, inline=True)(label))


def _straightened(axes: Axes, ring: NDArray[np.float64]) -> Path:
    """A closed border without the points along its straight parts, which keeps files small."""
    steps = np.diff(axes.transData.transform(ring) @ [1, 1j])
    turns = np.abs(np.angle(steps[1:] * steps[:-1].conj())) > LEAST_TURN
    return Path(ring[np.r_[True, turns, True]], closed=True)


def _on_sheet(axes: Axes, point: Coordinates) -> complex:
    return complex(*axes.transData.transform((float(point[0]), float(point[1]))))
