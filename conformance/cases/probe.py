"""The units of work of a run: fixed witnesses, random searches and state machines."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from conformance.cases.case import Case
    from conformance.cases.machine import Machine
    from conformance.spec.profile import Profile

Scenario = Callable[["Case"], object]


@dataclass(frozen=True, kw_only=True)
class Probe:
    """`focus` is the rule that its cases are about, and `also` has globs of the other rules that they can reach.

    `messages` are those that a target must declare for the probe to run.
    """

    id: str
    focus: str
    messages: tuple[str, ...]
    also: tuple[str, ...] = ()
    role: str = "hub"


@dataclass(frozen=True, kw_only=True)
class Witnesses(Probe):
    """Named cases that run every time, the same for every seed."""

    cases: Callable[[], Iterable[tuple[str, Scenario]]]


@dataclass(frozen=True, kw_only=True)
class Search(Probe):
    """A property. It gets `share` of the examples that a run asks for."""

    strategy: Callable[["Profile"], "SearchStrategy[Any]"]
    play: Callable[["Case", Any], object]
    share: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Walk(Probe):
    """Runs of a state machine, each of which is one case."""

    machine: type["Machine"]
    share: float = 0.15
    steps: int = 30


class WitnessSet:
    """The witnesses of one module, registered by a decorator."""

    def __init__(self, *messages: str, role: str = "hub") -> None:
        self.probes: list[Probe] = []
        self._messages = messages
        self._role = role

    def witness(self, rule: str, *rows: Any, also: tuple[str, ...] = ()) -> Callable[[Callable[..., object]], Any]:
        """With `rows`, the function is one case for each, and gets it after the case."""

        def register(function: Callable[..., object]) -> Callable[..., object]:
            title = function.__name__.strip("_").replace("_", " ")
            cases: list[tuple[str, Scenario]] = [
                (f"{title}: {_label(function, row)}", partial(_play, function, row)) for row in rows
            ] or [(title, function)]
            name = f"{rule}/{function.__name__}"
            probe = Witnesses(
                id=name, focus=rule, messages=self._messages, also=also, role=self._role, cases=lambda: cases
            )
            self.probes.append(probe)
            return function

        return register


def _play(function: Callable[..., object], row: Any, case: "Case") -> object:
    return function(case, *row) if isinstance(row, tuple) else function(case, row)


def _label(function: Callable[..., object], row: Any) -> str:
    """Words stand alone. A number or a flag needs the name of its parameter."""
    names = list(inspect.signature(function).parameters)[1:]
    values = [getattr(each, "name", each) for each in (row if isinstance(row, tuple) else (row,))]
    named = zip(chain(names, repeat("")), values, strict=False)
    words = (f"{name.replace('_', ' ')} {value}" if isinstance(value, int) else str(value) for name, value in named)
    return ", ".join(filter(None, words)) or "nothing"
