"""The portal's formulas over NumPy arrays."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from handcalc.closed_form.evaluation import arrays
from handcalc.closed_form.inequalities import Inequality
from handcalc.sizing.kuzmanovic_willems.portal.cases import cases
from handcalc.sizing.kuzmanovic_willems.portal.method import least_weight_chart
from handcalc.sizing.kuzmanovic_willems.series import Bases, reference_moments

LOADS = ("V", "P")  # which may be zero, as the formulas run on to there


@cache
def _pieces(bases: Bases) -> list[arrays.Branch]:
    """The cases that span a range. Their formulas meet at the edges, and so cover those too."""

    def in_loads(expression: sp.Expr) -> sp.Expr:
        return sp.expand(expression.xreplace(reference_moments(bases)))

    return [
        (
            [Inequality(in_loads(relation.gts - relation.lts)) for relation in case.when],
            [in_loads(Mp) for Mp in case.Mp.values()],
        )
        for case in cases(bases).values()
        if len(case.ends) > 1
    ]


def arguments(
    formulas: Mapping[str, sp.Expr], values: Mapping[str, Any]
) -> dict[str, arrays.FloatArray]:
    """The arguments that were given as formulas, at these values of the symbols in them."""
    symbols = sorted({s for formula in formulas.values() for s in formula.free_symbols}, key=str)
    given = arrays.as_arrays({}, {s.name: values.get(s.name) for s in symbols})
    return {
        name: sp.lambdify(symbols, formula, "numpy", dummify=True)(*given.values())
        for name, formula in formulas.items()
    }


def evaluate(bases: Bases, values: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    sizes = arrays.as_arrays(values, given)
    mirrored = sizes["P"] < 0
    if mirrored.any():
        sizes["P"] = np.abs(sizes["P"])
    _, (left, beam, right) = arrays.evaluate(_pieces(bases), 3, sizes, LOADS)
    weight = sizes["H"] * (left + right) + sizes["L"] * beam
    if mirrored.any():
        left, right = np.where(mirrored, right, left)[()], np.where(mirrored, left, right)[()]
    return {
        "weight": weight,
        "Mp": {"left": left, "beam": beam, "right": right},
        "optimum": least_weight_chart(bases).evaluate(sizes, LOADS),
    }
