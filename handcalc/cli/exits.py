"""How a command ends. Status 1 means that a check failed, and nothing else."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from handcalc.errors import HandcalcError

FAILED_CHECK, BAD_REQUEST, INTERRUPTED = 1, 2, 130


@contextmanager
def refusals() -> Iterator[None]:
    """Turn any error into a line on standard error and exit status 2."""
    try:
        yield
    except (SystemExit, KeyboardInterrupt):
        raise
    except BaseException as error:  # a library in Rust fails with no `Exception`
        progress(f"handcalc: {_cause(error)}")
        with suppress(HandcalcError):
            flush_output()
        raise SystemExit(BAD_REQUEST) from None


def progress(message: str) -> None:
    """Print a line on standard error. The command goes on if that cannot be written."""
    try:
        if sys.stderr:
            print(message, file=sys.stderr, flush=True)
    except (OSError, ValueError):
        _discard(sys.stderr)


@contextmanager
def printing() -> Iterator[None]:
    """Flush standard output at the end of the block, and raise an error if it cannot be written."""
    if sys.stdout is None or sys.stdout.closed:
        raise HandcalcError("standard output: cannot be written: it is closed")
    try:
        yield
        sys.stdout.flush()
    except (OSError, UnicodeError) as error:
        _discard(sys.stdout)
        cause = getattr(error, "strerror", None) or error
        raise HandcalcError(f"standard output: cannot be written: {cause}") from None


def flush_output() -> None:
    with printing():
        pass


def _cause(error: BaseException) -> str:
    if isinstance(error, HandcalcError):
        return str(error)
    if isinstance(error, OSError | UnicodeEncodeError):
        return f"input or output failed: {error}"
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"an internal error, so there is no result: {type(error).__name__}: {error} "
        f"({Path(place.filename).name}, line {place.lineno})"
    )


def _discard(stream: TextIO) -> None:
    """Drop what a broken stream still holds, or Python would try it again on exit."""
    with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
