"""Results among threads and processes."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest
import sympy as sp

import handcalc as hc
from handcalc.derivation.figures import FrameFigure
from handcalc.derivation.steps import Derivation, Equation, Relation, Table, Text
from handcalc.report.drawing import draw, sketched
from handcalc.report.formats.terminal import as_text


def test_repr_starts_no_work(case):
    for run in (hc.design, hc.collapse, hc.check):
        result = run(case("portal-combined").with_Mp({"column": 99, "beam": 99}))
        before = set(vars(result))
        assert "=" in repr(result)
        assert set(vars(result)) - before <= {"governing"}


def test_threads_save_what_one_thread_would(case, tmp_path):
    result = hc.collapse(case("missed-mechanism"))

    def saved(number):
        (folder := tmp_path / str(number)).mkdir()
        result.save(folder / "a.md")
        return {p.name: p.read_bytes() for p in folder.rglob("*.*")}

    settings = dict(dict.items(matplotlib.rcParams))
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(saved, range(3)))
    assert together == [saved(3)] * 3
    assert dict(dict.items(matplotlib.rcParams)) == settings


def test_the_users_settings_and_ours_never_meet(case):
    figure, seen = FrameFigure("", case("missed-mechanism")), []
    usual = draw(figure, ["svg"])

    def user():
        seen.append(matplotlib.rcParams["font.size"])
        matplotlib.rcParams["lines.linewidth"] = 7

    with matplotlib.rc_context({"font.size": 31, "text.color": "red", "svg.fonttype": "none"}):
        with sketched(figure):
            thread = threading.Thread(target=user)
            thread.start()
            thread.join()
        assert (seen, matplotlib.rcParams["lines.linewidth"]) == ([31], 7)
        assert draw(figure, ["svg"]) == usual
    assert type(matplotlib.rcParams) is matplotlib.RcParams


def test_steps_pickle_as_they_were_written():
    a, b = sp.symbols("a b")
    held = sp.Add(b, sp.Mul(2, 3, evaluate=False), a, a, evaluate=False)
    steps = [Text(held), Equation(a, held), Relation(held, b), Table([held], [[Text(held)]])]
    derivation = Derivation("", "", steps)
    assert as_text(pickle.loads(pickle.dumps(derivation))) == as_text(derivation)


def test_a_figure_in_symbols_pickles(case):
    figure = FrameFigure("", case("gable").symbolic())
    assert draw(pickle.loads(pickle.dumps(figure)), ["svg"]) == draw(figure, ["svg"])


@pytest.mark.parametrize("method", ["optimum", "kuzmanovic-willems", "horne"])
def test_a_result_pickles_once_it_has_been_printed(case, method):
    result = hc.design(case("portal-combined"), method)
    text = result.text(full=True)
    assert pickle.loads(pickle.dumps(result)).text(full=True) == text
    assert as_text(pickle.loads(pickle.dumps(result.derivation)), full=True) == text


@pytest.mark.parametrize(
    "kind", [hc.HandcalcError, hc.InputError, hc.SolverError, hc.MissingExtraError]
)
def test_errors_pickle(kind):
    copy = pickle.loads(pickle.dumps(kind("the cause")))
    assert (type(copy), str(copy)) == (kind, "the cause")
