from fractions import Fraction

from hypothesis import given

import handcalc as hc
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.spans import Loads
from handcalc.strategies import frames
from tests.frames import beam


def field_of(frame, **ends):
    moments = {("AB", "AB".index(node)): Fraction(M) for node, M in ends.items()}
    return MomentField(Loads(frame, frame.loadings["default"]), moments)


def test_the_elastic_propped_cantilever():
    field = field_of(beam({"wy": -8}, A="fixed", B="roller"), A=-100)
    assert field.critical("AB") == [(0, -100), (Fraction(5, 8), Fraction(225, 4)), (1, 0)]
    assert field.peak("AB") == 100
    assert field.reactions == {"A": (0, 50, 100), "B": (0, 30, 0)}


def test_an_irrational_peak_is_bounded_from_above():
    peak = field_of(beam({"wy": [0, -9]})).peak("AB")  # 100/√3
    assert 0 <= peak**2 - Fraction(10_000, 3) < Fraction(1, 10**28)


@given(frames(distributed=False))
def test_the_reactions_balance_the_loads_exactly(frame):
    result = hc.collapse(frame)
    field = result._analysis.least.state.field
    forces = [(frame.nodes[n].x, frame.nodes[n].y, *f) for n, f in field.reactions.items()]
    for load in field.loads.loading.on_nodes:
        node, factored = frame.nodes[load.node], load.times(field.factor)
        forces.append((node.x, node.y, factored.fx, factored.fy, factored.m))
    for name, loads in field.loads.loading.on_members.items():
        for load in (load.times(field.factor) for load in loads):
            forces.append((*frame.members[name].point(load.t), load.fx, load.fy, 0))
    totals = zip(*((fx, fy, m + x * fy - y * fx) for x, y, fx, fy, m in forces), strict=True)
    assert [sum(terms) for terms in totals] == [0, 0, 0]
