"""The options with which a design is asked for."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from handcalc.deadline import Deadline


@dataclass(frozen=True)
class Request:
    """Each method reads the options that its row in `handcalc.methods` lists."""

    all_regions: bool = False
    shakedown: bool = False
    shape_factor: Any = 1
    scheme: str | None = None
    axial: bool = False
    patterns: bool = False
    simple: bool = False
    slenderness: Fraction | None = None
    live: str | None = None
    deadline: Deadline = field(default_factory=Deadline)

    @property
    def options(self) -> set[str]:
        """The names of those that were given. Every method takes `simple` and a time limit."""
        plain = vars(Request())
        given = {name for name, value in vars(self).items() if value != plain[name]}
        return given - {"simple", "deadline"}
