"""Running probes against one target, and keeping the run alive when the target is not."""

import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from conformance.adapters.clients.target import Target
from conformance.cases.case import Case, DivergedError
from conformance.cases.parties import UnreachableError
from conformance.cases.probe import Probe, Search, Walk, Witnesses
from conformance.cases.session import Session
from conformance.errors import TargetDeclinedError, TargetError, TargetTimeoutError
from conformance.language.phrases import Phrase, say, verbatim
from conformance.protocol.replies import Hello
from conformance.results.records import Failure, Tally
from conformance.results.verdict import better
from conformance.runner import repeat
from conformance.runner.plan import Job
from conformance.runner.search import CounterexampleError, StopSearch, explore
from conformance.runner.settings import Settings
from conformance.spec.finding import Category, Finding
from generators.tree import NoSuchElementError

_MOST_TIMEOUTS = 3
_MOST_BREAKS_IN_A_ROW = 5
_MOST_BREAKS = 30
_SECONDS_PER_SHRINK = 5.0


class Runner:
    """`wanted` are the rules that the run reports. Findings for any other are not worked on."""

    def __init__(self, settings: Settings, target: Target, hello: Hello, wanted: frozenset[str]) -> None:
        self.settings = settings
        self.wanted = wanted
        self.stopped: Phrase | None = None
        self._target = target
        self._hello = hello
        self._session: Session | None = None
        self._reported: set[str] = set()
        self._shrinking_left = settings.shrink_seconds
        self._timeouts = self._breaks = self._breaks_in_a_row = 0

    def run(self, job: Job, tally: Tally | None = None) -> Tally:
        """Pass a `tally` to keep what was found should the run be interrupted."""
        tally = tally or Tally(job.probe.id)
        probe = job.probe
        if not self.stopped:
            pass_ = _Pass(self, probe, tally, job.until)
            try:
                if isinstance(probe, Witnesses):
                    pass_.play(probe)
                elif isinstance(probe, Search | Walk):
                    self._search(probe, job, pass_)
                self._confirm(pass_)
            except TargetError as error:
                self.recover(error)
            if not pass_.broke:
                self._breaks_in_a_row = 0
        tally.stopped = self.stopped
        return tally

    def session_for(self, role: str) -> Session:
        if self._session is None or self._session.role != role:
            self._session = Session(self._target, self._hello, self.settings.profile, role, self.settings.world)
        return self._session

    def recover(self, error: TargetError) -> None:
        """Nothing is sent again. The target is restarted, or the run gives up."""
        if self._session:
            self._session.spoil()
        if isinstance(error, TargetDeclinedError):
            return
        self._breaks += 1
        self._breaks_in_a_row += 1
        self._timeouts += isinstance(error, TargetTimeoutError)
        if (
            self._timeouts >= _MOST_TIMEOUTS
            or self._breaks >= _MOST_BREAKS
            or self._breaks_in_a_row >= _MOST_BREAKS_IN_A_ROW
        ):
            self.stopped = say(
                "the target broke or hung {count} times, last with: {error}", count=self._breaks, error=error
            )
            return
        try:
            self._target.connection.restart()
            self._target.hello()
        except TargetError as again:
            self.stopped = say("the target could not be restarted: {error}", error=again)

    def _search(self, probe: Search | Walk, job: Job, first: "_Pass") -> None:
        profile = self.settings.profile
        number = zlib.crc32(f"{self.settings.seed}/{job.id}".encode())
        explore(probe, profile, first, number, job.examples, shrink=False)
        for rule in [rule for rule in first.histories if rule not in self._reported][:3]:
            if self._shrinking_left > 0 and not first.broke:
                with self._budget() as deadline:
                    second = _Pass(self, probe, Tally(probe.id), deadline, hunted=rule)
                    explore(probe, profile, second, number, job.examples, shrink=True)
                smaller = second.tally.failures.get(rule)
                if smaller and better(first.tally.failures[rule], smaller) is smaller:
                    first.tally.failures[rule], first.histories[rule] = smaller, second.histories[rule]

    def _confirm(self, pass_: "_Pass") -> None:
        """A rule that already has its evidence needs no more."""
        failures = pass_.tally.failures
        for rule, history in pass_.histories.items():
            if rule in self._reported:
                del failures[rule]
            elif not self.stopped:
                self._reported.add(rule)
                with self._budget() as deadline:
                    failures[rule] = repeat.confirm(
                        self.session_for(pass_.probe.role), failures[rule], history, deadline
                    )

    @contextmanager
    def _budget(self) -> Iterator[float]:
        began = time.monotonic()
        try:
            yield began + min(self._shrinking_left, _SECONDS_PER_SHRINK)
        finally:
            self._shrinking_left -= time.monotonic() - began


class _Pass:
    """One pass over a probe's cases, until a deadline. It raises for a `hunted` rule, so that Hypothesis shrinks."""

    def __init__(self, runner: Runner, probe: Probe, tally: Tally, deadline: float | None, hunted: str = "") -> None:
        self._deadline = deadline
        self.probe = probe
        self.tally = tally
        self.histories: dict[str, Failure] = {}
        self.broke = False
        self._runner = runner
        self._hunted = hunted
        self._name = probe.id

    def play(self, probe: Witnesses) -> None:
        try:
            for self._name, scenario in probe.cases():
                case = self.open()
                with self.guard(case):
                    scenario(case)
                self.close(case)
        except StopSearch:
            return

    def open(self) -> Case:
        if self._deadline and time.monotonic() > self._deadline:
            raise StopSearch
        return Case(self._runner.session_for(self.probe.role), self.probe.focus, self._name)

    @contextmanager
    def guard(self, case: Case) -> Iterator[None]:
        try:
            yield
        except DivergedError:
            if case.card.findings and not case.card.finding_for(self.probe.focus):
                reason = say("a case stopped early, at a failure of {rule}", rule=case.card.findings[-1].rule)
                self._skip(reason)
        except UnreachableError as error:
            self._skip(error.reason)
        except NoSuchElementError as error:
            self._skip(say("the schema has no {path}", path=error))
        except TargetError as error:
            self._note_error(case, error)
            raise StopSearch from None

    def _skip(self, reason: Phrase) -> None:
        self.tally.skipped = self.tally.skipped or reason

    def close(self, case: Case) -> None:
        if self.broke:
            return
        card = case.card
        self.tally.cases += bool(card.exercised or card.findings)
        for rule in card.exercised.union(finding.rule for finding in card.findings):
            self.tally.exercised[rule] = self.tally.exercised.get(rule, 0) + 1
        self.tally.broken |= card.broken
        self._note_findings(case)
        if self._hunted and card.finding_for(self._hunted):
            raise CounterexampleError

    def _note_findings(self, case: Case) -> None:
        session = case.session
        for finding in case.card.findings:
            if finding.rule in self._runner.wanted:
                lead = case.card.findings[0].rule
                failure = Failure(finding, self._name, case.steps, self.probe.role, lead, [case.fresh.nonce])
                if better(self.tally.failures.get(finding.rule), failure) is failure:
                    self.tally.failures[finding.rule] = failure
                    self.histories[finding.rule] = replace(
                        failure, exchange=list(session.history), nonces=list(session.nonces)
                    )

    def _note_error(self, case: Case, error: TargetError) -> None:
        self._note_findings(case)
        self.broke = True
        session = case.session
        finding = Finding(
            self.probe.focus,
            say("a reply by the protocol"),
            verbatim(error),
            Category.TARGET_ERROR,
            symptom=type(error).__name__,
        )
        exchange = case.steps or list(session.history[:1])
        failure = Failure(finding, self._name, exchange, self.probe.role, nonces=[case.fresh.nonce])
        failure.error_output = session.target.error_output()
        self.tally.error = failure
        self._runner.recover(error)
