"""The page and styles of a Word report, put into the file that Pandoc writes."""

import io
import re
import zipfile
from xml.sax.saxutils import escape

from handcalc.report.formats.templates import template
from handcalc.report.page.layout import SHORT_TABLE

_MAIN = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
_RELATION = (
    '<Relationship Id="footer" Target="footer.xml" '
    'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/footer"/>'
)
_CONTENT = (
    '<Override PartName="/word/footer.xml" '
    'ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.footer+xml"/>'
)
# A4 with margins of 20 mm, in twentieths of a point.
_PAGE = (
    '<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="11906" w:h="16838"/>'
    '<w:pgMar w:top="1134" w:right="1134" w:bottom="1247" w:left="1134" w:header="567" '
    'w:footer="567" w:gutter="0"/></w:sectPr>'
)
_GAP = '<w:p><w:pPr><w:spacing w:after="0" w:line="140" w:lineRule="exact"/></w:pPr></w:p>'
_SIGN = '<m:r><m:rPr><m:sty m:val="p" ?/></m:rPr><m:t>'
_NO_WIDTH = "\u200b"


def with_page_and_styles(docx: bytes, footer: str) -> bytes:
    """Pandoc's .docx, with our page size, styles and footer."""
    with zipfile.ZipFile(io.BytesIO(docx)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    body = parts["word/document.xml"].decode()
    body = re.sub(r"<w:sectPr ?/>|<w:sectPr>.*</w:sectPr>", "", body, flags=re.S)
    body = body.replace("</w:body>", _PAGE + "</w:body>").replace("</w:tbl>", "</w:tbl>" + _GAP)
    body = re.sub(r"<w:tbl>.*?</w:tbl>", lambda table: _held_together(table[0]), body, flags=re.S)
    parts["word/document.xml"] = _portable(body).encode()
    parts["word/styles.xml"] = template("styles.xml").encode()
    parts["word/footer.xml"] = (
        f'<w:ftr xmlns:w="{_MAIN}"><w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>'
        f'<w:r><w:t>{escape(footer)}</w:t><w:tab/><w:t xml:space="preserve">Page </w:t></w:r>'
        '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
        '<w:r><w:t xml:space="preserve"> of </w:t></w:r>'
        '<w:fldSimple w:instr="NUMPAGES"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p></w:ftr>'
    ).encode()
    for name, end, entry in (
        ("word/_rels/document.xml.rels", "</Relationships>", _RELATION),
        ("[Content_Types].xml", "</Types>", _CONTENT),
    ):
        parts[name] = parts[name].replace(end.encode(), (entry + end).encode())
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def _held_together(table: str) -> str:
    """Keep each row of a table on one page, and all of a short table or a long one's ends."""
    start, *rows = table.split("<w:tr>")
    for n, row in enumerate(rows):
        if n < len(rows) - 1 and (len(rows) <= SHORT_TABLE + 1 or n < 2 or n == len(rows) - 2):
            row = re.sub(r'<w:pStyle w:val="Compact" ?/>', r"\g<0><w:keepNext/>", row)
        rows[n] = row if row.startswith("<w:trPr>") else "<w:trPr><w:cantSplit/></w:trPr>" + row
    return "<w:tr>".join([start, *rows])


def _portable(body: str) -> str:
    """Set equations to the left, and rewrite what LibreOffice would misread.

    To it a name's punctuation is an operator, and a line is an error if it starts with a sign,
    leaves a bracket open or raises one to a power. As normal text, or after it, all are safe.
    """

    def normal(text: str) -> str:
        return f'<m:r><m:rPr><m:nor/></m:rPr><m:t xml:space="preserve">{text}</m:t></m:r>'

    def subscript(match: re.Match[str]) -> str:
        name = re.sub(r"<.*?>", "", match[1]).translate(str.maketrans("∖∼∧∗−", "\\~^*-"))
        return f"<m:sub>{normal(name)}</m:sub>" if len(name) > 1 else match[0]

    def line(match: re.Match[str]) -> str:
        runs = match[1]
        brackets = "".join(re.findall(r"<m:t>([()])</m:t>", runs))
        while "()" in brackets:
            brackets = brackets.replace("()", "")
        if brackets or re.search(rf"<m:e>{_SIGN}[)|]", runs):
            runs = re.sub(rf"{_SIGN}([()|])</m:t></m:r>", lambda run: normal(run[1]), runs)
        signed = re.match(r"\s*(&[lg]t;|[=≤≥≠×/])", re.sub(r"<.*?>|\u200b", "", runs))
        return f"<m:oMath>{normal(_NO_WIDTH) if signed else ''}{runs}</m:oMath>"

    body = re.sub(r"<m:sub>((?:(?!</?m:sub>).)*)</m:sub>(?=</m:sSub>|<m:sup>)", subscript, body)
    body = re.sub(r"<m:oMath>(.*?)</m:oMath>", line, body)
    return body.replace('<m:jc m:val="center"', '<m:jc m:val="left"')
