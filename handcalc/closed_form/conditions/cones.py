"""The facets of the cone of all z ≥ 0 for which some x has A·x + B·z ≥ 0.

Start from all z ≥ 0, and test each edge of the cone so far with an exact LP. An edge that fails
gives a facet, which cuts the cone down (the double description method).
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from handcalc.algebra.rings import checkpoint
from handcalc.algebra.scalars import ONE, ZERO
from handcalc.solvers.linear import CONSTANT, Form, add
from handcalc.solvers.simplex import Row, Simplex

MOST_EDGES, MOST_FACETS = 400, 40
RETREAT = "retreat"

Vector = Sequence[Fraction]
Edges = dict[tuple[Fraction, ...], frozenset[int]]  # each with the facets that it lies on


class TooMany(Exception):
    """There are more conditions than anyone would want."""


def facets(A: Sequence[Form], B: Sequence[Vector], inside: Vector) -> list[dict[int, Fraction]]:
    """Each facet, as the multiples of the rows that add up to it. `inside` is in the cone."""
    axes = range(len(inside))
    edges: Edges = {
        tuple(Fraction(i == j) for i in axes): frozenset(~i for i in axes if i != j) for j in axes
    }
    found: list[dict[int, Fraction]] = []
    sound: set[Vector] = set()
    while edge := next((edge for edge in edges if edge not in sound), None):
        checkpoint()
        if multiples := _first_facet(A, B, inside, edge):
            normal = [sum((y * B[i][j] for i, y in multiples.items()), ZERO) for j in axes]
            edges = _cut(edges, normal, len(found))
            found.append(multiples)
        else:
            sound.add(edge)
        if len(edges) > MOST_EDGES or len(found) > MOST_FACETS:
            raise TooMany
    return found


def _dot(a: Vector, b: Vector) -> Fraction:
    return sum((x * y for x, y in zip(a, b, strict=True) if x and y), ZERO)


def _first_facet(
    A: Sequence[Form], B: Sequence[Vector], inside: Vector, edge: Vector
) -> dict[int, Fraction]:
    """The facet crossed on the way from `inside` to `edge`; none if the edge is in the cone."""
    size = max(z / here for z, here in zip(edge, inside, strict=True))
    rows = [
        Row(add(dict(a), {CONSTANT: _dot(b, edge) / size, RETREAT: _dot(b, inside)}))
        for a, b in zip(A, B, strict=True)
    ]
    solution = Simplex({RETREAT: ONE}, [*rows, Row({RETREAT: ONE})]).solve()
    if not solution.objective:
        return {}
    least = min(solution.duals.values())
    return {i: dual / least for i, dual in solution.duals.items()}


def _cut(edges: Edges, normal: Vector, facet: int) -> Edges:
    """The edges of the cone once it has been cut by a new facet."""
    height = {edge: _dot(normal, edge) for edge in edges}
    kept = {e: on if height[e] else on | {facet} for e, on in edges.items() if height[e] >= 0}
    return kept | {edge: on | {facet} for edge, on in _crossings(edges, height)}


def _crossings(
    edges: Edges, height: dict[tuple[Fraction, ...], Fraction]
) -> Iterator[tuple[tuple[Fraction, ...], frozenset[int]]]:
    """A new edge between each two neighbours on opposite sides of the facet."""
    above, below = ([e for e in edges if sign * height[e] > 0] for sign in (1, -1))
    for a, b in product(above, below):
        checkpoint()
        shared = edges[a] & edges[b]
        if len(shared) >= len(a) - 2 and sum(shared <= on for on in edges.values()) == 2:
            between = [height[a] * y - height[b] * x for x, y in zip(a, b, strict=True)]
            yield tuple(z / max(between) for z in between), shared
