"""The steps of a derivation.

A `str` is always plain text, never markup, so users' names can go anywhere. A SymPy object is
mathematics. A symbol's name is split at its first underscore into a base and a subscript; a base
that names a Greek letter prints as that letter.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeAlias

import sympy as sp

from handcalc.derivation.expressions import pickled_as_written
from handcalc.derivation.figures import Figure
from handcalc.frame.model import Frame, TitleBlock
from handcalc.frame.units import NUMBER, Dimension, Units
from handcalc.rounding import NEAREST, Rounding
from handcalc.rounding import Value as Value


@pickled_as_written
@dataclass(frozen=True)
class Quantity:
    """A number or formula with its dimension.

    What is `given` is never rounded. `unit` replaces the label that the dimension would give. A
    number `beside` a larger one is rounded to that one's decimal place, as in a table kept by hand.
    """

    value: Value
    dimension: Dimension = NUMBER
    given: bool = False
    unit: str | None = None
    beside: float = 0
    rounding: Rounding = NEAREST


@dataclass(frozen=True)
class Strong:
    """Bold words. If they end in a space, a number that follows is bold too."""

    text: str


@pickled_as_written
@dataclass(frozen=True, init=False)
class Text:
    """A paragraph, or the contents of a cell. Its parts are joined with nothing between."""

    parts: tuple[Inline, ...]

    def __init__(self, *parts: Inline) -> None:
        object.__setattr__(self, "parts", parts)


@dataclass(frozen=True)
class Products:
    """A sum of products of numbers, each shown with enough figures to give the total."""

    terms: tuple[tuple[Fraction, ...], ...]


Inline: TypeAlias = str | Strong | Quantity | Text | Products | int | Fraction | float | sp.Basic


@pickled_as_written
@dataclass(frozen=True)
class Equation:
    """symbol = formula = numbers = result.

    The result is worked out from the formula and the values, so the line cannot be false. Symbols
    without a value stay symbols. A value that is a `given` Quantity is never rounded.
    """

    symbol: sp.Expr
    formula: sp.Expr
    values: Mapping[sp.Symbol, Value | Quantity] = field(default_factory=dict)
    dimension: Dimension = NUMBER
    unit: str | None = None

    @property
    def result(self) -> sp.Expr:
        formula = sp.sympify(self.formula, strict=True)
        values = {s: self.values[s] for s in formula.free_symbols if s in self.values}
        numbers = {s: v.value if isinstance(v, Quantity) else v for s, v in values.items()}
        return formula.xreplace({s: sp.sympify(v, strict=True) for s, v in numbers.items()}).doit()


@pickled_as_written
@dataclass(frozen=True)
class Relation:
    """An equation or inequality on a line of its own, as it stands, with a label beside it."""

    left: sp.Expr
    right: sp.Expr
    operator: str = "="  # or <, <=, >, >=
    label: str = ""


@pickled_as_written
@dataclass(frozen=True)
class Column:
    """A table heading that carries the unit of the numbers under it."""

    title: Inline
    dimension: Dimension = NUMBER
    given: bool = False
    unit: str | None = None


@pickled_as_written
@dataclass(frozen=True)
class Table:
    """With `abridged`, the terminal shows only that many rows unless it is asked for all."""

    columns: Sequence[Column | Inline]
    rows: Sequence[Sequence[Inline]]
    caption: str = ""
    abridged: int | None = None

    def first(self, count: int) -> Table:
        """Cut short, with a note in the caption, if it is longer than this."""
        if len(self.rows) <= count:
            return self
        caption = f"{self.caption} (the first {count} of {len(self.rows)} rows)".strip()
        return Table(self.columns, self.rows[:count], caption)


@pickled_as_written
@dataclass(frozen=True)
class Condition:
    """An inequality, why it is needed, and its two sides here, when they are known."""

    relation: sp.Rel
    reason: str
    here: tuple[Value, Value] | None = None
    holds: bool | None = None


@dataclass(frozen=True)
class Conditions:
    """Inequalities, printed as a table."""

    conditions: Sequence[Condition]


@dataclass(frozen=True, init=False)
class Detail:
    """Steps that every report has, but the terminal shows only on request."""

    steps: tuple[Step, ...]

    def __init__(self, *steps: Step) -> None:
        object.__setattr__(self, "steps", steps)


@dataclass(frozen=True, init=False)
class Section:
    """Steps under a heading. Sections nest."""

    title: str
    steps: tuple[Step, ...]

    def __init__(self, title: str, *steps: Step) -> None:
        object.__setattr__(self, "title", title)
        object.__setattr__(self, "steps", steps)


Step: TypeAlias = Text | Equation | Relation | Table | Conditions | Figure | Detail | Section


@dataclass(frozen=True)
class Derivation:
    """A whole report: `title` is the user's, `subject` says which question it answers."""

    title: str
    subject: str
    steps: Sequence[Step]
    units: Units = field(default_factory=Units)
    title_block: TitleBlock = field(default_factory=TitleBlock)
    frame: Frame | None = field(default=None, repr=False)  # tells what was given from what is found

    def titled(self, **entries: str | None) -> Derivation:
        """A copy with these entries in its title block. None leaves an entry as it is."""
        given = {name: str(text) for name, text in entries.items() if text is not None}
        return replace(self, title_block=replace(self.title_block, **given))


def listing(items: Iterable[Inline], most: int = 12) -> Text:
    """ "a, b and c", with a count in place of the end of a long list."""
    parts = list(items)
    if len(parts) > most:
        parts = [*parts[: most - 1], f"{len(parts) - most + 1} more"]
    joints = ["", *[", "] * (len(parts) - 2), " and "]
    return Text(*(piece for pair in zip(joints, parts, strict=False) for piece in pair))


def some(names: Iterable[str], most: int = 12) -> str:
    """ "a, b, c and 5 more", for a warning or an error."""
    listed = list(names)
    return ", ".join(listed[:most]) + f" and {len(listed) - most} more" * (len(listed) > most)


def given(value: Fraction, dimension: Dimension = NUMBER) -> Quantity:
    """An input, to be shown in full unless a root or a conversion has made it endless."""
    typed = (value * 10**20).denominator == 1 and len(str(value * 10**20).strip("-0")) <= 17
    return Quantity(value, dimension, given=typed or value.denominator < 1000)
