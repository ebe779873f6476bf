"""The wording of a worked mechanism: its drawing, its geometry, its work equation and its root."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from handcalc.algebra.scalars import Tracked
from handcalc.derivation.figures import THETA, CentreMark, DistanceMark, MechanismFigure
from handcalc.derivation.formulas import written_sum
from handcalc.derivation.steps import Column, Inline, Quantity, Step, Table, Text, listing
from handcalc.exhibits import given
from handcalc.exhibits import plastic as exhibits
from handcalc.frame.loads import LineLoad, NodalLoad
from handcalc.frame.supports import TURN, X, Y
from handcalc.frame.units import FORCE, LENGTH, MOMENT, Dimension
from handcalc.mechanics.mechanisms import Place
from handcalc.textbook.equation import SpanHinge, WorkEquation
from handcalc.textbook.geometry import Centre, Deduction, deductions
from handcalc.textbook.load_work import LoadWork, load_works
from handcalc.textbook.notation import size_of, times_theta, written
from handcalc.textbook.rigid_parts import Point

MOST_ROWS = 12
_WAYS = {X: ("left", "right"), Y: ("down", "up"), TURN: ("clockwise", "anticlockwise")}


def movement(equation: WorkEquation, caption: str) -> Iterator[Step]:
    """Where the hinges are, how each part turns, and the work of each hinge and each load."""
    found = deductions(equation.parts)
    hinges = [_hinge(equation, place, in_full=True) for place in equation.mechanism.hinges]
    yield Text("The hinge is " if len(hinges) == 1 else "The hinges are ", _joined(hinges), ".")
    yield _figure(equation, found, caption)
    for centre, part in ((one.centre, one.part) for one in found if one.centre):
        yield _centre(equation, centre, part.names)
    rows = [[listing(one.part.names, 6), _reason(equation, one), _turn(one)] for one in found]
    yield Table(["Part", "Geometry", "Turns through"], rows, "How the parts move").first(MOST_ROWS)
    yield _hinge_table(equation)
    yield _load_table(equation)


def _joined(items: Sequence[Inline]) -> Text:
    """A list whose items may hold commas."""
    if len(items) == 1 or len(items) > MOST_ROWS:
        return listing(items, MOST_ROWS)
    return Text(*(Text(item, "; ") for item in items[:-1]), "and ", items[-1])


def _quantity(equation: WorkEquation, value: Fraction, dimension: Dimension) -> Inline:
    """A formula, or a number with its unit."""
    plain = not isinstance(value, Tracked)
    return Quantity(float(value), dimension) if plain else written(value)


def _hinge(equation: WorkEquation, place: Place, in_full: bool = False) -> Text:
    """Such as "at D in DE", or "at X in BD, x from B"; in a table, "D in DE"."""
    (name, t), point = place, equation.parts.point(place).name
    member = equation.setting.frame.members[name]
    if not in_full:
        return Text(f"{point} in {name}")
    if t in (0, 1):
        return Text(f"at {point} in {name}")
    if unknown := next((u for u in equation.unknowns if equation.place_of(u) == place), None):
        distance: Inline = unknown.symbol
    else:
        unknown = SpanHinge(THETA, member, t)
        distance = _quantity(equation, unknown.distance(t), LENGTH)
    sloping = bool(member.dx and member.dy)
    way = " from " if unknown.on_plan else " above "
    origin = member.nodes[unknown.from_end] + " on plan" * (sloping and unknown.on_plan)
    return Text(f"at {point} in {name}, ", distance, way, origin)


def _centre(equation: WorkEquation, centre: Centre, names: Sequence[str]) -> Text:
    (first, _), point = centre.lines[0], centre.point
    lines = " and ".join(f"{pivot.name}–{through.name}" for pivot, through in centre.lines)
    words = {X: (" to the left of ", " to the right of "), Y: (" below ", " above ")}
    offsets = [
        Text(_quantity(equation, size_of(gap), LENGTH), words[axis][Fraction(gap) > 0], first.name)
        for axis in (X, Y)
        if (gap := point.at[axis] - first.at[axis])
    ]
    return Text(
        "The part ",
        listing(names, 6),
        f" turns about its instantaneous centre {point.name}, where the lines {lines} meet. By "
        f"similar triangles, {point.name} is ",
        listing(offsets),
        ".",
    )


def _reason(equation: WorkEquation, found: Deduction) -> Inline:
    part = found.part
    if part is equation.parts.first:
        return f"Turns about {part.pivot.name}" if part.pivot else "Taken as the unit of movement"
    if not found.points:
        return (
            "Turns with its joints" if not part.segments else "From keeping every member's length"
        )
    (point, other), axis = found.points, found.axis
    if not part.rotation:
        return Text(f"{point.name} and {other.name} ", _movement(point, axis, "both move", found))
    gap, first = (
        _quantity(equation, size_of(found.gap), LENGTH),
        _movement(point, axis, "moves", found),
    )
    if other.is_still:
        side = ("left of", "right of") if axis == Y else ("below", "above")
        where = f" {side[Fraction(found.gap) > 0]} {other.name}"
        return Text(f"{point.name} ", first, ", and lies ", gap, where)
    second = _movement(other, axis, "moves") if other.moves[axis] else "does not"
    apart = " apart" + (" on plan" if axis == Y else " in height") * (
        point.at[axis] != other.at[axis]
    )
    return Text(f"{point.name} ", first, f" and {other.name} ", second, "; they are ", gap, apart)


def _movement(point: Point, axis: int, verb: str, found: Deduction | None = None) -> Text:
    """Such as "moves down by x·θ"; with the lever arm and rotation, if those are not plain."""
    distance, source = point.moves[axis], found and found.turned_with
    if not distance:
        return Text("stay level" if axis == Y else "stay in line")
    by: Inline = times_theta(distance)
    if source and source.rotation and size_of(source.rotation) != 1:
        arm = written(size_of(distance / source.rotation))
        by = Text(_bracketed(arm), " × ", times_theta(source.rotation), " = ", by)
    return Text(f"{verb} {_WAYS[axis][Fraction(distance) > 0]} by ", by)


def _bracketed(expression: sp.Expr) -> Inline:
    return Text("(", expression, ")") if expression.is_Add else expression


def _turn(found: Deduction) -> Inline:
    rotation = found.part.rotation
    return (
        Text(times_theta(rotation), f" {_WAYS[TURN][Fraction(rotation) > 0]}") if rotation else "0"
    )


def _hinge_table(equation: WorkEquation) -> Table:
    rows: list[list[Inline]] = []
    for place, rotation in equation.mechanism.hinges.items():
        turn: Inline = times_theta(rotation)
        if all(sides := equation.parts.beside(place)):
            alike = Fraction(sides[0] * sides[1]) > 0
            a, b = sorted(sides, key=lambda side: abs(Fraction(side)), reverse=alike)
            turn = Text(times_theta(a), " − " if alike else " + ", times_theta(b), " = ", turn)
        Mp = written(equation.setting.plastic_moment(place[0], rotation))
        rows.append([_hinge(equation, place), turn, Mp, times_theta(equation.hinge_works[place])])
    columns = ["Hinge", "Rotation", *_with_units(equation, ("Moment", MOMENT), ("Work", MOMENT))]
    return Table(columns, rows, "Work at the hinges").first(2 * MOST_ROWS)


def _with_units(equation: WorkEquation, *columns: tuple[str, Dimension]) -> list[Column | Inline]:
    """Formulas in the frame's symbols hold in any units."""
    return [name if equation.setting.in_symbols else Column(name, unit) for name, unit in columns]


def _load_table(equation: WorkEquation) -> Table:
    frame = equation.setting.frame
    factors = frame.combinations[equation.setting.combination]
    several = len(frame.ranges) > 1 or set(factors.values()) != {1}
    rows: list[list[Inline]] = []
    for row in load_works(equation):
        case = row.load.case + " (steady)" * (row.load.case in frame.steady)
        label = [Text(f"{case} × ", given.stated(factors[row.load.case]))] * several
        against = -1 if Fraction(row.work) < 0 else 1
        force = Text(written(size_of(row.force)), f" {_WAYS[row.axis][Fraction(row.force) > 0]}")
        rows.append(
            [_where(equation, row), *label, force, _distance(row), against * times_theta(row.work)]
        )
    sizes = _with_units(equation, ("Force", FORCE), ("Moves", LENGTH), ("Work", MOMENT))
    return Table(["Load", *["Case"] * several, *sizes], rows, "Work of the loads").first(
        2 * MOST_ROWS
    )


def _where(equation: WorkEquation, row: LoadWork) -> Inline:
    load = row.load
    if isinstance(load, NodalLoad):
        return f"{'couple at' if row.axis == TURN else 'at'} {load.node}"
    if isinstance(load, LineLoad):
        return Text("along ", listing(_covered(equation, row), 4))
    hinge = equation.parts.points.get((load.member, load.t))
    return f"at {hinge.name}" if hinge else Text("on ", given.where(equation.setting.frame, load))


def _covered(equation: WorkEquation, row: LoadWork) -> dict[str, None]:
    """The names of the row's segments, or of their member if the row has all of that."""
    names: dict[str, None] = {}
    for segment in row.segments:
        others = equation.parts.segments[segment.member.name]
        whole = all(any(other is own for own in row.segments) for other in others)
        names[segment.member.name if whole else segment.name] = None
    return names


def _distance(row: LoadWork) -> Inline:
    """How far the load moves with itself; for one that is spread, how far its centroid does."""
    distance: Inline = times_theta(row.movement)
    if row.rotation and size_of(row.rotation) != 1:
        arm = _bracketed(written(size_of(row.movement / row.rotation)))
        distance = Text(arm, " × ", times_theta(row.rotation), " = ", distance)
    notes = ["on average"] * isinstance(row.load, LineLoad) + ["against it"] * (
        Fraction(row.work) < 0
    )
    return Text(distance, *(f", {note}" for note in notes))


def works(equation: WorkEquation) -> tuple[sp.Expr, sp.Expr]:
    """The two sides of the work equation for θ = 1: at the hinges, and of the loads that grow."""
    rows = [
        row for row in load_works(equation) if row.load.case not in equation.setting.frame.steady
    ]
    terms = [written(row.work) for row in rows]
    short = len(terms) <= 3 and equation.setting.in_symbols
    return written(equation.internal), written_sum(terms) if short else written(equation.external)


def _figure(equation: WorkEquation, found: Sequence[Deduction], caption: str) -> MechanismFigure:
    mechanism, parts = equation.mechanism, equation.parts
    figure = exhibits.mechanism_figure(equation.setting.given, equation.plain_mechanism, caption)
    inside = [place for place in mechanism.hinges if place[1] not in (0, 1)]
    first = sorted(parts.first.segments, key=lambda s: parts.first.pivot not in s.ends)[:1]
    return replace(
        figure,
        rotations={(m, float(t)): times_theta(turn) for (m, t), turn in mechanism.hinges.items()},
        turned=[(s.member.name, float(s.shares[0]), float(s.shares[1])) for s in first],
        names={(m, float(t)): parts.point((m, t)).name for m, t in inside},
        distances=[
            DistanceMark(
                u.member.name, float(equation.place_of(u)[1]), u.from_end, u.on_plan, u.symbol
            )
            for u in equation.unknowns
        ],
        centres=[
            CentreMark(c.point.name, _floats(c.point), [_floats(pivot) for pivot, _ in c.lines])
            for c in (one.centre for one in found)
            if c
        ],
    )


def _floats(point: Point) -> tuple[float, float]:
    return float(point.at[X]), float(point.at[Y])
