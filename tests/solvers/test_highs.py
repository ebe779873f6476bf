"""The float solver: whole columns, the time limit, Ctrl-C and threads."""

import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from operator import mul
from pathlib import Path
from random import Random

import pytest

from handcalc.solvers import highs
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


def scattered(rows, seed=0):
    """A random covering program. Its factors fill in, so that a large one takes minutes."""
    random, model = Random(seed), Model()
    columns = [model.column(random.uniform(1, 2), 0) for _ in range(2 * rows)]
    for _ in range(rows):
        model.row({j: random.uniform(-1, 2) for j in random.sample(columns, 20)}, 1)
    return model


INTERRUPTED = """
import signal, threading, time
from handcalc.solvers import highs
from tests.solvers.test_highs import market_split, scattered

signal.signal(signal.SIGINT, signal.default_int_handler)
model = {}
model._send()
print("solving", flush=True)
try:
    model.solve()
except KeyboardInterrupt:
    while threading.active_count() > 1:  # HiGHS itself must stop too
        time.sleep(0.01)
    print("stopped", scattered(20).solve())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="SIGINT cannot be sent to one process")
@pytest.mark.parametrize(
    "model",
    ["scattered(highs._LARGE)", "scattered(2 * highs._LARGE)", "market_split()"],
    ids=["simplex", "interior point", "whole columns"],
)
def test_ctrl_c_stops_a_long_solve(model):
    command, root = [sys.executable, "-c", INTERRUPTED.format(model)], Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "solving\n"
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=10)[0] == "stopped True\n"
            assert child.returncode == 0
        finally:
            child.kill()


def test_a_model_can_be_solved_again_after_ctrl_c(monkeypatch):
    class Interrupted(threading.Event):
        def wait(self, timeout=None):
            monkeypatch.undo()
            self.wait = super().wait
            raise KeyboardInterrupt

    model, undisturbed = scattered(260), scattered(260)
    monkeypatch.setattr(highs, "Event", Interrupted)
    with pytest.raises(KeyboardInterrupt):
        model.solve()
    assert model.solve()
    assert undisturbed.solve()
    assert model.cost == pytest.approx(undisturbed.cost, rel=1e-9)


def test_threads_get_the_answers_that_one_thread_does():
    def solved(seed):
        model = covering(seed)[0] if seed % 20 == 1 else scattered(15 if seed % 40 else 260, seed)
        assert model.solve()
        return model.values

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(solved, range(120))) == list(map(solved, range(120)))


def test_a_solver_passes_to_a_new_model_only_when_its_own_is_gone():
    models = [scattered(10, seed) for seed in range(10)]
    assert len({model.highs for model in models}) == 10
    assert len(highs._LENT) <= highs._MOST_LENT
    assert models[-1].solve()
    solver = models.pop().highs
    assert Model().highs is solver
    assert solver.getNumCol() == 0
