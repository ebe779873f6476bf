"""Bending-moment diagrams and mechanisms."""

import math
from itertools import pairwise

import numpy as np

from handcalc.derivation.figures import MechanismFigure, MomentFigure
from handcalc.frame.model import Member
from handcalc.frame.units import MOMENT
from handcalc.report.drawing.sheet import Sheet, fan
from handcalc.report.drawing.structure import Structure
from handcalc.report.equations import value_of

FEW = 12  # the labels that a dense frame keeps
NOTHING = 1e-9  # of the largest value


def moments(figure: MomentFigure, digits: int) -> Sheet:
    sheet = Structure(figure.frame, digits)
    curves = [(n, *item) for n, diagram in enumerate(figure.diagrams) for item in diagram.items()]
    largest = max((abs(float(M)) for *_, c in curves for _, M in c.points), default=0) or 1
    depth = min(34, (0.3 if len(figure.frame.members) < 7 else 0.22) * sheet.typical)

    def tip(member: Member, t: float, M: float) -> complex:
        return sheet.on(member, t) - 1j * sheet.along(member) * depth * float(M) / largest

    peaks = {}
    for number, name, curve in curves:
        member = figure.frame.members[name]
        ends = sheet.on(member, 0), sheet.on(member, 1)
        outline = [ends[0], *(tip(member, t, M) for t, M in curve.points), ends[1]]
        sheet.shape(outline, "0.88", "none", layer=0)
        sheet.line(outline, 0.7 * sheet.detail, dashed=number > 0)
        for t, M in curve.peaks:
            if abs(M) > NOTHING * largest:
                text = value_of(abs(M), digits).plain
                # Where just two members meet, their one moment is written once.
                node = member.nodes[int(t)] if t in (0, 1) else ""
                place = node if len(figure.frame.ends.get(node, ())) == 2 else (name, t)
                peaks[place, text] = member, float(t), float(M)
                if 0 < t < 1:
                    sheet.line([sheet.on(member, t), tip(member, t, M)], 0.35, "0.3")
    sheet.members()
    sheet.supports()
    ranked = sorted(peaks.items(), key=lambda item: -abs(item[1][2]))
    sheet.crowded = sheet.dense and len(ranked) > FEW
    for (_, text), (member, t, M) in ranked[: FEW if sheet.dense else None]:
        turn = math.copysign(1, M) * (1 if t < 0.5 else -1)  # towards the middle of the member
        outward = -1j * sheet.along(member) * math.copysign(1, M)
        directions = fan(outward, [turn * angle for angle in (0, 45, 90, -45, -90)])
        if t in (0, 1) and len(figure.frame.ends[member.nodes[int(t)]]) > 2:
            directions = directions[1:3] + directions[:1]
        sheet.label(text, [tip(member, t, M)], directions, reach=36 if sheet.dense else 21)
    sheet.node_names(optional=True)
    label = figure.frame.units.label(MOMENT)
    sheet.note(f"Moments in {label}." if label else "")
    return sheet


def mechanism(figure: MechanismFigure, digits: int) -> Sheet:
    sheet, members = Structure(figure.frame, digits), figure.frame.members
    shapes = {
        name: sorted((float(t), float(u), float(v)) for t, u, v in figure.shape.get(name, ()))
        or [(0, 0, 0), (1, 0, 0)]
        for name in members
    }
    scale = _magnification(sheet, shapes)

    def moved(member: Member, t: float) -> complex:
        ts, us, vs = zip(*shapes[member.name], strict=True)
        return sheet.on(member, t) + scale * complex(np.interp(t, ts, us), np.interp(t, ts, vs))

    def support_moved(node: str) -> complex:
        ends = figure.frame.ends.get(node, [])[:1]
        return sum((moved(member, end) - sheet.on(member, end) for member, end in ends), 0j)

    for name, member in members.items():
        sheet.line([sheet.on(member, 0), sheet.on(member, 1)], 0.6 * sheet.detail, "0.55", True)
        sheet.line([moved(member, t) for t, _, _ in shapes[name]], 1.7 * sheet.detail)
    sheet.members(moved)
    sheet.supports(support_moved)
    hinges = []
    for name, t, rotation in figure.hinges:
        point = moved(members[name], sheet.just_inside(members[name], float(t), 5))
        sheet.disc(point, 3 * max(sheet.detail, 0.4), "0")
        hinges.append(
            (point, -1j * sheet.along(members[name]) * math.copysign(1, rotation), rotation)
        )
    hinges.sort(key=lambda hinge: -abs(hinge[2]))
    sheet.crowded = sheet.dense and len(hinges) > FEW
    for point, opening, rotation in [] if sheet.crowded else hinges:
        size = value_of(abs(rotation), digits).plain
        directions = fan(opening, (0, 45, -45, 180, 135, -135, 90, -90))
        sheet.label("θ" if size == "1" else f"{size}θ", [point], directions, reach=21)
    sheet.node_names(optional=True)
    pins = any(any(member.pinned) for member in members.values())
    sheet.note("● plastic hinge" + "    ○ pin" * pins + "   " * sheet.crowded)
    return sheet


def _magnification(sheet: Structure, shapes: dict[str, list[tuple[float, float, float]]]) -> float:
    """Large enough to see, with no piece turned so far that it looks longer."""
    largest = max(math.hypot(u, v) for shape in shapes.values() for _, u, v in shape)
    if not largest:
        return 0
    steepest = max(
        math.hypot(u1 - u0, v1 - v0) / ((t1 - t0) * float(sheet.frame.members[name].length))
        for name, shape in shapes.items()
        for (t0, u0, v0), (t1, u1, v1) in pairwise(shape)
        if t1 > t0
    )
    scale = 36 / largest
    return min(scale, max(scale / 3, 0.22 * sheet.scale / steepest)) if steepest else scale
