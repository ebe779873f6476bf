"""Keeping one meaning for each abbreviation throughout a report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import sympy as sp

from handcalc.algebra.renaming import renamed, renamed_throughout
from handcalc.derivation.steps import Conditions, Equation, Section, Step, Table


@dataclass(frozen=True)
class Definition(Equation):
    """What a letter stands for in its own section's equations, tables and conditions."""


def with_one_meaning_each(steps: Sequence[Step]) -> list[Step]:
    """The steps, with a letter that an earlier section took for something else changed: k to k_2.

    What an earlier section has abbreviated keeps the letter that it had there.
    """
    return list(_relettered(steps, {}))


def _relettered(steps: Sequence[Step], letters: dict[sp.Expr, sp.Symbol]) -> Iterator[Step]:
    """`letters` has the report's letter for each meaning so far, and is added to."""
    changes: dict[sp.Symbol, sp.Symbol] = {}
    for step in steps:
        if isinstance(step, Definition):
            meaning, stem = renamed(step.formula, changes), step.symbol.name.partition("_")[0]
            if meaning not in letters:
                names = (sp.Symbol(f"{stem}_{i}") if i > 1 else step.symbol for i in count(1))
                letters[meaning] = next(name for name in names if name not in letters.values())
            changes[step.symbol] = letters[meaning]
    changes = {old: new for old, new in changes.items() if old != new}
    for step in steps:
        if isinstance(step, Section):
            yield Section(step.title, *_relettered(step.steps, letters))
        elif changes and isinstance(step, Equation):
            # The values of letters that it does not use might overwrite those that it does.
            used = {s: v for s, v in step.values.items() if s in sp.S(step.formula).free_symbols}
            yield renamed_throughout(replace(step, values=used), changes)
        elif changes and isinstance(step, Table | Conditions):
            yield renamed_throughout(step, changes)
        else:
            yield step
