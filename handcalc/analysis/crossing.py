"""Where the two routes meet: the LP as a check, and as the only route for a large frame."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from handcalc.errors import SolverError
from handcalc.frame.model import Frame
from handcalc.lp.problems import least_stressed
from handcalc.lp.statics import State
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import TURN, X, Y
from handcalc.mechanics.programs import merge_kinks
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.theorems import COST_OF_USE, EXACT_MEMBERS, GAP, LimitState, within_yield

AGREEMENT = 1e-6  # between an exact answer and the LP's, relatively


def is_exact(frame: Frame) -> bool:
    return len(frame.members) <= EXACT_MEMBERS


def require_same(what: str, by_hand: float, by_lp: float, noise: float = 0.0) -> None:
    if by_hand != by_lp and not abs(by_hand - by_lp) <= AGREEMENT * min(by_hand, by_lp) + noise:
        raise SolverError(
            f"virtual work gives {what} of {by_hand:.9g} but the LP gives {by_lp:.9g}, so neither "
            "is trusted; look for members nearly in line, or sizes that differ by many orders"
        )


def limit_state(
    kinematics: Kinematics, loads: Loads, state: State, Mp: Mapping[str, Fraction]
) -> LimitState:
    """The LP's solution as a moment field and a mechanism, without its rounding noise."""
    _require_rigid(kinematics.frame, state.motion)
    motion = {key: Fraction(distance) for key, distance in state.motion.items()}
    kinks = {
        (member, _place(loads, member, t)): Fraction(r) for (member, t), r in state.kinks.items()
    }
    mechanism = kinematics.mechanism("combined", motion, merge_kinks(loads, kinks))
    return LimitState(_field(loads, state, Mp), mechanism.without_noise())


def least_stressed_by_lp(field: MomentField, Mp: Mapping[str, Fraction]) -> MomentField:
    """The field that carries the same load and uses the members least."""
    frame, share = field.frame, 1 - 1e-10
    held = {  # a hinge under distributed load leaves no choice, which the LP would be slow to find
        (name, end): share * float(M)
        for name, piece in field.loads.curved_pieces()
        for t, peak in field.critical(name)
        if piece.start < t < piece.end and abs(peak) >= Mp[frame.members[name].group] * (1 - GAP)
        for end, M in enumerate(field.end_moments(name))
    }
    factor = share * float(field.factor)
    with suppress(SolverError):  # the field that we have is proof enough
        if state := least_stressed(frame, field.loads.loading, Mp, factor, COST_OF_USE, held):
            relaxed = within_yield(_field(field.loads, state, Mp), Mp)
            if relaxed.factor >= field.factor * (1 - GAP):
                return relaxed
    return field


def _require_rigid(frame: Frame, motion: Mapping[tuple[str, int], float]) -> None:
    """A movement bounds the collapse load only if no member stretches in it."""
    reach = max((abs(d) for (_, axis), d in motion.items() if axis != TURN), default=0.0)
    for name, member in frame.members.items():
        (start, end), length = member.nodes, float(member.length)
        du, dv = (motion.get((end, axis), 0) - motion.get((start, axis), 0) for axis in (X, Y))
        stretch = (du * float(member.dx) + dv * float(member.dy)) / length
        if abs(stretch) > AGREEMENT * max(reach, length):
            raise SolverError(f"the LP's mechanism stretches member {name}")


def _field(loads: Loads, state: State, Mp: Mapping[str, Fraction]) -> MomentField:
    members = loads.frame.members
    ends = {key: Fraction(M) for key, M in state.ends.items() if M and Mp[members[key[0]].group]}
    return MomentField(loads, ends, Fraction(state.factor))


def _place(loads: Loads, member: str, t: float) -> Fraction:
    return next((c for c in loads.span(member).corners if float(c) == t), Fraction(t))
