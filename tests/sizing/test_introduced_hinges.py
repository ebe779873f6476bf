import pytest

import handcalc as hc

PORTAL = {"span": 6, "height": 4, "vertical": 100, "horizontal": 30}
STIFF = {"column": {"EI": 2e4}, "beam": {"EI": 2e4}}


def design(groups=STIFF, **limits):
    return hc.design(hc.build(portal=PORTAL, groups=groups, limits=limits), "introduced-hinges")


def test_limits_that_do_not_bind_change_nothing():
    found = design(rotation=1, displacements=[{"node": "B", "x": 1}])
    assert found.optimal
    assert [check.kept for check in found.limits] == [True, True]
    assert not found.warnings


def test_with_next_to_no_rotation_the_design_is_elastic():
    members = hc.elastic(hc.build(portal=PORTAL, groups=STIFF)).members
    largest = {name: max(abs(s["M"]) for s in sections) for name, sections in members.items()}
    assert design(rotation=1e-12).Mp == pytest.approx(
        {"column": largest["DE"], "beam": largest["BD"]}
    )


def test_a_rotation_limit_binds_and_costs_weight():
    found = design(rotation=0.001)
    rotations = [abs(hinge["rotation"]["default"]) for hinge in found.introduced_hinges]
    assert max(rotations) == pytest.approx(0.001)
    assert found.limits[0].formulation == pytest.approx(0.001)
    assert design().weight < found.weight < design(rotation=1e-12).weight


def test_a_displacement_limit_binds_the_formulation_and_the_real_frame_is_checked():
    found = design(displacements=[{"node": "B", "x": 0.005}])
    (check,) = found.limits
    assert check.formulation <= 0.005 * (1 + 1e-9)
    assert check.loading == pytest.approx(hc.history(found.designed_frame).displacements["B"]["x"])
    assert not check.kept
    assert "the real frame exceeds it" in found.warnings[0]
    assert "do not guarantee" in found.text()


def test_the_table_of_unit_rotations_is_shown():
    assert "Moments from unit rotations" in design().text()


def test_limits_that_cannot_be_met_are_named_in_a_frame_that_stalls_the_solver():
    grid = {"bays": [3, 6, 4], "storeys": [4, 3, 4], "bases": "pinned", "w": 45, "horizontal": 60}
    frame = hc.build(
        grid=grid,
        groups={name: {"EI": 2e4} for name in hc.build(grid=grid).groups},
        limits={"rotation": 0.002, "displacements": [{"node": "A1", "x": 0.05}]},
    )
    with pytest.raises(hc.InputError, match="no design that keeps to these"):
        hc.design(frame, "introduced-hinges")


def test_refusals():
    with pytest.raises(hc.InputError, match="need an EI for every group"):
        design(groups={}, rotation=0.01)
    with pytest.raises(hc.InputError, match="no design that keeps to these"):
        design(rotation=1e-4, displacements=[{"node": "B", "x": 1e-4}])
    with pytest.raises(hc.InputError, match="no design is safe within the limits"):
        design(groups={"column": {"max": 1}, "beam": {"max": 1}})
