"""The portal's report: the answer, the working of each case, and the check."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import sympy as sp

from handcalc.derivation.figures import FrameFigure
from handcalc.derivation.sources import KUZMANOVIC_AND_WILLEMS
from handcalc.derivation.steps import (
    Column,
    Conditions,
    Derivation,
    Detail,
    Equation,
    Inline,
    Quantity,
    Section,
    Step,
    Strong,
    Table,
    Text,
    listing,
)
from handcalc.errors import SolverError
from handcalc.exhibits import given
from handcalc.exhibits.given import LIMITS_OF_THEORY, MP, WEIGHT_SYMBOL, Mp_symbol
from handcalc.exhibits.plastic import moment_figure
from handcalc.frame.units import FORCE, LENGTH, MOMENT, WEIGHT
from handcalc.sizing.kuzmanovic_willems.portal import conditions, corrections
from handcalc.sizing.kuzmanovic_willems.portal.cases import CaseName
from handcalc.sizing.kuzmanovic_willems.portal.method import PortalDesign, least_weight_chart
from handcalc.sizing.kuzmanovic_willems.series import (
    MB,
    MOMENTS,
    MS,
    PLACES,
    Bases,
    H,
    L,
    P,
    V,
    factored,
)

SUBJECT = "Portal frame by the Kuzmanović–Willems method"
SIGNS = Text(
    "The sections are 1, the left base; 2, the top of the left column; 3, 4 and 5, the left end, "
    "middle and right end of the beam; 6, the top of the right column; and 7, the right base. End "
    "moments are positive clockwise on the member, and the midspan moment is positive sagging. "
    "The weight is Σ length × plastic moment."
)
OURS = (
    "The paper treats fixed bases only. The cycles for pinned bases, and their conditions, are "
    "handcalc's."
)
TITLES = {
    CaseName.SERIES: "The correction cycles",
    CaseName.STOPPED: "The cycles, stopped at the left corner",
    CaseName.SWAY: "The correction, where sway governs",
    CaseName.BALANCED: "No correction",
    CaseName.CORNER: "The series, ending at the left corner",
    CaseName.SWAY_ONLY: "The correction, under sway alone",
}


def derive(portal: PortalDesign) -> Derivation:
    steps: list[Step] = [Section("Answer", *_answer(portal)), Section("The frame", *_frame(portal))]
    steps.append(Section("Assumptions", LIMITS_OF_THEORY, Detail(SIGNS)))
    if portal.weight:
        steps += _working(portal)
        if not portal.optimal:
            steps.append(Section("The true minimum", *_minimum(portal)))
    if portal.optimum:
        steps.append(Section("Check by linear programming", *_check(portal)))
    source = given.source(KUZMANOVIC_AND_WILLEMS, "." + f" {OURS}" * (portal.bases is Bases.PINNED))
    return Derivation("", SUBJECT, [*steps, source], portal.units)


def _values(portal: PortalDesign) -> dict[sp.Symbol, Quantity]:
    """The symbols that have numbers, to be put into equations."""
    known = {s: Quantity(value) for s, value in portal.values.items() if not value.free_symbols}
    return known | {symbol: given.given(value) for symbol, value in portal.given.items()}


def _sizes(Mp: Mapping[str, sp.Expr]) -> Text:
    left, beam, right = (Quantity(value, MOMENT) for value in Mp.values())
    if left == beam == right:
        return Text(MP, " = ", beam, " for all three members")
    if left == right:
        return Text(MP, " = ", beam, " for the beam and ", left, " for the columns")
    columns = Text(left, " for the left column and ", right, " for the right")
    return Text(MP, " = ", beam, " for the beam, ", columns)


def _answer(portal: PortalDesign) -> Iterator[Step]:
    yield from _cases(portal) if len(portal.open_cases) > 1 else _design(portal)
    if portal.bases is Bases.PINNED:
        yield Text(OURS)


def _design(portal: PortalDesign) -> Iterator[Step]:
    """The answer, where the values leave one case."""
    weight = Quantity(portal.weight, WEIGHT)
    yield Text("The method gives ", _sizes(portal.Mp), ". The weight is ", weight, ".")
    yield _verdict(portal)
    if portal.excess:
        Mp = {group: portal.value(value) for group, value in portal.regions[0].Mp.items()}
        yield Text(
            "It is ",
            100 * portal.excess,
            " % over the minimum of ",
            Quantity(portal.least_weight, WEIGHT),
            " with equal columns, which has ",
            _sizes({"left": Mp["column"], "beam": Mp["beam"], "right": Mp["column"]}),
            ".",
        )
    designs = [portal.Mp, portal.regions[0].Mp] if portal.excess else [portal.Mp]
    if portal.weight and any(0 in Mp.values() for Mp in designs):
        yield Text(
            "A member that needs no moment is a pin-ended strut: it still needs a section, and the "
            "frame may need bracing."
        )


def _verdict(portal: PortalDesign) -> Text:
    """Whether the design is safe and lightest, among designs whose columns are grouped alike."""
    case = portal.case
    assumed = [relation for relation in case.when if portal.holds(relation) is None]
    open_ = [c for c, holds in portal.conditions.items() if holds is None and c not in assumed]
    failed = [c for c, holds in portal.conditions.items() if holds is False]
    # One of a symbolic portal's `cases` may be unsafe outside its own range.
    where, the = (Text("Where ", listing(assumed), ", "), "the") if assumed else ("", "The")
    among = "with equal columns" if case.equal_columns else "of all"
    if failed:
        verb = " fails." if len(failed) == 1 else " fail."
        heavy = Strong(f"{the} design is safe, but not the lightest")
        return Text(where, heavy, ": ", listing(failed), verb)
    if open_:
        verdict = Text(
            Strong(f"{the} design is safe."),
            f" It is {'then ' * bool(assumed)}the lightest {among} exactly when ",
            listing(open_),
            ".",
        )
    else:
        verdict = Text(Strong(f"{the} design is safe, and the lightest"), f" {among}.")
    tie = " Its columns differ, but a design with equal columns can be as light."
    return Text(where, verdict, "" if case.equal_columns else tie)


def _cases(portal: PortalDesign) -> Iterator[Step]:
    """The answer as a table, where the symbols leave several cases open."""
    defined = (Text(M, " = ", portal.values[M]) for M in (MB, MS))
    yield Text(
        "With ",
        listing(defined),
        ", the method gives these designs. ",
        Strong("Each is safe"),
        " in its own case. The last column says when no design with equal columns is lighter.",
    )
    rows: list[list[Inline]] = []
    for case in portal.open_cases:
        Mp = [Text(factored(Mp)) for Mp in case.Mp.values()]
        lightest = listing(case.foulkes.conditions or ["always"])
        rows.append([listing(case.when), *(Mp[::-1] if portal.mirrored else Mp), lightest])
    yield Table(["Case", *map(Mp_symbol, portal.Mp), "Lightest when"], rows)
    yield Text("In the first case,")
    yield Equation(Mp_symbol("beam"), portal.Mp["beam"], {}, MOMENT)
    yield Equation(WEIGHT_SYMBOL, portal.weight, {}, WEIGHT)


def _frame(portal: PortalDesign) -> Iterator[Step]:
    roles = {L: "the span", H: "the height", V: "the load at midspan", P: "the load at beam level"}
    described = []
    for symbol, role in roles.items():
        value = portal.given.get(symbol)
        size = (
            given.given(value, LENGTH if symbol in (L, H) else FORCE) if value is not None else None
        )
        if (formula := portal.formulas.get(symbol, symbol)) != symbol:
            size = Quantity(formula)
        described.append(Text(role, " is ", symbol, *([" = ", size] if size else [])))
    yield Text(f"The bases are {portal.bases}; ", listing(described), ".")
    if portal.mirrored:
        yield Text(
            "The horizontal load acts to the left. The working is for the mirror image, where it "
            "acts to the right, so left and right change places in it. The answer above is for "
            "the frame as given",
            ", and so is the check by linear programming." if portal.optimum else ".",
        )
    marks = [(member, float(t), str(i)) for i, (member, t) in enumerate(PLACES.values(), 1)]
    caption = "The mirror image" if portal.mirrored else "The frame"
    yield FrameFigure(
        f"{caption}, with its critical sections", portal.frame().symbolic(), None, marks
    )


def _working(portal: PortalDesign) -> Iterator[Step]:
    values, several = _values(portal), len(portal.open_cases) > 1
    yield Section(
        "Equilibrium",
        *corrections.equilibrium(values, portal.bases),
        *corrections.start(portal.bases),
    )
    for i, design in enumerate(portal.each_case):
        case = design.case
        steps: list[Step]
        if several and case.name is CaseName.CORNER:  # the series' own formulas
            steps = [Text("The moments are those of the series, with the left corner a hinge too.")]
        else:
            steps = list(
                corrections.correct(case, values, portal.units.label(MOMENT), cycles_shown=i > 0)
            )
        proof = [
            *[conditions.FOULKES] * (i == 0),
            *conditions.foulkes(design),
            conditions.checked(design),
        ]
        title = TITLES[case.name if case.cycles.first else CaseName.BALANCED]
        if several:
            section = Section(title, Text("Here ", listing(case.when), "."), *steps, *proof)
            yield section if len(case.ends) > 1 else Detail(section)
        else:
            yield Section(title, *steps, *_moments(portal))
            yield Section("Is it the minimum?", *proof)


def _moments(portal: PortalDesign) -> Iterator[Step]:
    if portal.mirrored:
        columns = [Column(M, MOMENT) for M in MOMENTS]
        yield Table(
            columns, [list(portal.moments.values())], "Mirrored back, for the frame as given"
        )
    if portal.numeric:
        of = " of the mirror image" * portal.mirrored
        yield moment_figure(portal.moment_field(), f"The final moments{of}, on the tension side")


def _minimum(portal: PortalDesign) -> Iterator[Step]:
    """The lightest design with equal columns: its formulas here, or the chart of them all."""
    from handcalc.closed_form import all_answers, answer
    from handcalc.closed_form.all_regions import chart

    if not portal.numeric:
        atlas = least_weight_chart(portal.bases)
        if not atlas.complete:
            raise SolverError("the portal's closed forms were not proved complete")
        yield Text(
            "With equal columns, the least weight has one of these closed forms. "
            "They are proved to cover every portal."
        )
        if figure := chart.chart(atlas):
            yield replace(figure, mark=None)
        yield from all_answers.region_table(atlas)
        return
    region, values = portal.regions[0], _values(portal)
    point = {symbol.name: value for symbol, value in portal.given.items()}
    yield Text("With equal columns, the hinges of the lightest design give")
    yield from answer.formulas(region, values)
    yield Conditions([answer.condition(inequality, point) for inequality in region.inequalities])


def _check(portal: PortalDesign) -> Iterator[Step]:
    assert portal.optimum
    if portal.weight:
        yield Text(
            "A linear program in nodal equilibrium gives the method's design a collapse load "
            "factor of ",
            portal.load_factor,
            ". Were each column to have its own section, the least weight would be ",
            Quantity(portal.least_with_unequal_columns.weight, WEIGHT),
            ".",
        )
    least = portal.optimum.Mp
    rows: list[list[Inline]] = [
        ["Kuzmanović–Willems", *portal.Mp.values(), portal.weight],
        [
            "LP, equal columns",
            least["column"],
            least["beam"],
            least["column"],
            portal.optimum.weight,
        ],
    ]
    titles = (Column(Mp_symbol(member), MOMENT) for member in portal.Mp)
    yield Table(["", *titles, Column(WEIGHT_SYMBOL, WEIGHT)], rows)
