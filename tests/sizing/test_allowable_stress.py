"""Allowable-stress design."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

import handcalc as hc
from handcalc.frame.supports import Direction, Support
from handcalc.sizing.allowable_stress.demands import column_stress
from tests.crossing.test_elastic_check import ERRORS, spoil

US = {"units": {"length": "in", "force": "kip"}, "steel": {"fy": 33}}


def beam(spans, ends, *loads, **tables):
    groups = {"beam": {"choose": ["W12", "W16"]}}
    return hc.build(
        US | tables, beam={"spans": spans, "ends": ends}, groups=groups, loads=list(loads)
    )


def spread(w, case):
    return {"group": "beam", "wy": -w, "case": case}


def stress(design, moment):
    """In ksi, in the section chosen."""
    return moment / float(design.designed_frame.groups["beam"].section.My / 33)


@pytest.mark.parametrize(
    ("ends", "case", "moment", "allowed"),
    [
        ("pinned", "dead", 0.2 * 240**2 / 8, 20),
        ("fixed", "dead", 0.2 * 240**2 / 12, 24),
        ("pinned", "wind", 0.2 * 240**2 / 8, 20 * 4 / 3),
    ],
)
def test_the_allowable_stresses(ends, case, moment, allowed):
    frame = beam([240], ends, spread(0.2, case))
    design = hc.design(frame, "elastic")
    assert design.utilisation["AB"] == pytest.approx(stress(design, moment) / allowed, rel=1e-5)
    enough = [one for one in frame.groups["beam"].choose if one.My / 33 * allowed >= moment]
    assert design.weight == 240 * min(one.weight for one in enough)


def test_live_load_takes_its_worst_pattern():
    spans, names = [240, 96, 240], ("AB", "BC", "CD")
    design = hc.design(beam(spans, "pinned", spread(0.05, "dead"), spread(0.2, "live")), "elastic")
    ratios = dict.fromkeys(names, 0)
    for pattern in product((0.05, 0.25), repeat=3):
        for name, points in hc.elastic(
            hc.build(beam={"spans": spans, "w": pattern})
        ).members.items():
            for M in (point["M"] for point in points):
                ratios[name] = max(ratios[name], stress(design, M) / (20 if M > 0 else -24))
    assert design.utilisation == pytest.approx(ratios, rel=1e-4)


def test_the_live_case_can_be_named():
    frame = beam([240, 240], "pinned", spread(0.2, "crowd"))
    steady, patterned = (hc.design(frame, "elastic", live=live) for live in (None, "Crowd"))
    assert "No case is named live" in " ".join(steady.text().split())
    assert "Live load (crowd)" in patterned.text()
    with pytest.raises(hc.InputError, match="live: unknown load case 'crow'"):
        hc.design(frame, "elastic", live="crow")


def test_load_factors_are_for_the_plastic_design_alone():
    plain = hc.design(beam([240], "fixed", spread(0.2, "dead")), "elastic")
    factors = {"combinations": {"ULS": {"dead": 1.88}}}
    factored = hc.design(beam([240], "fixed", spread(0.2, "dead"), **factors), "elastic")
    assert factored.sections == plain.sections
    assert factored.plastic.weight > plain.plastic.weight
    assert "no load factors" in plain.warnings[0]
    assert not factored.warnings


def test_a_design_that_collapses_under_the_factored_loads_says_so():
    frame = beam([240], "pinned", spread(0.2, "dead"), combinations={"ULS": {"dead": 3}})
    assert any("NOT safe" in warning for warning in hc.design(frame, "elastic").warnings)


@pytest.mark.parametrize(
    ("slenderness", "ksi"), [(1, 21.56), (60, 17.43), (120, 10.28), (200, 3.73)]
)
def test_column_stresses_are_those_of_the_aisc_table_for_36_ksi(slenderness, ksi):
    frame = beam([240], "fixed", spread(1, "dead"), steel={"fy": 36})
    section = frame.groups["beam"].choose[0]
    assert 36 * column_stress(section, slenderness * float(section.r)) == pytest.approx(
        ksi, abs=0.005
    )


def test_no_section_is_strong_enough():
    with pytest.raises(hc.InputError, match=r"groups.beam: no listed .* % over the allowable"):
        hc.design(beam([240], "pinned", spread(9, "dead")), "elastic")


def test_sections_need_a_stiffness(case):
    with pytest.raises(hc.InputError, match="elastic design needs its stiffness"):
        hc.design(case("sections-portal"), "elastic")


@pytest.mark.parametrize("error", ["carry-over", "fixed-end moment", "every load"])
def test_a_design_from_a_wrong_elastic_analysis_is_withheld(monkeypatch, error):
    frame = beam([240, 180], "fixed", spread(0.1, "dead"), spread(0.1, "live"))
    hc.design(frame, "elastic")
    spoil(monkeypatch, *ERRORS[error])
    with pytest.raises(hc.SolverError, match="elastic analysis fails its check"):
        hc.design(frame, "elastic")


def test_a_roller_on_a_slope_puts_axial_force_into_a_beam():
    """The reaction is wL/2 upwards, and so 3/4 of that along the beam."""
    frame = beam([240], "pinned", spread(0.2, "dead"))
    sloping = Support((Direction(Fraction(-3), Fraction(4)),))
    frame = replace(frame, restraints={**frame.restraints, "B": sloping})
    design = hc.design(frame, "elastic", axial=True)
    section = design.designed_frame.groups["beam"].section
    expected = (0.2 * 240**2 / 8 / section.My + 0.75 * 24 / section.Ny) * 33 / 20
    assert design.utilisation["AB"] == pytest.approx(expected, rel=1e-4)
