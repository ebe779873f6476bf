"""The order in which an engineer writes the terms of a sum and the factors of a product."""

import re
from functools import lru_cache
from typing import Any

import sympy as sp

from handcalc.algebra.renaming import is_evaluated

# Factors are written as in λ·w·L²·θ: the load factor, loads and moments, lengths, movements.
_RANKS = {"lambda": 1, "theta": 4, "phi": 4, "delta": 4} | dict.fromkeys("wqpPVFWMQ", 2)


def terms_of(total: sp.Add) -> list[sp.Expr]:
    """The terms of a sum, in the order in which they are printed."""
    terms = sorted(total.args, key=_term_order)
    if len(terms) > 2 and all(map(_is_numbered, terms)):
        terms.sort(key=_names)  # round the frame, whatever the signs
    elif len(terms) > 2 and len(total.free_symbols) == 1 and total.is_polynomial():
        terms.sort(key=_degree, reverse=not is_negative(max(terms, key=_degree)))
    return terms


@lru_cache(maxsize=4096, typed=True)
def factors_of(term: sp.Expr) -> tuple[sp.Expr, ...]:
    """The factors of a product, in the order in which they are printed."""
    if not term.is_Mul:
        return (term,)
    if is_evaluated(term):
        return tuple(sorted(term.args, key=lambda f: (_rank(f), _names(f), f.sort_key())))
    first, *others = term.args
    return (*factors_of(first), *others)


def _term_order(term: sp.Expr) -> tuple[Any, ...]:
    """Positive terms first, then by name and falling power: a² + 2a + b + 3 − c, but 1 + r/H."""
    factors = sp.Mul.make_args(term)
    ratio = any(
        factor.is_Pow and not (factor.exp.is_Integer and factor.exp > 0) for factor in factors
    )
    kind = 2 if ratio else 1 if term.is_number else 0
    return is_negative(term), kind, _names(term), -_degree(term), term.sort_key()


def _degree(term: sp.Expr) -> sp.Number:
    powers = [f.as_base_exp()[1] for f in sp.Mul.make_args(term) if not f.is_number]
    return sum((power for power in powers if power.is_Number), sp.S.Zero)


@lru_cache(maxsize=4096)
def _names(expression: sp.Expr) -> tuple[str, ...]:
    """A sort key from an expression's symbols, padded so that θ_2 comes before θ_10."""
    names = (symbol.name for symbol in expression.free_symbols)
    return tuple(sorted(re.sub(r"\d+", lambda match: match[0].zfill(9), name) for name in names))


def _is_numbered(term: sp.Expr) -> bool:
    """Whether a term is a multiple of a numbered symbol, such as M_4."""
    symbol = term.as_coeff_Mul()[1]
    return bool(symbol.is_Symbol and symbol.name.partition("_")[2].isdigit())


def _rank(factor: sp.Expr) -> float:
    if factor.is_number:
        return 0 if factor.is_Number else 0.5
    base = factor.as_base_exp()[0]
    return (
        _RANKS.get(base.name.partition("_")[0].rstrip("0123456789′"), 3) if base.is_Symbol else 3.5
    )


def is_negative(term: sp.Expr) -> bool:
    """Whether a term is written with a minus sign in front."""
    first = factors_of(term)[0]
    return bool(first.is_Number and first.is_extended_negative)


def is_divisor(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Number and factor.exp.is_negative)
