"""Verdicts against trying every pattern, and our own working, rounded, as a claim."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import handcalc as hc
from handcalc.lp import problems
from handcalc.strategies import frame_tables

RANGES = st.sampled_from([[0, 1], [0, 1], [-1, 1], [0.5, 1.2], [1, 1]])


@st.composite
def with_squash_loads(draw):
    tables = draw(frame_tables())
    for i, group in enumerate(tables["groups"].values()):
        if not i or draw(st.integers(0, 3)):
            group["Ny"] = group["Mp"] * draw(st.sampled_from([1, 2, 5, 20])) / 2
    return tables


@st.composite
def with_ranges(draw):
    """Each load is a case that varies, in sections that are about strong enough."""
    tables = draw(with_squash_loads())
    cases = [f"{load['case']}{i}" for i, load in enumerate(tables["loads"])]
    for name, factors in tables.get("combinations", {}).items():
        tables["combinations"][name] = {case: factors[case[:4]] for case in cases}
    for load, case in zip(tables["loads"], cases, strict=True):
        load["case"] = case
    tables["ranges"] = {case: draw(RANGES) for case in cases[:5]}
    scale = draw(st.integers(9, 20)) / 10 / problems.collapse_factor(hc.build(tables), axial=True)
    tables["sections"] = {
        name: {key: float(f"{scale * size:.3g}") for key, size in group.items()} | {"weight": 1}
        for name, group in tables["groups"].items()
    }
    tables["groups"] = {name: {"section": name} for name in tables["groups"]}
    return tables


def every_pattern(tables):
    """The frame with each corner of the ranges as a combination of its own."""
    frame = hc.build(tables)
    corners = [
        dict(zip(box, ends, strict=True))
        for box in map(frame.factor_ranges, frame.combinations)
        for ends in product(*map(set, box.values()))
    ]
    return hc.build(tables, ranges={}, combinations={str(i): c for i, c in enumerate(corners)})


@given(with_ranges())
def test_check_calls_safe_just_the_frames_that_stand_in_every_pattern(tables):
    frame = hc.build(tables)
    worst = problems.collapse_factor(every_pattern(tables), axial=True)
    as_given = problems.collapse_factor(frame, axial=True)
    checked = hc.check(frame)
    assert checked.checks[-1].load_factor == pytest.approx(worst, rel=1e-8)
    assert checked.safe == (min(worst, as_given) >= 1 - 1e-9)
    if checked.safe:
        assert hc.collapse(frame, axial=True, patterns=True).load_factor >= 1 - 1e-9
    warned = any("overstates the strength" in one for one in hc.collapse(frame).warnings)
    assert warned or min(worst, as_given) > checked.load_factor * (1 - 1e-5)


@given(with_ranges())
def test_a_design_for_patterns_weighs_what_one_for_every_pattern_does(tables):
    frame, every = hc.build(tables), every_pattern(tables)
    both = hc.build(tables, ranges={}, combinations={**every.combinations, **frame.combinations})
    least = problems.least_weight(both).weight
    assert hc.design(frame, patterns=True).weight == pytest.approx(least, rel=1e-7)


@given(with_ranges())
def test_chosen_sections_are_the_lightest_that_pass_the_check(tables):
    base = max(tables["sections"].values(), key=lambda section: section["Mp"])
    Mp, Ny = base["Mp"], max(s.get("Ny", 0) for s in tables["sections"].values())
    sizes = {"S": (0.5, 1, 3), "M": (1.2, 0.7, 4), "L": (400, 4000, 9)}
    tables["sections"] = {
        n: {"Mp": a * Mp, "Ny": b * Ny, "weight": w} for n, (a, b, w) in sizes.items()
    }
    names = list(tables["groups"])
    design = hc.design(hc.build(tables, groups={name: {"choose": list(sizes)} for name in names}))
    for picks in product(sizes, repeat=len(names)):
        chosen = dict(zip(names, picks, strict=True))
        weight = sum(design.frame.group_lengths[g] * sizes[s][2] for g, s in chosen.items())
        if chosen == design.sections or weight < design.weight * (1 - 1e-9):
            frame = hc.build(tables, groups={g: {"section": s} for g, s in chosen.items()})
            if chosen == design.sections:
                assert hc.check(frame).safe
            elif problems.collapse_factor(frame, axial=True) >= 1:
                assert not hc.check(frame).safe


def rounded(value):
    return float(f"{value:.3g}")


@given(with_squash_loads(), st.booleans(), st.booleans())
def test_our_own_working_passes_as_a_claim_when_rounded_to_three_figures(tables, axial, percent):
    frame = hc.build(tables)
    result = hc.collapse(frame, axial=axial)

    def place(member, at):
        share = rounded(100 * at / frame.members[member].length)
        return {"member": member, "at": f"{share}%" if percent else rounded(at)}

    claim = {
        "load_factor": rounded(result.load_factor),
        "weight": rounded(float(frame.weight(frame.plastic_moments()))),
        "hinges": [place(hinge.member, hinge.at) for hinge in result.hinges],
        "moments": [
            place(member, section["at"]) | {"M": rounded(section["M"])}
            for member, sections in result.members.items()
            for section in sections
        ],
    }
    checked = hc.check(hc.build(tables, claim=claim), axial=axial, simple=True)
    assert [finding for finding in checked.claims if not finding.holds] == []
