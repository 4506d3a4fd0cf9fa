"""Running probes against one target, and keeping the run alive when the target is not."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from conformance.adapters.clients.target import Target
from conformance.cases.late_answers import is_unanswered, late_answers_of
from conformance.cases.probe import Probe, Search, Walk, Witnesses
from conformance.cases.session import Session
from conformance.errors import TargetDeclinedError, TargetError, TargetTimeoutError
from conformance.gateways.errors import GatewayError, LateError, StoppedError
from conformance.language.phrases import Phrase, say
from conformance.protocol.replies import Hello
from conformance.results.records import Failure, Tally
from conformance.results.verdict import better
from conformance.runner import repeat
from conformance.runner.connect import new_session
from conformance.runner.plan import Job
from conformance.runner.playing import Pass, late_failures
from conformance.runner.sampling import Sampler
from conformance.runner.search import explore
from conformance.runner.settings import Settings
from conformance.runner.wrong_settings import wrong_setting
from conformance.scenarios import plain_cases

_MOST_TIMEOUTS = 3
_MOST_BREAKS_IN_A_ROW = 5
_MOST_BREAKS = 30
_SECONDS_PER_SHRINK = 5.0
_SECONDS_FOR_A_LATE_ANSWER = 2.0


class Runner:
    """`wanted` are the rules that the run reports. Findings for any other are not worked on."""

    def __init__(self, settings: Settings, target: Target, hello: Hello, wanted: frozenset[str]) -> None:
        self.settings = settings
        self.wanted = wanted
        self.stopped: Phrase | None = None
        self._target = target
        self._hello = hello
        self._sampler = Sampler(wanted, target.redact)
        self._session: Session | None = None
        self._reported: dict[tuple[str, bool], list[str]] = {}
        self._obstacles: dict[str, Phrase | None] = {}
        self._shrinking_left = settings.shrink_seconds
        self._timeouts = self._breaks = self._breaks_in_a_row = 0

    def run(self, job: Job, tally: Tally | None = None) -> Tally:
        """Pass a `tally` to keep what was found should the run be interrupted."""
        tally = tally or Tally(job.probe.id)
        probe = job.probe
        if not self.stopped:
            pass_ = Pass(self, probe, tally, job.until, self.settings.size)
            pass_.sampler = self._sampler
            try:
                tally.blocked = self.obstacle(probe, pass_)
                can_run = not (tally.blocked or pass_.broke)
                if can_run and isinstance(probe, Witnesses):
                    pass_.play(probe.cases())
                    self._shrink_sizes(probe, pass_)
                elif can_run and isinstance(probe, Search | Walk):
                    self._search(probe, job, pass_)
                self._confirm(pass_)
            except TargetError as error:
                self.recover(error)
            if not pass_.broke:
                self._breaks_in_a_row = 0
        tally.stopped = self.stopped
        tally.late = late_failures(self._target.late)
        nonces = {nonce for late in tally.late for nonce in late.nonces}
        self._reported = {key: own for key, own in self._reported.items() if not nonces or nonces.isdisjoint(own)}
        return tally

    def session_for(self, role: str) -> Session:
        if self._session is None or self._session.role != role:
            self._session = new_session(self._target, self._hello, self.settings, role)
        return self._session

    def recover(self, error: TargetError) -> None:
        """Nothing is sent again. The target is restarted, or the run gives up."""
        if self._session:
            self._session.spoil()
        if isinstance(error, StoppedError):
            self.stopped = error.reason
        if isinstance(error, TargetDeclinedError | GatewayError):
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

    def obstacle(self, probe: Probe, pass_: Pass) -> Phrase | None:
        """A probe proves nothing if a wrong setting stops even the plain case that it builds on."""
        session = self.session_for(probe.role)

        def obstacle(plain: plain_cases.PlainCase) -> Phrase | None:
            if plain.title not in self._obstacles and not (pass_.broke or self.settings.strict):
                self._obstacles[plain.title] = wrong_setting(session, plain, pass_.note_error, pass_.note_findings)
            return self._obstacles.get(plain.title)

        if reason := next(filter(None, map(obstacle, plain_cases.under(probe))), None):
            return reason
        optional = plain_cases.beside(probe, self._hello.messages)
        session.doubted = {plain.messages[-1] for plain in optional if obstacle(plain)}
        return None

    def _unreported(self, first: Pass) -> Iterator[Failure]:
        for failure in [each for each in first.tally.failures.values() if _key(each) not in self._reported][:3]:
            if self._shrinking_left > 0 and not first.broke:
                yield failure

    def _search(self, probe: Search | Walk, job: Job, first: Pass) -> None:
        profile = self.settings.profile
        number = job.number(self.settings.seed)
        explore(probe, profile, first, number, job.examples, shrink=False)
        for failure in self._unreported(first):
            with self._budget() as deadline:
                second = Pass(self, probe, Tally(probe.id), deadline, first.size, hunted=failure.finding)
                explore(probe, profile, second, number, job.examples, shrink=True)
            _keep_the_smaller(failure.finding.rule, first, second)

    def _shrink_sizes(self, probe: Witnesses, first: Pass) -> None:
        """Sizes double until the case fails again, and the least that fails is then found by halves."""
        for failure in self._unreported(first) if probe.sized else ():
            cases = [each for each in probe.cases() if each[0] == failure.case]
            passes, fails = 1, first.size
            with self._budget() as deadline:
                while fails - passes > 1 and time.monotonic() < deadline and not self.stopped:
                    second = Pass(self, probe, Tally(probe.id), None, min(2 * passes, (passes + fails) // 2))
                    second.play(cases)
                    found = second.tally.failures.get(failure.finding.rule)
                    passes, fails = (passes, second.size) if found else (second.size, fails)
                    _keep_the_smaller(failure.finding.rule, first, second)
            for kept in (first.tally.failures, first.histories):
                kept[failure.finding.rule].case = f"{failure.case} (size {fails})"

    def _confirm(self, pass_: Pass) -> None:
        """A rule that already has its evidence needs no more."""
        failures = pass_.tally.failures
        for rule, history in pass_.histories.items():
            if _key(history) in self._reported:
                del failures[rule]
            elif not self.stopped:
                self._reported[_key(history)] = history.nonces
                with self._budget() as deadline:
                    session = self.session_for(pass_.probe.role)
                    failures[rule] = repeat.confirm(session, failures[rule], history, deadline)
                self._reported[_key(history)] = failures[rule].nonces
                self._wait_for_a_late_answer(session, failures[rule])

    def _wait_for_a_late_answer(self, session: Session, failure: Failure) -> None:
        """It can come only in the reply to a later request, and this may have been the run's last."""
        is_suspect = failure.flaky or late_answers_of(self._target).count
        is_known = any(set(late.origin.nonces) & set(failure.nonces) for late in self._target.late)
        if is_suspect and not is_known and is_unanswered(failure.exchange[-1]):
            time.sleep(min(self.settings.link.timeout, _SECONDS_FOR_A_LATE_ANSWER))
            with suppress(TargetDeclinedError, LateError):
                repeat.repeat(session, failure.exchange, repeat.fresh_nonces(session, failure.nonces))

    @contextmanager
    def _budget(self) -> Iterator[float]:
        began = time.monotonic()
        try:
            yield began + min(self._shrinking_left, _SECONDS_PER_SHRINK)
        finally:
            self._shrinking_left -= time.monotonic() - began


def _key(failure: Failure) -> tuple[str, bool]:
    """A warning that a guess explains must not hide a later failure of the same rule."""
    return failure.finding.rule, bool(failure.finding.guess)


def _keep_the_smaller(rule: str, first: Pass, second: Pass) -> None:
    smaller = second.tally.failures.get(rule)
    if smaller and better(first.tally.failures[rule], smaller) is smaller:
        first.tally.failures[rule], first.histories[rule] = smaller, second.histories[rule]
