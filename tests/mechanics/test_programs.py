from fractions import Fraction
from math import cos, pi, sin, sqrt

import pytest
from hypothesis import given

import handcalc as hc
from handcalc.strategies import frames
from handcalc.virtual_work.programs import WorkProgram
from tests.frames import beam, chain, pitched_bays

FIXED, PROPPED = {"A": "fixed", "B": "fixed"}, {"A": "fixed", "B": "roller"}
FIFTY = [{"at": Fraction(2 * i + 1, 10), "fy": Fraction(-1, 5)} for i in range(50)]


@pytest.mark.parametrize(
    ("frame", "factor", "places"),
    [
        (beam({"at": 3, "fy": -1}), 1000 / 21, [3]),
        (beam({"at": 5, "fy": -1}, **PROPPED), 60, [0, 5]),
        (beam({"wy": -1}, **FIXED), 16, [0, 5, 10]),
        (beam({"wy": -1}, **PROPPED), 6 + 4 * sqrt(2), [0, 20 - 10 * sqrt(2)]),
        (beam({"wy": [0, -1]}, **FIXED), 18 * sqrt(3), [0, 10 / sqrt(3), 10]),
        (beam({"wy": -1, "over": [0, 5]}), 128 / 9, [3.75]),
        (beam({"node": "B", "m": 4}, **PROPPED), 25, [10]),
        (beam(*FIFTY, {"at": 5, "fy": -1}), 100 / 15, [5]),
    ],
)
def test_the_standard_beams(frame, factor, places):
    result = hc.collapse(frame)
    assert result.load_factor == pytest.approx(factor, rel=1e-9)
    assert [hinge.at for hinge in result.hinges] == pytest.approx(places, abs=1e-5)


def test_a_closed_ring_squeezed_across_its_middle():
    tables = chain((0, 0), (3, 0), (6, 0), (6, 4), (3, 4), (0, 4), B="fixed")
    tables["members"]["FA"] = {"from": "F", "to": "A", "group": "all"}
    result = hc.collapse(hc.build(tables, loads=[{"node": "E", "fy": -1}]))
    assert result.upper_bound == Fraction(8 * 100, 6)


def test_a_polygon_tends_to_the_semicircular_arch():
    points = [(cos(pi * i / 24), sin(pi * i / 24)) for i in range(25)]
    arch = hc.build(chain(*points, A="pinned", Y="pinned"), loads=[{"node": "M", "fy": -1}])
    assert hc.collapse(arch).load_factor == pytest.approx(8 * 100, rel=0.005)


def test_a_row_of_pitched_bays_is_proved_exactly_without_its_exact_optimum():
    design = hc.design(pitched_bays(80))
    assert design.proof == "exact"
    assert design.load_factor == pytest.approx(1, rel=1e-9)


@given(frames())
def test_a_rounded_optimum_proves_the_same_bounds(frame):
    exact = hc.collapse(frame).load_factor, hc.design(frame).weight
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(WorkProgram, "solve_closely", WorkProgram.solve_rounded)
        assert (hc.collapse(frame).load_factor, hc.design(frame).weight) == pytest.approx(
            exact, rel=1e-9
        )
