import io
import re
import subprocess
import sys

import pytest

import handcalc as hc
from handcalc.derivation.steps import Derivation, Table, Text
from handcalc.report.formats.terminal import as_text, show


def shown(derivation, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    show(derivation, full=True, file=stream)
    stream.seek(0)
    return stream.read()


def test_the_answer_comes_first_and_the_detail_on_request(case):
    result = hc.design(case("portal-combined"))
    short, full = result.text(), result.text(full=True)
    assert "980" in "".join(short.splitlines()[:8])
    assert "--full" in short
    assert "Reactions" not in short
    assert "Reactions" in full
    assert "--full" not in full


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "latin-1"])
def test_signs_are_spelt_out_for_a_narrow_encoding(case, encoding):
    text = shown(hc.check(case("missed-mechanism")).derivation, encoding)
    assert "1080 = 10*lambda" in text
    assert "kN*m^2" in text
    assert "?" not in text


def test_markup_and_control_codes_do_nothing(full_of_markup, markup):
    assert shown(full_of_markup, "utf-8").startswith(markup + "\n")
    text = shown(Derivation("[red]a[/red] :smile:", "", [Text("b\x1b[2Jc\rd")]), "utf-8")
    assert text == "[red]a[/red] :smile:\n\nb [2Jc d\n"


@pytest.mark.parametrize("width", [40, 72, 100])
def test_nothing_is_wider_than_the_terminal_or_lost(too_wide, width):
    text = as_text(too_wide, width=width)
    assert max(map(len, text.splitlines())) <= width
    assert text.count("w") >= 150
    for number in ("−142.9", "−264.4"):
        assert text.count(number) >= 3


def test_a_split_table_numbers_rows_that_its_first_column_does_not_tell_apart():
    rows = [["AB", *[1000 * n + 0.5] * 8] for n in (1, 2)]
    text = as_text(Derivation("", "", [Table(["Member", *"abcdefgh"], rows)]), width=60)
    assert re.findall(r"^ +(\d) +AB .*(\d)000.5$", text, re.M) == [("1", "1"), ("2", "2")] * 2


def test_a_long_equation_breaks_before_operators(too_wide):
    derivation = Derivation("", "", too_wide.steps[:2])
    lines = as_text(derivation, width=60).strip().splitlines()
    assert len(lines) > 10
    assert all(re.match(r" *([WR] =|[=+−×/])", line) for line in lines)
    assert "".join("".join(lines).split()) == "".join(as_text(derivation, width=10**4).split())


def test_printing_loads_nothing_that_only_files_need():
    script = (
        "import sys, handcalc.report.result, handcalc.report.formats.terminal; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"matplotlib", "numpy", "scipy", "pypandoc", "typst"} & set(loaded)
