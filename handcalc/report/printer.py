"""SymPy expressions as an engineer writes them, with or without numbers in place of symbols."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.printing.printer import Printer

from handcalc.report import notation
from handcalc.report.characters import clean
from handcalc.report.notation import Binding, Maths, atom, between, bound, join, operator
from handcalc.report.numbers import Rounded, as_constant, rational, rounded, told_apart

RELATIONS = {"==": "=", "=": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}

# Factors are written as in λ·w·L²·θ: the load factor, loads and moments, lengths, movements.
_RANKS = {"lambda": 1, "theta": 4, "phi": 4, "delta": 4} | dict.fromkeys("wqpPVFWMQ", 2)


class MathsPrinter(Printer):
    """Prints to `Maths`. Symbols in `numbers` are printed as those numbers."""

    def __init__(
        self, digits: int, numbers: Mapping[sp.Symbol, Maths] | None = None, inline: bool = False
    ) -> None:
        super().__init__()
        self.digits, self.numbers, self.inline = digits, numbers or {}, inline

    def __call__(self, expression: Any) -> Maths:
        printed: Maths = self._print(sp.sympify(expression, strict=True))
        return printed

    def constant(self, number: sp.Number) -> Rounded | Fraction:
        """How a finite number that is part of a formula is shown."""
        value = rational(number) or Fraction(0)
        return (rounded if number.is_Float else as_constant)(value, self.digits)

    def sides(self, left: sp.Expr, right: sp.Expr, sign: str) -> list[Maths]:
        """The two sides of a relation. Unequal numbers have the figures that tell them apart."""
        both = [sp.sympify(side, strict=True) for side in (left, right)]
        if RELATIONS[sign] != "=" and all(side.is_Number and side.is_finite for side in both):
            a, b = (rational(side) or Fraction(0) for side in both)
            return [notation.number(shown) for shown in told_apart(a, b, self.digits)]
        return [self(side) for side in both]

    def emptyPrinter(self, expression: sp.Basic) -> Maths:
        if expression.free_symbols & self.numbers.keys():
            raise NotImplementedError(f"cannot put numbers into {type(expression).__name__}")
        whole = atom(clean(sp.sstr(expression)), sp.latex(expression))
        return replace(whole, binding=Binding.SUM if expression.args else Binding.ATOM)

    def _print_Symbol(self, symbol: sp.Symbol) -> Maths:
        return self.numbers.get(symbol) or notation.symbol(symbol.name)

    def _print_Number(self, number: sp.Number) -> Maths:
        if number.is_finite:
            return notation.number(self.constant(number), inline=self.inline)
        if number is sp.nan:
            return atom("undefined", r"\text{undefined}")
        return atom("∞", r"\infty ") if number > 0 else notation.negative(self(sp.oo))

    def _print_ComplexInfinity(self, _: sp.Expr) -> Maths:
        return self(sp.nan)

    def _print_UnevaluatedExpr(self, held: sp.Expr) -> Maths:
        return self(held.args[0])

    def _print_Add(self, total: sp.Add) -> Maths:
        if not _is_evaluated(total):
            return self._terms(list(total.args))
        terms = sorted(total.args, key=_term_order)
        if len(terms) > 2 and all(map(_is_numbered, terms)):
            terms.sort(key=_names)  # round the frame, whatever the signs
        if (denominator := self._common_denominator(terms)) == 1:
            return self._terms(terms)
        sign = -1 if _is_negative(terms[0]) else 1
        top = self._terms([sign * denominator * term for term in terms])
        whole = notation.fraction(top, self(denominator), self.inline)
        return whole if sign > 0 else notation.negative(whole)

    def _common_denominator(self, terms: list[sp.Expr]) -> int:
        """The denominator to write once, if every term has it or a factor of it."""
        coefficients = [term.as_coeff_Mul()[0] for term in terms]
        if not all(c.is_Rational and c.q > 1 for c in coefficients):
            return 1
        if not any(isinstance(self.constant(c), Fraction) for c in coefficients):
            return 1
        if any(_is_divisor(factor) for term in terms for factor in sp.Mul.make_args(term)):
            return 1
        common = math.lcm(*(c.q for c in coefficients))
        short = all(abs(c) * common < 10**5 for c in coefficients)
        return common if short and any(c.q == common for c in coefficients) else 1

    def _terms(self, terms: list[sp.Expr]) -> Maths:
        parts = [self(terms[0])]
        for term in terms[1:]:
            if _is_negative(term):
                parts += [operator("−"), bound(self._size(term), Binding.QUOTIENT)]
            else:
                parts += [operator("+"), bound(self(term), Binding.QUOTIENT)]
        return join(parts, Binding.SUM)

    def _print_Mul(self, product: sp.Mul) -> Maths:
        size = self._size(product)
        return notation.negative(size) if _is_negative(product) else size

    def _size(self, term: sp.Expr) -> Maths:
        """A product or number, without the minus sign in front of it."""
        factors = _factors(term)
        if _is_negative(term):
            factors[:1] = [] if factors[0] is sp.S.NegativeOne else [-factors[0]]
        top, bottom = [], []
        for place, factor in enumerate(factors):
            if _is_divisor(factor):
                once = factor.exp == -1
                bottom.append(
                    factor.base if once else sp.Pow(factor.base, -factor.exp, evaluate=False)
                )
            elif not place and factor.is_Rational and isinstance(self.constant(factor), Fraction):
                top += [sp.Integer(factor.p)] * (factor.p != 1)
                bottom.append(sp.Integer(factor.q))
            else:
                top.append(factor)
        above = self._product(top or [sp.S.One])
        return notation.fraction(above, self._product(bottom), self.inline) if bottom else above

    def _product(self, factors: list[sp.Expr]) -> Maths:
        if len(factors) == 1:
            return self(factors[0])
        parts = [bound(self(factors[0]), Binding.PRODUCT)]
        for factor in factors[1:]:
            printed = bound(self(factor), Binding.PRODUCT)
            root = printed.plain.startswith("√") and not self.numbers
            numeric = not root and factor.free_symbols <= self.numbers.keys()
            spaced = numeric or printed.plain[0].isdigit()
            parts += [operator("×") if spaced else notation.BESIDE, printed]
        return join(parts, Binding.PRODUCT)

    def _print_Pow(self, power: sp.Pow) -> Maths:
        if _is_divisor(power):
            return self._size(power)
        base = self(power.base)
        if power.exp is sp.S.Half:
            return notation.square_root(base)
        exponent = self(power.exp)
        if power.exp.is_Rational and not power.exp.is_Integer:
            exponent = replace(atom(f"{power.exp.p}/{power.exp.q}"), binding=Binding.QUOTIENT)
        return notation.power(base, exponent)

    def _print_Abs(self, size: sp.Abs) -> Maths:
        return notation.bracket(self(size.args[0]), bars=True)

    def _call(self, name: Maths, arguments: tuple[sp.Expr, ...]) -> Maths:
        listed = between(notation.COMMA, [self(argument) for argument in arguments], Binding.SUM)
        return join([name, notation.bracket(listed)], Binding.POWER)

    def _print_MinMaxBase(self, choice: sp.Expr) -> Maths:
        name = type(choice).__name__.lower()
        return self._call(atom(name, f"\\{name}"), choice.args)

    def _print_Function(self, call: sp.Function) -> Maths:
        name = type(call).__name__
        if isinstance(call, sp.core.function.AppliedUndef):
            return self._call(notation.symbol(name), call.args)
        if isinstance(call, sp.Piecewise):
            return self.emptyPrinter(call)
        return self._call(atom(name, rf"\mathrm{{{name}}}"), call.args)

    def _print_Sum(self, total: sp.Sum) -> Maths:
        free = {s: number for s, number in self.numbers.items() if s not in total.variables}
        parts = []
        for index, low, high in reversed(total.limits):
            n, a, b = notation.symbol(index.name), self(low), self(high)
            plain = f"∑[{n.plain} = {a.plain}..{b.plain}] "
            parts.append(atom(plain, rf"\sum_{{{n.latex}={a.latex}}}^{{{b.latex}}} ", 4))
        term = bound(MathsPrinter(self.digits, free, self.inline)(total.function), Binding.QUOTIENT)
        return replace(join([*parts, term], Binding.QUOTIENT), tall=True)

    def _print_Relational(self, relation: sp.Rel) -> Maths:
        sign = operator(RELATIONS[relation.rel_op])
        return between(sign, self.sides(relation.lhs, relation.rhs, relation.rel_op), Binding.SUM)

    def _print_And(self, logic: sp.And | sp.Or) -> Maths:
        word = type(logic).__name__.lower()
        separator = Maths(
            (notation.Piece("", "", 0), notation.Piece(f" {word} ", rf"\text{{ {word} }}", 5))
        )
        parts = [self(a) if a.is_Relational else notation.bracket(self(a)) for a in logic.args]
        return between(separator, parts, Binding.SUM)

    _print_Or = _print_And


def _is_evaluated(expression: sp.Expr) -> bool:
    """False for what was built with evaluate=False, whose order is its author's."""
    rebuilt = expression.func(*expression.args)
    return bool(rebuilt.func is expression.func and rebuilt.args == expression.args)


def _factors(term: sp.Expr) -> list[sp.Expr]:
    if not term.is_Mul:
        return [term]
    if _is_evaluated(term):
        return sorted(
            term.args, key=lambda factor: (_rank(factor), _names(factor), factor.sort_key())
        )
    first, *others = term.args
    return [*_factors(first), *others]


def _term_order(term: sp.Expr) -> tuple[Any, ...]:
    """Positive terms first, then by name and falling power: a² + 2a + b + 3 − c, but 1 + r/H."""
    factors = sp.Mul.make_args(term)
    ratio = any(
        factor.is_Pow and not (factor.exp.is_Integer and factor.exp > 0) for factor in factors
    )
    kind = 2 if ratio else 1 if term.is_number else 0
    powers = [factor.as_base_exp()[1] for factor in factors if not factor.is_number]
    degree = sum(power for power in powers if power.is_Number)
    return _is_negative(term), kind, _names(term), -degree, term.sort_key()


def _names(expression: sp.Expr) -> list[str]:
    """Its symbols, padded so that θ_2 sorts before θ_10."""
    names = (str(symbol) for symbol in expression.free_symbols)
    return sorted(re.sub(r"\d+", lambda match: match[0].zfill(9), name) for name in names)


def _is_numbered(term: sp.Expr) -> bool:
    """Whether it is a multiple of a symbol such as M_4."""
    symbol = term.as_coeff_Mul()[1]
    return bool(symbol.is_Symbol and symbol.name.partition("_")[2].isdigit())


def _rank(factor: sp.Expr) -> float:
    if factor.is_number:
        return 0 if factor.is_Number else 0.5
    base = factor.as_base_exp()[0]
    return _RANKS.get(base.name.partition("_")[0], 3) if base.is_Symbol else 3.5


def _is_negative(term: sp.Expr) -> bool:
    """Whether it is written with a minus sign in front."""
    first = _factors(term)[0]
    return bool(first.is_Number and first.is_extended_negative)


def _is_divisor(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Number and factor.exp.is_negative)
