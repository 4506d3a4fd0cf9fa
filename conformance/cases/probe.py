"""The units of work of a run: fixed witnesses, random searches and state machines."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, repeat
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from conformance.cases.case import Case
    from conformance.cases.machine import Machine
    from conformance.spec.profile import Profile

Scenario = Callable[["Case"], object]


Cases = Callable[[], Iterable[tuple[str, Scenario]]]


@dataclass(frozen=True, kw_only=True)
class Probe:
    """`focus` is the rule that its cases are about, and `also` has globs of the other rules that they can reach.

    `messages` are those that a target must declare for the probe to run. It stands in for another, and is left out,
    if the target declares all of `unless`.
    """

    id: str
    focus: str
    messages: tuple[str, ...]
    also: tuple[str, ...] = ()
    role: str = "hub"
    unless: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Witnesses(Probe):
    """Named cases that run every time, the same for every seed. A failure of `sized` ones shrinks with `Case.size`."""

    cases: Cases
    sized: bool = False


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

    def __init__(self, *messages: str, role: str = "hub", sized: bool = False) -> None:
        self.probes: list[Probe] = []
        self._messages = messages
        self._role = role
        self._sized = sized

    def witness(self, rule: str, *rows: Any, also: tuple[str, ...] = ()) -> Callable[[Callable[..., object]], Any]:
        """With `rows`, the function is one case for each, and gets it after the case."""

        def register(function: Callable[..., object]) -> Callable[..., object]:
            title = function.__name__.strip("_").replace("_", " ")
            cases: list[tuple[str, Scenario]] = [
                (f"{title}: {_label(function, row)}", partial(_play, function, row)) for row in rows
            ] or [(title, function)]
            name = f"{rule}/{function.__name__}"
            probe = Witnesses(
                id=name,
                focus=rule,
                messages=self._messages,
                also=also,
                role=self._role,
                cases=lambda: cases,
                sized=self._sized,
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


def about_a_pacs009(probe: Probe) -> Probe:
    """The same witnesses, where a payment that does not name its message is a pacs.009."""
    assert isinstance(probe, Witnesses)
    cases = probe.cases

    def play(scenario: Scenario, case: "Case") -> object:
        case.usual_payment = "pacs.009"
        return scenario(case)

    def renamed() -> Iterable[tuple[str, Scenario]]:
        return ((f"{name} (pacs.009)", partial(play, scenario)) for name, scenario in cases())

    return replace(probe, id=f"{probe.id}/pacs.009", cases=renamed)


def probes_in(*modules: ModuleType) -> list[Probe]:
    """Those of every `WitnessSet` that the modules hold, in the order of writing."""
    sets = (each for module in modules for each in vars(module).values() if isinstance(each, WitnessSet))
    return [probe for each in sets for probe in each.probes]
