"""Standard shapes for the usual frames, written out as nodes, supports, members and loads."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from typing import Any

from handcalc.algebra.scalars import ZERO
from handcalc.frame.supports import SUPPORTS
from handcalc.frame.units import FORCE, LENGTH, LINE_LOAD, Dimension
from handcalc.reading.entries import Entry

MAX_MEMBERS = 20_000
TOO_MANY_MEMBERS = f"a frame may have at most {MAX_MEMBERS:,} members"


@dataclass
class Tables:
    """The tables of a frame file, as a standard shape writes them out."""

    nodes: dict[str, Any] = field(default_factory=dict)
    supports: dict[str, Any] = field(default_factory=dict)
    members: dict[str, Any] = field(default_factory=dict)
    loads: list[dict[str, Any]] = field(default_factory=list)

    def member(self, start: str, end: str, group: str | None) -> str:
        self.members[start + end] = {"from": start, "to": end, "group": group}
        return start + end

    def gravity(self, member: str, vertical: Fraction, w: Fraction) -> None:
        """Add a downward point load at midspan, and a downward load w on plan."""
        if vertical:
            self.loads.append({"member": member, "at": "50%", "fy": -vertical})
        if w:
            self.loads.append({"member": member, "wy": -w, "projected": True})


def portal(entry: Entry) -> Tables:
    """Columns AB and DE, under a beam BD or, with a rise, rafters BC and CD."""
    keys = entry.table("span", "height", "rise", "bases", "vertical", "horizontal", "w")
    span, height = keys["span"].positive(LENGTH), keys["height"].positive(LENGTH)
    vertical, w = keys["vertical"].number(FORCE, ZERO), keys["w"].number(LINE_LOAD, ZERO)
    rise = keys["rise"].not_negative(LENGTH) if keys["rise"] else ZERO
    apex = {"C": [span / 2, height + rise]} if rise else {}
    tables = Tables(
        {"A": [0, 0], "B": [0, height], **apex, "D": [span, height], "E": [span, 0]},
        dict.fromkeys("AE", _support(keys["bases"], "fixed")),
    )
    tables.member("A", "B", "column")
    if rise:
        for start, end in ("BC", "CD"):
            tables.gravity(tables.member(start, end, "rafter"), ZERO, w)
        if vertical:
            tables.loads.append({"node": "C", "fy": -vertical})
    else:
        tables.gravity(tables.member("B", "D", "beam"), vertical, w)
    tables.member("D", "E", "column")
    if horizontal := keys["horizontal"].number(FORCE, ZERO):
        tables.loads.append({"node": "B", "fx": horizontal})
    return tables


def grid(entry: Entry) -> Tables:
    """Bays and storeys. Node B2 is on the second column line, at the second floor."""
    keys = entry.table(
        "bays", "storeys", "span", "height", "bases", "groups", "vertical", "horizontal", "w"
    )
    spans, heights = _lengths(keys["bays"], keys["span"]), _lengths(keys["storeys"], keys["height"])
    if (2 * len(spans) + 1) * len(heights) > MAX_MEMBERS:
        entry.fail(TOO_MANY_MEMBERS)
    sharing = (
        keys["groups"].name("grouping", ("storey", "member", "frame")) if keys["groups"] else ""
    )
    vertical, horizontal, w = (
        _each(keys[key], len(heights), "storey", dimension)
        for key, dimension in (("vertical", FORCE), ("horizontal", FORCE), ("w", LINE_LOAD))
    )

    def group(kind: str, floor: int) -> str | None:
        return {"member": None, "frame": kind}.get(sharing, f"{kind}_{floor}")

    lines = [_letters(i) for i in range(len(spans) + 1)]
    tables = Tables(supports={f"{line}0": _support(keys["bases"], "fixed") for line in lines})
    for floor, y in enumerate(accumulate(heights, initial=ZERO)):
        for line, x in zip(lines, accumulate(spans, initial=ZERO), strict=True):
            tables.nodes[f"{line}{floor}"] = [x, y]
    for below, floor in enumerate(range(1, len(heights) + 1)):
        for line in lines:
            tables.member(f"{line}{below}", f"{line}{floor}", group("column", floor))
        for bay, left in enumerate(lines[:-1]):
            name = tables.member(f"{left}{floor}", f"{lines[bay + 1]}{floor}", group("beam", floor))
            tables.gravity(name, vertical[below], w[below])
        if horizontal[below]:
            tables.loads.append({"node": f"A{floor}", "fx": horizontal[below]})
    return tables


def beam(entry: Entry) -> Tables:
    """A continuous beam on supports A, B, C..."""
    keys = entry.table("spans", "span", "ends", "groups", "vertical", "w")
    spans = _lengths(keys["spans"], keys["span"])
    names = [_letters(i) for i in range(len(spans) + 1)]
    tables = Tables(
        {name: [x, 0] for name, x in zip(names, accumulate(spans, initial=ZERO), strict=True)},
        dict.fromkeys(names, "roller"),
    )
    ends = keys["ends"].pair("[left, right]") if keys["ends"].is_list() else (keys["ends"],) * 2
    for name, end in zip((names[0], names[-1]), ends, strict=True):
        tables.supports[name] = _support(end, "pinned", "free")
        if tables.supports[name] == "free":
            del tables.supports[name]
    if set(tables.supports.values()) == {"roller"}:
        tables.supports[next(iter(tables.supports))] = "pinned"
    separate = keys["groups"] and keys["groups"].name("grouping", ("member", "frame")) == "member"
    vertical = _each(keys["vertical"], len(spans), "span", FORCE)
    w = _each(keys["w"], len(spans), "span", LINE_LOAD)
    for i in range(len(spans)):
        name = tables.member(names[i], names[i + 1], None if separate else "beam")
        tables.gravity(name, vertical[i], w[i])
    return tables


SHAPES: dict[str, Callable[[Entry], Tables]] = {"portal": portal, "grid": grid, "beam": beam}


def _support(entry: Entry, default: str, *others: str) -> str:
    return entry.name("support", (*SUPPORTS, *others)) if entry else default


def _lengths(listed: Entry, each: Entry) -> list[Fraction]:
    """Lengths from a list of them, or from a count and one length."""
    if listed.is_list():
        if each:
            each.fail(f"not needed, since {listed.where} lists the lengths")
        if not 0 < len(listed.value) <= MAX_MEMBERS:
            listed.fail(TOO_MANY_MEMBERS if len(listed.value) else "the list is empty")
        return [entry.positive(LENGTH) for entry in listed.list()]
    count = listed.positive()
    if type(count) is not Fraction or count.denominator != 1 or isinstance(listed.value, str):
        listed.fail("expected a list of lengths, or a whole number")
    if count > MAX_MEMBERS:
        listed.fail(TOO_MANY_MEMBERS)
    return [each.positive(LENGTH)] * int(count)


def _each(entry: Entry, count: int, kind: str, dimension: Dimension) -> list[Fraction]:
    """A value for each span or storey, from a list or from one value for all."""
    if not entry.is_list():
        return [entry.number(dimension, ZERO)] * count
    if len(entry.value) != count:
        entry.fail(f"expected one value, or one for each {kind} ({count})")
    return [one.number(dimension) for one in entry.list()]


def _letters(index: int) -> str:
    """A, B, ... Z, AA, AB and so on, counted from 0."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
