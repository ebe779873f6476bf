"""What stops a symbolic calculation: its size, or the clock."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

MOST_TERMS = 600  # of one formula
GRACE = 0.5  # seconds past the limit before a single long step is broken off
PAUSE = 2.0  # seconds between lines of progress

Progress = Callable[[str], object]


class NoClosedForm(Exception):
    """The formulas at a point cannot be had. The message finishes "No closed form is given: "."""


class Unlucky(NoClosedForm):
    """They could not be had at this point, but might be at one close by."""


class OutOfTime(BaseException):
    """Like a keyboard interrupt, it may come anywhere and no library should catch it."""


class Clock:
    def __init__(self, time_limit: float, progress: Progress | None = None) -> None:
        self._end, self._said, self._progress = monotonic() + time_limit, monotonic(), progress
        self.doing = "deriving the closed form"

    @property
    def left(self) -> float:
        return self._end - monotonic()

    def check(self, terms: int = 0) -> None:
        if terms > MOST_TERMS:
            raise NoClosedForm(f"its formulas run to over {MOST_TERMS} terms")
        if (now := monotonic()) > self._end:
            raise OutOfTime
        if self._progress and now > self._said + PAUSE:
            self._said = now
            self._progress(f"{self.doing}; {self._end - now:.0f} s left")

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Raise `OutOfTime` even from within SymPy, where one division can take hours."""
        worker, lock, done = (
            ctypes.c_ulong(threading.get_ident()),
            threading.Lock(),
            threading.Event(),
        )
        interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc

        def watch() -> None:
            while not done.wait(min(max(self.left, 0), 3600) + GRACE):
                with lock:
                    if self.left < 0 and not done.is_set():
                        interrupt(worker, ctypes.py_object(OutOfTime))
                        return

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            with lock:
                done.set()
