"""Making one hinge of the several that a cutting-plane method leaves round one peak."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from handcalc.algebra.scalars import ONE, ZERO
from handcalc.frame.yield_surface import Faces
from handcalc.mechanics.mechanisms import Place
from handcalc.mechanics.spans import (
    AXIAL_FORCE,
    CrossSection,
    Loads,
)
from handcalc.solvers.linear import add


def merge_hinges(
    loads: Loads, kinks: Mapping[Place, Fraction], extensions: Mapping[CrossSection, Fraction]
) -> tuple[dict[Place, Fraction], dict[CrossSection, Fraction]]:
    """Replace the hinges that cuts left on each side of one peak by one at their centroid.

    The member's ends turn just as before.
    """
    clusters: dict[tuple[Any, ...], list[Place]] = {}
    stretched = {at.member for at in extensions}
    for (member, t), rotation in kinks.items():
        span, side = loads.span(member), 0
        if member in stretched:
            span = loads.diagram(member, Faces(1, ONE, ONE, ONE))
            # Where N varies, each face of the yield surface has a peak of its own.
            force = loads.diagram(member, AXIAL_FORCE).piece_at(t)
            if any(force.free[1:]) or any((force.steady or ())[1:]):
                extension = extensions.get(CrossSection(member, t, False), ZERO)
                side = (extension > 0) - (extension < 0)
        if rotation:
            piece = span.piece_at(t)
            key = member, piece.start, t == piece.end, rotation > 0, side
            clusters.setdefault(key, []).append((member, t))
    merged, moved = {}, dict(extensions)
    for (member, *_), cluster in clusters.items():
        if len(cluster) == 1:
            merged[cluster[0]] = kinks[cluster[0]]
            continue
        total = sum((kinks[place] for place in cluster), ZERO)
        t = sum((place[1] * kinks[place] for place in cluster), ZERO) / total
        add(merged, {(member, t): total})
        together = sum((moved.pop(CrossSection(*place, False), ZERO) for place in cluster), ZERO)
        add(moved, {CrossSection(member, t, False): together})
    return merged, moved
