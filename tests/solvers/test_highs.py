"""The float solver: whole columns, the time limit, Ctrl-C and threads."""

from itertools import product
from operator import mul
from random import Random

import pytest

from handcalc.solvers.highs import Model


def covering(seed, size=10):
    """Choose the cheapest items that meet a need. The costs differ by parts in a million."""
    random = Random(seed)
    sizes = [random.randint(10, 99) for _ in range(size)]
    costs = [size * (1 + random.random() * 1e-6) for size in sizes]
    need = sum(sizes) // 2 + 0.5
    model = Model()
    model.row(
        {model.column(c, 0, 1, whole=True): a for c, a in zip(costs, sizes, strict=True)}, need
    )
    return model, costs, sizes, need


def market_split():
    """Halve six sums at once, as nearly as can be: easy to satisfy, and hours to prove."""
    random, model = Random(0), Model()
    picks = [model.column(0, 0, 1, whole=True) for _ in range(50)]
    for _ in range(6):
        terms = {j: random.randint(1, 99) for j in picks}
        half = sum(terms.values()) // 2
        model.row(terms | {model.column(1, 0): 1, model.column(1, 0): -1}, half, half)
    return model


@pytest.mark.parametrize("seed", range(5))
def test_whole_columns_reach_the_least_cost_with_no_gap(seed):
    model, costs, sizes, need = covering(seed)
    enough = [x for x in product((0, 1), repeat=len(sizes)) if sum(map(mul, sizes, x)) >= need]
    enough.sort(key=lambda x: sum(map(mul, costs, x)))
    for best in enough[:2]:  # the second time, with the first answer cut off
        assert model.solve()
        assert not model.stopped_early
        assert tuple(model.values) == best
        assert model.cost == pytest.approx(sum(map(mul, costs, best)), rel=1e-11)
        assert model.bound == pytest.approx(model.cost, rel=1e-11)
        model.row({j: 1 if x else -1 for j, x in enumerate(best)}, high=sum(best) - 1)


def test_a_program_with_only_fractional_solutions_is_infeasible():
    model = Model()
    model.row({model.column(1, 0, 1, whole=True): 2}, 1, 1)
    assert not model.solve()
    assert not model.stopped_early


def test_a_search_out_of_time_keeps_its_best_values_and_its_bound():
    model = market_split()
    assert not model.solve(time_limit=0)
    assert model.stopped_early
    for _ in range(2):  # each solve has the whole of its time
        assert model.solve(time_limit=0.3)
        assert model.stopped_early
        assert 0 <= model.bound < model.cost
        for terms, low, _ in model.rows:
            assert sum(a * model.values[j] for j, a in terms.items()) == pytest.approx(low)
