"""The classic problems, against the formulas that textbooks give for them."""

from functools import cache
from pathlib import Path

import pytest
import sympy as sp

import handcalc as hc
from handcalc.closed_form.short.ratios import further_ratios

PROBLEMS = Path(__file__).parent / "problems"
GABLE = "2*H*h**2 - 4*H*h*r + w*L**2*(3*h + 2*r) + 2*L*sqrt(2*w*h*(h + 2*r)*(H*h - 2*H*r + w*L**2))"
LOAD_FACTORS = {
    "fixed-point-a": "2*Mp*L/(W*a*(L - a))",
    "fixed-portal-udl-sway": "4*Mp*(2*L - x)/((L - x)*(2*H*h + w*L*x))",
    "fixed-triangular": "18*sqrt(3)*Mp/(w*L**2)",
    "fixed-udl-plus-point": "16*w*L**2*Mp/(w*L**2 + 2*W*a)**2",
    "gable-fixed-udl-wind": f"4*Mp*({GABLE})/(h*(2*H*h + w*L**2)**2)",
    "gable-pinned-udl": "4*Mp*(1 + sqrt(1 + r/h))**2/(w*L**2)",
    "gable-point-loads": "8*Mp*(1 + r/h)/(V*L)",
    "interaction-HV": "6*Mp/(H*h + V*L/2)",
    "pinned-portal-udl-sway": "16*w*L**2*Mp/(w*L**2 + 2*H*h)**2",
    "propped-point-a": "Mp*(2*L - a)/(W*a*(L - a))",
    "propped-triangular-wall": "24*Mp/(w*L**2)",
    "propped-udl": "2*(3 + 2*sqrt(2))*Mp/(w*L**2)",
    "three-span-Mp-2Mp": "12*Mp/(k*W*L)",
    "two-span-udl-k": "2*(3 + 2*sqrt(2))*Mp/(w*L**2*k**2)",
    "vierendeel": "6*Mp/(W*a)",
    "wind-on-column-fixed": "2*(2 + sqrt(3))*Mp/(w*h**2)",
}
HINGE_PLACES = {
    "fixed-portal-udl-sway": "2*L - sqrt(2*L**2 + 2*H*h/w)",
    "fixed-triangular": "L/sqrt(3)",
    "gable-pinned-udl": "L/(1 + sqrt(1 + r/h))",
    "pinned-portal-udl-sway": "L/2 - H*h/(w*L)",
    "propped-triangular-wall": "L/2",
    "propped-udl": "(2 - sqrt(2))*L",
    "wind-on-column-fixed": "(sqrt(3) - 1)*h",
}


@cache
def collapse(name):
    return hc.collapse(hc.read(PROBLEMS / f"{name}.toml"))


def nearby(formula, frame, places=()):
    """The value with each symbol moved by its own small share, so that no other formula fits."""
    values = {n: float(x) * (1 + i / 97) for i, (n, x) in enumerate(frame.values.items(), 1)}
    for name, place in [*dict(places).items(), (None, formula)]:
        place = sp.sympify(place, {known: sp.Symbol(known) for known in values})
        values[name] = float(place.subs({s: values[s.name] for s in place.free_symbols}))
    return values[None]


@pytest.mark.parametrize("name", LOAD_FACTORS)
def test_the_work_equation_gives_the_textbooks_formula(name):
    frame, governing = collapse(name).frame, collapse(name).mechanisms[0]
    ours = nearby(governing.internal / governing.external, frame, governing.places)
    place = {"x": HINGE_PLACES[name]} if name in HINGE_PLACES else {}
    assert ours == pytest.approx(nearby(LOAD_FACTORS[name], frame, place), rel=1e-9)


@pytest.mark.parametrize("name", HINGE_PLACES)
def test_the_span_hinge_is_where_the_textbook_has_it(name):
    frame, (first, *_) = collapse(name).frame, collapse(name).mechanisms[0].places.values()
    assert nearby(first, frame) == pytest.approx(nearby(HINGE_PLACES[name], frame), rel=1e-9)


def test_each_rival_has_its_hinge_at_its_own_best_place():
    found = {one.name: one.load_factor for one in collapse("pinned-portal-udl-sway").mechanisms}
    assert found == pytest.approx(
        {"combined (beam BD + sway)": 320 / 361, "beam BD": 1.25, "sway": 5 / 3}
    )


@pytest.mark.parametrize("path", sorted(PROBLEMS.glob("design-*")), ids=lambda path: path.stem)
def test_a_design_works_its_mechanisms_in_symbols_before_the_proof(path):
    result = hc.design(hc.read(path))
    text = " ".join(result.text(full=True).split())
    assert text.index("Work at the hinges") < text.index("Foulkes's condition")
    assert "working_left_out" not in result.to_dict()


def test_a_ratio_is_never_taken_over_a_plastic_moment_of_zero():
    a, b, c = sp.symbols("a b c")
    assert further_ratios([a * b + b * c], [], {a: 0.0, b: 2.0, c: 1.0}) == []
