from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from handcalc.solvers.linear import CONSTANT, add, value_of
from handcalc.solvers.simplex import Infeasible, Row, Simplex, Stalled, Unbounded


def form(*coefficients):
    """The constant, then the coefficients of x, y and z."""
    return {k: Fraction(c) for k, c in zip((CONSTANT, *"xyz"), coefficients, strict=False) if c}


def combination(rows, multiples):
    total = {}
    for i, multiple in multiples.items():
        assert multiple > 0 or rows[i].equality
        add(total, rows[i].form, multiple)
    return total


forms = st.builds(form, *[st.integers(-3, 3)] * 4)
BOX = [Row({CONSTANT: Fraction(9), key: Fraction(sign)}) for key in "xyz" for sign in (1, -1)]


@pytest.mark.parametrize("guided", [True, False])
@given(forms, st.lists(st.builds(Row, forms, st.sampled_from([False, False, True])), max_size=6))
def test_every_answer_carries_its_own_proof(guided, cost, rows):
    rows = rows + BOX
    try:
        solution = Simplex(cost, rows).solve(None if guided else ())
    except Infeasible as error:
        multiples = error.multiples
    else:
        for row in rows:
            slack = value_of(row.form, solution.values)
            assert slack == 0 if row.equality else slack >= 0
        least = add(dict(cost), combination(rows, solution.duals), -1)
        assert least == form(solution.objective)
        return
    contradiction = combination(rows, multiples)
    assert contradiction.keys() == {CONSTANT}
    assert contradiction[CONSTANT] < 0


def test_an_unbounded_program():
    with pytest.raises(Unbounded):
        Simplex(form(0, -1), [Row(form(0, 1, -1))]).solve()


def test_a_difference_that_floats_cannot_see():
    tiny = Fraction(1, 10**40)
    for rows in ([form(-1, 1), form(-1 - tiny, 1)], [form(-1 - tiny, 1), form(-1, 1)]):
        assert Simplex(form(0, 1), map(Row, rows)).solve().objective == 1 + tiny
    with pytest.raises(Infeasible):
        Simplex(form(0, 1), map(Row, [form(-1 - tiny, 1), form(1, -1)])).solve()


def test_without_patience_there_is_still_a_rounded_answer():
    rows = [Row(form(-1, 3)), Row(form(0, 1, -7), equality=True)]
    simplex = Simplex(form(0, 0, 2), rows)
    simplex.patience = 0
    simplex.estimate()
    with pytest.raises(Stalled):
        simplex.solve(())
    solution = simplex.rounded()
    assert solution.values["x"] == 7 * solution.values["y"]
    assert solution.objective == pytest.approx(2 / 21, rel=1e-14)
    assert solution.duals == pytest.approx({0: 2 / 21, 1: -2 / 7})
