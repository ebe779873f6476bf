"""What a result gains when its frame has symbols."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from handcalc.derivation.steps import Step
from handcalc.frame.model import Frame
from handcalc.report.result import Result

Progress = Callable[[str], object]


@dataclass(frozen=True)
class Search:
    question: str
    all_regions: bool = False
    time_limit: float = 120
    progress: Progress | None = None

    @staticmethod
    def asked(
        frame: Frame, question: str, all_regions: bool, time_limit: float, progress: Progress | None
    ) -> Search:
        return Search(question, all_regions, time_limit, progress)


class WithFormulas(Result):
    def _formulas_dict(self) -> dict[str, Any]:
        return {}

    def _formulas_answer(self) -> list[Step]:
        return []

    def _formulas_working(self) -> list[Step]:
        return []
