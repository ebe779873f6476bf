"""Which moments, axial forces and reactions a mechanism leaves open."""

from collections.abc import Iterable
from random import Random

from handcalc.errors import SolverError
from handcalc.frame.model import Frame
from handcalc.lp.solving import SIZE, solve
from handcalc.lp.statics import Equilibrium, Scale, Statics, typical_length
from handcalc.solvers.highs import Model

# At the share t of a member, moment × M + force × N cannot change: (member, t, moment, force).
Fixed = tuple[str, float, float, float]


def self_stress(frame: Frame, fixed: Iterable[Fixed]) -> Equilibrium:
    """Forces that balance no load and keep what is `fixed`, with moments of about 1.

    They are drawn at random, so a force is nil in them only if it is nil in every such set.
    """
    model, draw, length = Model(), Random(0), typical_length(frame)
    statics = Statics(model, frame, Scale(length, 1 / SIZE), [], {})
    for column in range(len(model.columns)):
        low, high = (way * SIZE * draw.uniform(1, 2) for way in (-1, 1))
        model.columns[column] = draw.uniform(-1, 1), low, high
    for member, t, moment, force in fixed:
        terms = {
            statics.ends.get((member, e)): moment * share for e, share in enumerate((1 - t, t))
        }
        terms[statics.tensions[member]] = force / length
        if row := {j: a for j, a in terms.items() if a and j is not None}:
            largest = max(map(abs, row.values()))
            model.row({j: a / largest for j, a in row.items()}, 0, 0)
    if not solve(model, []):
        raise SolverError("the LP found no self-stress, though nil is one")
    return statics.equilibrium()
