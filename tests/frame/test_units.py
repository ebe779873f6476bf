from fractions import Fraction

import pytest

from handcalc.algebra.angles import PI
from handcalc.frame.units import _UNITS, Units

# Each unit by its definition, ending in newtons and metres.
DEFINITIONS = {
    "m": (1000, "mm"),
    "cm": (10, "mm"),
    "mm": ("0.001", "m"),
    "in": ("25.4", "mm"),
    "ft": ("0.3048", "m"),
    "N": ("0.001", "kN"),
    "daN": (10, "N"),
    "kN": (100, "daN"),
    "MN": (1000, "kN"),
    "kgf": ("9.80665", "N"),
    "tf": (1000, "kgf"),
    "lbf": ("4.4482216152605", "N"),
    "kip": (1000, "lbf"),
    "deg": (PI / 180, "rad"),
    "Pa": (1, "N/m2"),
    "kPa": (1, "kN/m2"),
    "MPa": (1, "N/mm2"),
    "GPa": (1, "kN/mm2"),
    "psi": (1, "lbf/in2"),
    "ksi": (1, "kip/in2"),
}


@pytest.mark.parametrize("name", _UNITS)
def test_a_unit_is_exactly_its_definition(name):
    count, other = DEFINITIONS[name]
    for units in (Units("m", "N"), Units("ft", "kip")):
        assert units.factor(name) == Fraction(count) * units.factor(other)
        assert type(units.factor(name)) is Fraction
