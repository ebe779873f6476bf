"""Arguments in, results out."""

from handcalc.cli.commands import app


def main() -> None:
    app(prog_name="handcalc")
