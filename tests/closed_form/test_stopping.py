"""Searches that are stopped, by a limit or by Ctrl-C; and results that are pickled or shared."""

import copy
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count
from pathlib import Path
from random import Random

import pytest
import sympy as sp

import handcalc as hc
from handcalc.algebra.rings import Ring, cancelled, factorised
from handcalc.algebra.scalars import Algebra, formula, root
from handcalc.closed_form.conditions.deciding import Decider
from handcalc.closed_form.limits import Clock, OutOfTime
from handcalc.deadline import Deadline

DERIVATIONS = Path(__file__).parents[2] / "derivations"
RING = Ring(sp.symbols("x y z u"))
x, y, z, u = RING.gens
# Forty different numbers cannot all be among thirty-nine, but Z3 would take years to see it.
PIGEONS = "".join(
    f"(declare-const x{i} Real)(assert (or {' '.join(f'(= x{i} {n})' for n in range(39))}))"
    + "".join(f"(assert (distinct x{i} x{j}))" for j in range(i))
    for i in range(40)
)
SEARCHES = {
    "within Z3": "from handcalc.closed_form.conditions.deciding import Decider\n"
    "with Clock(Deadline(600, say)).running(): Decider().decide(sys.stdin.read(), 0, True, 0, 600)",
    "for a chart": "import handcalc as hc\n"
    "grid = dict(bays=3, span='L', storeys=3, height='H', vertical='V', horizontal='P')\n"
    "frame = hc.build(symbols=dict(L=6, H=3, V=90, P=20), grid=grid)\n"
    "hc.design(frame, all_regions=True, progress=say).regions",
}


@pytest.fixture
def ticking(monkeypatch):
    """A second passes at each look at the clock."""
    monkeypatch.setattr("handcalc.deadline.monotonic", count().__next__)


@pytest.mark.parametrize(
    "step",
    [
        lambda: ((x + y + z + 1) ** 6).exquo((x + y + z + 1) ** 2),
        lambda: factorised((x**2 * y**2 + z**3 + 1) * (x**2 + y**2 * z**2 + 2)),
    ],
)
@pytest.mark.usefixtures("ticking")
def test_the_deadline_is_checked_within_the_algebra(step):
    with pytest.raises(OutOfTime), Clock(Deadline(30)).running():
        step()
    assert step()


def test_the_deadline_is_checked_while_z3_works_and_it_can_be_asked_again():
    decider = Decider()
    with pytest.raises(OutOfTime), Clock(Deadline(0.1)).running():
        decider.decide(PIGEONS, 0, True, 0, 600)
    script = "(declare-const x0 Real)(assert (= x0 2))"
    assert decider.decide(script, 1, True, 0, 600).values == [2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("search", SEARCHES)
def test_ctrl_c_stops_a_search(search):
    script = (
        "import signal, sys\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from handcalc.closed_form import limits\n"
        "from handcalc import deadline\n"
        "Clock, Deadline, deadline.PAUSE = limits.Clock, deadline.Deadline, 0.3\n"
        "def say(line): print(line, flush=True)\n"
    )
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-c", script + SEARCHES[search]]
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            if "stdin" in SEARCHES[search]:
                process.stdin.write(PIGEONS)
            process.stdin.close()
            assert "s left" in process.stdout.readline()
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == -signal.SIGINT
            assert process.stderr.read().endswith("KeyboardInterrupt\n")
        finally:
            process.kill()


def test_working_that_runs_out_of_time_is_said_to_be_left_out(case, monkeypatch):
    monkeypatch.setattr("handcalc.textbook.method.SECONDS", 0)
    result = hc.design(case("gable"))
    (note,) = result.to_dict()["working_left_out"]
    assert "worked in numbers" in note
    assert note in " ".join(result.text().split())


def test_working_for_a_large_frame_is_said_to_be_left_out(case):
    frame = hc.build(
        symbols={"P": 9}, beam={"spans": [4] * 31}, loads=[{"member": "AB", "at": 2, "fy": "-P"}]
    )
    result = hc.design(frame)
    (note,) = result.to_dict()["working_left_out"]
    assert "worked in numbers" in note
    assert note in " ".join(result.text().split())
    assert "working_left_out" not in hc.design(case("gable")).to_dict()


def test_common_factors_and_primes_are_sympys():
    random = Random(0)

    def polynomial():
        terms = (tuple(random.choice((0, 0, 1, 2)) for _ in range(4)) for _ in range(3))
        return RING(
            {powers: sp.QQ(random.randint(1, 9) * random.choice((1, -1)), 2) for powers in terms}
        )

    for _ in range(25):
        shared = polynomial()
        top, bottom = shared ** random.randint(1, 2) * polynomial(), shared * polynomial()
        assert cancelled(top, bottom) == top.cancel(bottom)
        (size, primes), (expected_size, expected) = factorised(top), top.factor_list()
        assert (size, dict(primes)) == (expected_size, dict(expected))


def test_tracked_numbers_and_frames_in_them_pickle(case):
    side = Algebra().symbol("L", Fraction(3))
    length = root(side * side + 1)
    assert length > side
    for again, other in (pickle.loads(pickle.dumps((length, side))), copy.deepcopy((length, side))):
        assert formula(again) == formula(length)
        assert again * again - other * other == 1
    frame = case("gable").symbolic()
    assert formula(pickle.loads(pickle.dumps(frame)).weight({"frame": 1})) == formula(
        frame.weight({"frame": 1})
    )


@pytest.mark.parametrize("used", [False, True])
@pytest.mark.parametrize("name", ["chart", "radicals", "implicit", "collapse"])
def test_results_pickle(case, name, used):
    def said(line):
        pass

    beam = {"symbols": {"L": 6, "w": 10}, "beam": {"spans": ["L"], "ends": ["fixed", "roller"]}}
    result = {
        "chart": lambda: hc.design(
            hc.read(DERIVATIONS / "chart-pinned-portal.toml"), all_regions=True, progress=said
        ),
        "radicals": lambda: hc.design(case("gable"), progress=said),
        "implicit": lambda: hc.design(hc.build(beam, loads=[{"member": "AB", "wy": [-1, "-w"]}])),
        "collapse": lambda: hc.collapse(
            case("propped-cantilever").with_Mp({"beam": 50}), progress=said
        ),
    }[name]()

    def everything(result):
        return (
            result.to_dict(),
            result.text(full=True),
            repr(result.regions),
            repr(result.evaluate()),
        )

    if used:
        everything(result)
    assert everything(pickle.loads(pickle.dumps(result))) == everything(result)


def test_the_hand_methods_formulas_pickle(case):
    series = hc.design(case("portal-combined"), method="kuzmanovic-willems")
    for result in (series, hc.portal()):
        record = result.to_dict()
        assert pickle.loads(pickle.dumps(result)).to_dict() == record


def test_threads_derive_what_one_thread_does(case):
    from handcalc.closed_form.results import Search

    def chart(frame):
        return Search("design", all_regions=True).run(frame).to_dict()

    frames = [hc.read(DERIVATIONS / "chart-pinned-portal.toml"), case("propped-cantilever")]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(chart, frames * 3)) == list(map(chart, frames)) * 3
