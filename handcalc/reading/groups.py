"""Reading groups: their strength, stiffness and limits."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from handcalc.errors import InputError
from handcalc.frame.frozen import Frozen
from handcalc.frame.steel import Group, SteelSection, raise_to_limits
from handcalc.frame.units import FORCE, LENGTH, MOMENT, RIGIDITY
from handcalc.reading.entries import Entry
from handcalc.reading.sections.stock import Properties, Stock, read_material
from handcalc.rounding import figures
from handcalc.tolerances import HAND_ROUNDING

_PROPERTIES = {"EI": RIGIDITY, "EA": FORCE, "Ny": FORCE, "r": LENGTH}
_STEEL = ("fy", "E", "compact")  # under [steel], or for one group


def read_groups(
    entry: Entry, sections: Entry, steel: Entry, used: list[str], folder: Path
) -> Mapping[str, Group]:
    """Every group that has members. Files that groups name are looked for in `folder`."""
    stock, common = Stock(sections, folder), steel.table(*_STEEL)
    material, compact = read_material(common), common["compact"].flag()
    plain = Frozen({name: Group(name) for name in used})
    groups = dict(plain)
    seen = set()
    for key, table in entry.items():
        name = replace(table, value=key).name("group (no member is in it)", plain)
        if name in seen:
            table.fail("is given twice")
        seen.add(name)
        groups[name] = _group(name, table, plain, stock, material, compact)
    _check_limits(groups)
    return Frozen(groups)


def _group(
    name: str,
    entry: Entry,
    groups: Mapping[str, Group],
    stock: Stock,
    steel: Properties,
    compact: bool,
) -> Group:
    keys = entry.table(*_PROPERTIES, *_STEEL, "Mp", "section", "min", "max", "at_least", "choose")
    own = read_material(keys)
    steel = {**steel, **own}
    if keys["section"] and keys["Mp"]:
        entry.fail("give a section or Mp, not both")
    if keys["choose"] and not keys["choose"].list():
        keys["choose"].fail("the list is empty")
    if own and not keys["section"] and not keys["choose"]:
        keys[min(own)].fail("applies to a section or choose; beside Mp, give Ny, EI or EA")
    group = Group(
        name,
        Mp=keys["Mp"].not_negative(MOMENT) if keys["Mp"] else None,
        min=keys["min"].not_negative(MOMENT) if keys["min"] else Fraction(0),
        max=keys["max"].not_negative(MOMENT) if keys["max"] else None,
        at_least=tuple(other.name("group", groups) for other in keys["at_least"].list()),
        choose=_choices(keys["choose"], stock, steel),
    )
    if group.choose and (keys["compact"].flag() if keys["compact"] else compact):
        group = replace(group, choose=tuple(one for one in group.choose if one.compact))
        if not group.choose:
            keys["choose"].fail("none of these sections is compact in this steel")
    if keys["section"]:
        group = group.made_of(stock.one(keys["section"], steel))
    for section in filter(None, (group.section, *group.choose)):
        if "fy" in own and abs(float((section.fy or 0) / own["fy"]) - 1) > 2 * HAND_ROUNDING:
            keys["fy"].fail(f"{section.name} is listed with another yield stress")
    given: dict[str, Any] = {k: keys[k].positive(d) for k, d in _PROPERTIES.items() if keys[k]}
    # A squash load or radius given for the group holds in whichever section is chosen.
    limits = {key: given[key] for key in ("Ny", "r") if key in given}
    choose = tuple(replace(one, **limits) for one in group.choose) if limits else group.choose
    return replace(group, choose=choose, **given)


def _choices(entry: Entry, stock: Stock, steel: Properties) -> tuple[SteelSection, ...]:
    found: dict[str, SteelSection] = {}
    for one in entry.list():
        for section in stock.all(one, steel):
            if section.weight is None:
                one.fail(f"{section.name} has no weight, so it cannot be compared with others")
            if (
                first := found.setdefault(section.name, section)
            ) is not section and first != section:
                one.fail(f"two different sections are named {section.name!r}")
    return tuple(found.values())


def _check_limits(groups: Mapping[str, Group]) -> None:
    least = raise_to_limits(groups, {name: group.min for name, group in groups.items()})
    for name, group in groups.items():
        if group.max is not None and least[name] > group.max:
            source = "its min" if group.min > group.max else "what at_least requires"
            raise InputError(
                f"groups.{name}: contradictory limits: max {figures(group.max, 6)} is below "
                f"{source}, {figures(least[name], 6)}"
            )
