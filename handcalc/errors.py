"""The errors that handcalc raises on purpose."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class HandcalcError(Exception):
    """A request that cannot be met. The message names the cause."""


class InputError(HandcalcError, ValueError):
    """Bad input. The message names the entry and the cause."""


class SolverError(HandcalcError):
    """An answer could not be verified, so none is given."""


class MissingExtraError(HandcalcError, ImportError):
    """An optional dependency is not installed."""


def missing_extra(extra: str, purpose: str) -> MissingExtraError:
    return MissingExtraError(
        f"{purpose} needs the '{extra}' extra: in handcalc's folder, run pip install \".[{extra}]\""
    )


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not known, with the nearest spelling."""
    by_case = {other.casefold(): other for other in known}
    near = get_close_matches(name[:80].casefold(), by_case, n=3)
    if near:
        hint = "did you mean " + " or ".join(repr(by_case[other]) for other in near) + "?"
    elif by_case:
        names = list(by_case.values())
        hint = "expected one of " + ", ".join(names[:24]) + (", ..." if len(names) > 24 else "")
    else:
        hint = "none is defined"
    return InputError(f"unknown {kind} {name[:80]!r}; {hint}")


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Put the file or entry in front of the message of any error raised inside."""
    try:
        yield
    except HandcalcError as error:
        if subject:
            error.args = (f"{subject}: {error}",)
        raise
