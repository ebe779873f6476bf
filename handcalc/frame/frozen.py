"""Containers that cannot be changed, so that frames and results cannot be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")


def refuse_change(*args: Any, **kwargs: Any) -> NoReturn:
    """Stands for every method that would change a frozen container."""
    raise TypeError("frames and results cannot be changed")


class Frozen(dict[K, V]):
    """A dictionary that cannot be changed."""

    __setitem__ = __delitem__ = __ior__ = refuse_change
    clear = pop = popitem = setdefault = update = refuse_change

    def __reduce__(self) -> tuple[Any, ...]:
        return Frozen, (dict(self),)

    @cached_property
    def by_case(self) -> Mapping[str, list[str]]:
        """The keys, grouped by their spelling in lower case."""
        names = defaultdict(list)
        for name in map(str, self):
            names[name.casefold()].append(name)
        return dict(names)
