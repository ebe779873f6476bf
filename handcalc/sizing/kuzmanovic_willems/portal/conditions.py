"""The wording of the conditions for the paper's design to be the minimum, and of their proof."""

from collections.abc import Iterator

import sympy as sp

from handcalc.derivation.steps import (
    Column,
    Condition,
    Conditions,
    Detail,
    Inline,
    Step,
    Table,
    Text,
    listing,
)
from handcalc.frame.units import LENGTH
from handcalc.sizing.kuzmanovic_willems.portal.cases import (
    LENGTHS,
    CaseName,
    PortalCase,
    rotation,
)
from handcalc.sizing.kuzmanovic_willems.portal.method import PortalDesign
from handcalc.sizing.kuzmanovic_willems.series import Bases, H, L, factored

FOULKES = Text(
    "By Foulkes's theorem, a design is a minimum exactly when its hinges make a mechanism in which "
    "none turns against its moment, and the rotations in each group add up to the group's length."
)
_WHEN = {
    (CaseName.SERIES, ">"): "midspan starts with the greater moment",
    (CaseName.SERIES, "<"): "the {side} corner stays below Mp",
    (CaseName.STOPPED, ">"): "the {side} corner reaches Mp, so cycling stops",
    (CaseName.STOPPED, "<"): "the {side} corner stays below Mp",
    (CaseName.SWAY, "<"): "sway governs, so there is no cycling",
    (CaseName.BALANCED, "=="): "every section that can bend starts at Mp",
    (CaseName.CORNER, "=="): "the {side} corner reaches Mp just as the series ends",
    (CaseName.SWAY_ONLY, "=="): "there is no vertical load",
    (CaseName.UNLOADED, "=="): "there is no load",
}
_FOULKES_REASONS = {
    ">=": "no lighter columns pay for a heavier beam",
    "<=": "no lighter beam pays for heavier columns",
    "==": "only then is there a Foulkes mechanism",
}
_ERRATA = {
    (CaseName.SERIES, "<="): " (not in the paper)",
    (CaseName.STOPPED, "=="): " (not in the paper)",
    (CaseName.SWAY, "<="): " (the paper has this the other way round)",
    (CaseName.BALANCED, "<="): " (not in the paper)",
}


def reason(case: PortalCase, relation: sp.Rel, mirrored: bool = False) -> str:
    """What a condition means. If `mirrored`, the windward corner is on the right."""
    key = case.name, relation.rel_op
    papers = case.bases is Bases.FIXED
    if relation not in case.foulkes.conditions:
        if papers and case.name is CaseName.BALANCED:
            return "all seven sections start at Mp"
        return _WHEN[key].format(side="right" if mirrored else "left")
    if case.saving is not None and relation == sp.Ge(*case.saving.args):
        return "the correction adds no weight"
    return _FOULKES_REASONS[relation.rel_op] + _ERRATA.get(key, "") * papers


def checked(design: PortalDesign) -> Conditions:
    """Each condition with its reason, and with the values of its sides if all are known."""
    conditions = []
    for relation, holds in design.conditions.items():
        sides = (design.value(relation.lhs), design.value(relation.rhs)) if design.numeric else None
        conditions.append(Condition(relation, reason(design.case, relation), sides, holds))
    return Conditions(conditions)


def foulkes(design: PortalDesign) -> Iterator[Step]:
    """The rotations of Foulkes's mechanism, and the spans for which it exists."""
    case = design.case
    rotations, conditions = case.foulkes.rotations, case.foulkes.conditions
    free = sorted({t for turn in rotations.values() for t in turn.free_symbols} - {L, H}, key=str)
    numeric = L in design.given and H in design.given and not free
    yield Text(
        "The columns are alike, and are taken as one group."
        if case.equal_columns
        else "The columns differ, so each is a group of its own."
    )
    rows: list[list[Inline]] = []
    for group, hinges in case.hinges.items():
        for hinge in hinges:
            here = [design.value(rotations[hinge])] if numeric else []
            rows.append([group, rotation(hinge, hinges), Text(factored(rotations[hinge])), *here])
    columns: list[Column | Inline] = ["Group", "Hinge", "Rotation"]
    yield Detail(Table(columns + [Column("Here", LENGTH)] * numeric, rows, "Foulkes's mechanism"))
    for group, hinges in case.hinges.items():
        total = sp.expand(sum(rotations[hinge] for hinge in hinges))
        if total != (length := 2 * H if group == "columns" else LENGTHS[group]):
            yield Text(
                f"The rotations in the {group} member add up to ",
                factored(total),
                ", and its length is ",
                length,
                ".",
            )
    choice = Text(", for some choice of ", listing(free), ",") if free else ""
    when = Text(" exactly when ", listing(conditions)) if conditions else " for every span"
    yield Text("Such a mechanism exists", choice, when, ".")
