"""Arguments in, results out."""

import gc

from handcalc.cli.commands import app


def main() -> None:
    # Imports make many objects and no garbage, and looking for some takes a fifth of a short run.
    gc.set_threshold(200_000)
    try:
        app(prog_name="handcalc")
    finally:
        gc.freeze()
