"""A derivation in Markdown, for GitHub or for a notebook."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from urllib.parse import quote

from handcalc.derivation.steps import Derivation
from handcalc.report.document import (
    Block,
    Display,
    Document,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Spans,
    Words,
    compose,
)
from handcalc.report.layout import latex_display
from handcalc.report.notation import Maths

# An underscore inside a word is harmless. A colon or dot could start an emoji or a link.
_MARKUP = re.compile(r"[\\`*\[\]#|~@]|(?<![^\W_])_|_(?![^\W_])|:(?=//|[\w+-]+:)|(?<=www)\.")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": r"<span>\$</span>"}


def markdown_text(derivation: Derivation, stem: str, digits: int = 4) -> str:
    """The text of `stem`.md, without drawing the figures to which it links."""
    return for_github(compose(derivation, digits), stem)


def figure_path(stem: str, picture: Picture) -> str:
    return f"{stem}-figures/{picture.number}.svg"


def for_github(document: Document, stem: str) -> str:
    """Mathematics is fenced as code, or GitHub would read its backslashes as Markdown."""
    writer = _Writer("$`{}`$", "```math\n{}\n```", lambda p: quote(figure_path(stem, p)))
    return writer.document(document)


def for_notebook(document: Document, address: Callable[[Picture], str]) -> str:
    return _Writer("${}$", "$$\n{}\n$$", address).document(document)


def escape(text: str) -> str:
    text = _MARKUP.sub(lambda match: "\\" + match[0], text)
    return re.sub(r"[&<>$]", lambda match: _ENTITIES[match[0]], text)


@dataclass(frozen=True)
class _Writer:
    inline: str
    display: str
    address: Callable[[Picture], str]

    def document(self, document: Document) -> str:
        parts = [f"# {escape(document.title)}", self.paragraph([Words(document.subject)])]
        if document.title_block:
            names, texts = zip(*document.title_block, strict=True)
            header, row = ([[Words(text)] for text in line] for line in (names, texts))
            parts.append(self.table(Grid(header, [row], [False] * len(row))))
        parts += map(self.block, document.blocks)
        return "\n\n".join(filter(None, parts)) + "\n"

    def block(self, block: Block) -> str:
        match block:
            case Heading():
                return f"{'#' * min(block.level + 1, 6)} {escape(block.text)}"
            case Paragraph():
                return self.paragraph(block.spans)
            case Display():
                label = self.paragraph([Words(f"{block.label}:")]) + "\n\n" if block.label else ""
                return label + self.display.format(latex_display(block))
            case Grid():
                caption = self.spans([Words(block.caption, bold=True)])
                return f"{caption}\n\n{self.table(block)}".lstrip()
            case Picture():
                image = f"![Figure {block.number}]({self.address(block)})"
                return f"{image}\n\n*{escape(block.caption.strip())}*"

    def table(self, grid: Grid) -> str:
        def row(cells: Sequence[Spans]) -> str:
            return "| " + " | ".join(self.spans(cell).strip() for cell in cells) + " |"

        rule = "|" + "|".join("--:" if numeric else ":--" for numeric in grid.numeric) + "|"
        return "\n".join([row(grid.header), rule, *map(row, grid.rows)])

    def paragraph(self, spans: Spans) -> str:
        """With nothing at its start that would make it a list or a rule."""
        return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", self.spans(spans).strip())

    def spans(self, spans: Spans) -> str:
        text = ""
        for place, span in enumerate(spans):
            if isinstance(span, Maths):
                text += self.inline.format(span.latex.strip())
            elif span.bold and (words := span.text.strip()):
                # Asterisks fail between punctuation and a letter, where a tag does not.
                before, after = span.text.split(words)
                following = self.spans(spans[place + 1 : place + 2])
                touching = (text + before)[-1:].strip() + (after + following)[:1].strip(" .,:;")
                form = "<strong>{}</strong>" if touching else "**{}**"
                text += before + form.format(escape(words)) + after
            else:
                text += escape(span.text)
        return text
