"""A document: the blocks that every format lays out, with all numbers already printed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from handcalc.derivation.figures import Figure
from handcalc.report.maths.characters import clean
from handcalc.report.maths.notation import Chunk, Maths


@dataclass(frozen=True)
class Words:
    text: str
    bold: bool = False


Spans = Sequence[Words | Maths]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int


@dataclass(frozen=True)
class Paragraph:
    spans: Spans


@dataclass(frozen=True)
class Display:
    """An equation on lines of its own. Each stage but the first starts with its sign."""

    stages: Sequence[Maths]
    label: str = ""

    def starts_stage(self, line: Sequence[Chunk]) -> bool:
        """Whether a line opens with the equation's sign, and is not the rest of a broken one."""
        return line[0].plain.startswith(tuple(stage.plain[:3] for stage in self.stages[1:]))


@dataclass(frozen=True)
class Grid:
    """A table of printed cells. `numeric` says which columns are set to the right."""

    header: Sequence[Spans]
    rows: Sequence[Sequence[Spans]]
    numeric: Sequence[bool]
    caption: str = ""


@dataclass(frozen=True)
class Picture:
    figure: Figure
    number: int

    @property
    def caption(self) -> str:
        return f"Figure {self.number}. {clean(self.figure.caption)}"


# Each picture's file or address, and its width in points, by its number.
Images = Mapping[int, tuple[str, float]]
PageBlock = Heading | Paragraph | Display | Grid | Picture


@dataclass(frozen=True)
class Document:
    """A whole report, ready for any format. `footer` is for formats that have pages."""

    title: str
    subject: str
    title_block: Sequence[tuple[str, str]]
    blocks: Sequence[PageBlock]
    abridged: bool  # some detail was left out
    footer: str

    @property
    def title_grid(self) -> Grid:
        header = [[Words(name, bold=True)] for name, _ in self.title_block]
        return Grid(
            header, [[[Words(text)] for _, text in self.title_block]], [False] * len(header)
        )

    @property
    def pictures(self) -> list[Picture]:
        return [block for block in self.blocks if isinstance(block, Picture)]


def plain(spans: Spans) -> str:
    """A sentence or a cell as plain text."""
    return "".join(span.text if isinstance(span, Words) else span.plain for span in spans)
