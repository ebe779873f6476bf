"""Starter frame files. Each begins with a comment that gives a command to try on it."""

from importlib import resources
from pathlib import Path
from tomllib import loads
from typing import TYPE_CHECKING, Any

from handcalc.errors import unknown

if TYPE_CHECKING:
    from handcalc.frame.model import Frame


def _texts() -> dict[str, str]:
    files = sorted(resources.files(__name__).iterdir(), key=lambda file: file.name.split("."))
    return {
        file.name.removesuffix(".toml"): file.read_text(encoding="utf-8")
        for file in files
        if file.name.endswith(".toml")
    }


def titles() -> dict[str, str]:
    """The title of each starter, by name."""
    return {name: loads(source)["title"] for name, source in _texts().items()}


def text(name: str) -> str:
    """A starter as a frame file."""
    texts = _texts()
    key = name.strip().casefold().removesuffix(".toml").replace("_", "-")
    if key not in texts:
        raise unknown("example", name, texts)
    return texts[key]


def example(name: str, /, **values: Any) -> "Frame":
    """The frame of a starter file, as `handcalc example` lists them. Keywords override symbols.

    >>> import handcalc as hc
    >>> float(hc.design(hc.example("portal")).weight)
    980.0
    >>> hc.example("portal", L=6).members["BD"].length
    Fraction(6, 1)
    """
    # Imported here, so that listing the starters does not wait for SymPy.
    from handcalc.reading.building import assemble
    from handcalc.reading.files import parse

    return assemble(parse(text(name)), Path.cwd(), values, None)
