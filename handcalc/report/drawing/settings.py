"""Matplotlib's settings as our figures need them, without changing the user's."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib

# Matplotlib's parser of mathematics and its caches take one figure at a time.
_DRAWING = threading.RLock()


@contextmanager
def drawing_with(style: Mapping[str, Any]) -> Iterator[None]:
    """Hold the lock on drawing, with Matplotlib's default settings and then `style`.

    Matplotlib has one table of settings for the whole process, and its own `rc_context` writes to
    it. Here the table keeps its contents, and only this thread's look-ups are answered from ours.
    """
    checked: Any = matplotlib.RcParams(style)
    ours: dict[str, Any] = dict(dict.items(matplotlib.rcParamsDefault)) | dict(dict.items(checked))
    del ours["backend"]
    thread = threading.get_ident()

    class RcParams(matplotlib.RcParams):
        def __getitem__(self, key: Any) -> Any:
            if threading.get_ident() == thread and key in ours:
                return ours[key]
            return super().__getitem__(key)

    with _DRAWING:
        usual = type(matplotlib.rcParams)
        try:
            matplotlib.rcParams.__class__ = RcParams
            yield
        finally:
            matplotlib.rcParams.__class__ = usual
