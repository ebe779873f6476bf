from fractions import Fraction

import pytest

import handcalc as hc


def span(symbols, length="L", **values):
    units = {"length": "m", "force": "kN"}
    frame = hc.build(units=units, symbols=symbols, beam={"spans": [length]})
    return frame.at(**values).members["AB"].length


def test_a_value_may_have_a_unit_and_be_overridden_in_another():
    assert span({"L": "4500 mm"}) == 4.5
    assert span({"L": "4500 mm"}, L="10 ft") == Fraction("3.048")
    assert span({"L": {"value": 4, "range": [0, "9000 mm"]}}, L=9) == 9


@pytest.mark.parametrize("name", ["E", "I", "S", "N", "Q", "lambda", "λ", "pi", "m"])
def test_no_name_has_a_meaning_of_its_own(name):
    assert span({name: 3}, f"2*{name}") == 6


@pytest.mark.parametrize(
    ("symbols", "values", "message"),
    [
        ({"L": 0}, {}, "symbols.L: must be above zero"),
        ({"L": 4}, {"l": 5}, "unknown symbol 'l'; did you mean 'L'"),
        ({"L": {"value": 4, "range": [5, 6]}}, {}, "4 is outside its range, 5 to 6"),
        ({"L": {"value": 4, "range": [6, 2]}}, {}, "the least value must be below the greatest"),
        ({"L": "4 kN"}, {}, "L is a force, but this must be a length"),
        ({"L": "4 m"}, {"L": "4 kN"}, "'kN' is a force, but this must be a length"),
        ({"H": 2, "L": "2*H"}, {}, "cannot be given in terms of another"),
        ({"2L": 4}, {}, "starts with a letter"),
        ({"sqrt": 4}, {}, "this name is taken"),
    ],
)
def test_a_bad_symbol_is_refused(symbols, values, message):
    with pytest.raises(hc.InputError, match=message):
        span(symbols, **values)
