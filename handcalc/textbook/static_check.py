"""The moments at collapse, found one at a time, each from an equation with no other unknown."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place
from handcalc.mechanics.simple import mechanisms_at
from handcalc.textbook.equation import Setting, WorkEquation


@dataclass(frozen=True)
class FoundMoment:
    """The moment at `place` is the one unknown in the virtual work of `mechanism`."""

    place: Place
    mechanism: Mechanism

    @property
    def passes_round_a_corner(self) -> bool:
        """Whether it is merely the moment at the other side of a joint of two members."""
        return self.mechanism.only_turns_joints and len(self.mechanism.hinges) == 2


def moments_in_turn(equation: WorkEquation) -> Iterator[FoundMoment]:
    """Every member end and load point whose moment the hinges fix, by the shortest equations."""
    setting = equation.setting
    known, unknown = list(equation.mechanism.hinges), _sections(setting)
    unknown = [place for place in unknown if place not in known]
    plain = setting.plain  # choosing is far quicker in numbers
    moving = {(member, Fraction(t)) for member, t in map(equation.place_of, equation.unknowns)}
    while options := list(_options(plain, known, unknown)):
        place, hinges = min(options, key=lambda one: len(one[1]) + len(moving & one[1]) / 2)
        used = [at for at in (*known, place) if (at[0], Fraction(at[1])) in hinges]
        found = [one for one in mechanisms_at(setting.kinematics, used) if place in one.hinges]
        unknown.remove(place)
        if found:
            known.append(place)
            yield FoundMoment(place, found[0].times(1 / found[0].hinges[place]))


@dataclass(frozen=True)
class SpanPeak:
    """The greatest moment between two sections under uniform load.

    `load` is per unit length and square to the member, with the sign of the moment that it causes.
    """

    place: Place
    between: tuple[Place, Place]
    length: Fraction
    load: Fraction


def span_peaks(field: MomentField) -> Iterator[SpanPeak]:
    """Each peak under uniform load, wherever it bends the member the way that the load does."""
    for name, member in field.frame.members.items():
        for piece, cubic in field.curves(name):
            if not piece.curved or piece.cubic:
                continue
            for t, moment in field.critical(name):
                if piece.start < t < piece.end and moment * cubic[2] < 0:
                    between = (name, piece.start), (name, piece.end)
                    length = (piece.end - piece.start) * member.length
                    yield SpanPeak((name, t), between, length, -2 * cubic[2] / member.length**2)


def _sections(setting: Setting) -> list[Place]:
    places = setting.kinematics.critical_sections(setting.loads)
    return [place for place in places if setting.at_load_point((place[0], Fraction(place[1])))]


def _options(
    plain: Kinematics, known: Sequence[Place], unknown: Sequence[Place]
) -> Iterator[tuple[Place, set[Place]]]:
    """Each unknown section with the hinges of a mechanism that turns at no other unknown one."""
    numbers = [(member, Fraction(t)) for member, t in known]
    for place in unknown:
        own = place[0], Fraction(place[1])
        for mechanism in mechanisms_at(plain, [*numbers, own]):
            if own in mechanism.hinges:
                yield place, set(mechanism.hinges)
