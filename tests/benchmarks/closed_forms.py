"""Deriving charts, and evaluating them: python tests/benchmarks/closed_forms.py"""

from pathlib import Path
from time import process_time

import numpy as np
from scipy.optimize import linprog

import handcalc as hc

DERIVATIONS = Path(__file__).parents[2] / "derivations"
CHARTS = {"portal": 5, "pinned-portal": 5, "two-storeys": 60, "two-bays": 60}  # target seconds
PORTALS, BY_LINPROG = 1_000_000, 300

# The unknowns are the moments at the five sections, then Mp of the columns and of the beam.
WORK = [[0, -1, 2, -1, 0, 0, 0], [-1, 1, 0, -1, 1, 0, 0]]
YIELD = [
    np.eye(7)[section] * sign - np.eye(7)[group]
    for section, group in ((0, 5), (1, 5), (1, 6), (2, 6), (3, 6), (3, 5), (4, 5))
    for sign in (1, -1)
]


def by_linprog(L, H, V, P):
    cost = [0, 0, 0, 0, 0, 2 * H, L]
    solved = linprog(cost, YIELD, np.zeros(14), WORK, [V * L / 2, P * H], (None, None))
    assert solved.status == 0
    return solved.fun


def timed(function, runs=1):
    times = []
    for _ in range(runs):
        start = process_time()
        result = function()
        times.append(process_time() - start)
    return min(times), result


if __name__ == "__main__":
    charts = {}
    for name, target in CHARTS.items():
        charts[name] = hc.design(hc.read(DERIVATIONS / f"chart-{name}.toml"), all_regions=True)
        seconds, record = timed(charts[name].to_dict)
        found = f"{len(record['regions'])} regions, complete: {record['complete']}"
        print(f"{name:15}{found} in {seconds:.1f} s (target: under {target})")

    sizes = 10 ** np.random.default_rng(0).uniform([0.3, 0.3, 1, 1], [1.5, 1, 3, 3], (PORTALS, 4))
    arrays = dict(zip("LHVP", sizes.T.copy(), strict=True))
    slow, weights = timed(lambda: [by_linprog(*portal) for portal in sizes[:BY_LINPROG]], 3)
    print(f"linprog: {1e3 * slow / BY_LINPROG:.2f} ms a portal")
    for name, result in (
        ("design's chart", charts["portal"]),
        ("portal, with its optimum", hc.portal()),
    ):
        quick, found = timed(lambda result=result: result.evaluate(**arrays), 5)
        assert np.allclose(found.get("optimum", found)["weight"][:BY_LINPROG], weights, rtol=1e-9)
        ratio = slow / BY_LINPROG / (quick / PORTALS)
        print(f"{name}: {quick:.3f} s, {ratio:,.0f} times as fast (target: at least 10,000)")
