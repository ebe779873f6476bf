"""A user's table of sections, as spreadsheets save it."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from handcalc.errors import InputError
from handcalc.frame.units import INERTIA, Dimension, dimension_of
from handcalc.reading.text import read_text

ENDINGS = (".csv", ".tsv", ".txt")
# Of two headings for one property the first wins: where x is the major axis, y is the minor.
_HEADINGS = {
    "name": "name section sectionname designation sectiondesignation shape profile "
    "aiscmanuallabel label size id",
    "Mp": "mp mpl mpx mply plasticmoment plasticmomentcapacity",
    "weight": "weight mass unitweight weightperlength masspermetre masspermeter g w",
    "Z": "z zx wpl wplx wply plasticmodulus plasticsectionmodulus",
    "S": "s sx wel welx wely elasticmodulus elasticsectionmodulus",
    "I": "i ix ixx iy iyy secondmomentofarea momentofinertia inertia",
    "A": "a area",
    "r": "rmin rz iz ry radiusofgyration r",
    **{key: key.lower() for key in ("EI", "EA", "Ny", "E")},
    "fy": "fy yieldstress yieldstrength",
}
_KEYS = {word: key for key, words in _HEADINGS.items() for word in words.split()}
_NUMBER = re.compile(r"([-+−]?[\d.,][\d.,'’ ]*?)([eE][-+−]?\d{1,9})?\s*([^\W\d_].*)?", re.DOTALL)
_SCALE = re.compile(r"[x×*·]?\s*10(?:(?:\^|\*\*)(\d)|([²³⁴⁵⁶⁷⁸⁹]))\s*[x×*·]?\s*(.*)")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width forms to ASCII
_BLANKS = ("", "-", "–", "—", "n/a", "na", "null", "none", "nan", "#n/a")


class ColumnHeading(NamedTuple):
    """A recognised heading: its column, its word in lower case, and the unit of its numbers."""

    place: int
    word: str
    unit: str
    power: int = 0  # of ten, as in 10³ mm³


@dataclass(frozen=True)
class TableLine:
    line: int
    cells: list[str]

    def __getitem__(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def read_table(path: Path) -> Iterator[tuple[int, str, dict[str, str]]]:
    """Each section's line, name and properties, as "number unit" with a decimal point."""
    if path.exists() and not path.is_file():
        raise InputError("is not a file")
    delimiter, header, rows = _split(read_text(path).translate(_NARROW))
    if rows and not any(_NUMBER.fullmatch(rows[0][h.place]) for h in _headings(header)):
        columns, rows = _columns(_with_units(header, rows[0])), rows[1:]
    else:
        columns = _columns(header)
    name = columns.pop("name").place
    rows = [row for row in rows if not _is_remark(row, header, name)]
    if not rows:
        raise InputError("there are no sections under the header")
    point = _decimal_mark([row[c.place] for row in rows for c in columns.values()], delimiter)
    for row in rows:
        if any(row.cells[len(header.cells) :]):
            raise InputError(
                f"line {row.line} has more cells than the header; put a number with a comma in "
                "quotes, or write it with a point"
            )
        if not row[name]:
            raise InputError(f"line {row.line} has no name")
        yield (
            row.line,
            " ".join(row[name].split()),
            {
                key: _quantity(row, column, header, point)
                for key, column in columns.items()
                if row[column.place].casefold() not in _BLANKS
            },
        )


def _split(text: str) -> tuple[str, TableLine, list[TableLine]]:
    """The delimiter under which some line is a header, that line, and the rows below it."""
    for delimiter in "\t;,|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [
                TableLine(reader.line_num, [_trimmed(cell) for cell in cells]) for cells in reader
            ]
        except csv.Error:
            continue
        rows = [row for row in rows if any(row.cells)]
        for i, row in enumerate(rows[:50]):
            keys = {_KEYS[heading.word] for heading in _headings(row)}
            if "name" in keys and keys & {"Mp", "Z"}:
                return delimiter, row, rows[i + 1 :]
    raise InputError(
        "no header found: one line must name the columns, with a name (or section) and Mp (or the "
        "plastic modulus, Z or Wpl), such as: name,Mp (kN·m),weight (kg/m)"
    )


def _trimmed(cell: str) -> str:
    return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split()).strip('“”"')


def _headings(header: TableLine) -> list[ColumnHeading]:
    """The headings that name a property that we use."""
    cased = any(cell != cell.lower() for cell in header.cells)
    return [h for i, cell in enumerate(header.cells[:500]) if (h := _heading(i, cell, cased))]


def _heading(place: int, cell: str, cased: bool) -> ColumnHeading | None:
    """ "Wpl,y [cm3]" is the word wply and the unit cm3."""
    cell = cell[:80].lstrip("# ").rstrip(":*")
    if cell.casefold() in ("kg/m", "lb/ft"):
        return ColumnHeading(place, "weight", cell)
    if bracketed := re.fullmatch(r"(.*?)[(\[](.*)[)\]]", cell):
        readings = [(bracketed[1], bracketed[2])]
    else:
        cuts = [(cell[: gap.start()], cell[gap.end() :]) for gap in re.finditer(r"[ _,/]+", cell)]
        readings = [(cell, ""), *((word, unit) for word, unit in cuts if _dimension(unit))]
    for text, unit in readings:
        word = re.sub(r"[\W_]", "", text).lower()
        if word in ("ix", "iy", "iz"):
            # Iy is a second moment and iy a radius. Only Ix, Iy and iz are of use.
            small = cased and text.strip().startswith("i")
            radius = _dimension(unit) != INERTIA if unit.strip() else small
            word = word if radius == (word == "iz") else ""
        if word in _KEYS:
            return ColumnHeading(place, word, *_unscaled(unit))
    return None


def _unscaled(unit: str) -> tuple[str, int]:
    """Split "10³ mm³" into the unit and the power of ten."""
    if scale := _SCALE.fullmatch(unit.strip()):
        return scale[3], int(scale[1] or "²³⁴⁵⁶⁷⁸⁹".index(scale[2]) + 2)
    return unit.strip(), 0


def _dimension(unit: str) -> Dimension | None:
    try:
        return dimension_of(_unscaled(unit)[0])
    except InputError:
        return None


def _columns(header: TableLine) -> dict[str, ColumnHeading]:
    """The column to read for each property."""
    headings = _headings(header)
    if any(re.match(r"t_?[wf]\b", cell.lower()) for cell in header.cells):
        headings = [h for h in headings if h.word != "r"]  # among the plate sizes, the root radius
    columns: dict[str, ColumnHeading] = {}
    for heading in sorted(headings, key=lambda heading: list(_KEYS).index(heading.word)):
        first = columns.setdefault(_KEYS[heading.word], heading)
        if first is not heading and first.word == heading.word:
            raise InputError(f"line {header.line}: two columns are headed {header[first.place]!r}")
    return columns


def _with_units(header: TableLine, below: TableLine) -> TableLine:
    """The header, with the units in the row below it."""
    cells, own = list(header.cells), {heading.place: heading for heading in _headings(header)}
    for place, cell in enumerate(header.cells):
        unit, heading = below[place].strip("()[] -"), own.get(place)
        if heading and (_KEYS[heading.word] == "name" or unit in ("", heading.unit)):
            continue
        if heading and (heading.unit or not _dimension(unit)):
            raise InputError(
                f"line {below.line}, {cell}: expected a number or its unit, not {unit[:40]!r}"
            )
        cells[place] = f"{cell} ({unit})" if unit else cell
    return TableLine(header.line, cells)


def _is_remark(row: TableLine, header: TableLine, name: int) -> bool:
    """Whether a line is a comment, a subheading, a footnote, a total, or the header again."""
    first, *others = filter(None, row.cells)
    words = not others and (not re.search(r"\d", first) or len(first.split()) > 3)
    total = re.fullmatch(r"(grand |sub)?(totals?|sum):?", row[name] or first, re.IGNORECASE)
    return words or bool(total) or first.startswith("# ") or row.cells == header.cells


def _decimal_mark(cells: Sequence[str], delimiter: str) -> str:
    """The decimal mark of a table, "." or ",", or "" if its numbers could be read either way."""
    numbers = [match[1].strip() for cell in cells if (match := _NUMBER.fullmatch(cell))]
    proofs = {}
    for number in numbers:
        marks = re.findall("[.,]", number)
        if len(set(marks)) == 2 or (len(marks) == 1 and not _is_grouped(number)):
            proofs[marks[-1]] = number
    if len(proofs) == 2:
        raise InputError(f"decimals are written two ways, in {proofs['.']} and {proofs[',']}")
    return next(iter(proofs), "." if delimiter == "," and "," not in "".join(numbers) else "")


def _is_grouped(number: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[1-9]\d{0,2}([.,'’ ]\d{3})+", number))


def _quantity(row: TableLine, column: ColumnHeading, header: TableLine, point: str) -> str:
    """A cell as "number unit", with a decimal point and nothing between the thousands."""
    cell, where = row[column.place], f"line {row.line}, {header[column.place]}"
    match = _NUMBER.fullmatch(cell)
    if not match or not re.search(r"\d", match[1]):
        raise InputError(f"{where}: expected a number, not {cell[:40]!r}")
    number = match[1].strip()
    whole, _, decimals = number.partition(point) if point else (number, "", "")
    if not point and len(re.findall("[.,]", number)) == 1:
        plain = re.sub("[.,]", "", number)
        raise InputError(
            f"{where}: {number} is ambiguous: write {plain}, or give it a fourth decimal place"
        )
    if not (re.fullmatch(r"[-+−]?\d*", whole) or _is_grouped(whole)) or re.search(r"\D", decimals):
        raise InputError(f"{where}: expected a number, not {cell[:40]!r}")
    digits = re.sub("[.,'’ ]", "", whole)
    if match[3]:  # the cell has a unit of its own
        return f"{digits}.{decimals}{match[2] or ''} {match[3]}"
    power = int((match[2] or "e0")[1:].replace("−", "-")) + column.power
    return f"{digits}.{decimals}e{power} {column.unit}"
