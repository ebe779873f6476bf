import pytest

import handcalc as hc
from handcalc.frame.supports import X
from handcalc.mechanics.rectangular import NotRectangular, rectangular, shifts
from handcalc.mechanics.spans import Loads


def frame_of(nodes, members, supports, loads=(), **more):
    return hc.build(
        nodes=nodes,
        members={name: {"from": name[0], "to": name[1], **more.get(name, {})} for name in members},
        supports=supports,
        loads=list(loads),
    )


PORTAL = {"A": [0, 0], "B": [0, 3], "C": [2, 3], "D": [6, 3], "E": [6, 0]}
FIXED = {"A": "fixed", "E": "fixed"}


def test_storeys_run_from_the_roof_down_and_carry_the_shear_above(case):
    found = rectangular(case("setback"))
    loads = Loads(found.frame, found.frame.loadings["default"])
    assert [[c.name for c in s.columns] for s in found.storeys] == [
        ["DG", "EH"],
        ["AD", "BE", "CF"],
    ]
    sways = shifts(found.frame, X, found.frame.members)
    shears = [sum(f[X] for n, f in loads.forces.items() if n in sway.carried) for sway in sways]
    assert shears == [50, 100]


def test_a_divided_and_reversed_beam_keeps_its_loads():
    loads = [{"node": "C", "fy": -9}, {"member": "DC", "wy": [-2, -8], "over": [1, 4]}]
    whole = [{"member": "BD", "at": 2, "fy": -9}, {"member": "BD", "wy": [-8, -2], "over": [2, 5]}]
    found = rectangular(frame_of(PORTAL, ["BA", "DC", "BC", "DE"], FIXED, loads)).frame
    nodes = {name: at for name, at in PORTAL.items() if name != "C"}
    plain = frame_of(nodes, ["AB", "BD", "ED"], FIXED, whole)
    ours, theirs = (Loads(f, f.loadings["default"]) for f in (found, plain))
    assert ours.span("BC+DC") == theirs.span("BD")
    assert ours.forces == theirs.forces
    assert found.members["BA"].nodes == ("A", "B")


def test_an_overhang_is_known_by_its_free_end():
    found = rectangular(frame_of(PORTAL | {"T": [-2, 3]}, ["AB", "BC", "CD", "DE", "BT"], FIXED))
    assert found.overhangs == {"BT": 0}


@pytest.mark.parametrize(
    ("nodes", "members", "supports", "more", "reason"),
    [
        ({"C": [2, 4]}, [], {}, {}, "BC is neither"),
        ({}, [], {"E": "roller"}, {}, "more than the one floor|slide"),
        ({}, [], {}, {"BC": {"hinges": ["C"]}}, "node C has a pin"),
        ({"F": [2, 6]}, ["CF"], {}, {}, "node C has no column"),
    ],
)
def test_other_frames_are_refused_with_the_reason(nodes, members, supports, more, reason):
    frame = frame_of(PORTAL | nodes, ["AB", "BC", "CD", "DE", *members], FIXED | supports, **more)
    with pytest.raises(NotRectangular, match=reason):
        rectangular(frame)
