"""Arguments in, results out."""

import gc
import sys
from typing import Any

from handcalc.cli.exits import INTERRUPTED, flush_output, refusals


def main() -> None:
    # Imports make many objects and no garbage, and looking for some takes a fifth of a short run.
    gc.set_threshold(200_000)
    try:
        with refusals():
            flush_output()
            _run()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        gc.freeze()


def _run() -> None:
    from handcalc.cli.commands import app

    try:
        app(prog_name="handcalc")
    except SystemExit as leaving:
        # Typer and Rich exit with 1 when a pipe is broken, which would read as a failed check.
        if isinstance(leaving.__context__, BrokenPipeError):
            raise leaving.__context__ from None
        if not leaving.code:
            flush_output()
        raise


def __getattr__(name: str) -> Any:
    """`app` is loaded late, so that Ctrl-C during its imports is caught like any other."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from handcalc.cli.commands import app

    return app
