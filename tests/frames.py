"""Small frames that many tests start from, as tables that can be changed before building."""

from itertools import pairwise

import handcalc as hc


def chain(*points, Mp=100, pins=(), **supports):
    """Members AB, BC... of one group through these points. Keywords are supports, by node."""
    names = [chr(ord("A") + i) for i in range(len(points))]
    return {
        "nodes": dict(zip(names, map(list, points), strict=True)),
        "supports": supports,
        "members": {
            a + b: {"from": a, "to": b, "group": "all", "hinges": [b] * (b in pins)}
            for a, b in pairwise(names)
        },
        "groups": {"all": {"Mp": Mp}},
    }


def beam(*loads, length=10, **supports):
    """One member AB with Mp = 100, simply supported unless told otherwise."""
    tables = chain((0, 0), (length, 0), **(supports or {"A": "pinned", "B": "roller"}))
    return hc.build(
        tables, loads=[load if "node" in load else {"member": "AB", **load} for load in loads]
    )


def portal(**tables):
    """Span 8, height 4, Mp 120: beam mechanism 1.2, sway 24/13, combined 12/11."""
    return hc.build(
        {
            "units": {"length": "m", "force": "kN"},
            "portal": {"span": 8, "height": 4, "vertical": 100, "horizontal": 65},
            "groups": {"column": {"Mp": 120}, "beam": {"Mp": 120}},
        },
        **tables,
    )


def pitched_bays(count):
    """A row of pitched bays on pinned bases, under roof load and wind."""
    nodes, members = {}, {}
    for i in range(count + 1):
        nodes |= {f"B{i}": [20 * i, 0], f"E{i}": [20 * i, 6]}
        members[f"column{i}"] = {"from": f"B{i}", "to": f"E{i}", "group": "column"}
        if i:
            nodes[f"R{i}"] = [20 * i - 10, 7.763]
            members[f"left{i}"] = {"from": f"E{i - 1}", "to": f"R{i}", "group": "rafter"}
            members[f"right{i}"] = {"from": f"R{i}", "to": f"E{i}", "group": "rafter"}
    return hc.build(
        nodes=nodes,
        members=members,
        supports={f"B{i}": "pinned" for i in range(count + 1)},
        groups={"column": {"Mp": 300}, "rafter": {"Mp": 250}},
        loads=[{"group": "rafter", "wy": -8}, {"member": "column0", "wx": 3}],
    )
