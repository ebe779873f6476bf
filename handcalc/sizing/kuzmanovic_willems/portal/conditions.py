"""The conditions for the paper's design to be the minimum, each with its reason."""

from collections.abc import Callable

import sympy as sp

from handcalc.derivation.steps import Condition
from handcalc.sizing.kuzmanovic_willems.portal.designs import Case, cases

_WHEN = {
    ("series", ">"): "midspan starts with the greater moment",
    ("series", "<"): "the {side} corner stays below Mp",
    ("stopped", ">"): "the {side} corner reaches Mp, so cycling stops",
    ("sway", "<"): "sway governs, so there is no cycling",
    ("balanced", "=="): "all seven sections start at Mp",
    ("corner", "=="): "the {side} corner reaches Mp just as the series ends",
    ("sway only", "=="): "there is no vertical load",
    ("unloaded", "=="): "there is no load",
}
_FOULKES = {
    ">=": "no lighter columns pay for a heavier beam",
    "<=": "no lighter beam pays for heavier columns",
    "==": "only then is there a Foulkes mechanism",
}
_ERRATA = {
    ("series", "<="): " (not in the paper)",
    ("stopped", "=="): " (not in the paper)",
    ("sway", "<="): " (the paper has this the other way round)",
    ("balanced", "<="): " (not in the paper)",
}


def conditions(
    case: Case,
    holds: Callable[[sp.Rel], bool | None],
    value: Callable[[sp.Expr], sp.Expr] | None,
    windward: str = "left",
) -> list[Condition]:
    """`holds` judges a relation, and `value` works out its sides if all the numbers are known."""
    reasons = {relation: _WHEN[case.name, relation.rel_op] for relation in case.when}
    for relation in case.foulkes.conditions:
        reasons[relation] = _FOULKES[relation.rel_op] + _ERRATA.get(
            (case.name, relation.rel_op), ""
        )
        if (
            case.saving is not None
            and relation.rel_op == ">="
            and case.saving.args == relation.args
        ):
            reasons[relation] = "the correction adds no weight"
    if case.name == "stopped" and value and not all(map(holds, reasons)):
        # What fails first is the series' own condition.
        corner = cases()["series"].when[-1]
        reasons = {corner: _WHEN["series", "<"]} | {r: reasons[r] for r in case.foulkes.conditions}
    reasons = {r: reason.format(side=windward) for r, reason in reasons.items()}
    return [
        Condition(r, reason, (value(r.lhs), value(r.rhs)) if value else None, holds(r))
        for r, reason in reasons.items()
    ]
