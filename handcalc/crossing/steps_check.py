"""The comparison of a step-by-step analysis with the linear program."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from handcalc.confirmation import Evidence
from handcalc.elasticity.envelopes import Envelope
from handcalc.elasticity.events import Event
from handcalc.elasticity.stepping import FAR
from handcalc.rounding import figures
from handcalc.tolerances import AGREEMENT, MOVING_HINGE


def steps_agree_with_lp(last: Event, envelope: Envelope, by_lp: float) -> Evidence:
    """That the last event comes at the load factor that the LP gives."""
    tolerance = MOVING_HINGE if envelope.curved.size else AGREEMENT
    return Evidence(
        abs(last.predicted - by_lp) <= tolerance * by_lp,
        f"hinge by hinge the load factor is {figures(last.predicted, 9)}, but the LP gives "
        f"{figures(by_lp, 9)}, so neither is trusted; look for members nearly in line, or sizes "
        "that differ by many orders",
    )


def far_apart(Mp: Mapping[str, Fraction]) -> bool:
    """Whether the groups differ so much in strength that no LP should be taken at its word."""
    strengths = [value for value in Mp.values() if value]
    return bool(strengths) and max(strengths) > FAR * min(strengths)
