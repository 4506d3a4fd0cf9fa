"""Many cases under way at once, of which one works at a time while the others wait for the target."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
_GLANCE_SECONDS = 0.25


class _Ended(BaseException):
    """Unwinds a thread whose run is over."""


class Turns:
    """Only the thread whose turn it is touches the suite's state, which therefore needs no other lock.

    The first turn is that of the thread that makes this.
    """

    def __init__(self, width: int) -> None:
        self.width = width
        self._lock = threading.RLock()
        self._lock.acquire()
        self._has_ended = False

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Give up the turn for the time of a wait."""
        self._lock.release()
        try:
            yield
        finally:
            self._take()

    def start(self, work: Callable[[], object]) -> threading.Thread:
        def in_turn() -> None:
            with suppress(_Ended):
                self._take()
                try:
                    work()
                finally:
                    self._give_up()

        thread = threading.Thread(target=in_turn, name="case", daemon=True)
        thread.start()
        return thread

    def each(self, act: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
        """As a loop would, but overlapping. After an error nothing more is begun, and the first error is raised."""
        waiting, outcomes, errors = list(enumerate(items))[::-1], dict[int, Outcome](), list[Exception]()

        def work() -> None:
            try:
                while waiting and not errors:
                    place, item = waiting.pop()
                    outcomes[place] = act(item)
            except Exception as error:
                errors.append(error)

        threads = [self.start(work) for _ in range(min(self.width, len(waiting)))]
        with self.aside():
            for thread in threads:
                while thread.is_alive():
                    thread.join(_GLANCE_SECONDS)
        if errors:
            raise errors[0]
        return [outcomes[place] for place in sorted(outcomes)]

    def end(self) -> None:
        """Every other thread ends instead of getting another turn."""
        self._has_ended = True
        self._give_up()

    def _give_up(self) -> None:
        """Ctrl-C may have come between a wait and the next turn."""
        with suppress(RuntimeError):
            self._lock.release()

    def _take(self) -> None:
        self._lock.acquire()
        if self._has_ended:
            self._lock.release()
            raise _Ended
