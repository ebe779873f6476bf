"""The float solver: Ctrl-C and threads."""

import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import pytest

from handcalc.solvers import highs
from handcalc.solvers.highs import Model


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
from tests.solvers.test_highs import scattered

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
    ["scattered(highs._LARGE)", "scattered(2 * highs._LARGE)"],
    ids=["simplex", "interior point"],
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
        model = scattered(15 if seed % 40 else 260, seed)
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
