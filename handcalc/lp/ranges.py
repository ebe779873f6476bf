"""How far one force can go while the frame carries its loads within yield."""

from collections.abc import Mapping

from handcalc.errors import SolverError
from handcalc.frame.loads import Loading
from handcalc.frame.model import Frame
from handcalc.frame.yield_surface import Surfaces
from handcalc.lp.members import ResolvedLoads
from handcalc.lp.solving import SIZE, solve
from handcalc.lp.statics import Equilibrium, Multiple, Scale, Statics, typical_length
from handcalc.solvers.highs import Model

End = tuple[str, int]


class SafeForces:
    """All the forces that carry `factor` times the loads within yield, with some end moments held.

    `moment` is the size of a typical one.
    """

    def __init__(
        self,
        frame: Frame,
        loading: Loading,
        factor: float,
        surfaces: Surfaces,
        held: Mapping[End, float],
        moment: float,
    ) -> None:
        self.frame, self.surfaces, self.held = frame, surfaces, held
        self.scale = Scale(typical_length(frame), moment / SIZE)
        self.loads = [(ResolvedLoads(frame, loading.growing), factor)]
        self.loads += [(ResolvedLoads(frame, loading.steady), 1.0)] if loading.steady else []

    def least(self, ends: Mapping[End, float], tensions: Mapping[str, float]) -> Equilibrium:
        """The forces that make this weighted sum of end moments and tensions least."""
        model, scale = Model(presolve=False), self.scale
        loads = [(part, Multiple(model.column(0, SIZE, SIZE), k / SIZE)) for part, k in self.loads]
        statics = Statics(model, self.frame, scale, loads, self.surfaces)
        costs = {j: ends.get(end, 0) for end, j in statics.ends.items()}
        costs |= {j: tensions.get(name, 0) / scale.length for name, j in statics.tensions.items()}
        largest = max(map(abs, costs.values())) or 1
        for j, cost in costs.items():
            model.columns[j] = cost / largest, *model.columns[j][1:]
        for end in self.held.keys() & statics.ends.keys():
            moment = self.held[end] / scale.moment
            model.columns[statics.ends[end]] = 0, moment, moment
        if not solve(model, [statics]):
            raise SolverError("the LP found no limit to a force that the mechanism leaves open")
        return statics.equilibrium()
