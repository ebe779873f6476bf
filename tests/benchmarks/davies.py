"""How far Davies's approximate design is over the least weight, on random frames.

    python tests/benchmarks/davies.py [FRAMES]

He reports designs almost always within 1 or 2 % of the minimum. Against shakedown, every group is
given the same EI, so that the steps and the linear program see one envelope.
"""

import random
import sys

import numpy as np

import handcalc as hc

FAMILIES = {  # the most bays and storeys, and which members share a group
    "Portals": (1, 1, "frame"),
    "Two groups": (3, 4, "frame"),
    "Groups by storey": (3, 4, "storey"),
    "A group for each member": (3, 4, "member"),
}


def random_frame(draw, bays, storeys, groups):
    """A grid with a point load or a uniform load on each beam, and wind at each floor."""
    grid = {
        "bays": [draw.randint(40, 120) / 10 for _ in range(draw.randint(1, bays))],
        "storeys": [draw.randint(30, 60) / 10 for _ in range(draw.randint(1, storeys))],
        "bases": draw.choice(["fixed", "pinned"]),
        "groups": groups,
    }
    bare, uniform, loads = hc.build(grid=grid), draw.random() < 0.5, []
    for beam in (member for member in bare.members.values() if member.dx):
        for case in ("dead", "live"):
            point = {"at": "50%", "fy": -draw.randint(20, 100)}
            load = {"wy": -draw.randint(5, 25)} if uniform else point
            loads.append({"member": beam.name, "case": case, **load})
    for floor in range(1, len(grid["storeys"]) + 1):
        loads.append({"node": f"A{floor}", "fx": draw.randint(5, 50), "case": "wind"})
    return hc.build(
        grid=grid,
        loads=loads,
        groups={name: {"EI": 50_000} for name in bare.groups},
        ranges={"live": [0, 1], "wind": [0, 1]},
    )


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    print("| Frames | Against | Within 2 % | Median | 90th percentile | Worst |")
    print("|---|---|---|---|---|---|")
    for family, shape in FAMILIES.items():
        draw = random.Random(0)
        frames = [random_frame(draw, *shape) for _ in range(count)]
        for against in ("collapse", "shakedown"):
            designs = (hc.design(f, "davies", shakedown=against == "shakedown") for f in frames)
            over = 100 * np.array([design.excess for design in designs])
            figures = " | ".join(f"{x:.1f} %" for x in np.percentile(over, [50, 90, 100]))
            print(f"| {family} | {against} | {100 * np.mean(over <= 2):.0f} % | {figures} |")
