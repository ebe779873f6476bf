import pytest
import sympy as sp

import handcalc as hc
from tests.frames import chain

PORTAL = {"span": 6, "height": 4}


def moments(result, member):
    return [section["M"] for section in result.members[member]]


def test_a_propped_cantilever():
    frame = hc.build(
        beam={"spans": [8], "ends": ["fixed", "roller"], "w": 10}, groups={"beam": {"EI": 2000}}
    )
    result = hc.elastic(frame)
    assert result.members["AB"] == [{"at": 0, "M": -80}, {"at": 5, "M": 45}, {"at": 8, "M": 0}]
    assert result.reactions["A"] == {"fx": 0, "fy": 50, "m": 80}
    assert result.displacements["B"]["rotation"] == pytest.approx(10 * 8**3 / (48 * 2000))
    assert result.proof == "exact"


@pytest.mark.parametrize("storeys", [1, 8])
def test_members_without_EA_do_not_shorten_at_all(storeys):
    grid = {"bays": 1, "storeys": storeys, **PORTAL}
    result = hc.elastic(hc.build(grid=grid, loads=[{"node": "A1", "fy": -1e9}]))
    assert not any(M for member in result.members for M in moments(result, member))
    assert result.displacements["A1"] == {"x": 0, "y": 0, "rotation": 0}


def test_members_with_EA_do():
    frame = hc.build(
        beam={"spans": [4], "ends": ["fixed", "free"]},
        groups={"beam": {"EI": 100, "EA": 5000}},
        loads=[{"node": "B", "fx": 10, "fy": -3}],
    )
    tip = {"x": 10 * 4 / 5000, "y": -3 * 4**3 / 300, "rotation": -3 * 4**2 / 200}
    assert hc.elastic(frame).displacements["B"] == pytest.approx(tip)


def test_rigid_members_that_hold_each_other_share_by_their_lengths():
    frame = hc.build(beam={"spans": [2, 6], "ends": "fixed"}, loads=[{"node": "B", "fx": 8}])
    assert hc.elastic(frame).tensions == {"AB": 6, "BC": -2}


def test_a_portal_in_symbols():
    frame = hc.build(
        symbols={"L": 6, "H": 4, "w": 10},
        portal={"span": "L", "height": "H", "w": "w", "bases": "pinned"},
    )
    L, H, w = sp.symbols("L H w", positive=True)
    result = hc.elastic(frame)
    knee, middle, _ = result.formulas["BD"]
    assert sp.cancel(knee["M"] + w * L**2 / (4 * (3 + 2 * H / L))) == 0
    assert sp.cancel(middle["M"] - knee["M"] - w * L**2 / 8) == 0
    assert result.to_dict()["formulas"]["BD"][1]["at"] == "L/2"


def test_a_pitched_portal_in_symbols():
    """Kleinlogel's knee moment, with k = H/s and m = 1 + r/H."""
    frame = hc.build(
        symbols={"L": 12, "H": 4, "r": 2, "w": 10},
        portal={"span": "L", "height": "H", "rise": "r", "w": "w", "bases": "pinned"},
    )
    L, H, r, w = sp.symbols("L H r w", positive=True)
    k, m = H / sp.sqrt(L**2 / 4 + r**2), 1 + r / H
    knee = -w * L**2 * (3 + 5 * m) / (32 * (k + 1 + m + m**2))
    assert sp.simplify(hc.elastic(frame).formulas["AB"][-1]["M"] - knee) == 0


def test_a_peak_under_a_varying_load_is_left_out_of_the_formulas():
    result = hc.elastic(hc.build(portal=PORTAL, loads=[{"member": "BD", "wy": [-3, -11]}]))
    assert len(result.members["BD"]) == 3
    assert [s["at"] for s in result.formulas["BD"]] == [0, 6]


def test_formulas_that_would_fill_pages_are_left_out():
    load = {"member": "BC", "wy": [-3, -11], "over": [0, "60%"]}
    assert hc.elastic(hc.build(portal=PORTAL | {"rise": 1.3}, loads=[load])).formulas is None


def test_formulas_are_not_sought_when_members_have_different_irrational_lengths():
    frame = hc.build(chain((0, 0), (1, 3), (4, 8), (5, 1), A="fixed", D="fixed"))
    assert hc.elastic(frame).formulas is None


def test_the_envelope_takes_each_case_at_its_worst():
    frame = hc.build(
        beam={"spans": [8, 8]},
        loads=[{"member": name, "wy": -16, "case": name} for name in ("AB", "BC")],
        ranges={"AB": [0, 1], "BC": [0, 1]},
    )
    _, peak, *_, support = hc.elastic(frame).envelope["AB"]
    assert peak == pytest.approx({"at": 3.5, "max": 98, "min": -28})
    assert support == pytest.approx({"at": 8, "max": 0, "min": -128})


def test_the_combination_with_the_largest_moment_is_reported():
    frame = hc.build(
        portal=PORTAL | {"w": 10}, combinations={"light": {"default": 1}, "heavy": {"default": 2}}
    )
    result = hc.elastic(frame)
    light = result.combinations["light"]["members"]["BD"]
    assert result.governing == "heavy"
    assert moments(result, "BD") == pytest.approx([2 * section["M"] for section in light])


def test_the_report_distributes_moments_only_in_a_rectangular_frame(case):
    text = hc.elastic(case("portal-heavy-beam")).text(full=True)
    assert "The sway correction" in text
    final = next(line.split()[1:] for line in text.splitlines() if line.strip().startswith("Final"))
    assert final == ["15.49", "−66.92", "66.92", "−161.65", "161.65", "129.77"]
    assert "Hardy Cross" not in hc.elastic(case("mansard")).text(full=True)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"groups": {"beam": {"EI": 5}}}, "column: EI is missing"),
        ({"groups": {"beam": {"EA": 5}}}, "EI is missing"),
        ({"portal": PORTAL | {"bases": "roller", "horizontal": 1}}, "already a mechanism"),
    ],
)
def test_refusals(tables, cause):
    with pytest.raises(hc.InputError, match=cause):
        hc.elastic(hc.build({"portal": PORTAL} | tables))
