import json
import math

import numpy as np
import pytest
import sympy as sp

import handcalc as hc
from handcalc.sizing.kuzmanovic_willems.portal import method
from handcalc.sizing.kuzmanovic_willems.portal.cases import cases

L, H, V, P = sp.symbols("L H V P", positive=True)
A = {"span": 4, "height": 3, "vertical": 168, "horizontal": 84}


def test_with_no_values_it_covers_every_case():
    portal = hc.portal()
    assert list(portal.cases) == ["series", "stopped", "sway", "balanced", "corner"]
    assert sp.cancel(portal.Mp["beam"] - (V * L / 4 + P * H / 2) / 3) == 0
    assert (portal.optimum, portal.optimal, portal.excess) == (None, None, None)
    assert {condition.holds for condition in portal.conditions} == {None}
    assert len(portal.regions) == 7


def test_values_left_out_stay_symbols():
    portal = hc.portal(span=15, height=3, horizontal=0)
    assert (list(portal.cases), portal.optimal) == (["stopped"], False)
    assert portal.weight == sp.Rational(171, 4) * V


@pytest.mark.parametrize("values", [{}, {"span": 4}, A, A | {"span": 13, "horizontal": -300}])
def test_formulas_in_json_are_python(values):
    record = json.loads(json.dumps(hc.portal(**values).to_dict()))
    point = dict(zip("LHVP", (A | values).values(), strict=True))
    verdicts = [eval(c["expression"], {}, point) for c in record["conditions"]]
    assert verdicts == [c["holds"] is not False for c in record["conditions"]]
    assert eval(str(record["weight"]), {}, point) == pytest.approx(hc.portal(**A | values).weight)


def test_a_load_to_the_left_mirrors_the_frame():
    right, left = (hc.portal(4, 3, 210, horizontal) for horizontal in (10, -10))
    assert list(left.Mp.values()) == list(right.Mp.values())[::-1] != list(right.Mp.values())
    assert (left.moments["M2"], left.moments["M4"]) == (-right.moments["M6"], right.moments["M4"])
    assert "mirror image" in left.text()


def test_no_load_needs_nothing():
    portal = hc.portal(4, 3, 0, 0)
    assert (portal.weight, portal.optimal, portal.excess, portal.optimum.weight) == (0, True, 0, 0)
    assert "weight is 0" in portal.text()


def test_arithmetic_is_exact():
    assert hc.portal("4000 mm", 3, 0.1, "0.05", units="m,kN").Mp["beam"] == sp.Rational(7, 120)


def test_just_past_a_condition_it_is_not_the_minimum():
    portal = hc.portal("12.000000000001", 3, 40, 84)
    assert not portal.optimal
    assert 0 < portal.excess < 1e-12


def test_the_report_names_the_failed_condition_the_excess_and_the_lighter_design():
    text = " ".join(hc.portal(14, 3, 10, 20).text().split())
    assert "safe, but not the lightest: L ≤ 4·H fails" in text
    assert "1.961 % over the minimum of 425" in text
    assert "17.5 for the beam and 30 for the columns" in text


def test_the_markdown_reads_formula_numbers_result(tmp_path):
    hc.portal(**A, units="kN,m").save(tmp_path / "a.md")
    text = (tmp_path / "a.md").read_text(encoding="utf-8")
    assert r"\frac{168 - 63}{3}" in text
    assert "the left corner stays below Mp" in text


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("span", 0),
        ("height", -3),
        ("vertical", -1),
        ("horizontal", math.nan),
        ("span", math.inf),
        ("height", "tall"),
        ("vertical", True),
        ("span", "__import__('os')"),
        ("span", "4 kN"),
        ("units", "kN"),
        ("units", "kN,furlong"),
    ],
)
def test_bad_input_names_the_argument(name, value):
    with pytest.raises(hc.InputError, match=f"^{name}"):
        hc.portal(**A | {"units": "kN,m", name: value})


def test_evaluate_gives_nan_for_impossible_portals():
    found = hc.portal(height=3).evaluate(L=[4, -4, np.nan, 4], vertical=[168, 168, 1, -1], P=84)
    assert found["weight"] == pytest.approx([980, np.nan, np.nan, np.nan], nan_ok=True)
    with pytest.raises(hc.InputError, match="V: give it a value"):
        hc.portal().evaluate(L=4, H=3, P=1)


def words(portal):
    return " ".join(portal.text().split())


@pytest.mark.parametrize("span", [2, 6, 9, 15])
@pytest.mark.parametrize(
    ("beam", "sway"), [(0, 1), (1, -2), (1, 1), (2, 1), (4, -1), (9, -1), (1, 0)]
)
def test_the_verdict_is_true_of_the_design(span, beam, sway):
    portal = hc.portal(span, 3, 3 * beam, span * sway)
    text, alike = words(portal), portal.Mp["left"] == portal.Mp["right"]
    as_light = float(portal.weight) == pytest.approx(portal.optimum.weight)
    assert ("the lightest with equal columns" in text) == (alike and as_light)
    assert ("the lightest of all" in text) == (as_light and not alike)
    assert ("not the lightest" in text) == ("with equal columns, which has" in text) != as_light
    assert ("The columns are alike" in text) == alike != ("The columns differ" in text)
    if as_light and not alike:
        assert float(portal.weight) == pytest.approx(
            portal._found.least_with_unequal_columns.weight
        )


def test_in_symbols_unequal_columns_are_not_called_equal():
    text = words(hc.portal(height=3, horizontal=0))
    assert "It is the lightest of all exactly when L = 2·H. Its columns differ" in text
    assert "not always" not in words(hc.portal(span=6, height=3))  # here each case is lightest


def test_one_case_of_several_is_called_safe_only_in_its_range():
    text = words(hc.portal().cases["sway"])
    assert "Where M_B < M_S, the design is safe. It is then the lightest" in text


@pytest.mark.parametrize(
    ("horizontal", "side", "moment"), [(10, "left", "M3"), (-10, "right", "M5")]
)
def test_the_conditions_name_the_corner_of_the_frame_as_given(horizontal, side, moment):
    portal = hc.portal(6, 3, 210, horizontal)
    assert abs(portal.moments[moment]) == portal.Mp["beam"]
    assert portal.conditions[0].reason.startswith(f"the {side} corner reaches Mp")


@pytest.mark.parametrize("values", [A, {}])
def test_a_design_that_is_too_weak_is_withheld(monkeypatch, values):
    case = cases()["series"]
    monkeypatch.setitem(vars(case), "hinges", case.hinges)
    monkeypatch.setitem(vars(case), "saving", case.saving)
    monkeypatch.setitem(vars(case), "Mp", {member: Mp / 2 for member, Mp in case.Mp.items()})
    monkeypatch.setattr(method, "_least_load_factor", method._least_load_factor.__wrapped__)
    with pytest.raises(hc.SolverError):
        hc.portal(**values)


def test_the_cycles_are_formulas():
    cycles, n = hc.portal().cycles, sp.Symbol("n")
    assert sp.expand(cycles.correction(n) - (V * L - P * H) / 12 * cycles.ratio ** (n - 1)) == 0
    assert (cycles.ratio, sp.cancel(cycles.sum / cycles.first)) == (sp.Rational(1, 2), 2)
    assert hc.portal(**A).to_dict()["cycles"] == {
        "first": 35,
        "ratio": 0.5,
        "sum": 70,
        "stopped": False,
    }
    with pytest.raises(hc.InputError, match="from 1"):
        cycles.correction(0)


@pytest.mark.parametrize(
    ("values", "bases", "corrections", "total"),
    [
        ((4, 3, 210, 0), "fixed", (70, 14, 0), 84),
        ((4, 3, 20, 84), "fixed", (43, 0, 0), 43),
        ((8, 3, 42, 2), "pinned", (27, 9, 3), 40.5),
        ((8, 3, 2, 42), "pinned", (0, 0, 0), 0),
    ],
)
def test_each_cycles_correction(values, bases, corrections, total):
    cycles = hc.portal(*values, bases=bases).cycles
    assert (cycles.corrections, float(cycles.sum)) == (corrections, total)


def test_the_cycles_on_pins_are_said_to_be_ours():
    portal = hc.portal(bases="pinned")
    assert list(portal.cases) == ["series", "sway", "balanced"]
    assert sp.expand(portal.Mp["beam"]) == V * L / 8 + P * H / 4
    assert portal.conditions[-1].expression == sp.Ge(L, 2 * H)
    assert "The cycles for pinned bases, and their conditions, are handcalc's" in words(portal)
    assert "handcalc's" not in words(hc.portal(**A))


@pytest.mark.parametrize("assumptions", [{}, {"real": True}, {"positive": True}, {"integer": True}])
@pytest.mark.parametrize("names", ["L H V P", "H L P V", "a b M_B n"])
def test_users_own_symbols_come_back(names, assumptions):
    own = sp.symbols(names, **assumptions)
    portal, at = hc.portal(*own), dict(zip(own, A.values(), strict=True))
    assert portal.weight.subs(at).doit() == 980
    assert sp.diff(portal.weight, own[0]).subs(at).doit() == 238
    assert all(condition.expression.subs(at) for condition in portal.conditions)
    (region,) = (r for r in portal.regions if all(c.subs(at) for c in r.conditions))
    formulas = [*portal.moments.values(), *portal.cases["sway"].Mp.values(), portal.cycles.sum]
    formulas += [region.weight, *region.Mp.values(), *(one.M for one in region.moments)]
    assert sp.Tuple(*formulas).free_symbols == set(own)
    by_name = {symbol.name: value for symbol, value in at.items()}
    assert portal.evaluate(**by_name)["weight"] == eval(portal.to_dict()["weight"], by_name) == 980


def test_formulas_in_users_symbols_settle_the_case_where_they_can():
    Q, wind = sp.Symbol("Q"), sp.Symbol("F", negative=True)
    assert list(hc.portal(4, 3, Q, 10 * Q).cases) == ["sway"]
    assert (hc.portal(4, 3, 2 * Q, Q).optimal, hc.portal(4, 3, Q, 0.5 * Q).weight) == (
        True,
        35 * Q / 6,
    )
    stopped = hc.portal(4, 3, 210, wind).cases["stopped"]
    assert {k: Mp.subs(wind, -10) for k, Mp in stopped.Mp.items()} == hc.portal(4, 3, 210, -10).Mp
    assert stopped.evaluate(F=-10)["Mp"] == pytest.approx(hc.portal(4, 3, 210, -10).Mp)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vertical": sp.Symbol("L")}, "vertical: L is also the name of the span"),
        ({"span": sp.Symbol("L"), "height": L}, "height: L is also the name of a different"),
        ({"span": L - H, "height": H}, "span: the sign of"),
        ({"span": -L}, "span: must be greater than zero"),
        ({"bases": "roller"}, "bases: "),
    ],
)
def test_symbols_and_bases_that_cannot_be_used_are_refused(arguments, message):
    with pytest.raises(hc.InputError, match=message):
        hc.portal(**arguments)
