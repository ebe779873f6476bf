"""The lightest design in real sections, as the 0-1 program that Yim and Hwang recommend."""

from fractions import Fraction

from handcalc.analysis.verdict.method import Scope
from handcalc.closed_form.results import Progress
from handcalc.frame.model import Frame
from handcalc.sizing.discrete.method import choose
from handcalc.sizing.discrete.result import ChosenSections


def choose_sections(
    frame: Frame,
    scope: Scope,
    from_axial: bool,
    slenderness_limit: Fraction | None,
    *,
    iterative: bool = False,
    time_limit: float = 120,
    progress: Progress | None = None,
) -> ChosenSections:
    """The lightest sections from the groups' lists that pass every check within the scope."""
    found = choose(
        frame,
        scope,
        from_axial,
        slenderness_limit,
        iterative=iterative,
        time_limit=time_limit,
        progress=progress,
    )
    return ChosenSections.of(found)
