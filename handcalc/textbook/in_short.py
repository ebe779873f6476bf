"""A mechanism's hinge places and its result, with letters for their ratios and roots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp

from handcalc.algebra.polynomials import tidy
from handcalc.closed_form.short.abbreviations import Abbreviations, Validity
from handcalc.closed_form.short.brackets import length
from handcalc.closed_form.short.forms import SECONDS
from handcalc.deadline import Deadline
from handcalc.textbook.method import WorkedMechanism
from handcalc.textbook.notation import written

MOST_OPERATIONS = 32  # in a formula that is worth printing in a line of its own
MOST_CHARACTERS = 500  # in one that letters might bring down to that


@dataclass(frozen=True)
class ShortSolution:
    """Where the span hinges form and what that gives; each None if it has no short formula."""

    letters: Abbreviations
    places: Mapping[sp.Symbol, sp.Expr] | None
    result: sp.Expr | None


def in_short(worked: WorkedMechanism, result: Fraction | None = None) -> ShortSolution:
    """`result` is the least load factor, or the greatest plastic moment that is needed."""
    letters = Abbreviations(worked.equation.setting.given.symbols)
    formula = None if result is None else shortest(letters, worked, result)
    if not (worked.best and worked.best.roots):
        return ShortSolution(letters, None, formula)
    places = place_formulas(worked)
    own = [x for x, place in places.items() if not place.free_symbols <= places.keys()]
    found = _shortened(letters, worked, [worked.distances[x] for x in own], nearby=False)
    places |= dict(zip(own, found, strict=True))
    printable = all(_is_short(letters, place) for place in places.values())
    return ShortSolution(letters, places if printable else None, formula)


def shortest(letters: Abbreviations, worked: WorkedMechanism, result: Fraction) -> sp.Expr | None:
    """In the frame's symbols and these letters. None if it is long, or needs a numeric root."""
    if not worked.equation.setting.in_symbols or (worked.best and not worked.best.roots):
        return None
    [formula] = _shortened(letters, worked, [result], nearby=True)
    return formula if _is_short(letters, formula) else None


def place_formulas(worked: WorkedMechanism) -> dict[sp.Symbol, sp.Expr]:
    """Each span hinge's distance; one that equals an earlier one is given as that."""
    found: dict[sp.Symbol, sp.Expr] = {}
    for x, distance in worked.distances.items():
        twin = next((other for other in found if worked.distances[other] == distance), None)
        exact = worked.best and worked.best.roots
        formula = written(distance, surds=True) if exact else sp.Float(float(distance))
        found[x] = twin or formula
    return found


def _shortened(
    letters: Abbreviations, worked: WorkedMechanism, numbers: Sequence[Fraction], nearby: bool
) -> list[sp.Expr]:
    known = worked.equation.setting.algebra.values
    here = {s: float(v) for s, v in known.items() if s.is_Symbol and s not in worked.distances}
    formulas = [tidy(number) for number in numbers]
    if any(length(formula) > MOST_CHARACTERS for formula in formulas):
        return formulas
    found = letters.shorten(formulas, Validity(here, None, nearby), Deadline(SECONDS))
    pairs = zip(found, numbers, strict=True)
    return [short if letters.where([short]) else written(number) for short, number in pairs]


def _is_short(letters: Abbreviations, formula: sp.Expr) -> bool:
    return all(map(fits_a_line, (formula, *letters.where([formula]).values())))


def fits_a_line(formula: sp.Expr) -> bool:
    return bool(sp.count_ops(formula) <= MOST_OPERATIONS)
