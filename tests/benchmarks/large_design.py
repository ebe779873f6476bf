"""`design` of 20 bays by 100 storeys with midspan loads, against one direct sparse `linprog`.

    python tests/benchmarks/large_design.py [storey|member|frame]

The argument says which members share a group. Our time runs from the tables to the JSON result;
that of `linprog` is the call alone, on matrices built beforehand. Both are CPU times.
"""

import resource
import sys
from collections import defaultdict
from time import process_time

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

import handcalc as hc

GRID = {"bays": 20, "storeys": 100, "span": 6, "height": 3.5, "vertical": 120, "horizontal": 30}


def program(frame):
    """Nodal equilibrium and yield, in each member's end moments and tension, then each Mp."""
    Mp = {group: 3 * len(frame.members) + i for i, group in enumerate(frame.groups)}
    balance, forces, yields, free = defaultdict(dict), defaultdict(float), [], []
    loading = frame.loadings["default"]
    for load in loading.on_nodes:
        forces[load.node, 0] += float(load.fx)
    for i, (name, member) in enumerate(frame.members.items()):
        first, last, tension, length = 3 * i, 3 * i + 1, 3 * i + 2, float(member.length)
        cos, sin = float(member.dx) / length, float(member.dy) / length
        for node, way, moment in zip(member.nodes, (-1, 1), (first, last), strict=True):
            for axis, along, across in ((0, cos, sin), (1, sin, -cos)):
                shear = way * across / length
                balance[node, axis] |= {tension: way * along, first: -shear, last: shear}
            balance[node, 2][moment] = way
        sections = [({first: 1}, 0), ({last: 1}, 0)]
        for load in loading.on_members.get(name, ()):
            sections.append(({first: 0.5, last: 0.5}, -float(load.fy) * length / 4))
            for node in member.nodes:
                forces[node, 1] += float(load.fy) / 2
        for terms, moment in sections:
            for sign in (1, -1):
                yields.append({j: sign * a for j, a in terms.items()} | {Mp[member.group]: -1})
                free.append(-sign * moment)

    def matrix(rows):
        entries = [(a, i, j) for i, row in enumerate(rows) for j, a in row.items() if a]
        values, *places = zip(*entries, strict=True)
        return coo_array((values, places), shape=(len(rows), max(Mp.values()) + 1)).tocsc()

    moving = [key for key in balance if key[0] not in frame.supports]
    return {
        "c": np.r_[np.zeros(3 * len(frame.members)), [*map(float, frame.group_lengths.values())]],
        "A_ub": matrix(yields),
        "b_ub": free,
        "A_eq": matrix([balance[key] for key in moving]),
        "b_eq": [forces[key] for key in moving],
        "bounds": [(None, None)] * 3 * len(frame.members) + [(0, None)] * len(Mp),
    }


if __name__ == "__main__":
    hc.design(hc.build(grid=GRID | {"bays": 1, "storeys": 1}))  # load the modules
    start = process_time()
    frame = hc.build(grid=GRID | {"groups": sys.argv[1] if sys.argv[1:] else "storey"})
    weight = hc.design(frame).to_dict()["weight"]
    ours = process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    arguments = program(frame)
    start = process_time()
    direct = linprog(**arguments)
    theirs = process_time() - start
    if not direct.success or abs(direct.fun / weight - 1) > 1e-8:
        sys.exit(f"the weights differ: {weight} and {direct.fun}")
    print(f"{len(frame.members)} members, {len(frame.groups)} groups, weight {weight:.8g}")
    print(f"design {ours:.2f} s, linprog {theirs:.2f} s: {ours / theirs:.2f} (target: at most 1.5)")
    print(f"peak memory {megabytes:.0f} MB (target: under 1000)")
