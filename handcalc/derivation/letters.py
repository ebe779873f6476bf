"""Renaming the report's own symbols where they clash with the user's, as θ to θ′.

A user's symbol is `Symbol(name, positive=True)` with a name from the frame. Any other is ours.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cached_property
from typing import Any
from unicodedata import name as character_name
from unicodedata import normalize

import sympy as sp

from handcalc.algebra.renaming import renamed
from handcalc.algebra.scalars import formula
from handcalc.derivation.steps import Detail, Section, Step, Text, listing
from handcalc.frame.model import Frame

PRIME = "′"  # no user's symbol can have one
INSTEAD = {"W": "G"}  # the other usual letter for a weight
PROPERTIES = ("Mp", "EI", "EA", "Ny")  # of a group

# Our letters as sentences write them. A Latin letter on its own could be a word, a unit or an
# initial, so it counts only in a section that has it as a symbol too.
_IN_A_SENTENCE = re.compile(
    r"(?<![^\W\d]|[′·'’])(?:"
    r"(?P<certain>[α-ω](?![a-zA-Zα-ω])|[A-Za-z](?=[ᵢⱼ])|(?:Mp|Ny)\b|EI(?=/| ×)"
    r"|(?<=EI/)L\b|L(?=/r\b)|(?<=L/)r\b)"
    r"|(?<=\D )(?P<possible>[b-zB-HJ-Z])(?=[ ,] ?\S))"
)


class Verbatim(str):
    """Words in which no letter is changed, as they may quote the frame file."""


def is_Mp(symbol: Any) -> bool:
    """Whether this is our symbol for a plastic moment, of one group or of any."""
    ours = isinstance(symbol, sp.Symbol) and not symbol.is_positive
    return ours and re.match(f"M{PRIME}?_p(,|$)", symbol.name) is not None


def told_from_the_users(frame: Frame, steps: Sequence[Step]) -> Sequence[Step]:
    """The steps, with our letters changed where they clash, and a note of it after the answer."""
    if not frame.symbols:
        return steps
    letters = _Relettering(frame)
    first, *others = (letters.applied(step, set()) for step in steps)
    if not letters.changed:
        return steps
    changes = (Text(new, " for its usual ", old) for old, new in letters.changed.values())
    note = Text("To keep the frame's symbols apart, this report writes ", listing(changes), ".")
    return (first, Detail(note), *others)


class _Relettering:
    """Renames the report's symbols for one frame, and notes which it has changed."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.taken = {key: name for name in frame.symbols for key in (_spelt(name), _family(name))}
        self.changed: dict[str, tuple[sp.Symbol, sp.Symbol]] = {}  # an example from each family

    @cached_property
    def names(self) -> set[str]:
        """The words of the user's names for things, which are not letters of ours."""
        frame = self.frame
        things = (frame.nodes, frame.members, frame.groups, frame.ranges, frame.combinations)
        return {word for names in things for name in names for word in re.findall(r"\w+", name)}

    @cached_property
    def same(self) -> set[str]:
        """The properties, such as Mp, for which every group has the symbol of that very name."""
        return {
            key
            for key in PROPERTIES
            if key in self.taken
            and all(
                formula(getattr(group, key) or 0) == sp.Symbol(self.taken[key], positive=True)
                for group in self.frame.symbolic().groups.values()
            )
        }

    def name(self, ours: str) -> str:
        """What a symbol of ours is called in this frame's reports."""
        family = _family(ours)
        if not {family, _spelt(ours)} & self.taken.keys() or family in self.same:
            return ours
        base, mark, subscript = ours.partition("_")
        other = INSTEAD.get(family, "")
        return (other if other and other not in self.taken else base + PRIME) + mark + subscript

    def expression(self, expression: sp.Basic) -> sp.Basic:
        symbols = {}
        for old in sorted(expression.atoms(sp.Symbol), key=str):
            users = old.is_positive and old.name in self.frame.symbols
            if not users and (name := self.name(old.name)) != old.name:
                symbols[old] = sp.Symbol(name, **old.assumptions0)
                self.changed.setdefault(_family(old.name), (old, symbols[old]))
        return renamed(expression, symbols) if symbols else expression

    def sentence(self, words: str, nearby: set[str]) -> str:
        """The words, with our letters renamed. `nearby` has those that the section uses."""

        def letter(match: re.Match[str]) -> str:
            known = match["certain"] or match[0] in nearby
            if not known or match[0] in self.names:
                return match[0]
            old = {"Mp": "M_p", "Ny": "N_y"}.get(match[0], match[0])
            if (new := self.name(old)) == old:
                return match[0]
            self.changed.setdefault(_family(old), (sp.Symbol(old), sp.Symbol(new)))
            return new

        return _IN_A_SENTENCE.sub(letter, words)

    def applied(self, part: Any, nearby: set[str]) -> Any:
        """A copy of a step, or of any part of one, in the new letters."""
        if isinstance(part, sp.Basic):
            return self.expression(part)
        if type(part) is str:
            return self.sentence(part, nearby)
        if isinstance(part, Section) and any(len(key) == 1 for key in self.taken):
            found = (s for one in _within(part, sp.Basic) for s in one.atoms(sp.Symbol))
            nearby = {_family(s.name) for s in found if not s.is_positive}
        return _rebuilt(part, lambda inner: self.applied(inner, nearby))


def _spelt(name: str) -> str:
    """A key that is equal for names that read alike: Mp and M_p, M1 and M₁, θ and theta."""

    def greek(match: re.Match[str]) -> str:
        word = character_name(match[0]).split()[-1].replace("LAMDA", "LAMBDA")
        return word.title() if match[0].isupper() else word.lower()

    return re.sub(r"[_,]", "", re.sub("[α-ωΑ-ΡΣ-Ω]", greek, normalize("NFKC", name)))


def _family(name: str) -> str:
    """A key for symbols that are renamed together: M for M, M_1 and M_i; Mp for every group's."""
    base, _, subscript = name.partition("_")
    if name.startswith("M_p,"):
        return "Mp"
    if _spelt(base) in ("theta", "lambda", "psi", "phi") or re.fullmatch(r"[ij]*\d*", subscript):
        return _spelt(base).rstrip("0123456789")
    return _spelt(name)


def _parts(whole: Any) -> dict[Any, Any]:
    """The fields or items of a step, or of a part of one, that may hold letters."""
    if isinstance(whole, list | tuple):
        return dict(enumerate(whole))
    if is_dataclass(whole) and type(whole).__module__.startswith(__package__):
        kept = ("frame", "unit", "shape", "hinges", "marks", "diagrams", "points", "cells")
        return {f.name: getattr(whole, f.name) for f in fields(whole) if f.name not in kept}
    return {}


def _within(whole: Any, kind: type) -> Iterator[Any]:
    if isinstance(whole, kind):
        yield whole
    else:
        for part in _parts(whole).values():
            yield from _within(part, kind)


def _rebuilt(whole: Any, changed: Callable[[Any], Any]) -> Any:
    """A copy of a step, or of a part of one, with `changed` applied to each of its parts."""
    if isinstance(whole, Mapping):  # an equation's values
        return {changed(key): changed(value) for key, value in whole.items()}
    old = _parts(whole)
    new = {key: changed(part) for key, part in old.items()}
    if all(new[key] is old[key] for key in old):
        return whole
    if isinstance(whole, list | tuple):
        return (list if isinstance(whole, list) else tuple)(new.values())
    copy = object.__new__(type(whole))
    vars(copy).update(vars(whole) | new)
    return copy
