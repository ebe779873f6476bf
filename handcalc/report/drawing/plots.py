"""Curves on two axes, and design charts."""

import math
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from scipy.ndimage import distance_transform_edt

from handcalc.derivation.figures import ChartFigure, Plot, Point
from handcalc.report.characters import clean
from handcalc.report.drawing.sheet import AROUND, SIZE, SMALL_FONT, Sheet

MOST_MARKERS = 40
DASHES = ("-", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))


def plot(figure: Plot) -> Sheet:
    sheet = Sheet()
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
        (line, clean(s.label)) for line, s in zip(lines, figure.series, strict=True) if s.label
    ]
    if named:
        columns = max(1, min(4, 64 // (8 + max(len(label) for _, label in named))))
        handles, labels = zip(*named, strict=True)
        below = (0.5, -0.19)
        axes.legend(
            handles, labels, loc="upper center", bbox_to_anchor=below, ncols=columns, frameon=False
        )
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


def chart(figure: ChartFigure) -> Sheet:
    x, y = np.array(figure.x, dtype=float), np.array(figure.y, dtype=float)
    cells, sheet = np.array(figure.cells), Sheet()
    strip = len(y) == 1  # the regions of one symbol
    axes = _axes(sheet, figure, 330, 45 if strip else 260)
    if strip:
        y, cells = np.linspace(0, 1, 9), cells.repeat(9, axis=0)
        axes.set_yticks([])
    if figure.logarithmic:
        axes.set(xscale="log", yscale="linear" if strip else "log")
        for axis, values in [(axes.xaxis, x), (axes.yaxis, y)][: 2 - strip]:
            wide = values.max() > 2000 * values.min()
            axis.set_major_locator(LogLocator(subs=(1,) if wide else (1, 2, 5)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
    axes.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    middles = []
    for region in np.unique(cells):
        inside = cells == region
        shade, hatch = ("1", "////") if region < 0 else (str(1 - 0.06 * (region % 4)), None)
        axes.contourf(x, y, inside * 1.0, levels=[0.5, 2], colors=[shade], hatches=[hatch])
        if not inside.all():
            outline = axes.contour(x, y, inside * 1.0, levels=[0.5], colors="0", linewidths=0.6)
            for border in outline.allsegs[0]:
                sheet.reserve([complex(*point) for point in axes.transData.transform(border)])
        if region >= 0:
            depth = np.asarray(distance_transform_edt(np.pad(inside, 1)))[1:-1, 1:-1]
            rows, columns = np.nonzero(depth >= 0.8 * depth.max())
            order = np.argsort(np.hypot(rows - rows.mean(), columns - columns.mean()))
            chosen = order[:: 1 + len(order) // 6]
            anchors = [_on_sheet(axes, (x[columns[n]], y[rows[n]])) for n in chosen]
            middles.append((figure.labels[region], anchors))
    notes = ["Hatched: no formula."] * bool((cells < 0).any())
    if figure.mark:
        mark = _on_sheet(axes, (figure.mark[0], 0.2 if strip else figure.mark[1]))
        if axes.bbox.padded(1).contains(mark.real, mark.imag):
            sheet.disc(mark, 3, "0")
            notes.insert(0, "● this frame.")
    narrow = [
        (text, anchors)
        for text, anchors in middles
        if not sheet.label(text, anchors, [0], reach=3, within=axes.bbox, optional=True)
    ]
    for text, anchors in narrow:
        if sheet.label(
            text, anchors[:1], AROUND, least=15, reach=36, within=axes.bbox, size=SMALL_FONT
        ):
            sheet.disc(anchors[0], 0.6, "0")
    sheet.note(" ".join(notes))
    return sheet


def _axes(sheet: Sheet, figure: Plot | ChartFigure, width: float, height: float) -> Axes:
    axes = sheet.figure.add_axes((0.3, 0.4, width / SIZE, height / SIZE))
    axes.set(xlabel=clean(figure.x_label), ylabel=clean(figure.y_label))
    return axes


def _on_sheet(axes: Axes, point: Point) -> complex:
    return complex(*axes.transData.transform((float(point[0]), float(point[1]))))
