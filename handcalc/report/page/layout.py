"""Fitting tables and equations to the width of a page."""

import math
import re
from collections.abc import Callable, Sequence
from textwrap import wrap
from typing import NamedTuple

from handcalc.report.maths import notation
from handcalc.report.maths.notation import Chunk, Maths
from handcalc.report.page.blocks import Display, Grid, Spans, Words, plain
from handcalc.tolerances import GAP

SHORT_TABLE = 12  # rows; a table no longer than this is kept on one page
LONGEST_WORD = 36
COMFORTABLE, TIGHT = 22, 10  # the least width of prose; the second only to save a split


class Page(NamedTuple):
    """Widths in digits: of an equation, of a table, and of the gap between columns."""

    line: float
    table: float
    gap: float
    figure: float = 1  # the width of a figure in a formula


A4 = Page(80, 98, 2.6)
FRAGMENT = Page(62, 76, 2.6)  # LaTeX's standard classes have narrower text
# A reader's fonts may be wider, and what does not fit its cell is broken in two or cut off.
WORD = Page(72, 82, 1.8, 1.25)


class Extent(NamedTuple):
    """A cell's width on one line, and that of its widest part that cannot break."""

    whole: float
    least: float


class TablePart(NamedTuple):
    """Columns of a table that fit across the page together."""

    grid: Grid
    widths: Sequence[float]


def typeset(spans: Spans, page: Page) -> Extent:
    """Estimate the width of a cell in print, in digits."""
    sizes = [
        [_letters(word + " ") * (1.1 if span.bold else 1) for word in span.text.split()]
        if isinstance(span, Words)
        else [sum(_width(chunk, page) for chunk in run) for run in runs(span)]
        for span in spans
    ]
    return Extent(sum(map(sum, sizes)), max((size for part in sizes for size in part), default=0))


def runs(maths: Maths) -> list[list[Chunk]]:
    """The parts of a formula in a sentence or a cell, between which a line may break."""
    return notation.lines([maths], notation.SHORT)


def _width(chunk: Chunk, page: Page) -> float:
    return chunk.width + (page.figure - 1) * len(re.findall("(?<!_)[0-9]", chunk.plain))


def _letters(word: str) -> float:
    """Estimate the width of a word in a proportional font, in digits."""
    return sum(
        0.55 if c in " .,:;ijlft()r" else 1.5 if c.isupper() or c in "mw%−" or c > "ɏ" else 1
        for c in word
    )


def fit(grid: Grid, room: float, gap: float, measure: Callable[[Spans], Extent]) -> list[TablePart]:
    """Wrap the cells of a wide table, and if need be split it, repeating its first column.

    If that column does not tell the rows apart, the parts get row numbers too.
    """
    parts = _fit(grid, room, gap, measure)
    if len(parts) > 1 and len(squeezed := _fit(grid, room, gap, measure, prose=TIGHT)) == 1:
        return squeezed
    if len(parts) > 1 and len({plain(row[0]) for row in grid.rows}) < len(grid.rows):
        rows = [[[Words(str(number))], *row] for number, row in enumerate(grid.rows, 1)]
        numbered = Grid([[Words("Row")], *grid.header], rows, [True, *grid.numeric], grid.caption)
        return _fit(numbered, room, gap, measure, repeated=2)
    return parts


def _fit(
    grid: Grid,
    room: float,
    gap: float,
    measure: Callable[[Spans], Extent],
    repeated: int = 1,
    prose: float = COMFORTABLE,
) -> list[TablePart]:
    """Give each column its least width and a share of the rest, splitting the table if need be."""
    wholes: list[float] = []
    floors: list[float] = []
    for title, *cells in zip(grid.header, *grid.rows, strict=True):
        head, body = measure(title), [measure(cell) for cell in cells]
        whole, least = max(e.whole for e in body), max(e.least for e in body)
        floor = max(head.least, least, min(whole, prose), 1)
        wholes.append(max(whole, head.whole, 1))
        leading = len(floors) < repeated
        most = 0.4 * room - sum(floors) - gap * len(floors) if leading else 0.6 * room
        floors.append(min(floor, most - gap))
    parts: list[TablePart] = []
    for columns in _split([floor + gap for floor in floors], room, repeated):
        spare = room - sum(floors[n] + gap for n in columns)
        widths = {n: floors[n] for n in columns}
        for place, n in enumerate(sorted(columns, key=lambda n: wholes[n] - floors[n])):
            extra = min(wholes[n] - floors[n], spare / (len(columns) - place))
            widths[n] += extra
            spare -= extra
        caption = f"{grid.caption or 'Table'} (continued)" if parts else grid.caption
        header, *rows = ([row[n] for n in columns] for row in (grid.header, *grid.rows))
        numeric = [grid.numeric[n] for n in columns]
        parts.append(TablePart(Grid(header, rows, numeric, caption), list(widths.values())))
    return parts


def _split(widths: Sequence[float], room: float, repeated: int) -> list[list[int]]:
    """Divide the columns into groups of about equal width, each led by the repeated columns."""
    rest, space = sum(widths[repeated:]), room - sum(widths[:repeated])
    count = max(1, math.ceil(rest / space))
    groups, used = [list(range(repeated))], 0.0
    for n, width in enumerate(widths[repeated:], repeated):
        has_its_share = used >= rest / count and len(groups) < count
        if used and (used + width > space + GAP or has_its_share):
            groups.append(list(range(repeated)))
            used = 0
        groups[-1].append(n)
        used += width
    return groups


def for_print(grid: Grid, page: Page) -> list[TablePart]:
    return fit(grid, page.table, page.gap, lambda spans: typeset(spans, page))


def shares(part: TablePart, page: Page) -> list[float]:
    """Each column's share of the width of the text. A narrow table is given a little air."""
    total = sum(width + page.gap for width in part.widths)
    air = min(2, (page.table - total) / len(part.widths))
    return [(width + page.gap + air) / page.table for width in part.widths]


def breakable(text: str) -> str:
    """The text, with zero-width spaces in any word that is too long for a column."""
    return re.sub(rf"\S{{{LONGEST_WORD + 1},}}", lambda m: "\u200b".join(wrap(m[0], 8)), text)


def latex_lines(display: Display, page: Page = A4) -> tuple[str, list[str]]:
    """An equation in LaTeX: its label, if that must go above it, and its lines, aligned by &."""
    left = display.stages[0]
    lines = notation.lines(display.stages, page.line)
    rows = [notation.latex_of(lines[0])]
    if len(lines) > 1:
        hanging = left.width <= page.line / 4
        rows = [f"{left.latex} &{rows[0][len(left.latex) :]}" if hanging else f"&{rows[0]}"]
        for line in lines[1:]:
            rows.append(
                ("&" if display.starts_stage(line) else r"&\quad {}") + notation.latex_of(line)
            )
    if not display.label:
        return "", rows
    indent = left.width + 2 if len(rows) > 1 else 0
    fits = indent + sum(chunk.width for chunk in lines[-1]) + len(display.label) + 6 <= page.line
    label = display.label.replace("−", "–")  # a dash, which every font for text has
    if fits and re.fullmatch(r"[A-Za-z0-9 ,.:;()/+=–]*", label):
        return "", [*rows[:-1], rf"{rows[-1]} \qquad \text{{ ({label})}}"]
    return f"{display.label}:", rows


def aligned(rows: Sequence[str]) -> str:
    if len(rows) == 1:
        return rows[0]
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
