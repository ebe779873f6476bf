"""The linear programs: the greatest safe load, the least safe weight, the least stress."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf, sqrt

from handcalc.errors import SolverError
from handcalc.frame.model import Frame, Loading
from handcalc.lp.statics import (
    SIZE,
    Loaded,
    Scale,
    State,
    Statics,
    least_cost,
    solve,
    typical_length,
)
from handcalc.solvers.highs import Model

_NOTHING = 1e-9  # of a load factor or a moment, on the scale of the program
_SMALL = 50  # members: below this, presolve costs more than it saves


@dataclass(frozen=True)
class Minimum:
    weight: float
    Mp: Mapping[str, float]
    states: Mapping[str, State]  # each group's hinge rotations add up to its length


def greatest_load(
    frame: Frame, loading: Loading, Mp: Mapping[str, Fraction | float]
) -> State | None:
    """The state at collapse; None if no factor on these loads can cause it."""
    capacity = {group: float(value) for group, value in Mp.items()}
    scale, loaded = _scale(frame, Mp), Loaded(frame, loading)
    if not (typical := loaded.typical_moment(scale.length)):
        return None
    model = Model(presolve=len(frame.members) > _SMALL)
    factor = model.column(-1.0, 0)
    statics = Statics(model, frame, loaded, scale, capacity, factor, scale.moment / typical)
    if not solve(model, [statics]):
        return None
    state = statics.state()
    return state if model.values[factor] > _NOTHING else replace(state, factor=0.0, ends={})


class _Roughly(Statics):
    """Each capacity is a column that need be only roughly right, but whose bound must hold."""

    def allowed(self, member: str, values: Sequence[float]) -> float:
        _, _, strength = self.model.columns[int(self.capacity[member])]
        return min(strength, super().allowed(member, values) + strength / 500)


def least_stressed(
    frame: Frame,
    loading: Loading,
    Mp: Mapping[str, Fraction],
    factor: float,
    cost_of_use: Sequence[tuple[int, int]],
    held: Mapping[tuple[str, int], float],
) -> State | None:
    """The state at this load factor that uses the members least; None if there is none.

    A member that uses the share u of its Mp costs the greatest slope × u − rebate. The end
    moments that are `held` keep their values.
    """
    scale, model = _scale(frame, Mp), Model()
    used = {}
    for name, member in frame.members.items():
        strength = float(Mp[member.group]) / scale.moment
        used[name], cost = model.column(0, 0, strength), model.column(1.0, 0)
        for slope, rebate in cost_of_use if strength else ():
            model.row({cost: 1.0, used[name]: -slope * SIZE / strength}, -rebate * SIZE, inf)
    apart = replace(frame, members={n: replace(m, group=n) for n, m in frame.members.items()})
    loads = model.column(0, SIZE, SIZE)
    statics = _Roughly(model, apart, Loaded(frame, loading), scale, used, loads, factor / SIZE)
    for end in held.keys() & statics.ends.keys():
        model.columns[statics.ends[end]] = 0, held[end] / scale.moment, held[end] / scale.moment
    return statics.state() if solve(model, [statics]) else None


def _scale(frame: Frame, Mp: Mapping[str, Fraction | float]) -> Scale:
    strengths = [float(value) for value in Mp.values() if value] or [1.0]
    return Scale(typical_length(frame), sqrt(min(strengths) * max(strengths)) / SIZE)


def collapse_factor(frame: Frame, Mp: Mapping[str, Fraction | float]) -> float:
    """The least collapse load factor over the combinations; infinite if none can collapse it."""
    states = [greatest_load(frame, loading, Mp) for loading in frame.loadings.values()]
    return min((state.factor for state in states if state), default=inf)


def least_weight(frame: Frame) -> Minimum | None:
    """The lightest safe design; None if there is none within the groups' limits."""
    length = typical_length(frame)
    loadings = {name: Loaded(frame, loading) for name, loading in frame.loadings.items()}
    typical = max(loaded.typical_moment(length) for loaded in loadings.values())
    scale = Scale(length, (typical or 1.0) / SIZE)
    model = Model(presolve=len(frame.members) > _SMALL)
    columns = {
        name: model.column(
            float(frame.group_lengths[name]) / length,
            float(group.min) / scale.moment,
            inf if group.max is None else float(group.max) / scale.moment,
        )
        for name, group in frame.groups.items()
    }
    for name, group in frame.groups.items():
        for other in filter(name.__ne__, group.at_least):
            model.row({columns[name]: 1.0, columns[other]: -1.0}, 0, inf)
    factor = model.column(0, SIZE, SIZE)
    blocks = {
        name: Statics(model, frame, loaded, scale, columns, factor, 1 / SIZE)
        for name, loaded in loadings.items()
    }
    if not solve(model, list(blocks.values())):
        return None
    values = model.values
    Mp = {
        name: values[j] * scale.moment if values[j] > _NOTHING else 0.0
        for name, j in columns.items()
    }
    weight = sum(float(frame.group_lengths[name]) * value for name, value in Mp.items())
    least = least_cost(model) * scale.moment * length
    if weight and abs(weight - least) > 1e-9 * (weight + typical * length):
        raise SolverError(f"the LP's weight, {weight:.12g}, is not its lower bound, {least:.12g}")
    return Minimum(weight, Mp, {name: _times(b.state(), length) for name, b in blocks.items()})


def _times(state: State, length: float) -> State:
    """The mechanism to the scale of the weight function, whose costs were divided by `length`."""
    return replace(
        state,
        factor=1.0,
        motion={key: length * distance for key, distance in state.motion.items()},
        kinks={place: length * rotation for place, rotation in state.kinks.items()},
    )
