import pytest

import handcalc as hc


def test_a_portal_is_the_frame_written_out(case):
    short = hc.build(portal={"span": 4, "height": 3, "vertical": 168, "horizontal": 84})
    full = case("portal-combined")
    assert (short.members, short.supports, short.loads) == (full.members, full.supports, full.loads)


def test_a_pitched_portal_takes_its_load_on_plan(case):
    short = hc.build(portal={"span": 30, "height": 6, "rise": 3, "bases": "pinned", "w": 10})
    full = case("gable")
    assert (short.nodes, short.supports, short.loads) == (full.nodes, full.supports, full.loads)


def test_a_grid_lists_its_loads_from_the_first_floor_up():
    grid = {"bays": [20], "storeys": 2, "height": 15, "vertical": [6, 3], "horizontal": 2}
    assert hc.design(hc.build(grid=grid)).Mp == pytest.approx(
        {"column_1": 50 / 3, "beam_1": 80 / 3, "column_2": 10, "beam_2": 10}
    )


@pytest.mark.parametrize(("groups", "count"), [("member", 122), ("storey", 4), ("frame", 2)])
def test_a_wide_grid_keeps_its_names_apart(groups, count):
    frame = hc.build(grid={"bays": 30, "span": 6, "storeys": [4, 3], "groups": groups})
    assert (len(frame.nodes), len(frame.members), len(frame.groups)) == (93, 122, count)
    assert (frame.nodes["AA2"].x, frame.nodes["AA2"].y) == (156, 7)


@pytest.mark.parametrize(
    ("ends", "supports"),
    [
        ("fixed", {"A": "fixed", "B": "roller", "C": "fixed"}),
        (["pinned", "free"], {"A": "pinned", "B": "roller"}),
        (["free", "roller"], {"B": "pinned", "C": "roller"}),
    ],
)
def test_the_ends_of_a_beam(ends, supports):
    assert hc.build(beam={"spans": [6, 2], "ends": ends}).supports == supports


def test_the_file_may_add_to_a_short_form_and_change_it():
    frame = hc.build(
        portal={"span": 8, "height": 4},
        nodes={"G": [-2, 4]},
        members={"GB": {"from": "G", "to": "B"}, "BD": {"from": "B", "to": "D", "hinges": "D"}},
        supports={"E": "pinned"},
    )
    assert frame.supports == {"A": "fixed", "E": "pinned"}
    assert list(frame.members) == ["AB", "BD", "DE", "GB"]
    assert frame.members["BD"].pinned == (False, True)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"portal": {"span": 8}}, "portal.height: is missing"),
        ({"portal": {"span": 8, "height": 4}, "nodes": {"B": [0, 1]}}, "already makes a node B"),
        ({"grid": {"bays": 2.5, "span": 1}}, "a list of lengths, or a whole number"),
        ({"grid": {"bays": 200, "span": 1, "storeys": 200, "height": 1}}, "at most 20,000"),
        ({"beam": {"spans": 10**20, "span": 1}}, "at most 20,000"),
        ({"beam": {"spans": [4, 4], "span": 4}}, "not needed"),
        ({"beam": {"spans": [4, 4], "w": [1, 2, 3]}}, r"one for each span \(2\)"),
    ],
)
def test_a_bad_short_form_is_refused(tables, message):
    with pytest.raises(hc.InputError, match=message):
        hc.build(tables)
