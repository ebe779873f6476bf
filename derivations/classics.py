"""Rebuild the index of classic results: python derivations/classics.py"""

from pathlib import Path

import sympy as sp

import handcalc as hc
from handcalc.exhibits.given import LAMBDA, Mp_symbol
from handcalc.report.maths.printer import MathsPrinter

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "classic-results.md"
PROBLEMS = "tests/textbook/problems"
LONGEST = 90  # characters of conditions that fit a cell
HEAD = f"""# Classic results

handcalc derived each formula here from the frame file that its row links to. For the working and
its drawings, run that file. `--all-regions` adds the formulas that hold under other conditions.

```sh
handcalc collapse {PROBLEMS}/gable-pinned-udl.toml -o gable.pdf
```
"""


def maths(formula):
    return f"$`{MathsPrinter(4)(formula).latex.strip()}`$"


def equations(formulas):
    return "<br>".join(maths(sp.Eq(*pair, evaluate=False)) for pair in formulas.items())


def row(path, command):
    frame = hc.read(path)
    region = command(frame).regions[0]
    short = region.short
    answer = {Mp_symbol(g): Mp for g, Mp in short.Mp.items()} or {LAMBDA: short.load_factor}
    conditions = "<br>".join(map(maths, short.conditions)) or "always"
    if len(str(short.conditions)) > LONGEST:
        conditions = f"{len(short.conditions)} conditions, in its report"
    cells = [
        f"[{frame.title}](../{PROBLEMS}/{path.name})",
        region.mechanism.name,
        equations(answer),
        equations({sp.Symbol(name): formula for name, formula in short.where.items()}),
        conditions,
    ]
    return f"| {' | '.join(cells)} |"


def page():
    paths = sorted((ROOT / PROBLEMS).glob("*.toml"))
    designs = [path for path in paths if path.name.startswith("design-")]
    header = "| Problem | Mechanism | Answer | With | Holds when |\n|---|---|---|---|---|"
    return "\n".join(
        [
            HEAD,
            f"## Collapse\n\n{header}",
            *(row(path, hc.collapse) for path in paths if path not in designs),
            f"\n## Least weight\n\n{header}",
            *(row(path, hc.design) for path in designs),
            "",
        ]
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
