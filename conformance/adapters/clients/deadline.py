"""One budget of time for all the steps of an exchange."""

import time

# Sockets, locks and poll() overflow on waits that a very large --timeout would ask for.
_LONGEST_WAIT = 7 * 24 * 3600.0


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    def left(self) -> float:
        """The seconds that remain. Raises `TimeoutError` when there are none."""
        seconds = self._end - time.monotonic()
        if seconds <= 0:
            raise TimeoutError
        return min(seconds, _LONGEST_WAIT)
