"""The base of the suite's state machines."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import wraps
from typing import Any, ClassVar, Protocol, TypeVar

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from conformance.suite.stage import Stage

T = TypeVar("T")

# Moves draw numbers and take them modulo what exists, so that what is drawn never depends on the target.
picks = st.integers(0, 11)


class Director(Protocol):
    """How a machine tells the runner where its one case begins and ends."""

    def open(self) -> Stage: ...

    def guard(self, stage: Stage) -> AbstractContextManager[None]: ...

    def close(self, stage: Stage) -> None: ...


class Machine(RuleBasedStateMachine):
    director: ClassVar[Director]

    def __init__(self) -> None:
        super().__init__()
        self.stage = self.director.open()

    def teardown(self) -> None:
        self.director.close(self.stage)


def move(**strategies: Any) -> Callable[[Callable[..., None]], Any]:
    """A Hypothesis rule that is skipped where the target cannot do it, and once the target has diverged."""

    def register(method: Callable[..., None]) -> Any:
        @wraps(method)
        def guarded(self: Machine, **drawn: Any) -> None:
            if not self.stage.card.diverged:
                with self.director.guard(self.stage):
                    method(self, **drawn)

        decorate: Any = rule(**strategies)
        return decorate(guarded)

    return register


def pick(items: Sequence[T], number: int) -> T | None:
    """Counted from the end, so that small numbers name what is recent."""
    return items[-1 - number % len(items)] if items else None
