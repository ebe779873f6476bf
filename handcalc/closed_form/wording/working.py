"""The working of a closed form: virtual work in symbols, from the hinges to the formulas."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import count

import sympy as sp

from handcalc.algebra.polynomials import tidy
from handcalc.algebra.scalars import ONE, ZERO
from handcalc.closed_form.all_regions.atlas import Atlas
from handcalc.closed_form.limits import TIME_IS_UP, Clock, NoClosedForm, OutOfTime
from handcalc.closed_form.one_region.problem import Problem
from handcalc.closed_form.one_region.record import ClosedForm, NoStrength
from handcalc.closed_form.wording.answer import is_printable, symbol_values
from handcalc.deadline import Deadline
from handcalc.derivation.formulas import written_sum
from handcalc.derivation.steps import (
    Detail,
    Equation,
    Inline,
    Quantity,
    Relation,
    Section,
    Step,
    Text,
    listing,
)
from handcalc.exhibits.given import LAMBDA, MP, Mp_symbol, table, under
from handcalc.mechanics.mechanisms import Mechanism, Place, name_of
from handcalc.solvers.linear import CONSTANT, Echelon, Form, add
from handcalc.virtual_work.unknowns import Capacity, Limit, Yield

MOST_MEMBERS, MOST_SPAN_HINGES = 20, 3  # that are worked line by line
PATIENCE = 30  # seconds; working that takes longer is too long to read
TITLE = "The working in symbols"
NO_STRENGTH = Text(
    "The loads do work in a mechanism whose hinges all have ", MP, " = 0, so ", LAMBDA, " = 0."
)


class Working:
    """The `steps`, and a sentence on each part that is `left_out` for its length or its time."""

    def __init__(self, atlas: Atlas, seconds: float) -> None:
        self.steps: list[Step] = []
        self.left_out: list[str] = []
        if (region := atlas.own) is None:
            return
        if isinstance(region, NoStrength):
            self.steps = [Section(TITLE, NO_STRENGTH)]
            return
        parts = {
            "equations of virtual work": _equations(region),
            "equations for the span hinges": _span_hinges(atlas, region),
            "moments at the sections": _moments(region),
        }
        seconds = min(seconds, PATIENCE) / len(parts)
        steps = [step for name, part in parts.items() for step in self._within(seconds, name, part)]
        self.steps = [Section(TITLE, *steps, *_proof(region))]

    def _within(self, seconds: float, name: str, part: Iterator[Step | None]) -> list[Step]:
        """The steps of one part, where None stands for a line that is too long to print."""
        try:
            with Clock(Deadline(seconds)).running():
                lines = list(part)
        except (OutOfTime, NoClosedForm) as error:
            reason = TIME_IS_UP if isinstance(error, OutOfTime) else error
            return [self._note(f"The {name} in symbols are left out: {reason}.")]
        steps = [line for line in lines if line is not None]
        if missing := len(lines) - len(steps):
            verb = "is" if missing == 1 else "are"
            steps.append(self._note(f"Of the {name}, {missing} {verb} too long to print."))
        return steps

    def _note(self, sentence: str) -> Text:
        self.left_out.append(sentence)
        return Text(sentence)


def _equations(region: ClosedForm) -> Iterator[Step | None]:
    frame = region.optimum.problem.frame
    if len(frame.members) > MOST_MEMBERS:
        raise NoClosedForm(f"the frame has over {MOST_MEMBERS} members")
    if len(region.optimum.hinges) > MOST_SPAN_HINGES:
        raise NoClosedForm(f"the mechanism has over {MOST_SPAN_HINGES} span hinges")
    for name in frame.combinations:
        yield from _virtual_work(region, name)
    yield from _limits(region)


def _virtual_work(region: ClosedForm, combination: str) -> Iterator[Step | None]:
    """One combination's elementary equations, and their sum for the collapse mechanism."""
    problem = region.optimum.problem
    if not (hinges := _hinges(region, combination)):
        return
    tags = [row.tag for row in problem.rows if isinstance(row.tag, Yield)]
    places = [*((at.member, at.t) for at in tags if at.combination == combination), *hinges]
    moments = _moment_symbols(problem, list(dict.fromkeys(places)))
    mechanisms = problem.program.kinematics.elementary(moments)
    works = [
        mechanism.external_work(problem.program.loads[combination]) for mechanism in mechanisms
    ]
    factor = LAMBDA if problem.question == "collapse" else 1
    loading = under(problem.frame, combination)

    equations = [
        Relation(_sum({moments[p]: r for p, r in m.hinges.items()}), factor * tidy(w), label=m.name)
        for m, w in zip(mechanisms, works, strict=True)
        if m.hinges
    ]
    yield Detail(
        Text(
            f"Each elementary mechanism gives an equation of equilibrium{loading}. A moment is "
            "named by its member, and by its node or its number along the span."
        ),
        *equations,
    )
    groups = {place: problem.frame.members[place[0]].group for place in hinges}
    at_Mp = (Text(moments[p], " = ", sign * Mp_symbol(groups[p])) for p, sign in hinges.items())
    yield Text(
        f"At the hinges{loading}, ",
        listing(at_Mp, most=40),
        ". Combine the mechanisms so that only these turn:",
    )
    known = {place: {Capacity(groups[place]): sign * ONE} for place, sign in hinges.items()}
    for name, form in _combined(mechanisms, works, known):
        work = -form.pop(CONSTANT, ZERO)
        left = _sum({Mp_symbol(key.group): rotation for key, rotation in form.items()})
        if work or factor == 1:
            short = is_printable(left) and is_printable(tidy(work))
            yield Relation(left, factor * tidy(work), label=name) if short else None


def _hinges(region: ClosedForm, combination: str) -> dict[Place, int]:
    """The sign of the moment at each hinge. One in a span stands at its unknown."""
    optimum = region.optimum
    unknown = {
        (peak.member, optimum.hinges[peak]): optimum.algebra.generator(t, ZERO)
        for peak, t in optimum.unknowns.items()
        if peak.combination == combination
    }
    return {
        (s.member, unknown.get((s.member, s.t), s.t)): -1 if Fraction(s.M) < 0 else 1
        for s in region.fixed_sections()
        if s.hinge and s.combination == combination
    }


def _moment_symbols(problem: Problem, places: list[Place]) -> dict[Place, sp.Symbol]:
    symbols = {}
    for name, member in problem.frame.members.items():
        inside = count(1)
        for t in sorted((t for other, t in places if other == name), key=float):
            where = member.nodes[int(t)] if t in (0, 1) else next(inside)
            symbols[name, t] = sp.Symbol(f"M_{name},{where}")
    return symbols


def _combined(
    mechanisms: list[Mechanism], works: list[Fraction], known: Mapping[Place, Form]
) -> Iterator[tuple[str, Form]]:
    """The equations left in the plastic moments once the other moments are eliminated."""
    echelon = Echelon(rank=lambda key: 0 if type(key) is tuple else None)
    for i, mechanism in reversed(list(enumerate(mechanisms))):
        form = add({i: ONE}, {CONSTANT: -works[i]})  # the key i keeps count of its multiple
        for place, rotation in mechanism.hinges.items():
            add(form, known.get(place, {place: ONE}), rotation)
        echelon.include(form)
    for form in echelon.residuals:
        parts = [(m, form.pop(i)) for i, m in enumerate(mechanisms) if i in form]
        if rotations := [Fraction(c) for key, c in form.items() if key != CONSTANT]:
            way = -Fraction(form.get(CONSTANT, ZERO)) or rotations[0]
            yield name_of(parts), add({}, form, 1 if way > 0 else -1)


def _sum(terms: Mapping[sp.Symbol, Fraction]) -> sp.Expr:
    return written_sum(tidy(coefficient) * symbol for symbol, coefficient in terms.items())


def _limits(region: ClosedForm) -> Iterator[Step]:
    """The groups' limits that fix a plastic moment."""
    optimum = region.optimum
    groups = optimum.problem.frame.groups
    for i in optimum.active.forced:
        match optimum.problem.rows[i].tag:
            case Limit(group, "at_least", other):
                yield Relation(Mp_symbol(group), Mp_symbol(other), label="held by at_least")
            case Limit(group, kind):
                limit = tidy(getattr(groups[group], kind))
                yield Relation(
                    Mp_symbol(group), limit, label=f"held by its {kind}" if limit else ""
                )


def _span_hinges(atlas: Atlas, region: ClosedForm) -> Iterator[Step | None]:
    optimum = region.optimum
    if not optimum.unknowns:
        return
    named = (Text(t, f" along {peak.member}") for peak, t in optimum.unknowns.items())
    yield Text(
        "A hinge under distributed load forms where the shear is zero. With its place as a "
        "fraction of the member's length (",
        listing(named),
        "), that gives:",
    )
    for equation in (*optimum.places.solved, *region.unsolved):
        yield Relation(equation, sp.S.Zero) if is_printable(equation) else None
    roots = {t: Quantity(x) for t, x in region.numeric_roots(atlas.frame.values).items()}
    values = symbol_values(atlas.frame) | roots
    for peak, t in optimum.unknowns.items():
        if (place := tidy(optimum.hinges[peak])) != t:
            yield Equation(t, place, values) if is_printable(place) else None


def _moments(region: ClosedForm) -> Iterator[Step | None]:
    several = len(region.optimum.problem.frame.combinations) > 1
    rows: list[list[Inline]] = []
    for m in region.moments:
        if is_printable(m.M) and is_printable(m.at):
            rows.append([*[m.combination] * several, m.member, m.at, m.M, "hinge" * m.hinge])
        else:
            yield None
    columns = [*["Combination"] * several, "Member", "At", sp.Symbol("M"), ""]
    yield Detail(table(columns, rows, "The moments that the hinges fix"))


def _proof(region: ClosedForm) -> Iterator[Step]:
    if not region.bounded:
        return
    yield Text(
        "Under the conditions, the other moments can stay within ",
        MP,
        ", and every hinge turns with its moment"
        + (", so the two bounds meet." if region.weight is None else " as Foulkes's theorem asks."),
        " In part of the region other hinges give the same formulas." * bool(region.merged),
    )
