"""A whole run under pytest, from the handshake to the result. It gives a result however the run ends."""

import io
import os
import pickle
import shlex
import sys
import tempfile
import time
from contextlib import redirect_stdout
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from unittest.mock import patch

import msgspec
import pytest

from conformance.adapters.clients.address import shares_state
from conformance.adapters.clients.target import Target
from conformance.errors import TargetError, UsageError
from conformance.language.phrases import Phrase, say
from conformance.results.records import Result, Tally
from conformance.runner.connect import describe, greet, opened
from conformance.runner.gateway_run import gateway_notes
from conformance.runner.overlapping import OverlappingRunner, Progress, overlaps
from conformance.runner.plan import make_plan
from conformance.runner.pytest_plugin import LOCAL, TALLY, Local, RunSetup
from conformance.runner.settings import Settings
from conformance.runner.totals import Totals

_OPTIONS = "--noconftest --disable-plugin-autoload --assert=plain --capture=no --import-mode=importlib -qq --tb=short"
_PLUGINS = (
    "conformance.runner.pytest_plugin no:cacheprovider no:faulthandler no:logging no:warnings no:unraisableexception"
)
_INTERRUPTED = say("the run was interrupted")


class _Collector:
    """The plugin of the process that started the run."""

    def __init__(self, setup: RunSetup, totals: Totals, target: Target, progress: Progress) -> None:
        self._setup, self._totals, self._target, self._progress = setup, totals, target, progress
        self._done = 0

    def take(self, tally: Tally) -> None:
        self._totals.add(tally)
        self._done += 1
        total = len(self._totals.plan.jobs)
        self._progress(min(self._done, total), total, self._totals.cases, len(self._totals.failures))

    def pytest_configure(self, config: pytest.Config) -> None:
        config.stash[LOCAL] = Local(self._setup, self._totals.plan, self._target, self.take)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["setup"] = pickle.dumps(self._setup)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        for name, value in report.user_properties:
            if name == TALLY and isinstance(value, bytes):
                self.take(msgspec.json.decode(value, type=Tally))
        report.user_properties.clear()
        if report.failed and not self._totals.stopped:
            why = report.longreprtext.strip().splitlines()[-1]
            self._totals.stopped = say("the suite itself failed in {job}: {error}", job=report.head_line, error=why)

    def pytest_keyboard_interrupt(self) -> None:
        self._totals.stopped = _INTERRUPTED
        (self._setup.scratch / "running").unlink(missing_ok=True)


def execute(settings: Settings, workers: int, progress: Progress) -> Result:
    started, began = datetime.now(UTC), time.monotonic()
    notes: list[Phrase] = []
    if workers > 1 and (shares_state(settings.link.address) or settings.world):
        workers = 1
        notes.append(say("One worker was used, because several would share the state of this one target."))
    hello, totals = None, None
    try:
        with opened(settings) as target:
            try:
                hello = greet(target, settings)
            except TargetError as error:
                totals = Totals(make_plan(settings, None))
                totals.stopped = say("the handshake with the target failed: {error}", error=error)
                if output := target.error_output().strip():
                    notes.append(say("The target's error output: {text}", text=output[-2000:]))
            else:
                totals = Totals(make_plan(settings, hello))
                if overlaps(target, hello):
                    workers = 1
                    _overlap(OverlappingRunner(settings, target, hello, totals, progress), totals, target, notes)
                else:
                    with tempfile.TemporaryDirectory(prefix="sep-conformance-", ignore_cleanup_errors=True) as scratch:
                        _test(RunSetup(settings, hello, workers, Path(scratch)), totals, target, progress)
    except KeyboardInterrupt:
        totals = totals or Totals(make_plan(settings, hello))
        totals.stopped = _INTERRUPTED
    result = totals.result(settings, describe(settings, hello), started, time.monotonic() - began, workers)
    result.notes += notes
    return result


def _overlap(runner: OverlappingRunner, totals: Totals, target: Target, notes: list[Phrase]) -> None:
    """pytest would schedule whole probes, and here it is their cases that overlap."""
    try:
        runner.run(totals.plan.jobs)
    except UsageError:
        raise
    except Exception as error:
        totals.stopped = say("the suite itself failed in {job}: {error}", job="a case", error=repr(error))
    finally:
        notes += gateway_notes(target)
        if totals.stopped and (output := target.error_output().strip()):
            notes.append(say("The target's error output: {text}", text=output[-2000:]))


def _test(setup: RunSetup, totals: Totals, target: Target, progress: Progress) -> None:
    """The user's own pytest settings and plugins are kept out, so that they cannot change a verdict."""
    if not totals.plan.jobs:
        return
    (setup.scratch / "running").touch()
    (ini := setup.scratch / "pytest.ini").write_text("[pytest]\n", encoding="ascii")
    # By name, because pytest reads a bracket in a path as the start of a test's parameters.
    arguments = [*_OPTIONS.split(), "-c", str(ini), "--pyargs", "conformance.runner.job_tests"]
    arguments += [part for name in _PLUGINS.split() for part in ("-p", name)]
    if setup.workers > 1:
        target.connection.restart()
        # With -P, a file in the current directory cannot shadow a module that a worker needs.
        workers = f"--tx={setup.workers}*popen//python={shlex.quote(sys.executable)} -P"
        arguments += ["-p", "xdist.plugin", workers, "--dist=worksteal", "--max-worker-restart=0"]
        arguments.append(f"--basetemp={setup.scratch / 'workers'}")
    with patch.dict(os.environ, PYTEST_ADDOPTS="", PYTEST_PLUGINS=""), redirect_stdout(io.StringIO()) as said:
        status = pytest.main(arguments, plugins=[_Collector(setup, totals, target, progress)])
    if status != pytest.ExitCode.OK and not totals.stopped:
        totals.stopped = say("the suite itself failed in {job}: {error}", job="pytest", error=said.getvalue()[-500:])
