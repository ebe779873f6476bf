"""Pinned bases, the further series, the saving, and the series in symbols."""

import pickle
import random
from itertools import product
from statistics import median

import numpy as np
import pytest
import sympy as sp

import handcalc as hc
from tests.benchmarks import hand_methods as offices
from tests.frames import chain

L, H, V, P = sp.symbols("L H V P", positive=True)
VALUES = {"L": 8, "H": 3.5, "V": 150, "P": 60}
TOWER = {"bays": [8], "storeys": [3] * 3, "vertical": 200, "horizontal": 5}


def design(scheme=None, **tables):
    return hc.design(hc.build(**tables), "kuzmanovic-willems", scheme=scheme)


def in_symbols(bays, storeys, scheme=None, **more):
    grid = {"bays": ["L"] * bays, "storeys": ["H"] * storeys, "vertical": "V", "horizontal": "P"}
    return design(scheme, symbols=VALUES, grid=grid | more)


def words(result):
    return " ".join(result.text(full=True).split())


@pytest.mark.parametrize(("vertical", "horizontal"), [(168, 20), (20, 84), (168, -20), (90, 0)])
def test_one_pinned_portal_is_the_portal_command(vertical, horizontal):
    sizes = {
        "span": 8,
        "height": 3,
        "vertical": vertical,
        "horizontal": horizontal,
        "bases": "pinned",
    }
    result, alone = design(portal=sizes), hc.portal(**sizes)
    assert (result.weight, result.cycles[0].sum) == (float(alone.weight), alone.cycles.sum)
    assert "The cycles on pinned bases are handcalc's" in words(result)


@pytest.mark.parametrize("bases", ["fixed", "pinned"])
def test_stepped_bases_and_a_couple_on_one(bases):
    tables = chain((0, 0), (0, 6), (8, 6), (8, 3), A=bases, D=bases)
    loads = [{"member": "BC", "at": 4, "fy": -90}, {"node": "B", "fx": 9}, {"node": "A", "m": 12}]
    result = design("series", **tables, loads=loads)
    assert result.load_factor >= 1 - 1e-9
    assert "The columns of storey 1 differ in height" in words(result)


@pytest.mark.parametrize("bases", ["fixed", "pinned"])
def test_the_further_series_come_close_on_offices_of_one_bay(bases):
    draw, excesses = random.Random(2), []
    for family in product(offices.GROUPINGS, offices.LOADINGS):
        while "C0" in (tables := offices.office(draw, *family))["nodes"]:
            pass
        result = hc.design(offices.on(bases, tables), "kuzmanovic-willems", scheme="further-series")
        assert result.saving.further_series >= result.saving.trades == 0
        excesses.append(result.excess)
    assert median(excesses) < 0.04


@pytest.mark.parametrize(("down", "across"), [(1, -1), (-1, 1), (-1, -1)])
def test_the_further_series_do_not_depend_on_which_way_the_loads_act(down, across):
    grid = TOWER | {"groups": "frame", "horizontal": 40}
    turned = grid | {"vertical": 200 * down, "horizontal": 40 * across}
    result = design("further-series", grid=grid)
    assert {one.kind for one in result.cycles} >= {"sway", "beam", "bases"}
    assert design("further-series", grid=turned).Mp == result.Mp
    assert (
        design("further-series", grid=TOWER | {"vertical": 200 * down, "horizontal": 5 * across}).Mp
        == design("further-series", grid=TOWER).Mp
    )


def test_the_further_series_take_example_b_to_its_minimum(case):
    result = hc.design(case("portal-vertical"), "kuzmanovic-willems", scheme="further-series")
    assert (result.weight, tuple(result.saving)) == (840, (840, -168, 168, 0))


def test_the_further_series_are_for_one_bay():
    with pytest.raises(hc.InputError, match="are for one bay"):
        design("further-series", grid=TOWER | {"bays": [8, 8]})


def test_the_saving_is_split_between_the_series_and_the_trades():
    grid = TOWER | {"horizontal": 40, "groups": "member"}
    both, series, further = (design(s, grid=grid) for s in ("both", "series", "further-series"))
    saving = both.to_dict()["saving"]
    assert saving["start"] - saving["series"] == pytest.approx(series.weight)
    assert saving["further_series"] == pytest.approx(series.weight - further.weight)
    assert saving["trades"] == pytest.approx(further.weight - both.weight)
    assert "handcalc's balancing and trades" in words(both)


@pytest.mark.parametrize("scheme", [None, "series"])
def test_bays_in_symbols_show_their_cycles_as_formulas(scheme):
    result = in_symbols(2, 2, scheme)
    roof = result.cycles[0]
    assert (roof.beam, sp.expand(roof.first)) == ("A2B2", V * L / 12 - P * H / 24)
    assert "Δ_n = (2·V·L − P·H)·(1/2)^(n − 1)/24" in words(result)
    assert "P·H ≤ 2·V·L the midspan moment of A2B2 governs" in words(result)
    grid = {"bays": [8] * 2, "storeys": [3.5] * 2, "vertical": 150, "horizontal": 60}
    at = {L: 8, H: sp.Rational(7, 2), V: 150, P: 60}
    assert [c.sum.subs(at).doit() for c in result.cycles] == [
        c.sum for c in design("series", grid=grid).cycles
    ]


def test_many_portals_in_symbols_are_tabled_as_formulas():
    assert "(3·V·L − P·H)/36" in words(in_symbols(3, 3, "series"))


@pytest.mark.parametrize(("bays", "scheme"), [(1, None), (2, "series")])
@pytest.mark.parametrize("bases", ["fixed", "pinned"])
def test_evaluate_gives_the_design_where_the_conditions_hold(bays, scheme, bases):
    result = in_symbols(bays, 2, scheme, bases=bases)
    found = pickle.loads(pickle.dumps(result)).evaluate(V=[150, 151, 1])
    there = hc.design(result.frame.at(V=151), "kuzmanovic-willems", scheme=scheme)
    assert found["weight"] == pytest.approx([result.weight, there.weight, np.nan], nan_ok=True)
    assert {group: Mp[1] for group, Mp in found["Mp"].items()} == pytest.approx(dict(there.Mp))
    assert list(found["region"]) == [0, 0, -1]


def test_evaluate_says_why_there_are_no_formulas():
    with pytest.raises(hc.InputError, match="trades are made in numbers"):
        in_symbols(1, 1, "both").evaluate(V=1)
    with pytest.raises(hc.InputError, match="nothing to derive formulas in"):
        design("series", grid=TOWER).evaluate()


def test_the_recorded_cuts_and_carry_overs_account_for_the_balance():
    found = design("minimum-beam", grid=TOWER | {"bays": [6, 8]})._found
    made, start = found.adjustment, found.descents["default"].moments
    cuts, carried = made.cut_backs["default"], made.carry_overs["default"].values()
    assert any(cuts.values())
    total = {e: M + cuts.get(e, 0) + sum(c.get(e, 0) for c in carried) for e, M in start.items()}
    assert total == pytest.approx(made.stages[0].moments["default"], abs=1e-9)


def test_users_own_symbols_come_back_from_a_frame():
    own = span, height, load, wind = sp.symbols("L H V P")
    grid = {"bays": [span], "storeys": [height] * 2, "vertical": load, "horizontal": wind}
    result = design(symbols=dict(zip(own, VALUES.values(), strict=True)), grid=grid)
    (region,) = result.regions
    formulas = (
        region.weight,
        *region.Mp.values(),
        *region.conditions,
        *(c.sum for c in result.cycles),
    )
    assert sp.Tuple(*formulas).free_symbols == set(own)
    assert result.evaluate()["weight"] == pytest.approx(result.weight)


def test_the_papers_series_keep_their_formulas_in_a_tie_with_ours():
    grid = {"bays": ["L"], "storeys": ["H", "H"], "vertical": "V", "horizontal": "P"}
    result = design(symbols={"L": 6, "H": 3, "V": 100, "P": 70}, grid=grid)
    assert (result.scheme, result.evaluate()["weight"]) == ("series", pytest.approx(result.weight))
