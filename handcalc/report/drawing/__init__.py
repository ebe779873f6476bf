"""Figures in black and white, as a textbook draws them. Importing this loads Matplotlib."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from matplotlib import style

from handcalc.derivation.figures import (
    ChartFigure,
    Figure,
    FrameFigure,
    MechanismFigure,
    MomentFigure,
    Plot,
)
from handcalc.report.drawing import diagrams, frames, plots
from handcalc.report.drawing.sheet import FONT, Sheet

_STYLE = {
    "font.size": FONT,
    "text.parse_math": False,  # a dollar in a name is a dollar
    "svg.hashsalt": "handcalc",  # the same figure gives the same file
    "pdf.fonttype": 42,
    "axes.linewidth": 0.6,
    "hatch.linewidth": 0.4,
}


@dataclass(frozen=True)
class Drawing:
    """A figure's files by ending (svg, png, pdf), and its size in points."""

    files: dict[str, bytes]
    width: float
    height: float


def draw(figure: Figure, endings: Iterable[str], digits: int = 4) -> Drawing:
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "(Glyph .* missing|Matplotlib currently does not support)"
        )
        sheet = sketch(figure, digits)
        return Drawing({ending: sheet.saved(ending) for ending in endings}, *sheet.extent().size)


def sketch(figure: Figure, digits: int) -> Sheet:
    match figure:
        case FrameFigure():
            return frames.loaded_frame(figure, digits)
        case MomentFigure():
            return diagrams.moments(figure, digits)
        case MechanismFigure():
            return diagrams.mechanism(figure, digits)
        case Plot():
            return plots.plot(figure)
        case ChartFigure():
            return plots.chart(figure)
