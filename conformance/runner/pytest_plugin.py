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

from conformance.adapters.clients.target import Target
from conformance.adapters.processes.child import kill_children
from conformance.errors import TargetError
from conformance.language.phrases import say
from conformance.protocol.replies import Hello
from conformance.results.records import Tally
from conformance.runner.connect import opened
from conformance.runner.jobs import Runner
from conformance.runner.plan import Job, Plan, make_plan
from conformance.runner.settings import Settings

TALLY = "sep-conformance tally"
_SLICES = 16
_EXAMPLES_PER_TURN = 200


@dataclass(frozen=True)
class RunSetup:
    """What a worker is told. It leaves when `scratch` does, so that no target outlives an interrupted run."""

    settings: Settings
    hello: Hello
    workers: int
    scratch: Path


@dataclass(frozen=True)
class Local:
    """Set when the tests run in the process that started them, with the target that is already open there."""

    setup: RunSetup
    plan: Plan
    target: Target
    take: Callable[[Tally], None]


LOCAL = pytest.StashKey[Local]()
_ASSIGNMENT = pytest.StashKey[tuple[RunSetup, Plan]]()


class Worker:
    def __init__(self, setup: RunSetup, plan: Plan, runner: Runner, take: Callable[[Tally], None]) -> None:
        self._setup, self._runner, self._take = setup, runner, take
        self._searches = list({job.probe.id: job for job in plan.jobs if job.examples}.values())
        self._slice = max((setup.settings.until or 0) - time.time(), 0) / (_SLICES - 1)

    def run(self, job: Job) -> None:
        tally = Tally(job.probe.id)
        try:
            self._runner.run(job, tally)
        finally:
            self._take(tally)

    def search_on(self, turn: int) -> None:
        left = (self._setup.settings.until or 0) - time.time()
        end = time.monotonic() + min(left, self._slice)
        for number in itertools.count():
            if time.monotonic() >= end or self._runner.stopped or not self._searches:
                return
            job = self._searches[(turn + number) % len(self._searches)]
            examples = max(1, job.examples * _EXAMPLES_PER_TURN // min(self._setup.settings.examples, 500))
            self.run(Job(f"{job.probe.id}/more/{turn}/{number}", job.probe, examples, end))


def _assignment(config: pytest.Config) -> tuple[RunSetup, Plan]:
    if _ASSIGNMENT not in config.stash:
        if local := config.stash.get(LOCAL, None):
            config.stash[_ASSIGNMENT] = local.setup, local.plan
        else:
            setup = pickle.loads(vars(config)["workerinput"]["setup"])
            config.stash[_ASSIGNMENT] = setup, make_plan(setup.settings, setup.hello)
            threading.Thread(target=_leave_with, args=(setup.scratch,), daemon=True).start()
        set_hypothesis_home_dir(config.stash[_ASSIGNMENT][0].scratch / "hypothesis")
    return config.stash[_ASSIGNMENT]


def _leave_with(scratch: Path) -> None:
    while (scratch / "running").exists():
        time.sleep(0.1)
    kill_children()
    os._exit(0)


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    setup, plan = _assignment(metafunc.config)
    if "job" in metafunc.fixturenames:
        metafunc.parametrize("job", plan.jobs, ids=[job.id for job in plan.jobs])
    if "turn" in metafunc.fixturenames:
        metafunc.parametrize("turn", range(2 * _SLICES * setup.workers if setup.settings.until else 0))


@pytest.fixture(scope="session")
def worker_and_tallies(request: pytest.FixtureRequest) -> Iterator[tuple[Worker, list[Tally]]]:
    """One target and one runner for all the jobs of this process, and the tallies that have yet to be reported."""
    setup, plan = _assignment(request.config)
    local = request.config.stash.get(LOCAL, None)
    settings, unsent = setup.settings, list[Tally]()
    with ExitStack() as stack:
        rate = settings.rate and settings.rate / setup.workers
        target = local.target if local else stack.enter_context(opened(replace(settings, rate=rate)))
        runner = Runner(settings, target, setup.hello, frozenset(plan.rules))
        try:
            if not local:
                target.hello()
        except TargetError as error:
            runner.stopped = say("a worker could not start the target: {error}", error=error)
        yield Worker(setup, plan, runner, local.take if local else unsent.append), unsent


@pytest.fixture
def worker(request: pytest.FixtureRequest, worker_and_tallies: tuple[Worker, list[Tally]]) -> Iterator[Worker]:
    yield worker_and_tallies[0]
    request.node.user_properties += [(TALLY, msgspec.json.encode(tally)) for tally in worker_and_tallies[1]]
    worker_and_tallies[1].clear()
