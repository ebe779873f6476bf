"""A frame's design by the series as users see it: attributes and JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from handcalc.derivation.sources import KUZMANOVIC_AND_WILLEMS
from handcalc.derivation.steps import Step
from handcalc.errors import about
from handcalc.frame.model import Frame
from handcalc.reading.entries import lookup
from handcalc.sizing.distribution.result import DistributedDesign
from handcalc.sizing.kuzmanovic_willems.frames import working
from handcalc.sizing.kuzmanovic_willems.frames.method import (
    METHOD,
    SeriesDistribution,
    design_by_series,
)
from handcalc.sizing.kuzmanovic_willems.frames.schemes import Scheme
from handcalc.sizing.request import Request

if TYPE_CHECKING:
    from handcalc.sizing.kuzmanovic_willems.frames.formulas import Formulas


@dataclass(frozen=True, repr=False)
class SeriesDesign(DistributedDesign):
    _found: SeriesDistribution

    method = METHOD
    _subject = "Design by the series of Kuzmanović and Willems"
    _source = (
        f"{KUZMANOVIC_AND_WILLEMS}. The steps for several bays, and for a lower storey where sway "
        "governs, are handcalc's: the paper does not give them."
    )

    @property
    def scheme(self) -> str:
        """What followed the series; "series" if nothing did."""
        return self._found.scheme.value

    @cached_property
    def _closed_form(self) -> Formulas | str | None:
        """The design in symbols, or why there is none. None if no closed form is to be expected."""
        if not self.frame.symbols or self._found.scheme is not Scheme.SERIES:
            return None
        from handcalc.sizing.kuzmanovic_willems.frames.formulas import closed_form  # slow to import

        if self._given:
            return "the closed forms are for set combinations of load; leave out patterns"
        return closed_form(self.frame, self._Mp)

    @property
    def regions(self) -> tuple[Formulas, ...]:
        """The series' design in the frame's symbols, with the conditions under which it is that."""
        if self._closed_form is None or isinstance(self._closed_form, str):
            return ()
        return (self._closed_form,)

    @property
    def complete(self) -> bool:
        """Whether the formulas hold for every value of the symbols."""
        return any(not region.conditions for region in self.regions)

    def to_dict(self) -> dict[str, Any]:
        schemes = {name.value: worked.to_dict() for name, worked in self._found.schemes}
        record = super().to_dict() | {"scheme": self.scheme, "schemes": schemes}
        if self._closed_form is not None:
            record |= {"regions": [r.to_dict() for r in self.regions], "complete": self.complete}
            record |= {} if self.regions else {"no_closed_form": self._closed_form}
        return record

    def _answer(self) -> Iterator[Step]:
        yield from super()._answer()
        if not self._found.adjustment and not self.optimal:
            yield working.SERIES_ALONE
        if self._closed_form is not None:
            yield from working.closed_form(self.frame, self._closed_form)

    def _working(self) -> Iterable[Step]:
        return working.working(self._found, self.regions)


def kuzmanovic_willems(frame: Frame, request: Request) -> SeriesDesign:
    scheme = None
    if request.scheme is not None:
        with about("scheme"):
            name = str(request.scheme).strip().replace("_", "-")
            scheme = Scheme(lookup("scheme", name, [one.value for one in Scheme]))
    found = design_by_series(frame, scheme, request.deadline)
    return SeriesDesign(frame, found.Mp, found)
