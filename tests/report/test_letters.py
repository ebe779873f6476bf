"""No letter means two things in one report."""

import re
import tomllib
from functools import partial
from pathlib import Path

import pytest
import sympy as sp

import handcalc as hc
from handcalc.derivation.figures import MechanismFigure
from handcalc.derivation.letters import _within
from handcalc.report.drawing import sketched
from handcalc.report.maths import notation

FAULTS = Path(__file__).parents[1] / "faults"
MARK = "Zq"  # a name that clashes with nothing


def portal(load, Mp=(100, 150), /, **more):
    groups = {
        name: {"Mp": size, "EI": 9000, "Ny": 3000, "r": 0.05}
        for name, size in zip(("column", "beam"), Mp, strict=True)
    }
    table = {"span": 6, "height": 4, "vertical": load, "horizontal": 50}
    return hc.build({"symbols": {load: 90, **more}, "portal": table, "groups": groups})


def symbols_in(result):
    steps = [s for s in result.derivation.steps if "symbols apart" not in repr(s)[:80]]
    return {s for one in _within(steps, sp.Basic) for s in one.atoms(sp.Symbol)}


def read_as(symbol):
    return re.sub("[_,]", "", notation.symbol(symbol.name).plain)


def numbers_in(result):
    text = re.sub(r"To keep the frame's.*?\n\n", "", result.text(full=True), flags=re.S)
    return sorted(re.findall(r"\d+\.\d+", text))


RUNS = {
    "design": hc.design,
    "collapse": partial(hc.collapse, slenderness=200),
    "axial": partial(hc.collapse, axial=True),
    "check": hc.check,
    "elastic": hc.elastic,
    "history": hc.history,
    "shakedown": hc.shakedown,
    "horne": partial(hc.design, method="horne"),
    "davies": partial(hc.design, method="davies"),
    "introduced-hinges": partial(hc.design, method="introduced-hinges"),
}


@pytest.mark.parametrize("command", RUNS)
def test_a_symbol_may_be_named_as_any_letter_of_the_report(command):
    run = RUNS[command]
    usual = run(portal(MARK))
    symbols, numbers = symbols_in(usual), numbers_in(usual)
    # One of each numbered family will do, and all can be tried at once.
    ours = {re.sub(r"\d+", "", s.name): s for s in sorted(symbols, key=str) if s.name != MARK}
    for spelt in (lambda s: s.name.replace(",", "_"), read_as):
        names = [name for s in ours.values() if (name := spelt(s)).isidentifier()]
        for load, *others in (names, names[-1:]):
            result = run(portal(load, **dict.fromkeys(others, 1)))
            found = symbols_in(result)
            users = {sp.Symbol(name, positive=True) for name in (load, *others)}
            assert users <= found
            assert not set(map(read_as, users)) & set(map(read_as, found - users))
            assert len(set(map(read_as, found - users))) == len(symbols) - 1
            assert numbers_in(result) == numbers


def test_the_weight_is_not_called_after_a_load():
    text = hc.design(hc.read(FAULTS / "load-named-W.toml")).text(full=True)
    assert "M_p,beam = W·L/6" in text
    assert "G = W·L²/6" in text
    assert "The symbols stand at L = 6 and W = 10." in text
    assert re.findall(r"\bW = \S+", text) == ["W = 10."]


def test_the_other_letter_for_the_weight_may_be_taken_too():
    tables = tomllib.loads((FAULTS / "load-named-W.toml").read_text())
    tables["symbols"] = {"G": 6, "W": 10}
    tables["beam"]["spans"] = ["G"]
    assert "W′ = W·G²/6" in hc.design(hc.build(tables)).text()


def test_figures_take_the_new_letter():
    derivation = hc.collapse(portal("θ")).derivation
    with sketched(next(_within(derivation.steps, MechanismFigure))) as sheet:
        angles = [text for text, _ in sheet.labels if "theta" in text]
    assert angles
    assert all(r"\prime" in text for text in angles)


def test_sentences_take_the_new_letter_but_names_and_units_do_not():
    def words(result):
        return " ".join(result.text(full=True).split())

    text = words(hc.history(portal("r", **{"lambda": 1, "m": 1, "B": 1})))
    assert "the rate r′ at which each other moment M grows with λ′" in text
    assert "B′" not in text
    assert "4EI/L′" in words(hc.elastic(portal("L")))


def test_Mp_is_left_alone_where_it_means_the_same():
    assert "M′_p" not in hc.collapse(portal("P", ("M_p", "M_p"), M_p=100)).text(full=True)
    assert "M′_p" in hc.collapse(portal("P", ("M_p", "2*M_p"), M_p=100)).text(full=True)


def test_a_checked_formula_keeps_the_users_letters(case):
    text = hc.check_formula(case("portal-formula-claim"), samples=40).text(full=True)
    assert "′" not in text


def test_every_format_can_set_the_new_letters(tmp_path):
    pytest.importorskip("typst")
    paths = [tmp_path / f"a.{ending}" for ending in ("md", "tex", "html", "pdf", "docx")]
    hc.collapse(portal("theta", (100, "2*M_B"), M_B=70, **{"lambda": 1})).save(*paths)
    assert r"{\lambda^{\prime}}" in paths[0].read_text("utf-8")
    assert r"{M_{B}^{\prime}}" in paths[1].read_text("utf-8")
    assert "′" in paths[2].read_text("utf-8")
