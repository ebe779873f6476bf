"""Writing reports: the format follows the ending, and files change all together or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from handcalc.errors import HandcalcError, InputError, missing_extra

if TYPE_CHECKING:
    from handcalc.derivation.steps import Derivation

Target = str | os.PathLike[str]

# The packages of the report extra that each format needs.
FORMATS = {
    ".md": (),
    ".tex": (),
    ".html": ("pypandoc",),
    ".pdf": ("pypandoc", "typst"),
    ".docx": ("pypandoc",),
}
_WRITING = threading.Lock()  # two reports may share a folder of figures, or undo each other


def check_paths(paths: Iterable[Target]) -> list[Path]:
    """The paths of the reports, refusing before any work is done one that cannot be written."""
    checked = [Path(os.path.expanduser(path)) for path in paths]
    for path in checked:
        ending = path.suffix.lower()
        if ending not in FORMATS:
            raise InputError(f"{path}: a report's name must end in one of {', '.join(FORMATS)}")
        if not _is_a_name(path):
            raise InputError(f"{str(path)!r}: has a character that a file's name cannot have")
        if not os.path.isdir(path.parent):
            raise InputError(f"{path}: there is no folder {path.parent}")
        if os.path.isdir(path):
            raise InputError(f"{path}: is a folder")
        if not all(map(find_spec, FORMATS[ending])):
            raise missing_extra("report", f"{path}: a {ending} report")
    return checked


def _is_a_name(path: Path) -> bool:
    try:
        return b"\0" not in os.fsencode(path)
    except UnicodeError:
        return False


def save(
    derivation: Derivation, paths: Iterable[Target], *, digits: int = 4, fragment: bool = False
) -> None:
    """Write a report to each path. `fragment` leaves the preamble out of LaTeX."""
    write_together(reports(derivation, paths, digits, fragment))


def reports(
    derivation: Derivation, paths: Iterable[Target], digits: int, fragment: bool
) -> dict[Path, bytes]:
    """The contents of every file that `save` would write."""
    checked = check_paths(paths)
    if not checked:
        return {}
    if fragment and all(path.suffix.lower() != ".tex" for path in checked):
        raise InputError("fragment: only a .tex report can be a fragment")
    from handcalc.report.formats.rendering import render

    return render(derivation, checked, digits, fragment)


def write_together(contents: Mapping[Path, bytes], then: Callable[[], None] = lambda: None) -> None:
    """Write each file beside its place, move them all in, and call `then`.

    A failure at any stage undoes everything.
    """
    with _WRITING:
        _write_together(contents, then)


def _write_together(contents: Mapping[Path, bytes], then: Callable[[], None]) -> None:
    tag = f".handcalc-{secrets.token_hex(6)}"
    folders: list[Path] = []
    staged: dict[Path, tuple[Path, Path]] = {}  # place: its new contents, a copy of its old
    moved: list[Path] = []
    path = Path()
    try:
        for number, (path, data) in enumerate(contents.items()):
            if not path.parent.is_dir():
                path.parent.mkdir()
                folders.append(path.parent)
            place = Path(os.path.realpath(path))  # a link stays a link
            if place in staged:
                continue
            new, old = (place.with_name(f"{tag}-{number}.{end}") for end in ("new", "old"))
            staged[place] = new, old
            new.write_bytes(data)
            if place.exists():
                if not place.is_file() or not os.access(place, os.W_OK):
                    raise PermissionError(0, "it is read-only, or not a file")
                shutil.copy2(place, old)
                shutil.copymode(place, new)
        for path, (new, _) in staged.items():
            new.replace(path)
            moved.append(path)
        then()
    except BaseException as error:
        for place in moved:
            old = staged[place][1]
            with suppress(OSError):  # the others can still be put back
                old.replace(place) if old.exists() else place.unlink()
        if isinstance(error, OSError):
            raise HandcalcError(f"{path}: cannot be written: {error.strerror or error}") from None
        raise
    finally:
        for leftover in (name for pair in staged.values() for name in pair):
            with suppress(OSError):
                leftover.unlink()
        for folder in folders:
            with suppress(OSError):  # it stays unless it is empty
                folder.rmdir()
