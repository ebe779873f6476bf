from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import assume, given
from hypothesis import strategies as st

from handcalc.errors import SolverError
from handcalc.solvers.linear import CONSTANT, Echelon, Factors, add, nudged, value_of

vectors = st.lists(st.sampled_from([0, 0, 1, -1, 2, -3]), min_size=4, max_size=4)


def form(vector):
    return {j: Fraction(a) for j, a in enumerate(vector) if a}


def test_terms_that_cancel_leave_no_zero_behind():
    assert add(form([2, 1]), form([4, 0, 2]), Fraction(-1, 2)) == {1: 1, 2: -1}


@given(st.lists(vectors, min_size=1, max_size=5))
def test_the_null_space_is_whole(matrix):
    basis = Echelon(map(form, matrix)).null_space(range(4))
    assert len(basis) == 4 - sp.Matrix(matrix).rank()
    assert not any(value_of(form(row), solution) for row in matrix for solution in basis)


def test_the_caller_chooses_the_pivots():
    echelon = Echelon([form([1, 2, 4]), form([0, 0, 1])], rank={0: 2, 1: 1}.get)
    assert echelon.solved == {1: {0: Fraction(-1, 2), 2: -2}}
    assert echelon.residuals == [{2: 1}]


def test_a_tolerance_sees_through_rounding():
    nearly_alike = [form([1, 1]), form([1, 1 + 1e-13])]
    assert len(Echelon(nearly_alike).solved) == 2
    assert len(Echelon(nearly_alike, tolerance=1e-9).solved) == 1


@given(st.lists(vectors, min_size=4, max_size=4), vectors)
def test_factors_solve_with_a_matrix_and_its_transpose(matrix, right):
    assume(sp.Matrix(matrix).det())
    factors = Factors([form(row) for row in matrix])
    solution = factors.solve([Fraction(b) for b in right])
    assert [value_of(form(row), solution) for row in matrix] == right
    assert list(sp.Matrix([factors.combine(form(right))]) * sp.Matrix(matrix)) == right


def test_a_singular_matrix_is_refused():
    with pytest.raises(SolverError, match="singular"):
        Factors([form([1, 2]), form([2, 4])])


def test_a_nudge_is_exact_and_small_and_leaves_zeros_alone():
    equations = [form([3, 1e-9, 5]) | {CONSTANT: Fraction(-1)}, form([3, -1]), form([6, -2])]
    start = form([1 / (3 + 3e-9), 1 / (1 + 1e-9)])
    values = nudged(start, equations)
    assert not any(value_of(equation, values) for equation in equations)
    assert values == pytest.approx(start, rel=1e-15)
