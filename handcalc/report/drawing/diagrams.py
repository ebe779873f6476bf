"""Bending-moment diagrams."""

import math

from handcalc.derivation.figures import MomentCurve, MomentFigure
from handcalc.frame.members import Member
from handcalc.frame.units import MOMENT
from handcalc.report.drawing.sheet import DrawingSheet, fan
from handcalc.report.drawing.structure import MOST_LABELS, Structure
from handcalc.report.maths.equations import value_of
from handcalc.tolerances import GAP


def moments(figure: MomentFigure, digits: int) -> DrawingSheet:
    sheet = Structure(figure.frame, digits)
    curves = [(n, *item) for n, diagram in enumerate(figure.diagrams) for item in diagram.items()]
    largest = max((abs(float(M)) for *_, c in curves for _, M in c.points), default=0) or 1
    depth = min(34, (0.3 if len(figure.frame.members) < 7 else 0.26) * sheet.typical)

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
            if abs(M) > GAP * largest and (t in (0, 1) or not _is_trough(curve, t, M)):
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
    sheet.crowded = sheet.dense and len(ranked) > MOST_LABELS
    written = set()  # equal moments on both sides of a column share a tip, and so a label
    for (_, text), (member, t, M) in ranked[: MOST_LABELS if sheet.dense else None]:
        point = tip(member, t, M)
        if (spot := (text, round(point.real, 1), round(point.imag, 1))) not in written:
            written.add(spot)
            _write_moment(sheet, text, member, t, M, point)
    sheet.node_names(optional=True)
    label = figure.frame.units.label(MOMENT)
    sheet.note(f"Moments in {label}." if label else "")
    return sheet


def _is_trough(curve: MomentCurve, t: float, M: float) -> bool:
    """Whether the moment grows on both sides of this place, so that it is no peak."""
    before = max((point for point in curve.peaks if point[0] < t), default=(0, 0))
    after = min((point for point in curve.peaks if point[0] > t), default=(1, 0))
    return min(before[1] / M, after[1] / M) > 1


def _write_moment(
    sheet: Structure, text: str, member: Member, t: float, M: float, tip: complex
) -> None:
    """Label a moment. Where three members meet, it goes in its member's corner, along it."""
    along, sign = sheet.along(member), math.copysign(1, M)
    to_joint = abs(sheet.on(member, t) - sheet.on(member, round(t)))
    at_joint = to_joint < 20 and (0 < t < 1 or len(sheet.frame.ends[member.nodes[round(t)]]) > 2)
    angles = (45, 20, 70, 80, 8, 60) if at_joint else (0, 45, -45, 90, -90, 20, -20)
    turn = sign if t < 0.5 else -sign  # from the tension side towards the middle of the member
    directions = fan(-1j * along * sign, [turn * angle for angle in angles])
    rotation = 90 * (at_joint and abs(along.imag) > 0.9)
    inward = along if t < 0.5 else -along
    meeting = sheet.leaving(member.nodes[round(t)])
    open_end = t in (0, 1) and all(abs(way + inward) > 0.5 for way in meeting)
    placed = sheet.label(text, [tip], directions, reach=36, optional=open_end, rotation=rotation)
    if open_end and not placed:  # past the end, where no member goes on, it can be no other's
        sheet.label(text, [tip], fan(-inward, (0, 30, -30)), reach=21, rotation=rotation)
