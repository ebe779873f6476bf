"""What is said of one claim, and how far a place that was rounded by hand can be out."""

from dataclasses import dataclass
from fractions import Fraction

from handcalc.algebra.scalars import ZERO
from handcalc.frame.model import Frame
from handcalc.mechanics.mechanisms import Place
from handcalc.rounding import magnitude


@dataclass(frozen=True)
class Finding:
    claim: str
    holds: bool
    reason: str


def rounding_of(frame: Frame, place: Place, tolerance: float) -> Fraction:
    """The share of its member by which a place may be out, as a distance or as a percentage.

    That is `tolerance` × the unit of its first figure: at 0.005, half a unit of the third.
    """
    t, length = place[1], frame.members[place[0]].length
    if not t:
        return ZERO
    ten = Fraction(10)
    return Fraction(str(tolerance)) * max(
        ten ** magnitude(t), ten ** magnitude(t * length) / length
    )
