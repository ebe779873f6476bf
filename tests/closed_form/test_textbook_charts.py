"""The charts of textbook problems: their proof, their mechanisms and their interaction diagrams."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import handcalc as hc
from handcalc.closed_form.all_answers import all_regions
from handcalc.closed_form.all_regions.chart import chart
from handcalc.closed_form.all_regions.interaction import interaction
from handcalc.derivation.figures import InteractionFigure
from handcalc.lp.problems import collapse_factor, least_weight
from handcalc.report.drawing import plots

PROBLEMS = Path(__file__).parents[1] / "textbook" / "problems"
SLOW = {"design-two-storeys-udl", "gable-fixed-udl-wind", "gable-wall-wind", "two-unequal-bays-udl"}
QUICK = sorted({path.stem for path in PROBLEMS.glob("*.toml")} - SLOW)
L, h, w, H, V, Mp = sp.symbols("L h w H V Mp", positive=True)


@cache
def charted(name):
    question = hc.design if name.startswith("design") else hc.collapse
    return question(hc.read(PROBLEMS / f"{name}.toml"), all_regions=True)


def portal(**loads):
    values = {"L": 8, "h": 4, "V": 100, "H": 65, "Mp": 100}
    groups = {"column": {"Mp": "Mp"}, "beam": {"Mp": "Mp"}}
    frame = hc.build(symbols=values, portal={"span": "L", "height": "h", **loads}, groups=groups)
    return hc.collapse(frame, all_regions=True)


@pytest.mark.parametrize("name", QUICK)
def test_a_chart_is_complete_and_agrees_with_the_lp_near_and_far(name):
    result, random = charted(name), np.random.default_rng(0)
    assert result.complete
    for reach in np.geomspace(1.2, 30, 6):
        point = {
            s: Fraction(f"{float(x) * reach ** random.uniform(-1, 1):.4g}")
            for s, x in result.frame.values.items()
        }
        if "L" in point and "a" in point:  # the load stays on its member
            point["a"], point["L"] = sorted((point["a"], point["L"]))
        frame, found = result.frame.at(**point), result.evaluate(**point)
        if "weight" in found:
            assert found["weight"] == pytest.approx(least_weight(frame).weight, rel=1e-6)
        else:
            by_lp = collapse_factor(frame, frame.plastic_moments())
            assert found["load_factor"] == pytest.approx(by_lp, rel=1e-6)


def test_a_chart_that_leaves_out_an_edge_is_not_complete():
    atlas = charted("pinned-portal-udl-sway")._atlas
    opened = [
        replace(region, inequalities=tuple(replace(x, strict=True) for x in region.inequalities))
        for region in atlas.regions
    ]
    assert replace(atlas, regions=[opened[0], atlas.regions[1]])._edges_covered()
    assert not replace(atlas, regions=opened)._edges_covered()


def test_each_region_has_its_mechanism():
    result = charted("pinned-portal-udl-sway")
    combined, sway = (region.mechanism for region in result._atlas.regions)
    assert (combined.name, sway.name) == ("combined (beam BD + sway)", "sway")
    assert [hinge.node for hinge in sway.hinges] == ["B", "D"]
    within, corner = combined.hinges
    assert (within.member, within.node, corner.node) == ("BD", None, "D")
    assert sp.simplify(within.at - (L / 2 - H * h / (w * L))) == 0
    record = json.loads(json.dumps(result.to_dict()))["regions"][0]["mechanism"]
    assert record["name"] == combined.name
    assert record["hinges"][0]["at"] == "(-2*H*h + L**2*w)/(2*L*w)"
    assert chart(result._atlas).legend == [combined.name, sway.name]


def test_a_design_names_all_the_mechanisms_that_govern():
    regions = charted("design-two-span-points")._atlas.regions
    assert {r.mechanism.name for r in regions} == {"beam AB", "beam BC", "beam AB; beam BC"}


def test_a_frame_with_no_strength_has_its_mechanism():
    beam = {"spans": ["L"], "w": 1}
    frame = hc.build(symbols={"L": 6}, beam=beam, groups={"beam": {"Mp": 0}})
    (hinge,) = hc.collapse(frame)._atlas.regions[0].mechanism.hinges
    assert (hinge.member, hinge.at) == ("AB", L / 2)


def test_the_interaction_diagram_of_a_portal():
    result = charted("interaction-HV")
    (figure,) = (s for s in all_regions(result._atlas) if isinstance(s, InteractionFigure))
    assert (figure.x_label, figure.y_label) == (V * L / Mp, H * h / Mp)
    assert figure.mark == pytest.approx((8, 2.6))
    assert [side.name for side in figure.sides] == ["beam BD", "combined (beam BD + sway)", "sway"]
    ends = [(*side.points[0], *side.points[-1]) for side in figure.sides]
    assert np.allclose(ends, [(8, 0, 8, 2), (8, 2, 4, 4), (4, 4, 0, 4)], atol=1e-4)
    labels = {text for text, _ in plots.interaction(figure).labels}
    assert labels == {f"{side.label}: {side.name}" for side in figure.sides}
    assert "for any values of the other symbols" in " ".join(result.text().split())


@pytest.mark.parametrize(
    ("name", "general", "broken"),
    [
        ("fixed-portal-udl-sway", True, False),
        ("gable-point-loads", False, False),
        ("three-span-Mp-2Mp", True, True),
    ],
)
def test_the_lp_collapses_on_the_boundary(name, general, broken):
    result = charted(name)
    diagram, values = interaction(result._atlas), result.frame.values
    assert (diagram.general, diagram.broken) == (general, broken)
    for side in diagram.sides:
        middle = np.array(side.points[len(side.points) // 2]) / diagram.here
        loads = zip(diagram.loads, middle.tolist(), strict=True)
        frame = result.frame.at(**{s.name: values[s.name] * Fraction(x) for s, x in loads})
        assert collapse_factor(frame, frame.plastic_moments()) == pytest.approx(1, rel=1e-6)


def test_a_load_that_has_no_symbol_moves_the_boundary():
    diagram = interaction(portal(vertical="V + 50", horizontal="H")._atlas)
    assert not diagram.general
    assert diagram.sides[0].points[0] == pytest.approx((4, 0))
    assert interaction(portal(vertical="V + 101", horizontal="H")._atlas) is None


@pytest.mark.parametrize("name", ["propped-point-a", "gable-pinned-udl", "design-two-span-points"])
def test_there_is_no_diagram_but_for_two_loads_in_a_collapse(name):
    assert interaction(charted(name)._atlas) is None


def test_no_distance_in_numbers_is_in_a_mechanisms_name():
    loads = [{"member": "AB", "at": "a", "fy": -9}, {"member": "AB", "at": "2*a", "fy": 9}]
    beam, groups = {"spans": ["3*a"], "ends": ["fixed", "fixed"]}, {"beam": {"Mp": 5}}
    frame = hc.build(symbols={"a": 2}, beam=beam, loads=loads, groups=groups)
    mechanism = hc.collapse(frame)._atlas.regions[0].mechanism
    assert mechanism.name == "beam AB"
    assert [str(hinge.at) for hinge in mechanism.hinges if not hinge.node] == ["a", "2*a"]


def test_two_span_hinges_whose_quartic_splits_are_placed_in_radicals():
    frame = hc.read(PROBLEMS / "two-unequal-bays-udl.toml", H=50, k=1.01)
    result = hc.collapse(frame)
    assert sum(not hinge.node for hinge in result._atlas.regions[0].mechanism.hinges) == 2
    other = frame.at(H=55, k=1)
    by_lp = collapse_factor(other, other.plastic_moments())
    assert result.evaluate(H=55, k=1)["load_factor"] == pytest.approx(by_lp, rel=1e-7)


def test_a_region_reaches_the_edge_at_which_another_span_collapses():
    result = hc.collapse(hc.read(PROBLEMS / "two-unequal-bays-udl.toml", H=5, k=0.9999))
    assert sp.Le(sp.Symbol("k", positive=True), 1) in result.regions[0].conditions
