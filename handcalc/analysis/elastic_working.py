"""The wording of an elastic analysis."""

from __future__ import annotations

from collections.abc import Iterator

from handcalc.analysis import elastic_by_hand
from handcalc.analysis.elastic import Elastic
from handcalc.derivation.steps import (
    Column,
    Derivation,
    Detail,
    Inline,
    Quantity,
    Section,
    Step,
    Strong,
    Table,
    Text,
)
from handcalc.elasticity.bending import ElasticField
from handcalc.exhibits import elastic as shown
from handcalc.exhibits import given
from handcalc.exhibits import plastic as exhibits
from handcalc.exhibits.elastic import tidy
from handcalc.exhibits.given import answer_table, brief, table, under
from handcalc.frame.units import FORCE, LENGTH, MOMENT

THEORY = Text(
    "The theory is linear elastic and first order, and members are prismatic. There is no check "
    "of strength, buckling or any design code."
)
SHORT_FORMULAS = 1000  # characters in all; the terminal leaves out more


def derive(result: Elastic) -> Derivation:
    stiffness, field = result._stiffness, result._fields[result.governing]
    distribution = elastic_by_hand.moment_distribution(stiffness, field)
    return given.derivation(
        result.frame,
        "Elastic analysis",
        Section("Answer", *_answer(result), *given.warnings(result.warnings)),
        given.the_frame(result.frame),
        shown.assumptions(stiffness.rigidities, THEORY),
        Section("The stiffness method", *elastic_by_hand.slope_deflection(stiffness, field)),
        Detail(Section("Moment distribution", *distribution)),
        Section("Formulas", *_formulas(result)),
        Section("Reactions and displacements", *_movements(result, field, _under(result))),
        Section("Other combinations", *_others(result)),
        Section("Envelope", *_envelope(result)),
        Section("Check", _check(result)),
    )


def _under(result: Elastic) -> str:
    return under(result.frame, result.governing)


def _answer(result: Elastic) -> Iterator[Step]:
    frame, field = result.frame, result._fields[result.governing]
    sections = [(name, t, M) for name in frame.members for t, M in field.critical(name)]
    name, t, M = max(sections, key=lambda section: float(f"{abs(float(section[2])):.9g}"))
    if M:
        yield Text(
            Strong("The largest moment is "),
            Quantity(M if result._stiffness.exact else float(M), MOMENT),
            ", in ",
            exhibits.place_text(frame, (name, t)),
            f"{_under(result)}.",
        )
    else:
        yield Text(Strong("These loads cause no bending."))
    if result._varies:
        yield Text("That is with each load case at a factor of 1; the envelope is given below.")
    yield _moment_table(field, f"Moments{_under(result)}")
    yield exhibits.moment_figure(field, f"Bending moments{_under(result)}, on the tension side")


def _moment_table(field: ElasticField, caption: str) -> Table:
    names = list(field.frame.members)
    peaks = [max((M for _, M in field.critical(m)[1:-1]), key=abs, default=None) for m in names]
    moments = tidy([(*field.end_moments(m), M or 0) for m, M in zip(names, peaks, strict=True)])
    forces = tidy([field.tensions[name] for name in names])
    rows: list[list[Inline]] = [
        [name, start, "" if peak is None else inside, end, N]
        for name, (start, end, inside), peak, N in zip(names, moments, peaks, forces, strict=True)
    ]
    columns = (Column(title, MOMENT) for title in ("Start", "Span peak", "End"))
    return answer_table(["Member", *columns, Column("Mean tension", FORCE)], rows, caption)


def _formulas(result: Elastic) -> Iterator[Step]:
    scope = list(result._closed_form.scope(result.frame.values)) if result.frame.symbols else []
    if not result.formulas:
        yield from scope
        return
    lines: list[list[Inline]] = [
        [name, section["at"], section["M"]]
        for name, sections in result.formulas.items()
        for section in sections
    ]
    columns: list[Column | Inline] = ["Member", Column("At", LENGTH, given=True)]
    columns.append(Column("Moment", MOMENT, given=True))
    if not result.frame.symbols:
        yield Detail(table(columns, lines, f"Exact moments{_under(result)}"))
        return
    note = Text(f"The same equations, solved in symbols{_under(result)}.")
    short = sum(len(str(cell)) for line in lines for cell in line) <= SHORT_FORMULAS
    steps: list[Step] = [note, table(columns, lines), *scope]
    yield from steps if short else [Detail(*steps)]


def _movements(result: Elastic, field: ElasticField, when: str) -> Iterator[Step]:
    yield brief(exhibits.reaction_table(field, f"Reactions{when}"))
    yield from map(brief, shown.movement_tables(result._stiffness.rigidities, field, when))


def _others(result: Elastic) -> Iterator[Step]:
    for name, field in result._fields.items():
        if name != result.governing:
            yield Detail(
                _moment_table(field, f"Moments under {name}").first(given.MOST_ROWS),
                *_movements(result, field, f" under {name}"),
            )


def _envelope(result: Elastic) -> Iterator[Step]:
    if not result._varies and len(result._fields) == 1:
        return
    caption = "The greatest and least moments" + " of any combination" * (len(result._fields) > 1)
    if result._varies:
        yield Text("At each section, every case takes the end of its range that is worst there.")
        yield shown.range_table(result.frame)
    yield brief(shown.envelope_table(result._stiffness, result._envelopes, caption))
    yield shown.envelope_figure(result.frame, result._envelopes, caption)


def _check(result: Elastic) -> Text:
    how = "exact rational arithmetic" if result.proof == "exact" else "floating point"
    return Text(
        f"The equations were solved in {how}, and the solution was then checked without them. The "
        "forces balance at every node, and curvature and strain, integrated along each member, "
        "give the movements of its ends."
    )
