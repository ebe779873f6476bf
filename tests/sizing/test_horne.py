import json
from pathlib import Path

import pytest

import handcalc as hc
from handcalc.derivation.steps import Section, Strong, Table
from handcalc.lp import problems
from handcalc.solvers import highs, simplex
from tests.frames import chain

GRID = {"bays": [7, 5], "storeys": [4, 3.5], "w": [36, 20], "horizontal": [48, 24]}


def horne(**tables):
    return hc.design(hc.build(**tables), "horne")


def test_a_fixed_beam_needs_no_distribution():
    design = horne(beam={"spans": [8], "ends": "fixed", "w": 10})
    assert (design.Mp, design.optimal, design.to_dict()["bounds"]) == ({"beam": 40}, True, {})


def test_a_propped_cantilever_is_sized_for_its_true_peak(case):
    design = hc.design(case("propped-cantilever"), "horne")
    assert 30.8831 < design.Mp["beam"] < 30.8831 * 1.002


def test_a_continuous_beam_with_an_overhang():
    beam = {"spans": [6, 8, 3], "ends": ["pinned", "free"], "w": 10, "groups": "member"}
    design = horne(beam=beam)
    assert design.Mp["CD"] == 45
    assert design.excess < 0.025


@pytest.mark.parametrize("bases", ["fixed", "pinned"])
@pytest.mark.parametrize("groups", ["member", "storey", "frame"])
def test_the_design_is_near_the_least_and_within_its_bounds(bases, groups):
    design = horne(grid=GRID | {"bases": bases, "groups": groups})
    assert design.excess < 0.025
    for bound in design.to_dict()["bounds"].values():
        assert bound["weight"] >= design.weight * (1 - 1e-3)
        assert problems.collapse_factor(design.frame, bound["Mp"]) >= 1 - 1e-9


def test_the_bounds_hold_the_columns_and_the_beams_at_their_least():
    bounds = horne(grid=GRID).to_dict()["bounds"]
    assert bounds["minimum-column"]["Mp"]["column_1"] == pytest.approx(72 * 4 / 6)
    assert bounds["minimum-beam"]["Mp"]["beam_1"] == pytest.approx(36 * 7**2 / 16, rel=0.005)


def test_wind_on_the_columns_a_couple_and_a_pin():
    tables = chain((0, 0), (0, 5), (9, 5), (9, 1), pins="C", A="pinned", D="fixed")
    loads = [{"member": "AB", "wx": 6}, {"node": "B", "m": 40}, {"member": "BC", "wy": [-4, -12]}]
    assert horne(**tables, loads=loads).excess < 0.025


def test_a_beam_in_two_halves_is_adjusted_as_one():
    tables = chain((0, 0), (0, 4), (4, 4), (8, 4), (8, 0), A="fixed", E="fixed")
    members = {name: member | {"group": name} for name, member in tables["members"].items()}
    loads = [{"node": "C", "fy": -100}, {"node": "B", "fx": 30}]
    assert horne(**tables | {"members": members, "groups": {}}, loads=loads).excess < 0.025


def test_limits_are_kept():
    limits = {
        "column_2": {"min": 70},
        "column_1": {"at_least": ["column_2"]},
        "beam_1": {"max": 115},
    }
    design = horne(grid=GRID, groups=limits)
    assert design.Mp["column_1"] >= design.Mp["column_2"] >= 70
    assert design.Mp["beam_1"] <= 115
    assert design.excess < 0.025


@pytest.mark.parametrize("factor", ["1e-6", "1e6"])
def test_the_size_of_the_units_does_not_matter(factor):
    loads = {key: [f"{size}*{factor}" for size in GRID[key]] for key in ("w", "horizontal")}
    scaled = horne(grid=GRID | loads)
    assert scaled.weight == pytest.approx(horne(grid=GRID).weight * float(factor), rel=1e-3)


def test_the_table_adds_up_along_its_rows_and_balances_its_joints():
    steps = horne(grid=GRID | {"bases": "pinned"}).derivation.steps
    tables = [t for s in steps if isinstance(s, Section) for t in s.steps if isinstance(t, Table)]
    (table,) = (table for table in tables if table.caption == "The distribution")
    sums = [row for row in table.rows if isinstance(row[0], Strong)]
    assert [(bool(row[1]), row[-1]) for row in sums] == [(True, 0)] * 6
    for _, *parts, final in table.rows:
        assert sum(part or 0 for part in parts) == pytest.approx(final, abs=1e-4)


def test_the_json_has_the_moments_that_size_each_group():
    result = json.loads(json.dumps(horne(grid=GRID | {"groups": "member"}).to_dict()))
    for member, sections in result["distribution"]["default"].items():
        assert max(abs(section["M"]) for section in sections) == result["Mp"][member]


@pytest.mark.parametrize("method", ["horne", "kuzmanovic-willems"])
def test_no_linear_program_is_solved_until_the_design_is_checked(monkeypatch, method):
    def refuse(*args, **kwargs):
        raise AssertionError("a linear program was solved")

    monkeypatch.setattr(highs.Model, "solve", refuse)
    monkeypatch.setattr(simplex.Simplex, "solve", refuse)
    with pytest.raises(AssertionError):
        hc.design(hc.build(grid=GRID), method)
    monkeypatch.setattr("handcalc.sizing.result.Design.__post_init__", lambda design: None)
    assert hc.design(hc.build(grid=GRID), method).weight > 0


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"portal": {"span": 8, "height": 4, "rise": 1, "w": 5}}, "rectangular.*use the optimum"),
        ({"grid": GRID | {"w": 0, "horizontal": 0}}, "bend"),
        ({"grid": {"bays": 9, "storeys": 20, "span": 6, "height": 3, "w": 9}}, "at most 250"),
        ({"beam": {"spans": 121, "span": 6, "w": 9, "groups": "member"}}, "in 120 groups"),
        ({"grid": GRID, "groups": {"beam_1": {"max": 50}}}, "over the max of 50"),
        (
            {"grid": GRID, "groups": {"column_1": {"max": 40}}},
            "no distribution within every max",
        ),
        (
            chain((0, 0), (0, 4), (8, 4), (8, 0), pins="BC", A="pinned", D="pinned")
            | {"loads": [{"node": "B", "fx": 1}]},
            "mechanism|unstable",
        ),
    ],
)
def test_what_cannot_be_designed_is_refused_with_the_cause(tables, message):
    with pytest.raises(hc.InputError, match=message):
        horne(**tables)


def test_a_portal_on_a_pin_and_a_roller():
    frame = hc.read(Path(__file__).parents[1] / "faults" / "horne-roller.toml")
    assert hc.design(frame, "horne").Mp == {"column": 20 * 4, "beam": 100 * 8 / 4 + 20 * 4 / 2}
    with pytest.raises(hc.InputError, match=r"needs fixed bases.*use the horne method"):
        hc.design(frame, "kuzmanovic-willems")


PORTAL = (0, 0), (0, 4), (3, 4), (8, 4), (8, 0)
SPANS = (0, 0), (6, 0), (8, 0), (12, 0), (14, 0), (20, 0)
MOVING_PARTS = {
    "three pins": chain(*PORTAL, pins="C", A="pinned", E="pinned"),
    "three pins on steps": chain(*PORTAL[:4], (8, 1), pins="C", A="pinned", E="pinned"),
    "a pin in the beam": chain(*PORTAL, pins="C", A="fixed", E="fixed"),
    "a roller": chain(*PORTAL, A="fixed", E="roller"),
    "two rollers": chain(*PORTAL, A="roller", E="roller"),
    "a suspended span": chain(*SPANS, pins="CD", A="pinned", B="roller", E="roller", F="roller"),
    "a beam on rollers": chain(*SPANS, A="roller", D="roller", F="roller"),
    "a cranked cantilever": chain(*PORTAL, A="fixed"),
    "a hanging frame": chain(*((x, -y) for x, y in PORTAL), A="fixed", E="pinned"),
    "a held roof": chain((0, 0), (0, 4), (5, 4), (5, 7), (9, 7), A="fixed", E="pinned"),
}


@pytest.mark.parametrize("tables", MOVING_PARTS.values(), ids=MOVING_PARTS)
def test_any_supports_and_pins(tables):
    loads = [{"group": "all", "wy": -10}, {"node": "B", "m": 30}]
    if set(tables["supports"].values()) != {"roller"}:
        loads.append({"member": "AB", "wx": 4})
    design = horne(**tables, loads=loads)
    assert design.excess < 0.025
    assert "The design is safe" in design.text(full=True)


def test_the_share_of_the_sway_allows_for_a_loaded_column():
    tables = chain(*PORTAL, A="pinned", E="pinned")
    design = horne(**tables, loads=[{"member": "AB", "at": 2, "fx": 30}])
    steps = [t for s in design.derivation.steps if isinstance(s, Section) for t in s.steps]
    (row,) = next(t for t in steps if isinstance(t, Table) and t.rows[0][0] == "Storey 1").rows
    assert row[1:] == [60, -20, 2, 40]
    assert abs(design._found.start["default"]["DE", 1]) == 40


def test_a_column_that_passes_a_floor_is_refused_for_that():
    tables = chain((0, 0), (0, 3), (0, 7), (9, 7), (9, 0), A="fixed", E="fixed")
    tables["nodes"] |= {"F": [4, 3], "G": [4, 0]}
    tables["members"] |= {name: {"from": name[0], "to": name[1]} for name in ("BF", "FG")}
    tables["supports"]["G"] = "fixed"
    with pytest.raises(hc.InputError, match="floor at node C sideways both directly and by way"):
        horne(**tables, loads=[{"node": "C", "fx": 5}])


def test_equations_that_carry_overs_cannot_balance_are_solved_together():
    tables = chain((0, 0), (0, 2), (0, -1), A="pinned", C="pinned")
    design = horne(**tables, loads=[{"member": "BC", "wx": 3}, {"node": "B", "m": 25}])
    assert design.optimal
    assert "equations are solved together" in " ".join(design.text().split())


@pytest.mark.parametrize("method", ["horne", "kuzmanovic-willems"])
def test_the_time_limit_stops_the_trades_at_a_safe_design(method):
    frame = hc.build(grid=GRID)
    hurried, whole = hc.design(frame, method, time_limit=1e-9), hc.design(frame, method)
    assert hurried.load_factor >= 1 - 1e-8
    assert hurried.weight > whole.weight
    assert "time limit" in hurried.text()
    assert "time limit" not in whole.text()
