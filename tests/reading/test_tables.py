"""Tables of sections, as people and spreadsheets save them."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import handcalc as hc

FRAME = """
units = { length = "m", force = "kN" }
beam = { spans = [4], w = 1 }
steel = { fy = "250 MPa" }
groups = { beam = { choose = "stock.csv" } }
"""
CLEAN = "name,Mp (kN·m),weight (kg/m)\nLéger,100.5,26\nHeavy,1280,149.25\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    (folder / "frame.toml").write_text(FRAME)

    def sections(table):
        (folder / "stock.csv").write_bytes(table.encode() if isinstance(table, str) else table)
        return hc.read(folder / "frame.toml").groups["beam"].choose

    return sections


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "title and empty rows": "Stock list, March\n\n" + CLEAN.replace("\n", "\n,,\n"),
    "case and spaces": " NAME , MP [kNm] , Weight kg/m \n Léger , 100.5 , 26\nHeavy,1280,149.25",
    "curly quotes": CLEAN.replace("Heavy", "“Heavy”"),
    "thousands": CLEAN.replace("1280", '"1,280"'),
    "thousands, European": CLEAN.replace(",", ";").replace(".", ",").replace("1280", "1.280"),
    "full-width forms": CLEAN.replace("(kg/m)", "（kg/m）").replace("26", "２６"),
    "row of units": "name,Mp,weight\n,kN m,kg/m\nLéger,100.5,26\nHeavy,1280,149.25",
    "units twice": CLEAN.replace("\nLéger", "\n,kN·m,kg/m\nLéger"),
    "units in cells": "name,Mp,weight\nLéger,100500 N·m,26 kg/m\nHeavy,1.28 MNm,149.25 kg/m",
    "other columns": "no,Section,Price,kg/m,Mp\n1,Léger,$4,26,100.5\n2,Heavy,$9,149.25,1.28E+03",
    "remarks": CLEAN.replace("Heavy", "Large sizes,,\nHeavy") + "Total,1380.5,175.25\n",
    "modulus": 'Profile,"Wpl,y [cm³]",G [kg/m]\nLéger,402,26\nHeavy,5120,149.25',
    "scaled modulus": "Shape,Zx (10³ mm³),mass (kg/m)\nLéger,402,26\nHeavy,5120,149.25",
    "scale below": "Shape,Zx,mass\n,x10^3 mm3,kg/m\nLéger,402,26\nHeavy,5.12e3,149.25",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(read, form):
    found = [(one.name, one.Mp, one.weight) for one in read(FORMS[form])]
    assert found == [("Léger", 100.5, 26), ("Heavy", 1280, 149.25)]


@pytest.mark.parametrize(
    "header",
    [
        "name,Wply cm3,A cm2,Iy cm4,iy cm,Iz cm4,iz cm,tw mm,r mm",
        "name,wply cm3,a cm2,iy cm4,iy cm,iz cm4,iz cm,tw mm,r mm",
        "NAME,WPLY CM3,A CM2,IY CM4,IY CM,IZ CM4,IZ CM,TW MM,R MM",
        "name,Wply,A,Iy,iy,Iz,iz,tw,r\n,cm3,cm2,cm4,cm,cm4,cm,mm,mm",
        "name,Zx cm3,A cm2,Ix cm4,rx cm,Iy cm4,ry cm,tw mm,r mm",
    ],
)
def test_the_major_axis_bends_and_the_minor_buckles(read, header):
    (one,) = read(header + "\nA,628.4,53.8,8356,12.5,603.8,3.35,7.1,15")
    found = [float(value) for value in (one.Mp, one.EI, one.r, one.weight)]
    assert found == pytest.approx([157.1, 17547.6, 0.0335, 53.8 * 0.785])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("", "no header found"),
        ("name,weight\nA,3", "no header found"),
        ("name,Mp,weight\n", "no sections under the header"),
        ("name;Mp;weight\nA;1.280;26", "line 2, Mp: 1.280 is ambiguous"),
        ("name;Mp;weight\nA;1,5;2.5", "decimals are written two ways"),
        ("name,Mp,weight\nA,100,5,26", "line 2 has more cells than the header"),
        ("name,Mp,weight\nA,#DIV/0!,26", "line 2, Mp: expected a number"),
        ("name,Mp,weight\nA,.,26", "line 2, Mp: expected a number"),
        ("name,Mp,weight\nA,,26", "line 2: A: give Mp"),
        ("name,Mp,weight\nA,−5,26", "must be above zero"),
        ("name,Mp,weight\n,5,26", "line 2 has no name"),
        ("name,Mp,Mp,weight\nA,5,6,26", "two columns are headed"),
        ("name,Mp,weight\nA,5,26\nA,6,26", "'A' is given twice"),
        ("name,Mp (kN),weight\nA,5,26", "is a force, but this must be a moment"),
        (
            "name,Mp (kNm),weight\n,kip-ft,\nA,5,26",
            "line 2, Mp .kNm.: expected a number or its unit",
        ),
        ("name,Z,weight\nA,628,26", "too large for a steel section"),
        ("name,Zx cm3,Sx cm3,weight\nA,557,628,42", "Z must be the plastic modulus"),
        (b"PK\x03\x04\x00\x00", "is not a text file"),
    ],
)
def test_what_is_unclear_is_refused(read, table, message):
    with pytest.raises(hc.InputError, match=f"stock.csv: .*{message}"):
        read(table)


def test_a_table_that_is_not_there():
    with pytest.raises(hc.InputError, match=r"nowhere\.csv: cannot be read"):
        hc.build(beam={"spans": [4], "w": 1}, sections="nowhere.csv")


PIECES = [*',;\t\n"-−.()[]e0 ²', "1e999999999999", "10^9 ", "kN", "Iy", "name", "Mp", "1" * 5000]


@settings(max_examples=5 * settings().max_examples)
@given(st.data())
def test_a_damaged_table_is_read_or_refused(read, data):
    text = data.draw(st.sampled_from([form for form in FORMS.values() if isinstance(form, str)]))
    for _ in range(data.draw(st.integers(1, 4))):
        at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 3))
        text = (
            text[:at] + data.draw(st.sampled_from(PIECES) | st.text(max_size=3)) + text[at + cut :]
        )
    with suppress(hc.InputError):
        assert all(one.name and one.Mp > 0 and one.weight > 0 for one in read(text))
