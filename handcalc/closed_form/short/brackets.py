"""Letters for the brackets of a formula that ratios and roots alone leave too long."""

import sympy as sp

from handcalc.algebra.printing import python
from handcalc.algebra.rings import checkpoint
from handcalc.closed_form.short.products import Namer

LONGEST = 50  # characters of a short form, as Python writes it
MOST_TERMS = 24  # of a bracket that is worth collecting
MOST_PARTS = 3  # of one bracket that are given letters


def length(formula: sp.Basic) -> int:
    checkpoint()
    return len(python(formula))


def fitted(formula: sp.Expr, name: Namer) -> sp.Expr:
    """With letters for its longest brackets, until it is short enough."""
    bases = {factor.as_base_exp()[0] for factor in sp.Mul.make_args(formula)}
    for bracket in _longest_first({base for base in bases if base.is_Add and base.free_symbols}):
        if length(formula) > LONGEST:
            formula = formula.xreplace({bracket: name(_in_parts(bracket, name))})
    return formula


def _in_parts(total: sp.Expr, name: Namer) -> sp.Expr:
    """A long sum with its terms collected, and if need be with letters for the collections."""
    if length(total) <= LONGEST or len(total.args) > MOST_TERMS:
        return total
    symbols = sorted(total.free_symbols, key=str)
    total = min([total, *(_collected(total, symbol) for symbol in symbols)], key=length)
    for part in _longest_first(total.atoms(sp.Add) - {total})[:MOST_PARTS]:
        if length(total) > LONGEST and total.has(part):
            total = total.xreplace({part: name(part)})
    return total


def _collected(total: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """By powers of one symbol, with what each power's terms have in common outside them."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in total.args:
        checkpoint()
        groups.setdefault(term.as_independent(symbol, as_Add=False)[1], []).append(term)
    return sp.Add(*(sp.factor_terms(sp.Add(*terms)) for terms in groups.values()))


def _longest_first(sums: set[sp.Expr]) -> list[sp.Expr]:
    return sorted(sums, key=lambda total: (-length(total), python(total)))
