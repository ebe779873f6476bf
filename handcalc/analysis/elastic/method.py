"""The stiffness method, applied to each of a frame's combinations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from handcalc.elasticity.bending import ElasticField
from handcalc.elasticity.envelopes import Envelope
from handcalc.elasticity.stiffness import Stiffness
from handcalc.frame.frozen import Frozen
from handcalc.frame.model import Frame
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads

EXACT_MEMBERS = 12  # larger frames are solved in floats


@dataclass(frozen=True)
class ElasticSolution:
    """The response to each combination, and its envelope over the ranges of the load cases."""

    stiffness: Stiffness
    fields: Mapping[str, ElasticField]
    envelopes: Mapping[str, Envelope]

    @property
    def frame(self) -> Frame:
        return self.stiffness.frame

    @cached_property
    def governing(self) -> str:
        """The combination with the largest moment."""
        return max(self.fields, key=lambda name: max(self.fields[name].group_peaks.values()))


def analyse(frame: Frame) -> ElasticSolution:
    stiffness = Stiffness(Kinematics(frame), exact=len(frame.members) <= EXACT_MEMBERS)
    fields = {
        name: stiffness.under(Loads(frame, loading), name=name)
        for name, loading in frame.loadings.items()
    }
    if loads_vary(frame):
        envelopes = {name: Envelope.of(stiffness, name) for name in fields}
    else:
        envelopes = {name: Envelope.over(stiffness, [(f, 1, 1)]) for name, f in fields.items()}
    return ElasticSolution(stiffness, Frozen(fields), Frozen(envelopes))


def loads_vary(frame: Frame) -> bool:
    """Whether any load case has a range other than the single factor 1."""
    return not set(frame.ranges.values()) <= {(1, 1)}
