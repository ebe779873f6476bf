"""A derivation in LaTeX, whole or as a fragment to \\input."""

import re

from handcalc.report.formats.templates import template
from handcalc.report.maths.characters import latex_words
from handcalc.report.maths.notation import SHORT, Maths
from handcalc.report.page import blocks, layout
from handcalc.report.page.blocks import Document, Images, Spans, Words

PACKAGES = "amsmath, amssymb, array, booktabs, graphicx, iftex, longtable"
HEADINGS = ("section", "subsection", "subsubsection", "paragraph")
NARROW = 64  # digits; such a table fits any class of document without wrapping

# pdfLaTeX stops at a letter that it has no font for; this prints its code point instead.
_LETTER = (
    r"\providecommand{\handcalcletter}[2]{\ifpdftex\ifcsname u8:\detokenize{#1}\endcsname"
    r"#1\else[U+#2]\fi\else#1\fi}"
)


def latex(document: Document, figures: Images, fragment: bool) -> str:
    """The source of a .tex report. A `fragment` has no preamble or title."""
    parts = [] if fragment else [_title(document)]
    page = layout.FRAGMENT if fragment else layout.A4
    parts += [_block(block, figures, page) for block in document.blocks]
    body = re.sub(
        r"\\includegraphics.*|([^\x00-\xff–—‘’“”…])",
        lambda m: rf"\handcalcletter{{{m[1]}}}{{{ord(m[1]):04X}}}" if m[1] else m[0],
        "\n\n".join(parts),
    )
    body = f"{_LETTER}\n\n{body}" if r"\handcalcletter" in body else body
    if fragment:
        return f"% Needs \\usepackage[T1]{{fontenc}} and \\usepackage{{{PACKAGES}}}.\n\n{body}\n"
    preamble = template("preamble.tex")
    return f"{preamble}\n\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def _title(document: Document) -> str:
    lines = [rf"{{\LARGE\bfseries\raggedright {_words(document.title)}\par}}"]
    if document.subject:
        lines.append(rf"{{\large {_words(document.subject)}\par}}")
    if document.title_block:
        lines.append(_tables(document.title_grid))
    return "\n".join(lines)


def _block(block: blocks.PageBlock, figures: Images, page: layout.Page) -> str:
    match block:
        case blocks.Heading():
            return rf"\{HEADINGS[min(block.level, 4) - 1]}*{{{_words(block.text)}}}"
        case blocks.Paragraph():
            return _spans(block.spans)
        case blocks.Display():
            lead, rows = layout.latex_lines(block, page)
            maths = "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"
            maths = maths if len(rows) > 1 else rf"\[ {rows[0]} \]"
            return (_words(lead) or r"\noindent") + "\n" + maths
        case blocks.Grid():
            return _tables(block, page)
        case blocks.Picture():
            path, width = figures[block.number]
            width_in_tex = rf"\ifdim\linewidth<{width:.0f}bp\linewidth\else{width:.0f}bp\fi"
            return (
                "\\begin{center}\\begin{minipage}{\\linewidth}\\centering\n"
                f"\\includegraphics[width=\\dimexpr{width_in_tex}\\relax]{{{path}}}\n\n"
                f"\\smallskip{{\\small {_words(block.caption)}\\par}}\n"
                "\\end{minipage}\\end{center}"
            )


def _tables(whole: blocks.Grid, page: layout.Page = layout.A4) -> str:
    return "\n\n".join(map(_table, layout.for_print(whole, page)))


def _table(part: layout.TablePart) -> str:
    grid = part.grid
    header, *rows = (" & ".join(map(_spans, row)) + r" \\" for row in (grid.header, *grid.rows))
    head = rf"\toprule {header} \midrule"
    # The first rows stay with the heading, and the last row with the one before it.
    last = len(rows) - 1
    rows = [row + "*" * (n < last and n in (0, 1, last - 1)) for n, row in enumerate(rows)]
    lines = [r"{\small\setlength{\tabcolsep}{5pt}", rf"\begin{{longtable}}[l]{{{_columns(part)}}}"]
    if grid.caption:
        caption = rf"\rlap{{\parbox[b]{{\textwidth}}{{\bfseries {_words(grid.caption)}\strut}}}}"
        lines.append(rf"\multicolumn{{{len(grid.header)}}}{{@{{}}l}}{{{caption}}} \\ {head}")
        lines.append(r"\endfirsthead")
    lines += [rf"{head} \endhead", r"\bottomrule \endfoot", *rows, r"\end{longtable}}"]
    return "\n".join(lines)


def _columns(part: layout.TablePart) -> str:
    """The column specification: natural widths for a narrow table, or else shares of the line."""
    widths = [width + layout.A4.gap for width in part.widths]
    if sum(widths) < NARROW:
        return "".join("r" if numeric else "l" for numeric in part.grid.numeric)
    return "".join(
        rf">{{\ragged{'left' if numeric else 'right'}\arraybackslash}}"
        rf"p{{\dimexpr{width / sum(widths) - 0.0005:.3f}\linewidth-2\tabcolsep}}"
        for numeric, width in zip(part.grid.numeric, widths, strict=True)
    )


def _spans(spans: Spans) -> str:
    return "".join(
        (rf"\textbf{{{_words(span.text)}}}" if span.bold else _words(span.text))
        if isinstance(span, Words)
        else _maths(span)
        for span in spans
    )


def _maths(maths: Maths) -> str:
    if len(maths.chunks) > 1 and maths.width <= SHORT:
        return f"${{{maths.latex}}}$"  # braces keep it on one line
    # TeX breaks at the other signs by itself.
    chunks = (r"\allowbreak" * chunk.plain.startswith("/") + chunk.latex for chunk in maths.chunks)
    return f"${''.join(chunks)}$"


def _words(text: str) -> str:
    return latex_words(layout.breakable(text))
