"""A derivation in the terminal."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TextIO

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from handcalc.derivation.steps import Derivation
from handcalc.report.maths import notation
from handcalc.report.maths.characters import spelt_for
from handcalc.report.page import blocks, layout
from handcalc.report.page.blocks import Document, Spans, Words, plain
from handcalc.report.page.composing import compose

WIDTH = 100
INDENT = "  "
NO_BREAK = "\N{BRAILLE PATTERN BLANK}"  # stands for a space at which a line may not break


def show(
    derivation: Derivation, *, digits: int = 4, full: bool = False, file: TextIO | None = None
) -> None:
    """Print a derivation, in the characters that the stream can take."""
    file = file or sys.stdout
    document = compose(derivation, digits, full)
    console = Console(file=file, highlight=False)
    width = min(console.width, 120) if console.is_terminal else WIDTH
    screen = _Screen(console, max(width, 40), getattr(file, "encoding", None) or "utf-8")
    if console.is_terminal:
        console.print(Text("\n").join(screen.lines(document)), soft_wrap=True)
    else:
        file.write(screen.text(document) + "\n")


def as_text(
    derivation: Derivation, *, digits: int = 4, full: bool = False, width: int = WIDTH
) -> str:
    """A derivation as plain text, as it is printed to a pipe."""
    return _Screen(Console(), max(width, 40), "utf-8").text(compose(derivation, digits, full))


@dataclass(frozen=True)
class _Screen:
    """Lays a document out in lines of fixed-width characters."""

    console: Console
    width: int
    encoding: str

    def text(self, document: Document) -> str:
        return "\n".join(line.plain.rstrip() for line in self.lines(document))

    def lines(self, document: Document) -> Iterator[Text]:
        yield from self.wrap([Words(document.title, bold=True)], self.width)
        for line in (document.subject, *(f"{k}: {v}" for k, v in document.title_block)):
            if line:
                yield from self.wrap([Words(line)], self.width)
        previous: blocks.PageBlock | None = None
        for block in document.blocks:
            if lines := list(self.block(block)):
                follows = isinstance(block, blocks.Display) and isinstance(
                    previous, blocks.Display | blocks.Paragraph
                )
                if not follows and not isinstance(previous, blocks.Heading):
                    yield Text()
                yield from lines
                previous = block
        if document.abridged:
            yield from (Text(), Text("--full shows all the working.", "dim"))

    def block(self, block: blocks.PageBlock) -> Iterator[Text]:
        match block:
            case blocks.Heading():
                lines = self.wrap([Words(block.text, bold=True)], self.width)
                yield from lines
                if block.level == 1:
                    yield self.rule(max(line.cell_len for line in lines))
            case blocks.Paragraph():
                yield from self.wrap(block.spans, self.width)
            case blocks.Display():
                yield from self.display(block)
            case blocks.Grid():
                parts = layout.fit(block, self.width, len(INDENT), self.extent)
                for number, part in enumerate(parts):
                    yield from [Text()] * (number > 0)
                    yield from self.table(part.grid, [int(width) for width in part.widths])

    def display(self, display: blocks.Display) -> Iterator[Text]:
        room = self.width - 2 * len(INDENT)
        packed = notation.lines(display.stages, room, lambda p: cell_len(self.spelt(p.plain)))
        hang = min(cell_len(self.spelt(display.stages[0].plain)), room // 4)
        for number, chunks in enumerate(packed):
            line = "".join(chunk.plain for chunk in chunks)
            margin = 0 if not number else hang + (1 if display.starts_stage(chunks) else 3)
            if display.label and number == len(packed) - 1:
                line += f"    ({display.label})"
            for part in self.wrap([Words(line.strip())], room - margin):
                yield Text(2 * INDENT + " " * margin) + part

    def table(self, grid: blocks.Grid, widths: Sequence[int]) -> Iterator[Text]:
        if grid.caption:
            yield from self.wrap([Words(grid.caption)], self.width)
        header = [[Words(plain(title), bold=True)] for title in grid.header]
        for number, row in enumerate([header, *grid.rows]):
            cells = [self.wrap(cell, width) for cell, width in zip(row, widths, strict=True)]
            for parts in zip_longest(*cells, fillvalue=Text()):
                line = Text()
                for part, width, numeric in zip(parts, widths, grid.numeric, strict=True):
                    padding = " " * (width - part.cell_len)
                    line.append(INDENT + padding * numeric).append(part)
                    line.append(padding * (not numeric))
                yield line
            if not number:
                yield Text(INDENT) + Text(INDENT).join(self.rule(width) for width in widths)

    def wrap(self, spans: Spans, width: int) -> list[Text]:
        lines = [text := self.unbroken(spans)]
        if text.cell_len > width:
            lines = list(text.wrap(self.console, width, overflow="fold"))
        for line in lines:
            line.plain = line.plain.replace(NO_BREAK, " ").rstrip()
        return lines

    def unbroken(self, spans: Spans) -> Text:
        """The spans as styled text, in which no short formula can be broken across lines."""
        text = Text()
        for span in spans:
            if isinstance(span, Words):
                text.append(self.spelt(span.text), "bold" if span.bold else None)
            else:
                short = len(span.plain) <= min(layout.COMFORTABLE, self.width // 4)
                text.append(self.spelt(span.plain).replace(" ", NO_BREAK if short else " "))
        return text

    def extent(self, spans: Spans) -> layout.Extent:
        text = self.unbroken(spans).plain
        return layout.Extent(cell_len(text), max(map(cell_len, text.split()), default=0))

    def rule(self, width: int) -> Text:
        return Text(self.spelt("─") * width, "dim")

    def spelt(self, text: str) -> str:
        return spelt_for(self.encoding, text)
