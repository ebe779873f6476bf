"""Mathematics, set as one line of text and as LaTeX at once, so that the two cannot differ."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from handcalc.report.maths.characters import GREEK, RAISED, SIGNS, clean, latex_name
from handcalc.rounding import Rounded

WIDEST = 56  # in digits; a wider fraction, root or bracket is set so that it can break
SHORT = 16  # in a sentence or a cell, a formula this short is not broken


class Binding(IntEnum):
    """How tightly an expression holds together. What is too loose for its place is bracketed."""

    SUM = 0
    NEGATIVE = 1
    QUOTIENT = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


class Chunk(NamedTuple):
    """A part of a formula within which no line may break. `width` is as typeset, in digits."""

    plain: str
    latex: str
    width: float


@dataclass(frozen=True)
class Maths:
    """A printed formula. It is `tall` if it holds a stacked fraction, a root or a sum sign."""

    chunks: tuple[Chunk, ...]
    binding: Binding = Binding.ATOM
    tall: bool = False

    @property
    def plain(self) -> str:
        return "".join(chunk.plain for chunk in self.chunks)

    @property
    def latex(self) -> str:
        return latex_of(self.chunks)

    @property
    def width(self) -> float:
        return sum(chunk.width for chunk in self.chunks)


def latex_of(chunks: Iterable[Chunk]) -> str:
    return "".join(chunk.latex for chunk in chunks)


def atom(plain: str, latex: str | None = None, width: float | None = None) -> Maths:
    size = len(plain) if width is None else width
    return Maths((Chunk(plain, plain if latex is None else latex, size),))


def operator(sign: str) -> Maths:
    """A spaced sign, before which a line may break."""
    latex = SIGNS[sign][1] if sign in SIGNS else sign
    return Maths((Chunk("", "", 0), Chunk(f" {sign} ", f" {latex} ", 2.6)))


MINUS = atom("−", "-", 1.5)
BESIDE = atom("·", r"\,", 0.3)
COMMA = Maths((Chunk(", ", r",\ ", 1.5), Chunk("", "", 0)))


def join(parts: Iterable[Maths], binding: Binding = Binding.ATOM) -> Maths:
    """The parts side by side, as one formula."""
    chunks, tall = [Chunk("", "", 0)], False
    for part in parts:
        last, first = chunks.pop(), part.chunks[0]
        glued = Chunk(last.plain + first.plain, last.latex + first.latex, last.width + first.width)
        chunks += [glued, *part.chunks[1:]]
        tall |= part.tall
    return Maths(tuple(chunks), binding, tall)


def between(separator: Maths, parts: Sequence[Maths], binding: Binding) -> Maths:
    return join([item for part in parts for item in (separator, part)][1:], binding)


def bracket(inner: Maths, bars: bool = False, inline: bool = False) -> Maths:
    plain, latex = ("||", (r"\lvert ", r"\rvert ")) if bars else ("()", ("(", ")"))
    widest = WIDEST if not inline else WIDEST / 2 if inner.tall or bars else SHORT
    if inner.width > widest:
        return join([atom(plain[0], latex[0]), inner, atom(plain[1], latex[1])])
    left, right = (r"\left" + latex[0], r"\right" + latex[1]) if inner.tall or bars else latex
    whole = atom(plain[0] + inner.plain + plain[1], left + inner.latex + right, inner.width + 2)
    return replace(whole, tall=inner.tall)


def bound(inner: Maths, least: Binding, inline: bool = False) -> Maths:
    """The formula, in brackets if it binds less tightly than `least`."""
    return inner if inner.binding >= least else bracket(inner, inline=inline)


def fraction(top: Maths, bottom: Maths, inline: bool = False) -> Maths:
    """A stacked fraction, or one with a slash if it is in running text or too wide."""
    over, under = bound(top, Binding.PRODUCT, inline), bound(bottom, Binding.POWER, inline)
    width = max(top.width, bottom.width) + 1
    if inline and top.width + bottom.width <= SHORT:
        return join([over, atom("/"), under], Binding.QUOTIENT)
    if inline or width > WIDEST:
        slash = Maths((Chunk("", "", 0), Chunk("/", r"\,/\,", 2)))
        return join([over, slash, under], Binding.QUOTIENT)
    chunk = Chunk(f"{over.plain}/{under.plain}", rf"\frac{{{top.latex}}}{{{bottom.latex}}}", width)
    return Maths((chunk,), Binding.QUOTIENT, tall=True)


def power(base: Maths, exponent: Maths) -> Maths:
    digit = exponent.plain in ("2", "3", "4")
    plain = RAISED[exponent.plain] if digit else "^" + bound(exponent, Binding.ATOM).plain
    raised = atom(plain, f"^{{{exponent.latex}}}", 0.75 * exponent.width)
    if base.binding < Binding.ATOM:
        # As \left and \right, or Word and MathML would raise only the closing bracket.
        base = replace(bracket(replace(base, tall=True)), tall=base.tall)
    return join([base, raised], Binding.POWER)


def square_root(inner: Maths) -> Maths:
    if inner.width > WIDEST:
        return power(inner, replace(atom("1/2"), binding=Binding.QUOTIENT))
    plain = inner.plain if inner.plain.isdigit() else f"({inner.plain})"
    chunk = Chunk("√" + plain, rf"\sqrt{{{inner.latex}}}", inner.width + 2)
    return Maths((chunk,), Binding.POWER, tall=True)


def negative(inner: Maths) -> Maths:
    return join([MINUS, bound(inner, Binding.QUOTIENT)], Binding.NEGATIVE)


def number(shown: Rounded | Fraction, bold: bool = False, inline: bool = False) -> Maths:
    if isinstance(shown, Fraction):
        size = fraction(atom(str(abs(shown.numerator))), atom(str(shown.denominator)), inline)
        return negative(size) if shown < 0 else size
    digits, ten = shown.written()
    latex = rf"\mathbf{{{digits}}}" if bold else digits
    size = atom(digits, latex)
    if ten:
        chunk = Chunk(f"{digits}e{ten}", rf"{latex} \times 10^{{{ten}}}", len(digits) + 7)
        size = Maths((chunk,), Binding.PRODUCT)
    return negative(size) if shown.count < 0 else size


def symbol(name: str) -> Maths:
    """Print a symbol: a base, which may name a Greek letter, and a subscript after the first "_".

    V1 is typeset as V_1, or L·V1/8 would read as a product with 1/8.
    """
    if primed := re.fullmatch(r"([^_]+)′(_.+)?", name, re.S):
        (chunk,) = symbol(primed[1] + (primed[2] or "")).chunks
        base, mark, subscript = chunk.plain.partition("_")
        latex = rf"{{{chunk.latex.strip()}^{{\prime}}}}"
        return atom(f"{base}′{mark}{subscript}", latex, chunk.width + 0.5)
    if numbered := re.fullmatch(r"([^\W\d_]+)([0-9]+)", name):
        (chunk,) = symbol("_".join(numbered.groups())).chunks
        return atom(chunk.plain.replace("_", ""), chunk.latex, chunk.width)
    base, _, subscript = clean(name).partition("_")
    if not base or not subscript:
        base, subscript = clean(name), ""
    base = GREEK.get(base, base)
    latex = latex_name(base) if len(base) == 1 else rf"\mathit{{{latex_name(base)}}}"
    if base in GREEK.values():
        latex = SIGNS[base][1] + " " * (not subscript)
    if not subscript:
        return atom(base, latex, 1.3 * len(base))
    plain = subscript if re.fullmatch(r"\w+([,.]\w+)*", subscript) else f"{{{subscript}}}"
    lowered = latex_name(subscript)
    if not re.fullmatch(r"[0-9]+|[a-zA-Z]", subscript):
        lowered = rf"\mathrm{{{lowered}}}"
    return atom(
        f"{base}_{plain}", f"{latex}_{{{lowered}}}", 1.8 * len(base) + 0.85 * len(subscript)
    )


def with_unit(value: Maths, unit: str) -> Maths:
    if not unit:
        return value
    unit = clean(unit)
    is_plain = re.fullmatch(r"[A-Za-z·/²³]+", unit)
    label = atom(
        f" {unit}", rf"\text{{ {unit}}}" if is_plain else rf"\ \mathrm{{{latex_name(unit)}}}"
    )
    return join([bound(value, Binding.NEGATIVE), label], value.binding)


def lines(
    stages: Sequence[Maths], room: float, size: Callable[[Chunk], float] = lambda chunk: chunk.width
) -> list[list[Chunk]]:
    """Pack an equation's stages into lines. A long stage starts a line, and breaks at operators."""
    packed: list[list[Chunk]] = [[]]
    used, broken = 0.0, False
    for index, stage in enumerate(stages):
        if index > 1 and (broken or used + sum(map(size, stage.chunks)) > room):
            used = room + 1
        for place, term in enumerate(_terms(stage, room / 2, size)):
            width = sum(map(size, term))
            if packed[-1] and used + width > room and (index, place) != (1, 0):
                packed.append([])
                used = min(sum(map(size, stages[0].chunks)), room / 4) + (3 if place else 0)
                broken = place > 0
            packed[-1] += term
            used += width
    return packed


def _terms(maths: Maths, most: float, size: Callable[[Chunk], float]) -> list[list[Chunk]]:
    """Group the chunks of a formula so that no short product is broken across lines."""
    terms: list[list[Chunk]] = []
    for chunk in (chunk for chunk in maths.chunks if chunk.plain):
        if terms and chunk.plain.startswith(" ×") and sum(map(size, [*terms[-1], chunk])) <= most:
            terms[-1].append(chunk)
        else:
            terms.append([chunk])
    return terms
