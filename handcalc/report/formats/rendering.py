"""The files that make up a report in each format."""

import base64
import html
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from handcalc.derivation.steps import Derivation
from handcalc.errors import HandcalcError, about, missing_extra
from handcalc.report.formats import latex, markdown, pandoc, word
from handcalc.report.formats.templates import template
from handcalc.report.page.blocks import Document, Images, Picture
from handcalc.report.page.composing import compose

FIGURES = {".md": "svg", ".tex": "pdf", ".html": "svg", ".pdf": "svg", ".docx": "png"}
TEXT_WIDTH = 480  # points


def render(
    derivation: Derivation, paths: Sequence[Path], digits: int, fragment: bool
) -> dict[Path, bytes]:
    """The contents of each report, and of the figures that go beside it."""
    document = compose(derivation, digits)
    with about(str(paths[0])), _library_errors("its figures cannot be drawn"):
        report = _Report(document, digits, {FIGURES[path.suffix.lower()] for path in paths})
    contents: dict[Path, bytes] = {}
    for path in paths:
        with about(str(path)), _library_errors("cannot be made"):
            match path.suffix.lower():
                case ".md":
                    contents |= report.markdown(path)
                case ".tex":
                    contents |= report.latex(path, fragment)
                case ".html":
                    contents[path] = report.html()
                case ".pdf":
                    contents[path] = report.pdf()
                case ".docx":
                    contents[path] = report.docx()
    return contents


def notebook(derivation: Derivation) -> str:
    """The whole report as Markdown with embedded figures, for a notebook's cell."""
    report = _Report(compose(derivation), 4, {"png"})
    return markdown.for_notebook(report.document, report.embedded("png", "image/png"))


def latex_without_figures(derivation: Derivation, digits: int, fragment: bool) -> str:
    """LaTeX that stands alone as a string, with no files beside it."""
    document = compose(derivation, digits)
    kept = [block for block in document.blocks if not isinstance(block, Picture)]
    return latex.latex(replace(document, blocks=kept), {}, fragment)


@contextmanager
def _library_errors(what: str) -> Iterator[None]:
    """Raise a failure of the libraries, or of their temporary files, as an error of ours."""
    try:
        yield
    except HandcalcError:
        raise
    except Exception as error:
        cause = textwrap.shorten(str(error), 500) or type(error).__name__
        raise HandcalcError(f"{what}: {cause}") from error


class _Report:
    """A document with its figures drawn. A method for each format gives the contents of files."""

    def __init__(self, document: Document, digits: int, endings: set[str]) -> None:
        self.document = document
        self.drawings = {}
        if pictures := self.document.pictures:
            from handcalc.report.drawing import draw

            self.drawings = {p.number: draw(p.figure, sorted(endings), digits) for p in pictures}
        self.widths = {n: min(drawing.width, TEXT_WIDTH) for n, drawing in self.drawings.items()}

    def markdown(self, path: Path) -> dict[Path, bytes]:
        figures = self.figure_files(path.parent / markdown.figure_folder(path.stem), "svg")
        return figures | {path: markdown.for_github(self.document, path.stem).encode()}

    def latex(self, path: Path, fragment: bool) -> dict[Path, bytes]:
        folder = re.sub(r"[^\w.-]", "-", path.stem) + "-figures"  # a name that TeX can read
        source = latex.latex(self.document, self.named(f"{folder}/", "pdf"), fragment)
        return self.figure_files(path.parent / folder, "pdf") | {path: source.encode()}

    def html(self) -> bytes:
        with TemporaryDirectory() as folder:
            figures = self.embedded("svg", "image/svg+xml")
            body = pandoc.convert(self.document, "html", figures, Path(folder))
        head = (
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<title>{html.escape(self.document.title)}</title>\n"
            f"<style>\n{template('page.css')}</style>\n</head>\n<body>\n"
        )
        return head.encode() + body + b"</body>\n</html>\n"

    def pdf(self) -> bytes:
        try:
            import typst
        except ImportError:
            raise missing_extra("report", "PDF") from None
        with self.temporary_figures("svg") as folder:
            source = folder / "report.typ"
            body = pandoc.convert(self.document, "typst", self.named("", "svg"), folder)
            source.write_bytes(template("page.typ").encode() + b"\n" + body)
            inputs = {"title": self.document.title, "footer": self.document.footer}
            try:
                return typst.compile(str(source), format="pdf", sys_inputs=inputs)
            except RuntimeError as error:
                raise HandcalcError(f"Typst failed: {textwrap.shorten(str(error), 500)}") from None

    def docx(self) -> bytes:
        with self.temporary_figures("png") as folder:
            body = pandoc.convert(self.document, "docx", self.named("", "png"), folder)
        return word.with_page_and_styles(body, self.document.footer)

    def figure_files(self, folder: Path, ending: str) -> dict[Path, bytes]:
        return {folder / f"{n}.{ending}": d.files[ending] for n, d in self.drawings.items()}

    def named(self, prefix: str, ending: str) -> Images:
        """Each figure by its file's name, with its width."""
        return {n: (f"{prefix}{n}.{ending}", width) for n, width in self.widths.items()}

    def embedded(self, ending: str, media: str) -> Images:
        """Each figure as a data address, with its width."""
        return {
            n: (f"data:{media};base64,{base64.b64encode(d.files[ending]).decode()}", self.widths[n])
            for n, d in self.drawings.items()
        }

    @contextmanager
    def temporary_figures(self, ending: str) -> Iterator[Path]:
        """A temporary folder that holds the figures."""
        with TemporaryDirectory() as name:
            for path, contents in self.figure_files(Path(name), ending).items():
                path.write_bytes(contents)
            yield Path(name)
