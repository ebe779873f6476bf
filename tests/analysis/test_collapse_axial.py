"""Collapse where axial force lowers the plastic moments."""

import pytest

import handcalc as hc
from handcalc.crossing import limit_states

STEEL = {"Mp": 100, "Ny": 1000, "r": 0.04}


def post(*loads, steel=STEEL, **tables):
    """A cantilever 4 high."""
    return hc.build(
        tables,
        nodes={"A": [0, 0], "B": [0, 4]},
        supports={"A": "fixed"},
        members={"AB": {"from": "A", "to": "B"}},
        groups={"AB": steel},
        loads=list(loads),
    )


def top(fx, fy):
    return {"node": "B", "fx": fx, "fy": fy}


@pytest.fixture(params=["exact", "float"])
def proof(request, monkeypatch):
    if request.param == "float":
        monkeypatch.setattr(limit_states, "is_exact", lambda frame: False)
    return request.param


@pytest.mark.parametrize(
    ("fx", "fy", "factor"),
    [
        (10, -20, 2.5),  # under 0.15 Ny: no reduction
        (10, -200, 118 / (40 + 23.6)),  # 40 λ = 118 (1 − 0.2 λ)
        (10, 200, 118 / (40 + 23.6)),  # tension alike
        (0, -200, 5),  # squashed
    ],
)
def test_a_post(proof, fx, fy, factor):
    result = hc.collapse(post(top(fx, fy)), axial=True)
    assert result.proof == proof
    assert (result.load_factor, float(result.lower_bound)) == pytest.approx(
        (factor, factor), rel=1e-9
    )
    reduced = {"N": fy * factor, "Mp": 100, "Ny": 1000, "reduced_Mp": 4 * fx * factor}
    assert result.to_dict()["axial"] == {"AB": pytest.approx(reduced, abs=1e-6)}
    assert "This is no buckling check" in " ".join(result.text(full=True).split())


def test_axial_force_that_varies_along_the_member(proof):
    own_weight, side = {"member": "AB", "wy": -50}, {"member": "AB", "wx": 5}
    result = hc.collapse(post(own_weight, side), axial=True)
    assert result.load_factor == pytest.approx(118 / (40 + 23.6), rel=1e-9)


def test_a_portal_sways_on_reduced_columns(proof):
    frame = hc.build(
        portal={"span": 8, "height": 4, "horizontal": 50},
        groups={"column": STEEL, "beam": {"Mp": 1000, "Ny": 10000}},
        loads=[{"node": ["B", "D"], "fy": -400}],
    )
    # The overturning adds to one column what it takes from the other: 200 λ = 4 × 118 (1 − 0.4 λ).
    assert hc.collapse(frame, axial=True).load_factor == pytest.approx(472 / 388.8, rel=1e-9)
    assert hc.collapse(frame).load_factor == 2


@pytest.mark.parametrize(("fy", "warns"), [(-59, False), (-61, True), (61, True)])
def test_without_the_option_there_is_a_warning(fy, warns):
    warnings = hc.collapse(post(top(10, fy))).warnings  # at a load factor of 2.5
    assert any("over 0.15 Ny in AB" in warning for warning in warnings) == warns


def test_the_warning_looks_at_every_combination():
    loads = top(10, 0) | {"case": "wind"}, top(0, -200) | {"case": "dead"}
    frame = post(*loads, combinations={"wind": {"wind": 1}, "dead": {"dead": 1}})
    assert "AB (0.50 Ny)" in hc.collapse(frame).warnings[-1]


def test_thin_flanges_are_a_warning():
    steel, units = {"section": "HEA 260", "fy": "355 MPa"}, {"length": "m", "force": "kN"}
    assert (
        "HEA 260 is too thin" in hc.collapse(post(top(1, 0), steel=steel, units=units)).warnings[-1]
    )


def test_slenderness():
    frame = post(top(10, 0))
    assert not hc.collapse(frame, slenderness=100).warnings
    result = hc.collapse(frame, slenderness="99")
    assert result.slenderness == {"AB": 100}
    assert result.warnings == ("L/r is over the limit of 99 in AB (100).",)


def test_a_node_that_only_divides_a_column_does_not_hold_it():
    frame = hc.build(
        nodes={"A": [0, 0], "B": [0, 1], "C": [0, 4]},
        supports={"A": "fixed"},
        members={m: {"from": m[0], "to": m[1], "group": "post"} for m in ("AB", "BC")},
        groups={"post": STEEL},
        loads=[{"node": "C", "fx": 1}],
    )
    assert hc.collapse(frame, slenderness=120).slenderness == {"AB": 100, "BC": 100}


def test_no_closed_form_is_offered():
    frame = post(top("P", -200), symbols={"P": 10})
    result = hc.collapse(frame, axial=True)
    assert (result.regions, result.complete, "regions" in result.to_dict()) == ((), False, False)
    for ask in (result.evaluate, lambda: hc.collapse(frame, axial=True, all_regions=True)):
        with pytest.raises(hc.InputError, match="for bending alone"):
            ask()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"axial": True}, "groups.AB: axial needs the squash load"),
        ({"slenderness": 120}, "groups.AB: .* needs r"),
        ({"slenderness": 0}, "slenderness: must be above zero"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(hc.InputError, match=message):
        hc.collapse(post(top(1, 0), steel={"Mp": 100}), **options)
