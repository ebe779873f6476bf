"""Whether a frame can stand at all, and how redundant it is."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from fractions import Fraction

from handcalc.algebra.scalars import ONE, ZERO
from handcalc.errors import InputError
from handcalc.frame.loads import LineLoad
from handcalc.frame.model import Frame
from handcalc.frame.supports import TURN, X, Y
from handcalc.mechanics.inextensional import inextensional, rounding, squared_up
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place, combine, name_of
from handcalc.mechanics.spans import Loads
from handcalc.solvers.linear import Echelon, Form, add, value_of
from handcalc.tolerances import HAND_ROUNDING, STRAIGHT, TOUCHING


class Unstable(InputError):
    """The loads move the frame before any hinge forms."""


def free_movements(kinematics: Kinematics) -> list[Mechanism]:
    """The ways that the frame can move with no plastic hinge at all."""
    frame, bodies = kinematics.frame, _rigid_bodies(kinematics)
    tolerance = rounding(frame)

    def movement(body: str, node: str) -> list[Form]:
        """How a node on a body moves, as the body's first member shifts and turns."""
        here, origin = frame.nodes[node], frame.members[body].start
        dx, dy = squared_up(here.x - origin.x, here.y - origin.y, tolerance)
        shifts = ((X, -dy), (Y, dx))
        return [add({(body, axis): ONE}, {(body, TURN): arm}) for axis, arm in shifts]

    equations: list[Form] = []
    for node, ends in frame.ends.items():
        first, *others = dict.fromkeys(bodies[member.name] for member, _ in ends)
        if others or node in frame.supports:
            held, forms = frame.restraint(node), movement(first, node)
            lines = (direction for direction in held.held if not direction.rotation)
            equations += [add(add({}, forms[X], d.x), forms[Y], d.y) for d in lines]
            for other in others:
                equations += map(add, movement(other, node), forms, (-1, -1))
            if held.rotation:
                equations += [{(bodies[m.name], TURN): ONE} for m, e in ends if not m.pinned[e]]
    unknowns = [(body, axis) for body in dict.fromkeys(bodies.values()) for axis in (X, Y, TURN)]
    motions, joints = [], set(kinematics.joints)
    for free in Echelon(equations, tolerance=tolerance).null_space(unknowns):
        motion: Form = {}
        for node, ends in frame.ends.items():
            member, end = min(ends, key=lambda one: one[0].pinned[one[1]])
            body = bodies[member.name]
            add(motion, {(node, a): value_of(f, free) for a, f in enumerate(movement(body, node))})
            if node in joints and not member.pinned[end]:
                add(motion, {(node, TURN): free.get((body, TURN), ZERO)})
        motions.append(motion)
    loose = [node for node in kinematics.joints if all(m.pinned[e] for m, e in frame.ends[node])]
    motions += [{(node, TURN): ONE} for node in loose]
    return [Mechanism("free movement", motion, {}) for motion in motions]


def _rigid_bodies(kinematics: Kinematics) -> dict[str, str]:
    """For each member, the name of the rigid body that it belongs to: that of its first member."""
    frame = kinematics.frame
    bodies: dict[str, str] = {}
    for first in frame.members.values():
        reached = [first]
        while reached:
            if (member := reached.pop()).name not in bodies:
                bodies[member.name] = first.name
                for node, pinned in zip(member.nodes, member.pinned, strict=True):
                    reached += [m for m, end in frame.ends[node] if not (pinned or m.pinned[end])]
    return bodies


def mechanisms_within(kinematics: Kinematics, places: Collection[Place]) -> list[Mechanism]:
    """A basis, as elementary as may be, for the mechanisms that hinge only at these places."""
    return [
        combine(parts, name_of(parts)).without_noise(kinematics.frame)
        for parts in combinations_within(kinematics, places)
    ]


def combinations_within(
    kinematics: Kinematics, places: Collection[Place]
) -> list[list[tuple[Mechanism, Fraction]]]:
    """The same basis as `mechanisms_within`, each as multiples of elementary mechanisms."""
    mechanisms = kinematics.elementary(places)
    # Joints go first: each clears one hinge of the rest without spreading.
    rows: list[Form] = [
        {**{at: r for at, r in mechanism.hinges.items() if at not in places}, i: Fraction(1)}
        for i, mechanism in reversed(list(enumerate(mechanisms)))
    ]
    tolerance = rounding(kinematics.frame)
    echelon = Echelon(rows, lambda key: None if isinstance(key, int) else 0, tolerance)
    return [[(mechanisms[i], row[i]) for i in sorted(row)] for row in echelon.residuals]


def redundancy(kinematics: Kinematics) -> int:
    """How many moments statics leaves undecided."""
    equations = kinematics.count - len(free_movements(kinematics))
    return len(kinematics.rigid_ends) - equations


def require_stable(kinematics: Kinematics, loads: Loads, combination: str = "default") -> None:
    """Refuse a frame that these loads move before any hinge forms."""
    for movement in free_movements(kinematics):
        if work := movement.external_work(loads):
            which = "its loads" if combination == "default" else f"combination {combination}"
            raise Unstable(
                f"the frame is already a mechanism under {which}, with no plastic hinge: "
                f"{what_moves(movement.times(work))}; add a support or remove a pin"
            )


def what_moves(movement: Mechanism) -> str:
    """A movement in words, such as "nodes B, D move right"."""
    ways: dict[str, list[str]] = {}
    words = {X: ("left", "right"), Y: ("down", "up")}
    for node in sorted({node for node, axis in movement.motion if axis != TURN}):
        way = [words[a][d > 0] for a in (X, Y) if (d := movement.motion.get((node, a)))]
        ways.setdefault(" and ".join(way), []).append(node)
    if not ways:
        return f"node {next(iter(movement.motion))[0]} turns freely"
    return "; ".join(
        f"node {nodes[0]} moves {way}"
        if len(nodes) == 1
        else f"nodes {', '.join(nodes[:8])}{', ...' * (len(nodes) > 8)} move {way}"
        for way, nodes in ways.items()
    )


def cautions(frame: Frame) -> list[str]:
    """Warnings about a frame that can be solved, but is probably not what was meant."""
    found = []
    if movements := free_movements(Kinematics(frame)):
        found.append(
            f"The frame is not stable: with no hinge, {what_moves(movements[0])}. "
            "These loads happen not to move it that way."
        )
    members = frame.members.values()
    if any(member.dx and member.dy for member in members) and len(
        inextensional(frame, members, HAND_ROUNDING)
    ) > len(inextensional(frame, members, STRAIGHT)):
        found.append(
            "Some members are nearly but not quite in line, and the theory lets them carry load "
            "as a very flat arch, by axial force alone. This overstates the strength. If they are "
            "meant to be straight, give their coordinates as exact expressions."
        )
    if passed := next(_unjoined(frame), None):
        found.append(
            "Node {} lies on member {} but is not joined to it: members join only at the nodes "
            "that they name.".format(*passed)
        )
    edge_on = [x.member for x in frame.loads if isinstance(x, LineLoad) and not any(x.spread)]
    if edge_on:
        found.append(f"Member {edge_on[0]} lies along its projected load, so takes none of it.")
    for case in frame.ranges:
        if not any(case in factors for factors in frame.combinations.values()):
            found.append(f"Load case {case} is in no combination, so its loads are left out.")
    return found


def _unjoined(frame: Frame) -> Iterator[tuple[str, str]]:
    """Each node that a member passes through, or ends at under another name, with the member."""
    points = {name: complex(node.x, node.y) for name, node in frame.nodes.items()}
    by_x = sorted((point.real, name) for name, point in points.items())
    by_y = sorted((point.imag, name) for name, point in points.items())
    for name, member in frame.members.items():
        a, b = (points[node] for node in member.nodes)
        near = abs(b - a) * TOUCHING
        strips = [
            (line, bisect_left(line, (min(p, q) - near,)), bisect_left(line, (max(p, q) + near,)))
            for line, p, q in ((by_x, a.real, b.real), (by_y, a.imag, b.imag))
        ]
        line, first, last = min(strips, key=lambda strip: strip[2] - strip[1])
        for _, node in line[first:last] if a != b else ():
            t = (points[node] - a) / (b - a)  # along the member, and across it
            on = abs(t.imag) < TOUCHING and -TOUCHING < t.real < 1 + TOUCHING
            if on and node not in member.nodes:
                yield node, name
