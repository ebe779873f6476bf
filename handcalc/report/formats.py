"""The files that make up a report in each format."""

from pathlib import Path

from handcalc.derivation.steps import Derivation
from handcalc.errors import HandcalcError
from handcalc.report import markdown
from handcalc.report.document import compose


class Report:
    def __init__(self, derivation: Derivation, digits: int = 4, fragment: bool = False) -> None:
        self.document = compose(derivation, digits)

    def files(self, path: Path) -> dict[Path, bytes]:
        if path.suffix.lower() != ".md":
            raise HandcalcError(f"{path}: only Markdown can be written so far")
        return {path: markdown.for_github(self.document, path.stem).encode()}
