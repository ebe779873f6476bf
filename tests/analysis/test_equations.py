from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings

import handcalc as hc
from handcalc import strategies
from handcalc.elasticity.stiffness import Stiffness
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads

L, h, H, V, Mp = sp.symbols("L h H V Mp", positive=True)


@pytest.fixture
def portal():
    return hc.build(
        symbols={"L": 8, "h": 4, "V": 60, "H": 30},
        portal={"span": "L", "height": "h", "bases": "fixed"},
        loads=[{"member": "BD", "at": "L/2", "fy": "-V"}, {"node": "B", "fx": "H"}],
    )


def test_a_portal_has_the_two_equations_of_the_textbooks(portal):
    found = hc.equations(portal)
    assert list(found) == ["beam BD", "sway"]
    assert [str(M) for M in found.moments] == ["M_A", "M_B", "M_BD_1", "M_D", "M_E"]
    A, B, C, D, E = found.moments
    assert found.moments[C].at == L / 2
    (combined,) = sp.solve(
        [equation.subs({A: -Mp, C: Mp, D: -Mp, E: Mp}) for equation in found.values()],
        [found.load_factor, B],
        dict=True,
    )
    assert sp.simplify(combined[found.load_factor] - 6 * Mp / (H * h + V * L / 2)) == 0


def test_each_combination_has_its_own_moments():
    frame = hc.build(
        beam={"spans": [6]},
        loads=[{"member": "AB", "at": 2, "fy": -9, "case": "live"}],
        combinations={"low": {"live": 1}, "high": {"live": 2}},
    )
    found = hc.equations(frame)
    moments = sp.solve([each.subs(found.load_factor, 1) for each in found.values()])
    assert {found.moments[M].combination: size for M, size in moments.items()} == {
        "low": 12,
        "high": 24,
    }
    assert list(hc.equations(frame, "high")) == ["beam AB"]
    with pytest.raises(hc.InputError, match="hihg"):
        hc.equations(frame, "hihg")


@settings(max_examples=15)
@given(strategies.frames())
def test_the_elastic_moments_satisfy_every_equation(frame):
    combination = next(iter(frame.combinations))
    found, loads = hc.equations(frame, combination), Loads(frame, frame.loadings[combination])
    field = Stiffness(Kinematics(frame)).held_under(loads, {})
    values = {x: (2 * low + high) / 3 for x, (low, high) in found.places.items()}
    for M, place in found.moments.items():
        at = Fraction(float(place.at.subs(values)))
        values[M] = field.moment(place.member, min(at / frame.members[place.member].length, 1))
    largest = max(abs(float(size)) for size in [1, *values.values()])
    for equation in found.values():
        gap = (equation.lhs - equation.rhs).subs(values).subs(found.load_factor, 1)
        assert abs(gap) <= 1e-7 * largest
