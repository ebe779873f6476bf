"""Elastic moments in closed form: the stiffness equations, solved in a frame's symbols."""

from fractions import Fraction

import sympy as sp
from sympy.polys.rings import PolyElement

from handcalc.analysis import records
from handcalc.errors import SolverError
from handcalc.frame.model import Frame
from handcalc.frame.scalars import ZERO, Algebra, Tracked, formula
from handcalc.mechanics.bending import ElasticField
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads, turning_points
from handcalc.mechanics.stiffness import Rigidities, Stiffness

# Beyond these a formula would fill pages, and take minutes to find.
MEMBERS, SYMBOLS = 6, 5  # when symbols or roots are among the lengths and stiffnesses
TERMS, CHARACTERS, CHARACTERS_OF_A_NUMBER = 150, 400, 60


class _TooLong(Exception):
    pass


class _Letters(Algebra):
    """A sloping length counts as one more letter: reducing its powers would hide common factors."""

    def reduce(self, polynomial: PolyElement) -> PolyElement:
        return polynomial


def _watch(terms: int) -> None:
    if terms > TERMS:
        raise _TooLong


def moment_formulas(numeric: ElasticField, combination: str) -> records.BySection[sp.Expr] | None:
    """The moments at ends, load points and peaks under uniform load; None if they are too long."""
    try:
        frame = numeric.frame.symbolic(_Letters(_watch))
        if frame.members.keys() != numeric.frame.members.keys() or not _is_small(frame):
            return None
        stiffness = Stiffness(Kinematics(frame), exact=True)
        field = stiffness.held_under(Loads(frame, frame.loadings[combination]), {})
        if not _same(field, numeric):  # a frame that was changed in code has no formulas
            return None
        longest = CHARACTERS if frame.symbols else CHARACTERS_OF_A_NUMBER
        if any(len(str(formula(M))) > longest for M in field.ends.values()):
            return None
        return records.by_section({name: _along(field, name) for name in frame.members})
    except _TooLong:
        return None
    except (ZeroDivisionError, SolverError):  # the symbols' values are a special case
        return None


def _is_small(frame: Frame) -> bool:
    rigidities = Rigidities.of(frame)
    sizes = [size for m in frame.members.values() for size in (m.dx, m.dy, m.length)]
    sizes += [*rigidities.EI.values(), *rigidities.EA.values()]
    lettered = {formula(size) for size in sizes if isinstance(size, Tracked)}
    symbols = {symbol for size in lettered for symbol in size.free_symbols}
    roots = [size for size in lettered if not all(p.exp.is_Integer for p in size.atoms(sp.Pow))]
    return not lettered or (
        len(frame.members) <= MEMBERS and len(symbols) <= SYMBOLS and len(roots) <= 1
    )


def _same(field: ElasticField, numeric: ElasticField) -> bool:
    noise = max(map(abs, numeric.ends.values()), default=ZERO) / 10**20
    return all(
        abs(Fraction(field.ends.get(end, 0)) - numeric.ends.get(end, 0)) <= noise
        for end in field.ends.keys() | numeric.ends.keys()
    )


def _along(field: ElasticField, name: str) -> list[dict[str, sp.Expr]]:
    places = [ZERO]
    for piece, cubic in field.curves(name):
        if not cubic[3]:  # a peak under a varying load is a root, and of no use as a formula
            places += turning_points(cubic, piece.start, piece.end)
        places.append(piece.end)
    length = field.frame.members[name].length
    return [{"at": _neat(t * length), "M": _neat(field.moment(name, t))} for t in places]


def _neat(number: Fraction) -> sp.Expr:
    exact = formula(number)
    return sp.factor(exact) if exact.free_symbols else sp.expand(sp.radsimp(exact))
