"""Melan's theorem as a linear program.

A frame shakes down if some residual moments, in equilibrium with no load, keep the envelope of the
elastic moments within Mp. The envelope is given; the equilibrium is that of the nodes.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import inf, sqrt
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from handcalc.frame.model import Frame
from handcalc.lp.solving import SIZE, solve
from handcalc.lp.statics import PLACES, Scale, Statics, plastic_moment_columns, typical_length
from handcalc.solvers.highs import Model
from handcalc.tolerances import LAST_DIGITS

SPREAD = 10_000  # the ratio of plastic moments that one program is asked to tell apart
Array = NDArray[Any]
Conditions = Iterable[tuple[int, float, int, float]]  # member, t, sign, sign × elastic moment
Ends = Mapping[tuple[str, int], int]  # the column of the residual moment at (member, 0 or 1)


class ElasticEnvelope(Protocol):
    """What the programs need of an envelope. Members go by number."""

    def greatest(self) -> Array: ...
    def trials(self) -> Conditions: ...
    def excesses(self, factor: float, residual: Array, Mp: Array) -> Conditions: ...


class _MelanProgram:
    """Residual moments, and yield conditions on them plus a factor times each envelope.

    The factor is `load_unit` × the column `factor`. `Statics` gives the rows of equilibrium, and
    the cutting loop calls `watch_peaks`.
    """

    Mp: dict[str, int]
    factor: int
    load_unit: float

    def __init__(self, frame: Frame, moment: float) -> None:
        self.frame, self.model = frame, Model()
        self.scale = Scale(typical_length(frame), moment / SIZE)
        self._members = list(frame.members.values())
        self._blocks: dict[str, tuple[ElasticEnvelope, Ends]] = {}
        self._watched: set[tuple[str, int, float, int]] = set()

    def residual_columns(self, combination: str) -> Ends:
        """Add end moments that are in equilibrium with no load."""
        return Statics(self.model, self.frame, self.scale, [], {}).ends

    def residual(self, combination: str) -> Array:
        """The solution's residual end moments, with a row for each member."""
        values, ends = self.model.values, self._blocks[combination][1]
        pairs = [[ends.get((member.name, end)) for end in (0, 1)] for member in self._members]
        found = [[0.0 if j is None else values[j] for j in pair] for pair in pairs]
        return np.asarray(np.array(found) * self.scale.moment)

    def solve(self) -> bool:
        """Solve until no peak passes Mp. False if there is no optimum."""
        return solve(self.model, [self])

    def watch_peaks(self, values: Sequence[float]) -> bool:
        """Add a cut at each peak that passes Mp, and say whether there was any."""
        Mp = np.array([values[self.Mp[m.group]] for m in self._members]) * self.scale.moment
        factor, before = values[self.factor] * self.load_unit, len(self._watched)
        for name, (envelope, _) in self._blocks.items():
            self._watch(name, envelope.excesses(factor, self.residual(name), Mp))
        return len(self._watched) > before

    def _include(self, combination: str, envelope: ElasticEnvelope) -> None:
        """Add a combination's residual moments, and its first yield conditions."""
        self._blocks[combination] = envelope, self.residual_columns(combination)
        self._watch(combination, envelope.trials())

    def _watch(self, combination: str, conditions: Conditions) -> None:
        """Add a row for each of these yield conditions that has none yet."""
        ends = self._blocks[combination][1]
        for i, t, sign, elastic in conditions:
            if (key := (combination, i, round(t, PLACES), sign)) not in self._watched:
                self._watched.add(key)
                member = self._members[i]
                row = {
                    ends[member.name, end]: sign * share
                    for end, share in enumerate((1 - t, t))
                    if share and (member.name, end) in ends
                }
                row[self.factor] = elastic * self.load_unit / self.scale.moment
                self.model.row({**row, self.Mp[member.group]: -1.0}, -inf, 0)


class GreatestFactor(_MelanProgram):
    """The program for the greatest factor on one envelope, with no Mp taken over `ceiling`."""

    def __init__(
        self,
        frame: Frame,
        envelope: ElasticEnvelope,
        Mp: Mapping[str, Fraction],
        ceiling: float = inf,
    ) -> None:
        taken = {group: min(float(value), ceiling) for group, value in Mp.items()}
        strengths = [value for value in taken.values() if value] or [1.0]
        most = max(strengths)
        super().__init__(frame, sqrt(max(min(strengths), most / SPREAD)) * sqrt(most))
        unit = self.scale.moment
        self.Mp = {g: self.model.column(0, *[value / unit] * 2) for g, value in taken.items()}
        self._lowered = {self.Mp[group] for group, value in Mp.items() if float(value) > ceiling}
        self.factor = self.model.column(-1.0, 0)
        self.load_unit = unit / (float(envelope.greatest().max()) or 1.0)
        self._include("", envelope)

    def ceiling_governs(self) -> bool:
        """Whether the mechanism, which is the dual solution, has a hinge whose Mp was lowered."""
        rows = zip(self.model.rows, self.model.row_duals, strict=True)
        return any(
            abs(dual) > 10 * LAST_DIGITS and self._lowered & row[0].keys() for row, dual in rows
        )


def greatest_factor(
    frame: Frame, envelope: ElasticEnvelope, Mp: Mapping[str, Fraction]
) -> tuple[float, Array] | None:
    """The greatest factor on the envelope, and residual moments for it; None if there is no end.

    Beside a very strong group the solver would take the others for nothing. So the strong are
    weakened, which is safe, and given their strength back only as far as they need it.
    """
    strengths = sorted(float(value) for value in Mp.values() if value) or [1.0]
    ceiling = SPREAD * strengths[0]
    while (program := GreatestFactor(frame, envelope, Mp, ceiling)).solve():
        if not program.ceiling_governs():
            factor = max(0.0, program.model.values[program.factor]) * program.load_unit
            return factor, program.residual("")
        ceiling *= SPREAD
    return None


class Lightest(_MelanProgram):
    """The program for least weight, with an envelope for each combination and `floors` on Mp."""

    def __init__(
        self, frame: Frame, envelopes: Mapping[str, ElasticEnvelope], floors: Mapping[str, float]
    ) -> None:
        super().__init__(frame, max(float(e.greatest().max()) for e in envelopes.values()) or 1.0)
        model, unit = self.model, self.scale.moment
        self.Mp = plastic_moment_columns(model, frame, self.scale)
        for name, floor in floors.items():
            model.row({self.Mp[name]: 1.0}, floor / unit)
        self.factor, self.load_unit = model.column(0, SIZE, SIZE), 1 / SIZE
        for name, envelope in envelopes.items():
            self._include(name, envelope)
