"""The fixed-base portal of Kuzmanović and Willems: their design, and whether it is the minimum."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy as sp

from handcalc.algebra.scalars import ZERO
from handcalc.errors import InputError
from handcalc.frame.model import Frozen
from handcalc.frame.units import FORCE, LENGTH, Units, dimension_of
from handcalc.reading.building import read_units
from handcalc.reading.entries import Entry, NumberScope
from handcalc.sizing.kuzmanovic_willems.portal.result import ARGUMENTS, Portal
from handcalc.sizing.kuzmanovic_willems.series import (
    H,
    L,
    P,
    V,
)


def portal(
    span: Any = None,
    height: Any = None,
    vertical: Any = None,
    horizontal: Any = None,
    *,
    units: str | Mapping[str, str] | None = None,
) -> Portal:
    """Design a fixed-base portal by the series of Kuzmanović and Willems.

    `vertical` acts down at midspan, and `horizontal` to the right at beam level. A value left out
    stays a symbol. With `units`, such as "kN,m", a value may carry its own: "4500 mm".

    >>> portal(span=4, height=3, vertical=168, horizontal=84).weight
    980
    """
    scope = NumberScope(_units(units), {})
    given: dict[sp.Symbol, Fraction] = {}
    for (name, symbol), value in zip(
        ARGUMENTS.items(), (span, height, vertical, horizontal), strict=True
    ):
        if entry := Entry(value, name, scope):
            given[symbol] = entry.positive(LENGTH) if symbol in (L, H) else entry.number(FORCE)
    if given.get(V, ZERO) < 0:
        raise InputError("vertical: must not be negative; the method is for a downward load")
    mirrored = given.get(P, ZERO) < 0
    sizes = {symbol: abs(value) for symbol, value in given.items()}
    return Portal(Frozen(sizes), mirrored, scope.units)._confirmed()


def _units(units: str | Mapping[str, str] | None) -> Units:
    if isinstance(units, str):
        try:
            force, length = re.split(r"\s*[,;\s·*-]\s*", units.strip())
        except ValueError:
            raise InputError(
                f"units: expected a force and a length, as in kN,m, not {units!r}"
            ) from None
        with suppress(InputError):
            if dimension_of(force) == LENGTH:
                force, length = length, force
        units = {"force": force, "length": length}
    return read_units(Entry(units, "units", NumberScope(Units(), {})))
