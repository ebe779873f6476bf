"""What a partial collapse leaves open: the forces that its mechanism and statics do not fix."""

from collections.abc import Iterator
from fractions import Fraction

from handcalc.frame.supports import TURN
from handcalc.frame.yield_surface import Surfaces
from handcalc.lp.indeterminacy import Fixed, self_stress
from handcalc.lp.statics import typical_length
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.mechanisms import Mechanism, Place
from handcalc.mechanics.spans import BENDING_MOMENT, Loads
from handcalc.tolerances import LP_ROUNDING

NIL = 10 * LP_ROUNDING  # of a self-stress whose moments are about 1


class OpenForces:
    """A force is open if it can change while equilibrium holds and every hinge stays at yield."""

    def __init__(self, loads: Loads, mechanism: Mechanism, surfaces: Surfaces) -> None:
        frame = loads.frame
        stress = self_stress(frame, _fixed(loads, mechanism, surfaces))
        self._length = typical_length(frame)
        densities = {m: N / float(frame.members[m].length) for m, N in stress.tensions.items()}
        self._change = MomentField(
            Loads(frame, frame.loading({})),
            {end: Fraction(M) for end, M in stress.ends.items()},
            densities={member: Fraction(q) for member, q in densities.items()},
        )

    def moment(self, place: Place) -> bool:
        return abs(self._change.moment(*place)) > NIL

    def tension(self, member: str) -> bool:
        return abs(self._change.tensions[member]) * self._length > NIL

    def reactions(self, node: str) -> list[int]:
        """The axes along which a support's reaction is open."""
        forces = enumerate(self._change.reactions[node])
        return [axis for axis, R in forces if abs(R) * (1 if axis == TURN else self._length) > NIL]


def _fixed(loads: Loads, mechanism: Mechanism, surfaces: Surfaces) -> Iterator[Fixed]:
    for member, surface in surfaces.items():
        if not surface.carries_moment:
            yield from ((member, end, 1, 0) for end in (0, 1))
    for (member, t), (rotation, extensions) in mechanism.yielding.items():
        surface, turn, slip = surfaces[member], float(rotation), float(sum(extensions))
        # A hinge between load points is at a peak, so the shear there is fixed too.
        diagrams = (loads.diagram(member, faces) for faces in (BENDING_MOMENT, *surface.faces))
        at_peak = 0 < t < 1 and all(t not in diagram.corners for diagram in diagrams)
        yield from ((member, at, turn, slip) for at in ((0, 1) if at_peak else (float(t),)))
        if extensions:  # at a corner of the yield surface, the moment and the force are each fixed
            *_, second, best = (0, *sorted(c.work(rotation, extensions) for c in surface.corners))
            if best - second > NIL * best:
                yield from ((member, float(t), *only) for only in ((1, 0), (0, 1)))
