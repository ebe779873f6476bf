"""Reading groups: their strength, stiffness and limits."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from handcalc.errors import InputError
from handcalc.frame.entries import Entry
from handcalc.frame.model import Frozen
from handcalc.frame.steel import Group, SteelSection
from handcalc.frame.units import FORCE, MOMENT, RIGIDITY, Dimension


def read_groups(
    entry: Entry, sections: Entry, steel: Entry, used: list[str], folder: Path
) -> Mapping[str, Group]:
    """Every group that has members. Files that groups name are looked for in `folder`."""
    listed = {name: _section(name, table) for name, table in sections.items()}
    groups = {name: Group(name) for name in used}
    seen = set()
    for key, table in entry.items():
        name = replace(table, value=key).name("group (no member is in it)", groups)
        if name in seen:
            table.fail("is given twice")
        seen.add(name)
        groups[name] = _group(name, table, groups, listed)
    _check_limits(groups)
    return Frozen(groups)


def _optional(entry: Entry, dimension: Dimension) -> Fraction | None:
    return entry.positive(dimension) if entry else None


def _section(name: str, entry: Entry) -> SteelSection:
    keys = entry.table("Mp", "weight", "EI", "EA")
    return SteelSection(
        name,
        keys["Mp"].positive(MOMENT),
        keys["weight"].positive(),
        _optional(keys["EI"], RIGIDITY),
        _optional(keys["EA"], FORCE),
    )


def _group(
    name: str, entry: Entry, groups: Mapping[str, Group], listed: Mapping[str, SteelSection]
) -> Group:
    keys = entry.table("Mp", "EI", "EA", "min", "max", "at_least", "choose")
    return Group(
        name,
        Mp=keys["Mp"].not_negative(MOMENT) if keys["Mp"] else None,
        EI=_optional(keys["EI"], RIGIDITY),
        EA=_optional(keys["EA"], FORCE),
        min=keys["min"].not_negative(MOMENT) if keys["min"] else Fraction(0),
        max=keys["max"].not_negative(MOMENT) if keys["max"] else None,
        at_least=tuple(other.name("group", groups) for other in keys["at_least"].list()),
        choose=tuple(listed[one.name("section", listed)] for one in keys["choose"].list()),
    )


def raise_to_limits(groups: Mapping[str, Group], Mp: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """The least plastic moments, no less than these, that meet every `min` and `at_least`."""
    raised = {name: max(Mp[name], group.min) for name, group in groups.items()}
    pairs = [(name, other) for name, group in groups.items() for other in group.at_least]
    while short := [(name, other) for name, other in pairs if raised[name] < raised[other]]:
        for name, other in short:
            raised[name] = max(raised[name], raised[other])
    return raised


def _check_limits(groups: Mapping[str, Group]) -> None:
    least = raise_to_limits(groups, {name: group.min for name, group in groups.items()})
    for name, group in groups.items():
        if group.max is not None and least[name] > group.max:
            source = "its min" if group.min > group.max else "what at_least requires"
            raise InputError(
                f"groups.{name}: contradictory limits: max {float(group.max):g} is below "
                f"{source}, {float(least[name]):g}"
            )
