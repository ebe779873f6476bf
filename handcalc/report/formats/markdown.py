"""A derivation in Markdown, for GitHub or for a notebook."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from urllib.parse import quote

from handcalc.report.maths.notation import Maths
from handcalc.report.page import blocks
from handcalc.report.page.blocks import Document, Images, Spans, Words
from handcalc.report.page.layout import aligned, latex_lines

# An underscore inside a word is harmless. A colon or dot could start an emoji or a link.
_MARKUP = re.compile(r"[\\`*\[\]#|~@]|(?<![^\W_])_|_(?![^\W_])|:(?=//|[\w+-]+:)|(?<=www)\.")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": r"<span>\$</span>"}


def figure_folder(stem: str) -> str:
    return f"{stem}-figures"


def for_github(document: Document, stem: str) -> str:
    """Markdown with its mathematics fenced as code, or GitHub would read backslashes as escapes."""

    def image(number: int) -> str:
        return f"![Figure {number}]({quote(figure_folder(stem))}/{number}.svg)"

    return _Writer("$`{}`$", "```math\n{}\n```", image).document(document)


def for_notebook(document: Document, figures: Images) -> str:
    """Markdown with Jupyter's delimiters for mathematics, and the figures at given addresses."""

    def image(number: int) -> str:
        address, width = figures[number]
        return f'<img alt="Figure {number}" width="{1.5 * width:.0f}" src="{address}">'

    return _Writer("${}$", "$$\n{}\n$$", image).document(document)


def escape(text: str) -> str:
    text = _MARKUP.sub(lambda match: "\\" + match[0], text)
    return re.sub(r"[&<>$]", lambda match: _ENTITIES[match[0]], text)


def _portable(latex: str) -> str:
    """Move the dot of kN·m outside its text, where KaTeX (in VS Code, say) can read it."""
    return latex.replace("·", r"}{\cdot}\text{")


@dataclass(frozen=True)
class _Writer:
    """Writes one dialect of Markdown. `inline` and `display` are its templates for mathematics."""

    inline: str
    display: str
    image: Callable[[int], str]

    def document(self, document: Document) -> str:
        parts = [f"# {escape(document.title)}", self.paragraph([Words(document.subject)])]
        if document.title_block:
            parts.append(self.table(document.title_grid))
        parts += map(self.block, document.blocks)
        return "\n\n".join(filter(None, parts)) + "\n"

    def block(self, block: blocks.PageBlock) -> str:
        match block:
            case blocks.Heading():
                return f"{'#' * min(block.level + 1, 6)} {escape(block.text)}"
            case blocks.Paragraph():
                return self.paragraph(block.spans)
            case blocks.Display():
                lead, rows = latex_lines(block)
                maths = self.display.format(_portable(aligned(rows)))
                return f"{self.paragraph([Words(lead)])}\n\n{maths}".lstrip()
            case blocks.Grid():
                caption = self.spans([Words(block.caption, bold=True)])
                return f"{caption}\n\n{self.table(block)}".lstrip()
            case blocks.Picture():
                return f"{self.image(block.number)}\n\n*{escape(block.caption.strip())}*"

    def table(self, grid: blocks.Grid) -> str:
        def row(cells: Sequence[Spans]) -> str:
            return "| " + " | ".join(self.spans(cell).strip() for cell in cells) + " |"

        rule = "|" + "|".join("--:" if numeric else ":--" for numeric in grid.numeric) + "|"
        return "\n".join([row(grid.header), rule, *map(row, grid.rows)])

    def paragraph(self, spans: Spans) -> str:
        """A paragraph, escaped so that its start cannot be read as a list or a rule."""
        return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", self.spans(spans).strip())

    def spans(self, spans: Spans) -> str:
        text = ""
        for place, span in enumerate(spans):
            if isinstance(span, Maths):
                text += self.inline.format(_portable(span.latex.strip()))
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
