"""The base of the suite's state machines."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import wraps
from typing import Any, ClassVar, Protocol, TypeVar

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from conformance.cases.case import Case

T = TypeVar("T")

# Moves draw numbers and take them modulo what exists, so that what is drawn never depends on the target.
picks = st.integers(0, 11)


class CaseRunner(Protocol):
    """How a machine tells the runner where its one case begins and ends."""

    def open(self) -> Case: ...

    def guard(self, case: Case) -> AbstractContextManager[None]: ...

    def close(self, case: Case) -> None: ...


class Machine(RuleBasedStateMachine):
    """One that has `noted` makes no moves, and only lists them, to be made later."""

    runner: ClassVar[CaseRunner]
    noted: list[tuple[Callable[..., None], dict[str, Any]]] | None = None

    def __init__(self) -> None:
        super().__init__()
        self.case = self.runner.open()

    def teardown(self) -> None:
        self.runner.close(self.case)


def move(**strategies: Any) -> Callable[[Callable[..., None]], Any]:
    """A Hypothesis rule that is skipped where the target cannot do it, and once the target has diverged."""

    def register(method: Callable[..., None]) -> Any:
        @wraps(method)
        def guarded(self: Machine, **drawn: Any) -> None:
            if self.noted is not None:
                self.noted.append((method, drawn))
            elif not self.case.card.diverged:
                with self.runner.guard(self.case):
                    method(self, **drawn)

        decorate: Any = rule(**strategies)
        return decorate(guarded)

    return register


def pick(items: Sequence[T], number: int) -> T | None:
    """Counted from the end, so that small numbers name what is recent."""
    return items[-1 - number % len(items)] if items else None
