import json

import pytest
import sympy as sp

import handcalc as hc
from tests.frames import chain

L, H, V, P, w = sp.symbols("L H V P w", positive=True)
BAYS = {"bays": [6, 8], "storeys": [4, 3.5], "w": [40, 24], "horizontal": [60, 30]}


def design(scheme=None, **tables):
    return hc.design(hc.build(**tables), "kuzmanovic-willems", scheme=scheme)


def cases(result):
    return [unit.case.name for unit in result._found.descents["default"].units]


@pytest.mark.parametrize(("vertical", "horizontal"), [(168, 84), (210, 10), (20, 84), (63, 84)])
@pytest.mark.parametrize("way", [1, -1])
def test_one_portal_is_the_portal_command(vertical, horizontal, way):
    sizes = {"span": 4, "height": 3, "vertical": vertical, "horizontal": way * horizontal}
    alone, ends = hc.portal(**sizes), {"left": "AB", "beam": "BD", "right": "DE"}
    members = {name: {"from": name[0], "to": name[1], "group": g} for g, name in ends.items()}
    assert design(portal=sizes, members=members)._Mp == alone.Mp


def test_an_upward_load_gives_the_same_design():
    sizes = {"span": 4, "height": 3, "horizontal": 84}
    assert design(portal=sizes | {"vertical": -168}).Mp == {"column": 98, "beam": 98}


def test_numbering_directions_and_divided_members_do_not_matter():
    nodes = {"n": [20, 30], "m": [10, 30], "k": [0, 0], "j": [20, 15], "i": [0, 30]}
    nodes |= {"h": [0, 15], "g": [20, 0], "f": [10, 15]}
    groups = {"mn": "roof", "mi": "roof", "jf": "floor", "hf": "floor"}
    groups |= {"nj": "upper", "hi": "upper", "hk": "lower", "gj": "lower"}
    result = design(
        nodes=nodes,
        supports={"k": "fixed", "g": "fixed"},
        members={name: {"from": name[0], "to": name[1], "group": g} for name, g in groups.items()},
        loads=[{"node": "m", "fy": -3}, {"node": "f", "fy": -6}]
        + [{"node": node, "fx": -2} for node in "nh"],
    )
    assert result.weight == 4600 / 3


@pytest.mark.parametrize(("span", "lowest"), [(6, "LEFT_ALONE"), (9, "SWAY")])
def test_where_sway_governs_below_the_correction_is_made_only_if_it_pays(span, lowest):
    grid = {"bays": [span], "storeys": [4] * 4, "vertical": 60, "horizontal": 40}
    result = design("series", grid=grid)
    assert cases(result) == ["SERIES", "LEFT_ALONE", "LEFT_ALONE", lowest]
    assert "Sway governs" in result.text()


def test_a_distributed_load_is_designed_for_its_true_peak():
    result = design("series", portal={"span": 8, "height": 4, "w": 20, "horizontal": 100})
    centre = (160 + 2 * 100) / 3
    assert result.Mp["column"] == centre
    assert result.Mp["beam"] == centre + (40 + centre) ** 2 / (16 * 160)
    assert "The true peaks" in result.text()


def test_minimum_beam_gives_each_beam_its_own_mechanism():
    grid = {"bays": [6, 8], "storeys": [4, 4], "vertical": 100, "horizontal": 30}
    Mp = design("minimum-beam", grid=grid | {"groups": "member"}).Mp
    assert [Mp[beam] for beam in ("A1B1", "B1C1", "A2B2", "B2C2")] == pytest.approx([75, 100] * 2)


def test_equal_stanchion_gives_a_storey_one_column():
    Mp = design("equal_stanchion", grid=BAYS | {"groups": "member"}).Mp
    assert Mp["A0A1"] == Mp["B0B1"] == Mp["C0C1"] != Mp["A1A2"] == Mp["B1B2"] == Mp["C1C2"]


def test_both_betters_each_scheme_and_the_series():
    grid = BAYS | {"groups": "member"}
    both = design(grid=grid)
    assert both.scheme == "both"
    assert both.excess < 0.025
    for scheme, worked in both.to_dict()["schemes"].items():
        assert both.weight < worked["weight"] == design(scheme, grid=grid).weight
    assert both.weight < design("series", grid=grid).weight
    assert "its rule is dropped" in " ".join(both.text().split())


def test_the_papers_portal_gets_the_series_alone_unless_more_is_asked(case):
    frame = case("portal-vertical")
    assert "The scheme 'both'" in hc.design(frame, "kuzmanovic-willems").text()
    assert hc.design(frame, "kuzmanovic-willems", scheme="both").excess < 0.01


def test_storeys_go_on_to_trades_where_the_series_is_heavy():
    grid = {"bays": [8], "storeys": [3] * 3, "vertical": 200, "horizontal": 5}
    assert design("series", grid=grid).excess > 0.3
    assert design(grid=grid).excess < 0.025


def test_a_max_that_the_series_passes_is_met_by_trades():
    portal = {"span": 4, "height": 3, "vertical": 168, "horizontal": 84}
    assert design(portal=portal, groups={"column": {"max": 70}}).Mp["column"] <= 70
    with pytest.raises(hc.InputError, match="over the max of 70"):
        design("series", portal=portal, groups={"column": {"max": 70}})


def test_a_setback_and_stepped_bases(case):
    assert hc.design(case("setback"), "kuzmanovic-willems").weight == pytest.approx(16200, rel=0.01)
    tables = chain((0, 0), (0, 6), (8, 6), (8, 3), A="fixed", D="fixed")
    loads = [{"member": "BC", "at": 4, "fy": -90}, {"node": "B", "fx": 30}]
    assert design(**tables, loads=loads).load_factor >= 1


def test_the_formulas_for_a_portal_are_the_papers(case):
    (region,) = hc.design(case("portal-combined"), "kuzmanovic-willems").regions
    MB, MS = V * L / 4, P * H / 4
    assert all(sp.expand(Mp - (MB + 2 * MS) / 3) == 0 for Mp in region.Mp.values())
    margins = {sp.expand(condition.gts - condition.lts) for condition in region.conditions}
    assert margins == {V * L - P * H, 4 * P * H - V * L}


@pytest.mark.parametrize(("storeys", "vertical"), [(1, 50), (1, 200), (2, 200), (3, 200)])
def test_values_on_the_edge_of_a_case_get_formulas_that_hold_beside_it(storeys, vertical):
    grid = {"bays": ["L"], "storeys": ["H"] * storeys, "vertical": "V", "horizontal": "P"}
    frame = hc.build(symbols={"L": 8, "H": 4, "V": vertical, "P": 100}, grid=grid)
    (region,) = hc.design(frame, "kuzmanovic-willems").regions
    sides = [{L: 8, H: 4, V: vertical + step, P: 100} for step in (-1, 1)]
    (inside,) = (at for at in sides if all(c.subs(at) for c in region.conditions))
    there = hc.design(frame.at(V=inside[V]), "kuzmanovic-willems")
    assert float(region.weight.subs(inside)) == pytest.approx(there.weight)


def test_the_formulas_for_a_distributed_load_hold_the_true_peak():
    portal = {"span": "L", "height": "H", "w": "w", "horizontal": "P"}
    result = design(symbols={"L": 8, "H": 4, "w": 20, "P": 100}, portal=portal)
    (region,) = result.to_dict()["regions"]
    assert eval(region["Mp"]["beam"], {"L": 8, "H": 4, "w": 20, "P": 100}) == result.Mp["beam"]
    assert not result.complete


def test_a_frame_that_is_rectangular_only_by_its_values_has_no_formulas():
    tables = chain((0, 0), (0, "a"), (8, "b"), (8, 0), A="fixed", D="fixed")
    result = design(**tables, symbols={"a": 4, "b": 4}, loads=[{"node": "B", "fx": 30}])
    assert result.to_dict()["regions"] == []
    assert "No closed form is given" in result.text()


def test_the_result_is_json_and_its_report_can_be_written(tmp_path):
    result = design(grid=BAYS)
    assert json.loads(json.dumps(result.to_dict()))["scheme"] == "both"
    result.save(tmp_path / "bays.md")
    assert "The portals from the roof down" in (tmp_path / "bays.md").read_text("utf-8")


PORTAL = (0, 0), (0, 4), (8, 4), (8, 0)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (chain(*PORTAL, A="fixed", D="pinned"), "support at D is not fixed; use the horne"),
        (chain(*PORTAL, pins="C", A="fixed", D="fixed"), "BC has a pin; use the horne"),
        (chain(*PORTAL[:3], A="fixed"), "BC is an overhang; use the horne"),
        (chain(*PORTAL[:2], A="fixed"), "AB carries no beam; use the horne"),
        (chain(*PORTAL[:3], A="fixed", C="fixed"), "AB is not part of a storey"),
        (chain((0, 0), (0, 4), (8, 5), (8, 0), A="fixed", D="fixed"), "BC is neither.*optimum"),
    ],
)
def test_other_frames_are_refused_with_the_method_to_use(tables, message):
    with pytest.raises(hc.InputError, match=message):
        design(**tables, loads=[{"member": "AB", "wx": 5}])


def test_an_unknown_scheme_is_refused():
    with pytest.raises(hc.InputError, match="did you mean 'minimum-beam'"):
        design("minimum-beams", grid=BAYS)


def test_a_users_symbol_is_told_from_the_free_moment():
    portal = {"span": 8, "height": 3, "vertical": "M_B", "horizontal": 84}
    text = " ".join(design(symbols={"M_B": 100}, portal=portal).text().split())
    assert "centre of BD is M′_B = 200" in text
