from math import cos, sin

import pytest
import sympy as sp
from hypothesis import given

import handcalc as hc
from handcalc.frame.supports import X, Y
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads
from handcalc.strategies import frames
from tests.frames import chain, portal


def elementary(frame):
    kinematics = Kinematics(frame)
    sections = kinematics.critical_sections(Loads(frame, frame.loadings["default"]))
    return {mechanism.name: mechanism for mechanism in kinematics.elementary(sections)}


@pytest.mark.parametrize(
    ("tables", "names"),
    [
        ({"portal": {"span": 8, "height": 4, "w": 1}}, ["beam BD", "sway"]),
        ({"portal": {"span": 8, "height": 4, "rise": 1}}, ["sway", "gable C"]),
        ({"grid": {"bays": [6, 6], "storeys": [4, 4]}}, ["sway 1", "sway 2"]),
        ({"beam": {"spans": [6, 2], "ends": ["fixed", "free"]}}, ["cantilever C"]),
        (chain((0, 0), (3, 0), (8, 0), A="fixed", C="fixed"), ["beam at B"]),
        (chain((0, 0), (1, 4), (7, 4), (8, 0), A="fixed", D="fixed"), ["sway"]),
        (
            chain(*((s * cos(1), s * sin(1)) for s in (0, 3, 7)), A="fixed", C="fixed"),
            ["beam at B"],
        ),
    ],
)
def test_mechanisms_are_named_as_an_engineer_would(tables, names):
    assert [name for name in elementary(hc.build(tables)) if "joint" not in name] == names


def test_the_equations_of_a_portal():
    frame = portal()
    loads, mechanisms = Loads(frame, frame.loadings["default"]), elementary(frame)
    assert mechanisms["beam BD"].hinges == {("BD", 0): -1, ("BD", 0.5): 2, ("BD", 1): -1}
    assert mechanisms["sway"].hinges == {("AB", 0): -1, ("AB", 1): 1, ("DE", 0): -1, ("DE", 1): 1}
    works = {name: mechanism.external_work(loads) for name, mechanism in mechanisms.items()}
    assert works == {"beam BD": 400, "sway": 260, "joint B": 0, "joint D": 0}


@given(frames())
def test_the_mechanisms_are_rigid_independent_and_enough(frame):
    kinematics = Kinematics(frame)
    places = sorted(kinematics.rigid_ends)
    rotations = [[m.hinges.get(place, 0) for place in places] for m in kinematics.independent]
    assert sp.Matrix(rotations).to_DM().rank() == len(rotations) == kinematics.count

    free = [(n, axis) for n in frame.nodes for axis in (X, Y) if not frame.restraint(n).holds(axis)]
    stretches = sp.Matrix(
        [
            [((n == m.end.name) - (n == m.start.name)) * (m.dx, m.dy)[axis] for n, axis in free]
            for m in frame.members.values()
        ]
    )
    assert len(rotations) == len(kinematics.joints) + len(free) - stretches.to_DM().rank()
    for mechanism in kinematics.independent:
        assert not any(stretches * sp.Matrix([mechanism.motion.get(key, 0) for key in free]))
        assert not any(frame.restraint(node).holds(axis) for node, axis in mechanism.motion)
