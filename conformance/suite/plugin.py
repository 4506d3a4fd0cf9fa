"""The pytest plugin that gives the suite its jobs and its target, in this process or in an xdist worker."""

import itertools
import os
import pickle
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec
import pytest
from hypothesis.configuration import set_hypothesis_home_dir

from conformance.adapters.child import kill_children
from conformance.adapters.target import Target
from conformance.results.records import Tally
from conformance.spec.errors import TargetError
from conformance.spec.language import say
from conformance.spec.replies import Hello
from conformance.suite.opening import opened
from conformance.suite.plan import Job, Plan, make_plan
from conformance.suite.runner import Runner
from conformance.suite.settings import Settings

TALLY = "sep-conformance tally"
_SLICES = 16
_EXAMPLES_PER_TURN = 200


@dataclass(frozen=True)
class Brief:
    """What a worker is told. It leaves when `scratch` does, so that no target outlives an interrupted run."""

    settings: Settings
    hello: Hello
    workers: int
    scratch: Path


@dataclass(frozen=True)
class Local:
    """Set when the tests run in the process that started them, with the target that is already open there."""

    brief: Brief
    plan: Plan
    target: Target
    take: Callable[[Tally], None]


LOCAL = pytest.StashKey[Local]()
_ASSIGNMENT = pytest.StashKey[tuple[Brief, Plan]]()


class Worker:
    def __init__(self, brief: Brief, plan: Plan, runner: Runner, take: Callable[[Tally], None]) -> None:
        self._brief, self._runner, self._take = brief, runner, take
        self._searches = list({job.probe.id: job for job in plan.jobs if job.examples}.values())
        self._slice = max((brief.settings.until or 0) - time.time(), 0) / (_SLICES - 1)

    def run(self, job: Job) -> None:
        tally = Tally(job.probe.id)
        try:
            self._runner.run(job, tally)
        finally:
            self._take(tally)

    def search_on(self, turn: int) -> None:
        left = (self._brief.settings.until or 0) - time.time()
        end = time.monotonic() + min(left, self._slice)
        for number in itertools.count():
            if time.monotonic() >= end or self._runner.stopped or not self._searches:
                return
            job = self._searches[(turn + number) % len(self._searches)]
            examples = max(1, job.examples * _EXAMPLES_PER_TURN // min(self._brief.settings.examples, 500))
            self.run(Job(f"{job.probe.id}/more/{turn}/{number}", job.probe, examples, end))


def _assignment(config: pytest.Config) -> tuple[Brief, Plan]:
    if _ASSIGNMENT not in config.stash:
        if local := config.stash.get(LOCAL, None):
            config.stash[_ASSIGNMENT] = local.brief, local.plan
        else:
            brief = pickle.loads(vars(config)["workerinput"]["brief"])
            config.stash[_ASSIGNMENT] = brief, make_plan(brief.settings, brief.hello)
            threading.Thread(target=_leave_with, args=(brief.scratch,), daemon=True).start()
        set_hypothesis_home_dir(config.stash[_ASSIGNMENT][0].scratch / "hypothesis")
    return config.stash[_ASSIGNMENT]


def _leave_with(scratch: Path) -> None:
    while (scratch / "running").exists():
        time.sleep(0.1)
    kill_children()
    os._exit(0)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    brief, plan = _assignment(metafunc.config)
    if "job" in metafunc.fixturenames:
        metafunc.parametrize("job", plan.jobs, ids=[job.id for job in plan.jobs])
    if "turn" in metafunc.fixturenames:
        metafunc.parametrize("turn", range(2 * _SLICES * brief.workers if brief.settings.until else 0))


@pytest.fixture(scope="session")
def crew(request: pytest.FixtureRequest) -> Iterator[tuple[Worker, list[Tally]]]:
    """One target and one runner for all the jobs of this process, and the tallies that have yet to be reported."""
    brief, plan = _assignment(request.config)
    local = request.config.stash.get(LOCAL, None)
    settings, unsent = brief.settings, list[Tally]()
    with ExitStack() as stack:
        rate = settings.rate and settings.rate / brief.workers
        target = local.target if local else stack.enter_context(opened(replace(settings, rate=rate)))
        runner = Runner(settings, target, brief.hello, frozenset(plan.rules))
        try:
            if not local:
                target.hello()
        except TargetError as error:
            runner.stopped = say("a worker could not start the target: {error}", error=error)
        yield Worker(brief, plan, runner, local.take if local else unsent.append), unsent


@pytest.fixture
def worker(request: pytest.FixtureRequest, crew: tuple[Worker, list[Tally]]) -> Iterator[Worker]:
    yield crew[0]
    request.node.user_properties += [(TALLY, msgspec.json.encode(tally)) for tally in crew[1]]
    crew[1].clear()
