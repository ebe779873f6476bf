"""What every result can do."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from handcalc.derivation.steps import Derivation


class Result(ABC):
    """An answer, and the derivation behind it, which is built when first asked for."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The JSON result."""

    @abstractmethod
    def _derive(self) -> Derivation: ...

    @cached_property
    def derivation(self) -> Derivation:
        return self._derive()
