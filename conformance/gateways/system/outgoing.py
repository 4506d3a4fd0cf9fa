"""What a served system sends, held back as a slow one would."""

import heapq
import itertools
import threading
import time
from dataclasses import dataclass
from random import Random

from conformance.protocol.replies import Sent


@dataclass(frozen=True)
class Delays:
    """Each message waits `delay` seconds and up to `jitter` more, which reorders them. With `doubled` it goes twice."""

    delay: float = 0.0
    jitter: float = 0.0
    doubled: bool = False


class Outgoing:
    def __init__(self, delays: Delays) -> None:
        self._delays, self._rng = delays, Random()
        self._held: list[tuple[float, int, Sent]] = []
        self._numbers, self._lock = itertools.count(), threading.Lock()

    def seconds(self) -> float:
        return self._delays.delay + self._rng.random() * self._delays.jitter

    def copies(self, sent: Sent) -> list[Sent]:
        return [sent] * (1 + self._delays.doubled)

    def add(self, sent: Sent) -> None:
        with self._lock:
            for each in self.copies(sent):
                heapq.heappush(self._held, (time.monotonic() + self.seconds(), next(self._numbers), each))

    def put_back(self, sent: Sent) -> None:
        with self._lock:
            heapq.heappush(self._held, (0.0, next(self._numbers), sent))

    def next(self) -> Sent | None:
        """One whose time has come."""
        with self._lock:
            return heapq.heappop(self._held)[2] if self._held and self._held[0][0] <= time.monotonic() else None
