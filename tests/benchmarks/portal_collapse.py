"""The portal's collapse load factor, against anaStruct with bisection and an OpenSeesPy pushover.

    pip install anastruct openseespy    # for this script only; OpenSeesPy needs libblas.so.3
    python tests/benchmarks/portal_collapse.py

Each time is the least CPU time of several runs, and includes building the model.
"""

import logging
import os
import warnings
from time import process_time

import openseespy.opensees as ops
from anastruct import SystemElements

import handcalc as hc

L, H, V, P, MP = 4, 3, 168, 84, 120
EXACT = MP / 98
EI, EA = 2e4, 2e6
POINTS = [(0, 0), (0, H), (L / 2, H), (L, H), (L, 0)]


def by_handcalc():
    portal = {"span": L, "height": H, "vertical": V, "horizontal": P}
    frame = hc.build(portal=portal, groups={"column": {"Mp": MP}, "beam": {"Mp": MP}})
    return hc.collapse(frame).load_factor


def anastruct_stands(factor):
    model = SystemElements(EI=EI, EA=EA)
    hinges = [{1: MP, 2: MP}, {2: MP}, {2: MP}, {2: MP}]
    for start, end, mp in zip(POINTS, POINTS[1:], hinges, strict=False):
        model.add_element([list(start), list(end)], mp=mp)
    model.add_support_fixed([1, 5])
    model.point_load(2, Fx=factor * P)
    model.point_load(3, Fy=-factor * V)
    try:
        moved = model.solve(verbosity=1)
    except Exception:  # it has several ways to say that the matrix is singular
        return False
    return abs(moved).max() < H / 3


def by_anastruct():
    """Ten halvings of the range from 0 to 2, which is good to three figures."""
    low, high = 0.0, 2.0
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (middle, high) if anastruct_stands(middle) else (low, middle)
    return (low + high) / 2


def by_opensees():
    """Elastic members, a plastic spring at each of the five sections, and 500 steps of sway."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Steel01", 1, MP, 1e3 * EI, 1e-10)
    for i, point in enumerate(POINTS, 1):  # the spring joins node i to its twin, 10 + i
        ops.node(i, *point)
        ops.node(10 + i, *point)
        ops.element("zeroLength", 10 + i, i, 10 + i, "-mat", 1, "-dir", 6)
        ops.equalDOF(*((10 + i, i) if i == 5 else (i, 10 + i)), 1, 2)
    for i in range(1, 5):
        ops.element("elasticBeamColumn", i, 10 + i, i + 1, EA, 1, EI, 1)
    ops.fix(1, 1, 1, 1)
    ops.fix(15, 1, 1, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, P, 0, 0)
    ops.load(3, 0, -V, 0)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", 2, 1, 2e-4)
    ops.analysis("Static")
    if ops.analyze(500):
        raise RuntimeError("the pushover did not converge")
    return ops.getLoadFactor(1)


def timed(function):
    start = process_time()
    function()
    return process_time() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable()
    ops.logFile(os.devnull, "-noEcho")
    entrants = {  # each with its runs in a round, and how many times slower it should be
        "handcalc": (by_handcalc, 30, 1),
        "anaStruct": (by_anastruct, 1, 50),
        "OpenSeesPy": (by_opensees, 10, 5),
    }
    times = dict.fromkeys(entrants, float("inf"))
    for _ in range(5):  # in turn, so that a busy spell slows all alike
        for name, (function, runs, _) in entrants.items():
            times[name] = min(times[name], *(timed(function) for _ in range(runs)))
    for name, (function, _, target) in entrants.items():
        print(
            f"{name:12}{1e3 * times[name]:8.2f} ms  error {function() / EXACT - 1:8.1e}  "
            f"{times[name] / times['handcalc']:6.1f} times ours (target: at least {target})"
        )
