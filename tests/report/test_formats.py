import html
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
import sympy as sp

import handcalc as hc
from handcalc.derivation.steps import Derivation, Equation, Table, Text
from handcalc.frame.model import TitleBlock
from handcalc.report import files
from handcalc.report.formats.markdown import for_github
from handcalc.report.page.composing import compose

pypandoc = pytest.importorskip("pypandoc")
pytest.importorskip("typst")

WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
WORD_MATHS = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
RIGHT_MARGIN = 540  # points from the left of an A4 page


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"{missing} not installed")


def run(*command, folder=None):
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]
    return done.stdout.decode(errors="replace")


def pdflatex(path):
    return run(
        "pdflatex", "-halt-on-error", "-interaction=nonstopmode", path.name, folder=path.parent
    )


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def reports(full_of_markup, tmp_path_factory):
    """The path, less its ending, of one report in all five formats."""
    stem = tmp_path_factory.mktemp("reports") / "my report #1"
    files.save(full_of_markup, [stem.with_suffix(ending) for ending in files.FORMATS])
    return stem


# The title, the title block, a heading, a paragraph, a label, two captions of figures, and tables.
PLACES = 15


def test_markdown_keeps_text_as_text(reports, markup):
    source = reports.with_suffix(".md").read_text("utf-8")
    page = Page(
        pypandoc.convert_text(source, "html", "gfm", extra_args=["--wrap=none", "--mathml"])
    )
    assert page.text.count(markup) >= PLACES
    assert not page.tags & {"script", "a", "b", "code", "del"}


def test_markdown_links_to_its_figures_and_needs_no_drawing(reports, full_of_markup):
    source = reports.with_suffix(".md").read_text("utf-8")
    assert source == for_github(compose(full_of_markup), reports.name)
    links = re.findall(r"!\[.*\]\(my%20report%20%231-figures/(.*)\)", source)
    assert links == [f"{number}.svg" for number in range(1, 6)]
    for link in links:
        figure = ElementTree.parse(reports.parent / "my report #1-figures" / link)
        assert not any("script" in element.tag for element in figure.iter())


def test_html_is_one_file_that_keeps_text_as_text(reports, markup):
    source = reports.with_suffix(".html").read_text("utf-8")
    page = Page(source)
    assert page.text.count(markup) >= PLACES
    assert f"<title>{html.escape(markup)}</title>" in source
    assert {"math", "mfrac", "table"} <= page.tags
    assert not page.tags & {"script", "link", "a", "b"}
    assert [address[:19] for address in page.addresses] == ["data:image/svg+xml;"] * 5
    assert not re.search(r"@import|url\(", source)


def test_word_has_native_equations_and_keeps_text_as_text(reports, markup):
    with zipfile.ZipFile(reports.with_suffix(".docx")) as archive:
        names = archive.namelist()
        parts = {n: ElementTree.fromstring(archive.read(n)) for n in names if n.endswith(".xml")}
    body, footer = parts["word/document.xml"], parts["word/footer.xml"]
    assert "".join(run.text or "" for run in body.iter(f"{WORD}t")).count(markup) >= PLACES
    assert body.findall(f".//{WORD_MATHS}oMath/{WORD_MATHS}f")
    assert sum(name.endswith(".png") for name in names) == 5
    assert footer.find(f".//{WORD}fldSimple").get(f"{WORD}instr") == "PAGE"


@needs("soffice", "pdftotext")
def test_libreoffice_reads_every_equation(too_wide, tmp_path):
    Mp = sp.Symbol("M_p,lower_columns #2")
    equations = [Equation(Mp, Mp**power / 3, {Mp: 4}, unit="kip·in") for power in (1, 2)]
    x = sp.symbols("x_1:12")
    for total in (x[0], x[0] - x[1], sum(x)):  # powers of brackets, short and long
        equations.append(
            Equation(x[0], total**2 / sp.Abs(total) ** 3, dict.fromkeys(x[1:], -3) | {x[0]: -1})
        )
    named = replace(too_wide, steps=[*equations, *too_wide.steps])
    files.save(named, [tmp_path / "a.docx"])
    profile = f"-env:UserInstallation={tmp_path.as_uri()}/profile"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "a.docx", folder=tmp_path)
    text = run("pdftotext", tmp_path / "a.pdf", "-")
    assert text.count("p,lower_columns #2") == 4
    assert "¿" not in text  # its mark for what it cannot parse


@needs("pdftotext")
def test_pdf_keeps_text_as_text(reports, markup):
    text = run("pdftotext", "-raw", reports.with_suffix(".pdf"), "-")
    assert squeezed(text).count(squeezed(markup)) >= PLACES


@needs("pdftotext")
def test_an_accent_does_not_part_a_name_in_an_equation(tmp_path):
    Mp = sp.Symbol("M_p,Stütze")
    files.save(Derivation("", "", [Equation(sp.Symbol("W"), 2 * Mp)]), [tmp_path / "a.pdf"])
    assert "Stütze" in run("pdftotext", tmp_path / "a.pdf", "-")


@needs("pdflatex", "pdftotext")
def test_latex_compiles_and_keeps_text_as_text(reports, markup):
    shutil.copy(reports.with_suffix(".tex"), reports.with_name("plain.tex"))
    pdflatex(reports.with_name("plain.tex"))
    text = run("pdftotext", "-raw", reports.with_name("plain.pdf"), "-")
    assert squeezed(text).count(squeezed(markup)) >= PLACES


@needs("pdflatex")
def test_a_fragment_compiles_with_the_packages_that_it_names(case, tmp_path):
    hc.design(case("gable")).save(tmp_path / "part.tex", fragment=True)
    part = (tmp_path / "part.tex").read_text("utf-8")
    assert r"\begin{document}" not in part
    packages = "".join(re.findall(r"\\usepackage.*?\}", part.splitlines()[0]))
    whole = rf"\documentclass{{report}}{packages}\begin{{document}}\input{{part}}\end{{document}}"
    (tmp_path / "whole.tex").write_text(whole)
    assert "Overfull" not in pdflatex(tmp_path / "whole.tex")


@needs("pdflatex")
def test_latex_compiles_with_letters_that_it_has_no_font_for(tmp_path):
    name = "Łódź Склад 倉庫 λ ≤ ½ µ ² ° € 🙂"
    x = sp.Symbol(f"M_{name}")
    files.save(
        Derivation(name, "", [Equation(x, 2 * x), Table([name], [[name]])]), [tmp_path / "a.tex"]
    )
    assert "Output written" in pdflatex(tmp_path / "a.tex")


@needs("pdftotext")
def test_pdf_has_a_title_block_and_page_numbers(tmp_path):
    derivation = Derivation("Shed", "Collapse", [Text("Words. " * 40)] * 30)
    titled = replace(derivation, title_block=TitleBlock("Depot", "AB", "", "1 May"))
    files.save(titled, [tmp_path / "a.pdf"])
    *pages, _ = run("pdftotext", "-layout", tmp_path / "a.pdf", "-").split("\f")
    assert re.search(r"Project +Author +Date\s+Depot +AB +1 May", pages[0])
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert re.search(rf"Depot · Shed +Page {number} of {len(pages)}", page)


@needs("pdftotext")
def test_nothing_passes_the_margin_of_a_pdf(too_wide, tmp_path):
    files.save(too_wide, [tmp_path / "a.pdf"])
    words = run("pdftotext", "-bbox", tmp_path / "a.pdf", "-")
    assert max(map(float, re.findall(r'xMax="(.*?)"', words))) < RIGHT_MARGIN
    assert words.count(">−264.4<") == 3  # the last column of the wide table


@needs("pdflatex")
def test_nothing_passes_the_margin_in_latex(too_wide, tmp_path):
    files.save(too_wide, [tmp_path / "a.tex"])
    assert "Overfull" not in pdflatex(tmp_path / "a.tex")
