"""A support that is held along a slope, against a link that does the same."""

from dataclasses import replace
from fractions import Fraction

import pytest

import handcalc as hc
from handcalc.crossing import limit_states
from handcalc.frame.supports import Direction, Support

SHAPE = {"span": 8, "height": 4, "w": 12, "horizontal": 20}
GROUPS = {"column": {"Mp": 150, "Ny": 300}, "beam": {"Mp": 120}}


def on_a_slope():
    frame = hc.build(portal=SHAPE, supports={"E": "roller"}, groups=GROUPS)
    sloping = Support((Direction(Fraction(-3), Fraction(4)),))
    return replace(frame, restraints={**frame.restraints, "E": sloping})


def on_a_link():
    frame = hc.build(
        portal=SHAPE,
        nodes={"F": [11, -4]},
        supports={"F": "pinned"},
        members={"EF": {"from": "E", "to": "F", "group": "link", "hinges": ["E", "F"]}},
        groups=GROUPS | {"link": {"Mp": 0}},
    )
    others = {node: support for node, support in frame.restraints.items() if node != "E"}
    return replace(frame, restraints=others, supports={"A": "fixed", "F": "pinned"})


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("axial", [True, False])
def test_a_roller_on_a_slope_collapses_as_a_link_does(axial, exact, monkeypatch):
    linked = hc.collapse(on_a_link(), axial=axial)
    monkeypatch.setattr(limit_states, "is_exact", lambda frame: exact)
    sloping = hc.collapse(on_a_slope(), axial=axial)
    assert sloping.load_factor == pytest.approx(linked.load_factor, rel=1e-9)
    assert sloping.reactions["E"] == pytest.approx(linked.reactions["F"], rel=1e-5)


def test_it_is_designed_as_a_link_is():
    assert hc.design(on_a_slope()).weight == pytest.approx(hc.design(on_a_link()).weight)


def test_a_method_that_cannot_honour_it_names_one_that_can():
    with pytest.raises(hc.InputError, match=r"supports: the horne method cannot .* use optimum"):
        hc.design(on_a_slope(), "horne")
