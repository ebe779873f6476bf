"""Design and collapse as one kind of program, with the loads only among its constants.

For collapse, the unknown is the least multiple of the plastic moments that carries the loads:
one over the load factor.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from handcalc.algebra.scalars import ONE, ZERO, Algebra
from handcalc.frame.model import Frame
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads, Piece
from handcalc.solvers.linear import CONSTANT, Echelon, Form, add
from handcalc.solvers.simplex import Infeasible, Row, Simplex, Solution
from handcalc.virtual_work.programs import WorkProgram
from handcalc.virtual_work.unknowns import Capacity, Yield

Question = Literal["design", "collapse"]
MULTIPLE = Capacity("")


@dataclass(frozen=True)
class Peak:
    """The greatest moment of one sign along a piece of a member under distributed load."""

    combination: str
    member: str
    piece: int
    sign: int


class Problem:
    """The linear program in virtual work for a frame's design or collapse."""

    def __init__(self, frame: Frame, question: Question, algebra: Algebra | None = None) -> None:
        self.frame, self.question, self.algebra = frame, question, algebra
        kinematics = Kinematics(frame)
        loads = {name: Loads(frame, loading) for name, loading in frame.loadings.items()}
        if question == "design":
            self.program = WorkProgram.for_design(kinematics, loads)
        else:
            Mp = frame.plastic_moments()
            capacity = {name: add({}, {MULTIPLE: Mp[m.group]}) for name, m in frame.members.items()}
            least = {MULTIPLE: ONE}
            self.program = WorkProgram(
                kinematics, loads, least, capacity, {CONSTANT: ONE}, [Row(least)]
            )
        self.equations = [row.form for row in self.program.rows if row.equality]
        # What the frame and its mechanisms took to be positive, and divided by.
        self.layout = list(algebra.assumed) if algebra else []
        self.divisors = list(algebra.divisors) if algebra else []

    def solve(self, like: Problem | None = None) -> Solution:
        """The optimum in numbers. If several tie, prefer that of `like`."""
        program = self.program
        program.simplex = Simplex(program.cost, program.rows)
        program.simplex.rows = program.rows  # one list, so that it sees the sections added later
        if (
            like
            and like.solution
            and not self.peaks
            and len(like.program.rows) == len(program.rows)
        ):
            return program.simplex.solve(like.solution.basis)
        return program.solve()

    @cached_property
    def solution(self) -> Solution | None:
        """None if no multiple of the plastic moments will do, as when they are zero."""
        try:
            return self.solve()
        except Infeasible:
            if self.question == "design":
                raise
            return None

    def answer(self) -> tuple[Fraction, dict[str, Fraction]]:
        """The weight or the load factor, and the plastic moments, in numbers."""
        if not self.solution:
            return ZERO, self.frame.plastic_moments()
        least, values = self.solution.objective, self.solution.values
        if self.question == "design":
            return least, {g: values.get(Capacity(g), ZERO) for g in self.frame.groups}
        return 1 / least, self.frame.plastic_moments()

    def unresisted_work(self) -> Fraction:
        """The loads' work in a mechanism whose hinges all have Mp = 0; zero if there is none."""
        hinges = [
            row.form
            for row in self.program.rows
            if isinstance(row.tag, Yield) and not self.program.capacity[row.tag.member]
        ]
        if not hinges:
            return ZERO
        works = (form.get(CONSTANT, ZERO) for form in Echelon([*hinges, *self.equations]).residuals)
        return next((work for work in works if Fraction(work)), ZERO)

    @cached_property
    def rows(self) -> list[Row]:
        """The limits, and yield at the sections that do not move with the loads."""
        rows = self.program.rows
        return [row for row in rows if not row.equality and not self.peak_at(row.tag)]

    @cached_property
    def peaks(self) -> list[Peak]:
        return [peak for name in self.program.loads for peak in self._peaks(name)]

    def _peaks(self, combination: str) -> Iterator[Peak]:
        for member in self.frame.members:
            for i, piece in enumerate(self.program.loads[combination].span(member).pieces):
                _, _, c, d = piece.free
                bends = [c + 3 * d * t for t in (piece.start, piece.end)]
                for sign in dict.fromkeys(1 if bend < 0 else -1 for bend in bends if bend):
                    yield Peak(combination, member, i, sign)

    def peak_at(self, at: object) -> Peak | None:
        """The peak that a section stands for, if it is between load points."""
        if isinstance(at, Yield):
            for i, piece in enumerate(self.program.loads[at.combination].span(at.member).pieces):
                if Fraction(piece.start) < Fraction(at.t) < Fraction(piece.end):
                    return Peak(at.combination, at.member, i, at.sign)
        return None

    def piece(self, peak: Peak) -> Piece:
        return self.program.loads[peak.combination].span(peak.member).pieces[peak.piece]

    def spare(self, peak: Peak) -> list[Form]:
        """Mp less the moment along the piece, as the coefficients of 1, t, t² and t³."""
        first, last = (self.program.moment(peak.combination, peak.member, ONE * t) for t in (0, 1))
        moment = [first, add(last, first, -1), {}, {}]
        for form, free in zip(moment, self.piece(peak).free, strict=True):
            add(form, {CONSTANT: free})
        spare = [add({}, form, -peak.sign) for form in moment]
        add(spare[0], self.program.capacity[peak.member])
        return spare

    def spare_at(self, peak: Peak, t: Fraction, reach: Fraction | int = 0) -> Form:
        """Mp less the moment at t; or at `reach` further on, along the curve's tangent at t."""
        form: Form = {}
        for n, term in enumerate(self.spare(peak)):
            add(form, term, t**n + (reach * n * t ** (n - 1) if n else 0))
        return form

    def hinge(self, peak: Peak, t: Fraction) -> list[Form]:
        """The equations of a hinge at t: the moment is Mp, and the shear is zero.

        They are combined so that t is only in their constants.
        """
        a, b, *curvature = self.spare(peak)
        c, d = (form.get(CONSTANT, 0) for form in curvature)
        return [
            add(a, {CONSTANT: -t * t * (c + 2 * d * t)}),
            add(b, {CONSTANT: t * (2 * c + 3 * d * t)}),
        ]
