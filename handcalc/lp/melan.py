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

from handcalc.frame.model import Frame, Loading
from handcalc.lp.statics import SIZE, Loaded, Scale, Statics, solve, typical_length
from handcalc.solvers.highs import Model

Array = NDArray[Any]
Conditions = Iterable[tuple[int, float, int, float]]  # member, t, sign, sign × elastic moment


class Elastic(Protocol):
    """An envelope. Members go by number, and residual moments have a row for each."""

    def greatest(self) -> Array: ...
    def trials(self) -> Conditions: ...
    def excesses(self, factor: float, residual: Array, Mp: Array) -> Conditions: ...


class Residuals(Statics):
    """The rows for one envelope, which is multiplied by `load_unit` × the column `factor`."""

    def __init__(
        self,
        model: Model,
        frame: Frame,
        envelope: Elastic,
        scale: Scale,
        Mp: Mapping[str, int],
        factor: int,
        load_unit: float,
    ) -> None:
        no_load, no_limit = Loaded(frame, Loading((), {})), dict.fromkeys(frame.groups, inf)
        super().__init__(model, frame, no_load, scale, no_limit, factor, load_unit)
        self.envelope, self._names = envelope, list(frame.members)
        self._Mp = [Mp[member.group] for member in frame.members.values()]
        self._watched: set[tuple[int, float, int]] = set()
        self._keep(envelope.trials())

    def _keep(self, conditions: Conditions) -> bool:
        before = len(self._watched)
        for member, t, sign, elastic in conditions:
            if (key := (member, round(t, 8), sign)) not in self._watched:
                self._watched.add(key)
                row = {j: sign * share for j, share in self.moment(self._names[member], t).items()}
                row[self.factor] = elastic * self.load_unit / self.scale.moment
                self.model.row({**row, self._Mp[member]: -1.0}, -inf, 0)
        return len(self._watched) > before

    def watch_peaks(self, values: Sequence[float]) -> bool:
        Mp = np.take(values, self._Mp) * self.scale.moment
        return self._keep(
            self.envelope.excesses(values[self.factor] * self.load_unit, self.moments(), Mp)
        )

    def moments(self) -> Array:
        values = self.model.values
        ends = [[self.ends.get((name, end)) for end in (0, 1)] for name in self._names]
        found = [[0.0 if j is None else values[j] for j in pair] for pair in ends]
        return np.array(found) * self.scale.moment


def greatest_factor(
    frame: Frame, envelope: Elastic, Mp: Mapping[str, Fraction]
) -> tuple[float, Array] | None:
    """The greatest factor on the envelope, and residual moments for it; None if there is no end."""
    strengths = [float(value) for value in Mp.values() if value] or [1.0]
    scale = Scale(typical_length(frame), sqrt(min(strengths) * max(strengths)) / SIZE)
    if not (typical := float(envelope.greatest().max())):
        return None
    model = Model()
    factor = model.column(-1.0, 0)
    columns = {g: model.column(0, *[float(value) / scale.moment] * 2) for g, value in Mp.items()}
    block = Residuals(model, frame, envelope, scale, columns, factor, scale.moment / typical)
    if not solve(model, [block]):
        return None
    return max(0.0, model.values[factor]) * block.load_unit, block.moments()


class Lightest:
    """The program for least weight, with `floors` on Mp. More rows may be added to `model`."""

    def __init__(
        self, frame: Frame, envelopes: Mapping[str, Elastic], floors: Mapping[str, float]
    ) -> None:
        typical = max(float(envelope.greatest().max()) for envelope in envelopes.values())
        scale = self.scale = Scale(typical_length(frame), (typical or 1.0) / SIZE)
        model = self.model = Model()
        self._Mp = {}
        for name, group in frame.groups.items():
            cost = float(frame.group_lengths[name]) / scale.length
            most = inf if group.max is None else float(group.max)
            Mp = self._Mp[name] = model.column(cost, 0, most / scale.moment)
            model.row({Mp: 1.0}, max(float(group.min), floors.get(name, 0)) / scale.moment)
        for name, group in frame.groups.items():
            for other in filter(name.__ne__, group.at_least):
                model.row({self._Mp[name]: 1.0, self._Mp[other]: -1.0}, 0)
        factor = model.column(0, SIZE, SIZE)
        self.blocks = {
            name: Residuals(model, frame, envelope, scale, self._Mp, factor, 1 / SIZE)
            for name, envelope in envelopes.items()
        }

    def solve(self) -> dict[str, float] | None:
        """Mp by group; None if no design keeps to the limits."""
        if not solve(self.model, list(self.blocks.values())):
            return None
        return {g: max(0.0, self.model.values[j]) * self.scale.moment for g, j in self._Mp.items()}
