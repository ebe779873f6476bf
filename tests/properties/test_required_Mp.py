"""What `design` prints, typed back in, passes `check`."""

import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

import handcalc as hc
from handcalc.derivation.steps import Column, Derivation, Table
from handcalc.exhibits.given import MP
from handcalc.frame.units import MOMENT
from handcalc.methods import DESIGN_NAMES as METHODS
from handcalc.report.formats.terminal import as_text
from handcalc.report.page.blocks import Grid, plain
from handcalc.report.page.composing import compose
from tests.properties.test_printed_lines import checked

FAULTS = Path(__file__).parents[1] / "faults"
DIGITS = (1, 2, 3, 4, 6, 9, 12, 15)


def portal(seed):
    draw = random.Random(seed)
    sizes = {"span": (4, 12), "height": (3, 6), "vertical": (50, 300), "horizontal": (10, 90)}
    return {name: round(draw.uniform(*limits), 1) for name, limits in sizes.items()}


def column(result, digits, title):
    """By group, the numbers under the first heading that starts with this."""
    for grid in compose(result.derivation, digits).blocks:
        titles = [plain(cell) for cell in grid.header] if isinstance(grid, Grid) else []
        for place in (n for n, heading in enumerate(titles) if heading.startswith(title)):
            group = titles.index("Group")
            return {plain(row[group]): Fraction(plain(row[place]).split()[-1]) for row in grid.rows}
    raise AssertionError(f"no column of {title}")


@pytest.mark.parametrize("method", [method for method in METHODS if method != "elastic"])
@pytest.mark.parametrize("seed", range(2))
def test_a_printed_design_is_safe_and_no_more_than_rounded(method, seed):
    frame = hc.build({"portal": portal(f"{method}{seed}")})
    design = hc.design(frame, method)
    for digits in DIGITS:
        printed = column(design, digits, "M_p")
        assert hc.check(frame.with_Mp(printed)).safe
        for group, Mp in design.Mp.items():
            assert Mp * (1 - 1e-9) <= printed[group] <= Mp * (1 + 10 ** (1 - digits) + 1e-9)
    assert checked(design.derivation, 3)


@pytest.mark.parametrize("seed", range(3))
def test_the_lightest_design_that_check_prints_is_safe(seed):
    frame = hc.design(hc.build({"portal": portal(seed)})).designed_frame
    check = hc.check(frame)
    for digits in DIGITS:
        assert hc.check(frame.with_Mp(column(check, digits, "M_p in"))).safe


@pytest.mark.parametrize("seed", range(6))
def test_the_portal_prints_no_Mp_under_its_own(seed):
    result = hc.portal(**portal(seed))
    for digits in DIGITS:
        text = as_text(result.derivation, digits=digits, full=True, width=10**4)
        stated = re.search(r"gives M_p = ([\d.]+)", text)[1]
        worked = re.search(r"M_p,beam = .*?([\d.]+)(?: +\(rounded up\))?\n", text)[1]
        assert min(Fraction(stated), Fraction(worked)) >= result.Mp["beam"]
        assert checked(result.derivation, digits)


def test_a_closed_form_says_that_it_is_rounded_up():
    frame = hc.read(FAULTS / "required-Mp-rounds-down.toml")
    design = hc.design(frame)
    assert column(design, 4, "M_p") == dict.fromkeys(frame.groups, Fraction("489.5"))
    assert design.text().count("= 489.5 kN·m    (rounded up)") == 3  # each group, and the working
    assert "Required plastic moments are rounded up." in design.text()
    assert re.search(r"−489\.4 +489\.40\d +1\n", design.text(full=True))
    assert not hc.check(frame).safe


@pytest.mark.parametrize("digits", DIGITS)
def test_noise_is_not_rounded_up(digits):
    table = Table([Column(MP, MOMENT)], [[98.00000000001]])
    assert as_text(Derivation("", "", [table]), digits=digits).split()[-1] == "98"


def test_what_the_frame_has_is_not_rounded_up(case):
    frame = case("portal-combined").with_Mp({"column": 100.02, "beam": 100.02})
    assert not re.search(r"\b101\b", hc.collapse(frame).text(digits=2, full=True))
    design = hc.design(case("sections-portal"))
    for group, printed in column(design, 2, "M_p").items():
        assert abs(printed - design.Mp[group]) <= 0.5


@pytest.mark.parametrize("digits", DIGITS)
@pytest.mark.parametrize("gap", [0.04, 3e-6, 2e-9])
def test_a_design_that_just_fails_never_shows_a_factor_of_one(case, digits, gap):
    check = hc.check(
        case("portal-combined").with_Mp(dict.fromkeys(("column", "beam"), 98 - 98 * gap))
    )
    shown = re.search(r"load factor\s+(?:is|of)\s+(\d[\d.]*\d|\d)", check.text(digits))[1]
    assert float(shown) < 1
    assert max(column(check, digits, "Utilisation").values()) > 1
    assert float(re.search(r"load_factor=(\S+)", repr(check))[1]) < 1
