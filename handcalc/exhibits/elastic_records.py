"""Elastic movements and envelopes as results give them: in floats, by node or by member."""

from __future__ import annotations

from collections.abc import Mapping

from handcalc.elasticity.bending import ElasticField
from handcalc.elasticity.envelopes import Envelope, critical_places, extremes
from handcalc.exhibits import records
from handcalc.frame.frozen import Frozen
from handcalc.frame.model import Frame
from handcalc.frame.supports import TURN, X, Y

Displacements = Mapping[str, Mapping[str, float | None]]  # by node: x, y and rotation


def envelope_records(frame: Frame, envelopes: list[Envelope]) -> records.BySection[float]:
    """By member, the greatest and least moments at each critical section."""
    found, places = {}, critical_places(envelopes)
    for i, (name, member) in enumerate(frame.members.items()):
        sections = [(t * float(member.length), *extremes(envelopes, i, t)) for t in places[i]]
        found[name] = [dict(zip(("at", "max", "min"), row, strict=True)) for row in sections]
    return records.by_section(found)


def displacement_records(field: ElasticField) -> Displacements:
    """By node: x, y and rotation. A free node where every member is pinned has no rotation."""
    frame, found = field.frame, {}
    for node in frame.nodes:
        x, y, turn = (float(field.motion.get((node, axis), 0)) for axis in (X, Y, TURN))
        joined = not all(member.pinned[end] for member, end in frame.ends[node])
        rotation = turn if joined or frame.restraint(node).rotation else None
        found[node] = Frozen(x=x, y=y, rotation=rotation)
    return Frozen(found)


def end_rotation_records(field: ElasticField) -> records.ByName:
    """By member, the anticlockwise rotations of its start and its end."""
    return records.by_name(
        {
            name: dict(zip(("start", "end"), map(float, field.end_slopes(name)), strict=True))
            for name in field.frame.members
        }
    )
