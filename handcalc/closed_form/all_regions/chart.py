"""The design chart, where one or two ratios decide the region."""

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from handcalc.closed_form.all_regions.atlas import Atlas
from handcalc.closed_form.conditions.ratios import Ratios
from handcalc.closed_form.evaluation.arrays import FloatArray
from handcalc.derivation.figures import ChartFigure

CELLS = 321  # along each axis
REACH, MARGIN = 1000, 3  # factors: how far to look for corners, and the room left round them


def chart(atlas: Atlas) -> ChartFigure | None:
    """Draw the regions over their ratios. None for a single region, or for over two ratios."""
    ratios = Ratios(x.polynomial for region in atlas.regions for x in region.inequalities)
    if len(atlas.regions) < 2 or len(ratios.ratios) > 2:
        return None
    if any(x.polynomial.atoms(sp.Function) for r in atlas.regions for x in r.inequalities):
        return None  # an angle's regions repeat with every turn, which these axes cannot show
    here = ratios.values(atlas.frame.values)

    def regions_over(axes: list[FloatArray]) -> NDArray[np.intp]:
        point = ratios.point(np.meshgrid(*axes), atlas.frame.values)
        return np.atleast_2d(atlas.evaluate(point)["region"])

    wide = [np.geomspace(min(x, 1) / REACH, max(x, 1) * REACH, CELLS) for x in here]
    axes = []
    for axis, corners, x in zip(wide, _corners(regions_over(wide)), here, strict=False):
        shown = [*axis[corners], x] if atlas.frame.has_values or not len(corners) else axis[corners]
        axes.append(np.geomspace(min(shown) / MARGIN, max(shown) * MARGIN, CELLS))
    strip = len(here) == 1
    return ChartFigure(
        "The design chart: each number is a region of the table",
        ratios.expression(0),
        "" if strip else ratios.expression(1),
        axes[0].tolist(),
        [1] if strip else axes[1].tolist(),
        regions_over(axes).tolist(),
        [str(number + 1) for number in range(len(atlas.regions))],
        (here[0], here[-1]) if atlas.frame.has_values else None,
        logarithmic=True,
        legend=[region.mechanism.name for region in atlas.regions],
    )


def _corners(cells: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The columns and rows at which each two regions meet nearest the middle of the chart."""
    columns, rows = [], []
    for down, across in ((0, 1), (1, 0)):
        a, b = cells[down:, across:], cells[: len(cells) - down, : cells.shape[1] - across]
        for first, second in set(zip(a[a != b].tolist(), b[a != b].tolist(), strict=True)):
            j, i = np.nonzero((a == first) & (b == second))
            nearest = np.argmin(np.hypot(i - cells.shape[1] / 2, j - len(cells) / 2))
            columns.append(i[nearest])
            rows.append(j[nearest])
    return np.array(columns, dtype=int), np.array(rows, dtype=int)
