"""Reading symbols: their values, ranges and dimensions."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from handcalc.errors import about, unknown
from handcalc.frame.model import Parameter
from handcalc.frame.units import Dimension, dimension_of
from handcalc.reading import expressions
from handcalc.reading.entries import Entry, split_unit
from handcalc.rounding import figures


def read_symbols(
    table: Entry, values: Mapping[str, Any]
) -> tuple[dict[str, Parameter], dict[str, Dimension]]:
    """The symbols, with `values` for some, and the dimensions of those that have a unit."""
    entries = dict(table.items())
    for name in sorted(values.keys() - entries.keys()):
        raise unknown("symbol", name, entries)
    symbols, dimensions = {}, {}
    for name, entry in entries.items():
        if not name.isidentifier() or not expressions.NAME.fullmatch(name):
            entry.fail("a symbol's name is letters, digits and _, and starts with a letter")
        if name in (*expressions.FUNCTIONS, "and", "or"):
            entry.fail("this name is taken; choose another")
        limits = None
        if isinstance(entry.value, Mapping):
            keys = entry.table("value", "range")
            entry, limits = keys["value"], keys["range"]
        value = replace(entry, value=values.get(name, entry.value))
        dimension = _dimension(entry, entries) or _dimension(value, entries)
        symbols[name] = _parameter(value, limits, dimension)
        if dimension:
            dimensions[name] = dimension
    return symbols, dimensions


def _dimension(entry: Entry, symbols: Collection[str]) -> Dimension | None:
    """The dimension of a symbol's value, if that is given with a unit."""
    if not isinstance(entry.value, str):
        return None
    with about(entry.where):
        number, unit = split_unit(entry.value)
        dimension = dimension_of(unit) if unit else None
    if any(name in symbols for name in expressions.NAME.findall(number)):
        entry.fail("symbols vary on their own, so one cannot be given in terms of another")
    return dimension


def _parameter(entry: Entry, limits: Entry | None, dimension: Dimension | None) -> Parameter:
    value = entry.positive(dimension)
    if not limits:
        return Parameter(value)
    least, greatest = limits.pair("[least, greatest]")
    low, high = least.not_negative(dimension), greatest.positive(dimension)
    if low >= high:
        limits.fail("the least value must be below the greatest")
    if not low <= value <= high:
        entry.fail(
            f"{figures(value, 6)} is outside its range, {figures(low, 6)} to {figures(high, 6)}"
        )
    return Parameter(value, low, high)
