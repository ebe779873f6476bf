import pickle

import pytest
import sympy as sp

import handcalc as hc

L, w, Mp = sp.Symbol("L"), sp.Symbol("w", real=True), sp.Dummy("Mp")
a, P = sp.symbols("a P", nonnegative=True)


def propped(symbols):
    return hc.build(
        symbols=symbols,
        beam={"spans": [L], "ends": ["fixed", "roller"], "w": w},
        groups={"beam": {"Mp": Mp}},
    )


@pytest.mark.parametrize(
    "symbols", [{L: 6, w: 10, Mp: 50}, {"L": 6, "w": 10, "Mp": 50}, [L, w, Mp]]
)
def test_formulas_come_back_in_the_users_symbols(symbols):
    found = hc.collapse(propped(symbols))
    for result in (found, pickle.loads(pickle.dumps(found))):
        factor = result.regions[0].load_factor
        assert sp.simplify(sp.diff(factor, L) + 2 * factor / L) == 0
        assert float(factor.subs({L: 2, w: 1, Mp: 4})) == pytest.approx(6 + 4 * 2**0.5)
        assert result.mechanisms[0].places["x"].free_symbols == {L}
        assert result.mechanisms[0].internal.has(Mp)
    assert "_Mp" not in str(found.to_dict())


def test_every_part_of_a_region_is_in_them():
    frame = hc.build(
        symbols={L: 6, a: 2, P: 10},
        beam={"spans": [L], "ends": "fixed"},
        loads=[{"member": "AB", "at": a, "fy": -P}],
    )
    (region,) = hc.design(frame).regions
    parts = [region.weight, *region.Mp.values(), *region.conditions]
    parts += [part for moment in region.moments for part in (moment.at, moment.M)]
    assert set().union(*(part.free_symbols for part in parts)) == {L, a, P}
    elastic = hc.elastic(frame.at(L=7))
    assert sp.factor(elastic.formulas["AB"][0]["M"] + P * a * (L - a) ** 2 / L**2) == 0
    assert set().union(*(one.free_symbols for one in elastic.conditions)) == {L, a}


def test_two_symbols_of_one_name_are_refused():
    with pytest.raises(hc.InputError, match="two different SymPy symbols are named L"):
        propped([sp.Symbol("L", positive=True), w, Mp])


def test_the_equations_are_in_them_and_need_no_values_but_for_the_order_of_loads():
    found = hc.equations(propped([L, w, Mp]))
    assert found["beam AB"].has(L)
    assert found["beam AB"].has(w)
    assert list(found.places.values()) == [(0, L)]
    loads = [{"member": "AB", "at": at, "fy": -1} for at in (a, P)]
    with pytest.raises(hc.InputError, match="order of the loads on AB"):
        hc.equations(hc.build(symbols=[L, a, P], beam={"spans": [L]}, loads=loads))
