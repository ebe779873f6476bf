"""The method of Kuzmanović and Willems for a frame of storeys and bays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from handcalc.algebra.scalars import HALF
from handcalc.derivation.sources import KUZMANOVIC_AND_WILLEMS
from handcalc.derivation.steps import Step
from handcalc.errors import about
from handcalc.frame.model import Frame, Frozen, NodalLoad, PointLoad
from handcalc.mechanics.rectangular import NotRectangular
from handcalc.reading.entries import lookup
from handcalc.sizing.distribution.result import (
    DistributedDesign,
    beyond_limits,
    outside,
    sheet_for,
)
from handcalc.sizing.distribution.sheet import Sheet
from handcalc.sizing.distribution.trades import WORTHWHILE, Adjustment
from handcalc.sizing.kuzmanovic_willems.frames.schemes import SCHEMES, released
from handcalc.sizing.kuzmanovic_willems.frames.units import Descent, from_the_roof_down
from handcalc.sizing.request import Request

if TYPE_CHECKING:
    from handcalc.sizing.kuzmanovic_willems.formulas import Formulas

METHOD, SERIES, BOTH = "kuzmanovic-willems", "series", "both"
CHOICES = SERIES, *SCHEMES, BOTH


@dataclass(frozen=True, repr=False)
class SeriesDesign(DistributedDesign):
    scheme: str
    _descents: Mapping[str, Descent]  # by combination
    _schemes: Mapping[str, Adjustment]  # those that were worked, the lightest first
    _adjustment: Adjustment | None  # that follows the series

    method = METHOD
    _subject = "Design by the series of Kuzmanović and Willems"
    _source = (
        f"{KUZMANOVIC_AND_WILLEMS}. The steps for several bays, and for a lower storey where sway "
        "governs, are handcalc's: the paper does not give them."
    )

    def __post_init__(self) -> None:
        """Trial designs are made on the way, and only the last is confirmed."""

    @property
    def _in_symbols(self) -> bool:
        return bool(self.frame.symbols) and self.scheme == SERIES

    @cached_property
    def _closed_form(self) -> Formulas | str:
        """The series' design in the frame's symbols, or the reason that there is none."""
        from handcalc.sizing.kuzmanovic_willems.formulas import closed_form

        if self._given:
            return "the closed forms are for set combinations of load; leave out patterns"
        return closed_form(self.frame, self._Mp)

    @property
    def regions(self) -> tuple[Formulas, ...]:
        """The series' design in the frame's symbols, with the conditions under which it is that."""
        if not self._in_symbols or isinstance(self._closed_form, str):
            return ()
        return (self._closed_form,)

    @property
    def complete(self) -> bool:
        """Whether the formulas hold for every value of the symbols."""
        return any(not region.conditions for region in self.regions)

    def to_dict(self) -> dict[str, Any]:
        schemes = {name: worked.to_dict() for name, worked in self._schemes.items()}
        record = super().to_dict() | {"scheme": self.scheme, "schemes": schemes}
        if self._in_symbols:
            record |= {"regions": [r.to_dict() for r in self.regions], "complete": self.complete}
            record |= {} if self.regions else {"no_closed_form": self._closed_form}
        return record

    def _answer(self) -> Iterator[Step]:
        from handcalc.sizing.kuzmanovic_willems.frames.working import answer

        yield from super()._answer()
        yield from answer(self)

    def _working(self) -> Iterable[Step]:
        from handcalc.sizing.kuzmanovic_willems.frames.working import working

        return working(self)


def kuzmanovic_willems(frame: Frame, request: Request) -> SeriesDesign:
    if (scheme := request.scheme) is not None:
        with about("scheme"):
            scheme = lookup("scheme", str(scheme).strip().replace("_", "-"), CHOICES)
    sheet = sheet_for(frame, METHOD)
    if reason := next(_objections(sheet), None):
        raise outside(METHOD, reason, instead="horne")
    design = _by_the_series(sheet)
    if scheme and scheme != SERIES:
        design = _by_schemes(design, scheme)
    elif not scheme and not _series_is_wanted(design):
        further = _by_schemes(design, BOTH)
        if further.weight < design.weight * (1 - WORTHWHILE) or not _within_limits(design):
            design = further
    DistributedDesign.__post_init__(design)
    return design


def _by_the_series(sheet: Sheet) -> SeriesDesign:
    descents = Frozen({name: from_the_roof_down(sheet, name) for name in sheet.loads})
    moments = Frozen({name: descent.moments for name, descent in descents.items()})
    Mp = Frozen(sheet.sized(moments))
    return SeriesDesign(sheet.given, Mp, sheet, moments, SERIES, descents, Frozen(), None)


def _by_schemes(series: SeriesDesign, scheme: str) -> SeriesDesign:
    sheet, start = series._sheet, series._moments
    worked = {name: SCHEMES[name](sheet, start) for name in SCHEMES if scheme in (name, BOTH)}
    found = sorted(((n, one) for n, one in worked.items() if one), key=lambda pair: pair[1].weight)
    final = found[0][1] if found else None
    if scheme == BOTH:
        final = released(sheet, start, final)
    if not final:
        raise beyond_limits(METHOD)
    return replace(
        series,
        _Mp=final.Mp,
        _moments=final.moments,
        scheme=scheme,
        _schemes=Frozen(found),
        _adjustment=final,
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


def _series_is_wanted(design: SeriesDesign) -> bool:
    """For one bay in symbols, which trades would lose, and for the paper's own portal."""
    frame, storeys = design._sheet.frame, design._sheet.layout.storeys
    if any(len(storey.beams) > 1 for storey in storeys) or not _within_limits(design):
        return False
    as_the_paper = len(storeys) == len(frame.combinations) == 1 and all(
        not load.m
        if isinstance(load, NodalLoad)
        else isinstance(load, PointLoad) and load.t == HALF and frame.members[load.member].dx
        for load in frame.loads
    )
    return as_the_paper or bool(frame.symbols)


def _within_limits(design: SeriesDesign) -> bool:
    groups = design.frame.groups.items()
    return all(group.max is None or design._Mp[name] <= group.max for name, group in groups)
