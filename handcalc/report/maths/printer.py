"""SymPy expressions as an engineer writes them, with or without numbers in place of symbols."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.printing.printer import Printer

from handcalc.algebra.renaming import is_evaluated
from handcalc.report.maths import notation
from handcalc.report.maths.characters import clean
from handcalc.report.maths.notation import Binding, Maths, atom, between, bound, join, operator
from handcalc.report.maths.order import factors_of, is_divisor, is_negative, terms_of
from handcalc.rounding import Rounded, as_constant, in_full, rational, rounded, told_apart

RELATIONS = {"==": "=", "=": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}
CIRCULAR = (sp.sin, sp.cos, sp.tan)


def _named(call: sp.Expr) -> Maths:
    """The name of a function for which LaTeX has a command."""
    name = type(call).__name__.lower()
    return atom(name, f"\\{name}")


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
        if not is_evaluated(total):
            return self._terms(list(total.args))
        terms = terms_of(total)
        if (denominator := self._common_denominator(terms)) == 1:
            return self._terms(terms)
        sign = -1 if is_negative(terms[0]) else 1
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
        if any(is_divisor(factor) for term in terms for factor in sp.Mul.make_args(term)):
            return 1
        common = math.lcm(*(c.q for c in coefficients))
        short = all(abs(c) * common < 10**5 for c in coefficients)
        return common if short and any(c.q == common for c in coefficients) else 1

    def _terms(self, terms: list[sp.Expr]) -> Maths:
        first, *others = self._with_like_coefficients(terms)
        parts = [self(first)]
        for term in others:
            sign, size = ("−", self._unsigned(term)) if is_negative(term) else ("+", self(term))
            parts += [operator(sign), bound(size, Binding.QUOTIENT, self.inline)]
        return join(parts, Binding.SUM)

    def _with_like_coefficients(self, terms: list[sp.Expr]) -> list[sp.Expr]:
        """Beside a decimal coefficient, 9/2 is written 4.5."""
        split = [factors_of(term) for term in terms]
        shown = [self.constant(c) if c.is_Number and c.is_finite else None for c, *_ in split]
        if not any(isinstance(c, Rounded) and c.place < 0 for c in shown):
            return terms
        return [
            sp.Mul(sp.Float(factors[0]), *factors[1:], evaluate=False)
            if isinstance(c, Fraction) and in_full(c, min(self.digits, 8))
            else term
            for term, factors, c in zip(terms, split, shown, strict=True)
        ]

    def _print_Mul(self, product: sp.Mul) -> Maths:
        size = self._unsigned(product)
        return notation.negative(size) if is_negative(product) else size

    def _unsigned(self, term: sp.Expr) -> Maths:
        """A product or number, without the minus sign in front of it."""
        factors = list(factors_of(term))
        if is_negative(term):
            factors[:1] = [] if factors[0] is sp.S.NegativeOne else [-factors[0]]
        top, bottom = [], []
        for place, factor in enumerate(factors):
            if is_divisor(factor):
                once = factor.exp == -1
                bottom.append(
                    factor.base if once else sp.Pow(factor.base, -factor.exp, evaluate=False)
                )
            elif not place and factor.is_Rational and isinstance(self.constant(factor), Fraction):
                top += [sp.Integer(factor.p)] * (factor.p != 1)
                bottom.append(sp.Integer(factor.q))
            elif place or not factor.is_Float or self.constant(factor) != Rounded(1, 0):
                top.append(factor)
        above = self._product(top or [sp.S.One])
        return notation.fraction(above, self._product(bottom), self.inline) if bottom else above

    def _product(self, factors: list[sp.Expr]) -> Maths:
        if len(factors) == 1:
            return self(factors[0])
        parts = [bound(self(factors[0]), Binding.PRODUCT, self.inline)]
        for factor in factors[1:]:
            printed = bound(self(factor), Binding.PRODUCT, self.inline)
            root = printed.plain.startswith("√") and not self.numbers
            numeric = not root and factor.free_symbols <= self.numbers.keys()
            spaced = numeric or printed.plain[0].isdigit()
            parts += [operator("×") if spaced else notation.BESIDE, printed]
        return join(parts, Binding.PRODUCT)

    def _print_Pow(self, power: sp.Pow) -> Maths:
        if is_divisor(power):
            return self._unsigned(power)
        if isinstance(power.base, CIRCULAR) and power.exp.is_Integer:
            raised = notation.power(_named(power.base), self(power.exp))
            return self._call(raised, power.base.args)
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

    def _print_MinMaxBase(self, call: sp.Expr) -> Maths:
        return self._call(_named(call), call.args)

    _print_sin = _print_cos = _print_tan = _print_MinMaxBase

    def _print_Pi(self, _: sp.Expr) -> Maths:
        return notation.symbol("pi")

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
            (notation.Chunk("", "", 0), notation.Chunk(f" {word} ", rf"\text{{ {word} }}", 5))
        )
        parts = [self(a) if a.is_Relational else notation.bracket(self(a)) for a in logic.args]
        return between(separator, parts, Binding.SUM)

    _print_Or = _print_And
