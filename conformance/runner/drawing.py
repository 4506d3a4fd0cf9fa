"""The cases of a job, drawn before any is played. What is drawn never depends on the target."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import Any, cast

from hypothesis.stateful import RuleBasedStateMachine

from conformance.cases.case import Case
from conformance.cases.machine import Machine
from conformance.cases.parties import UnreachableError
from conformance.cases.probe import Scenario, Search, Walk, Witnesses
from conformance.runner.plan import Job
from conformance.runner.search import explore
from conformance.runner.settings import Settings

Moves = list[tuple[Callable[..., None], dict[str, Any]]]


class _OneCase:
    """A runner that has one case to give, or none for a search that only draws."""

    def __init__(self, case: Case | None = None) -> None:
        self._case = case

    def open(self) -> Case:
        return cast("Case", self._case)

    def guard(self, case: Case) -> AbstractContextManager[None]:
        return nullcontext()

    def close(self, case: Case) -> None:
        """Its owner does that."""


def cases_of(job: Job, settings: Settings) -> Iterator[tuple[str, Scenario]]:
    probe, drawn = job.probe, list[Any]()
    if isinstance(probe, Witnesses):
        yield from probe.cases()
        return
    assert isinstance(probe, Search | Walk)

    def note_moves(machine: Machine) -> None:
        RuleBasedStateMachine.__init__(machine)
        machine.case, machine.noted = _OneCase().open(), []
        drawn.append(machine.noted)

    noting: Search | Walk
    if isinstance(probe, Search):
        noting, play = replace(probe, play=lambda case, value: drawn.append(value)), partial(_search, probe)
    else:
        noting = replace(probe, machine=type(probe.machine.__name__, (probe.machine,), {"__init__": note_moves}))
        play = partial(_walk, probe)
    explore(noting, settings.profile, _OneCase(), job.number(settings.seed), job.examples, shrink=False)
    yield from ((probe.id, partial(play, each)) for each in drawn)


def _search(probe: Search, drawn: Any, case: Case) -> None:
    probe.play(case, drawn)


def _walk(probe: Walk, moves: Moves, case: Case) -> None:
    machine = type(probe.machine.__name__, (probe.machine,), {"runner": _OneCase(case)})()
    for method, drawn in moves:
        with suppress(UnreachableError):
            method(machine, **drawn)
