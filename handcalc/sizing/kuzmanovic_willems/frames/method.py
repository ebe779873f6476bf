"""The series for a frame, and then the schemes that trade strength between its groups."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from handcalc.algebra.scalars import HALF
from handcalc.deadline import Deadline
from handcalc.frame.frozen import Frozen
from handcalc.frame.loads import NodalLoad, PointLoad
from handcalc.frame.model import Frame
from handcalc.mechanics.rectangular import NotRectangular
from handcalc.sizing.distribution.method import BalancedMoments, beyond_limits, outside, sheet_for
from handcalc.sizing.distribution.sheet import Sheet
from handcalc.sizing.distribution.trades import WORTHWHILE, Adjustment
from handcalc.sizing.kuzmanovic_willems.frames.schemes import SCHEMES, Scheme, free_trades
from handcalc.sizing.kuzmanovic_willems.frames.units import Descent, from_the_roof_down

METHOD = "kuzmanovic-willems"


@dataclass(frozen=True)
class SeriesDistribution(BalancedMoments):
    """The final moments, the series that led to them, and any trades that followed it."""

    descents: Mapping[str, Descent]  # by combination
    scheme: Scheme = Scheme.SERIES
    schemes: tuple[tuple[Scheme, Adjustment], ...] = ()  # those worked, the lightest first
    adjustment: Adjustment | None = None

    @property
    def weight(self) -> Fraction:
        return self.sheet.given.weight(self.Mp)

    @property
    def within_limits(self) -> bool:
        groups = self.sheet.given.groups.items()
        return all(group.max is None or self.Mp[name] <= group.max for name, group in groups)


def design_by_series(frame: Frame, scheme: Scheme | None, deadline: Deadline) -> SeriesDistribution:
    """Run the series and then `scheme`. With none named, both are kept if they save weight."""
    sheet = sheet_for(frame, METHOD)
    if reason := next(_objections(sheet), None):
        raise outside(METHOD, reason, instead="horne")
    descents = Frozen({name: from_the_roof_down(sheet, name) for name in sheet.loads})
    moments = Frozen({name: descent.moments for name, descent in descents.items()})
    series = SeriesDistribution(sheet, moments, Frozen(sheet.sized(moments)), descents)
    if scheme is Scheme.SERIES or (not scheme and _series_is_wanted(series)):
        return series
    traded = _by_schemes(series, scheme or Scheme.BOTH, deadline)
    lighter = traded.weight < series.weight * (1 - WORTHWHILE)
    return traded if scheme or lighter or not series.within_limits else series


def _by_schemes(
    series: SeriesDistribution, scheme: Scheme, deadline: Deadline
) -> SeriesDistribution:
    """Go on from the series' moments by one scheme, or by the lighter of both."""
    sheet, start = series.sheet, series.moments
    asked = (name for name in SCHEMES if scheme in (name, Scheme.BOTH))
    worked = [(name, one) for name in asked if (one := SCHEMES[name](sheet, start, deadline))]
    worked.sort(key=lambda pair: pair[1].weight)
    final = worked[0][1] if worked else None
    if scheme is Scheme.BOTH:
        final = free_trades(sheet, start, final, deadline)
    if not final:
        raise beyond_limits(METHOD)
    return SeriesDistribution(
        sheet, final.moments, final.Mp, series.descents, scheme, tuple(worked), final
    )


def _objections(sheet: Sheet) -> Iterator[str]:
    """Why the frame is not made of the paper's portals."""
    frame = sheet.frame
    for node, kind in frame.supports.items():
        if kind != "fixed":
            yield f"it needs fixed bases, and the support at {node} is not fixed"
    try:
        storeys = sheet.layout.storeys
    except NotRectangular as error:
        yield f"it needs a portal in each bay of each storey, and {error}"
        return
    swaying = {member.name for storey in storeys for member in (*storey.beams, *storey.columns)}
    for name, member in frame.members.items():
        if any(member.pinned):
            yield f"it needs rigid joints, and {name} has a pin"
        if name in sheet.layout.overhangs:
            yield f"{name} is an overhang"
        if name not in swaying:
            yield f"{name} is not part of a storey that can sway"
    for storey in storeys:
        if not storey.beams:
            yield f"column {storey.columns[0].name} carries no beam"


def _series_is_wanted(design: SeriesDistribution) -> bool:
    """Whether to stop at the series: for the paper's own portal, and for one bay in symbols.

    Trades are made in numbers, so they would lose the closed form.
    """
    frame, storeys = design.sheet.frame, design.sheet.layout.storeys
    if any(len(storey.beams) > 1 for storey in storeys) or not design.within_limits:
        return False
    as_the_paper = len(storeys) == len(frame.combinations) == 1 and all(
        not load.m
        if isinstance(load, NodalLoad)
        else isinstance(load, PointLoad) and load.t == HALF and frame.members[load.member].dx
        for load in frame.loads
    )
    return as_the_paper or bool(frame.symbols)
