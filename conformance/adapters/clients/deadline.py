"""One budget of time for all the steps of an exchange."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Sockets, locks and poll() overflow on waits that a very large --timeout would ask for.
_LONGEST_WAIT = 7 * 24 * 3600.0


_PATIENCE = ContextVar("patience", default=1)


@contextmanager
def stretched(times: int) -> Iterator[None]:
    """Give the exchanges inside, which are of a large case, this many times the usual timeout."""
    token = _PATIENCE.set(times)
    try:
        yield
    finally:
        _PATIENCE.reset(token)


def allowed(seconds: float) -> float:
    return seconds * _PATIENCE.get()


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + allowed(seconds)

    def left(self) -> float:
        """The seconds that remain. Raises `TimeoutError` when there are none."""
        seconds = self._end - time.monotonic()
        if seconds <= 0:
            raise TimeoutError
        return min(seconds, _LONGEST_WAIT)
