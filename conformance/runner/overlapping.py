"""A run in which many cases are under way at once: over a gateway, or with an adapter that declares it."""

import itertools
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from conformance.adapters.clients.target import Target
from conformance.adapters.clients.turns import Turns
from conformance.cases.probe import Witnesses
from conformance.cases.session import Session
from conformance.errors import TargetDeclinedError, TargetError
from conformance.gateways.errors import GatewayError, LateError, StoppedError
from conformance.gateways.gateway import Gateway
from conformance.language.phrases import say
from conformance.protocol.replies import Hello
from conformance.results.records import Failure, Tally
from conformance.results.verdict import rank
from conformance.runner.crowd import Crowd, Play
from conformance.runner.drawing import cases_of
from conformance.runner.gateway_run import linger, try_payments, unseen_outputs
from conformance.runner.jobs import Runner
from conformance.runner.plan import Job
from conformance.runner.playing import Pass, late_failures
from conformance.runner.sampling import Sampler
from conformance.runner.settings import Settings
from conformance.runner.totals import Totals
from conformance.spec.finding import Category

# How much has been done, out of how much, with the cases and the broken rules so far.
Progress = Callable[[int, int, int, int], None]
_CASES_DRAWN_AT_ONCE = 20_000
_CASES_TO_REPEAT = 3
# The thread that watches a carrier gives up the interpreter at each file, and by default waits 5 ms to have it back.
_SWITCH_SECONDS = 0.0005


def overlaps(target: Target, hello: Hello) -> bool:
    return isinstance(target.connection, Gateway) or (hello.in_flight or 1) > 1 or bool(hello.one_inbox)


@dataclass
class _Suspect:
    """A failure that has not been seen twice yet."""

    failure: Failure
    play: Play
    tally: Tally
    rests_on_silence: bool
    was_repeated: bool = False
    is_confirmed: bool = False


class OverlappingRunner:
    """Nothing is shrunk, since each try would take seconds. A case's history is its own, so its failure is small."""

    def __init__(self, settings: Settings, target: Target, hello: Hello, totals: Totals, progress: Progress) -> None:
        self.wanted = frozenset(totals.plan.rules)
        self._settings, self._target, self._totals, self._progress = settings, target, totals, progress
        self._plain = Runner(settings, target, hello, self.wanted)
        self._sampler = Sampler(self.wanted, target.redact)
        self._turns = Turns(hello.in_flight or 1)
        self._crowd = Crowd(self._turns, settings.size, lambda: self._plain.stopped)
        self._sessions: dict[str, Session] = {}
        self._tallies: list[Tally] = []
        self._suspects: defaultdict[str, list[_Suspect]] = defaultdict(list)
        self._done = self._total = self._cases = self._breaks_in_a_row = 0

    def run(self, jobs: list[Job]) -> None:
        """Adds all that it finds to the totals, even if it is interrupted."""
        usual, self._target.turns = sys.getswitchinterval(), self._turns
        sys.setswitchinterval(_SWITCH_SECONDS)
        try:
            self._play_all(jobs)
            self._play_all(self._more_jobs(jobs), size=4 * self._turns.width)
            self._repeat_failures()
            linger(self._target)
        finally:
            sys.setswitchinterval(usual)
            self._turns.end()
            self._add_up()

    def session_for(self, role: str) -> Session:
        if role not in self._sessions:
            self._sessions[role] = self._plain.session_for(role).another()
        return self._sessions[role]

    def recover(self, error: TargetError) -> None:
        """All the cases under way may end with one break, so it takes more than that to give up."""
        if isinstance(error, TargetDeclinedError | GatewayError):
            return
        self._breaks_in_a_row += 1
        if self._breaks_in_a_row >= self._turns.width + 4:
            self._plain.stopped = self._plain.stopped or say(
                "the target broke or hung {count} times, last with: {error}", count=self._breaks_in_a_row, error=error
            )

    def _play_all(self, jobs: list[Job] | Iterator[Job], size: int = _CASES_DRAWN_AT_ONCE) -> None:
        """The longest cases begin first, so that the run does not end with them alone."""
        plays: list[Play] = []
        for job in itertools.takewhile(lambda _: not self._plain.stopped, jobs):
            own = self._plays_of(job)
            is_long = job.examples or (isinstance(job.probe, Witnesses) and job.probe.sized)
            plays = own + plays if is_long else plays + own
            if len(plays) >= size:
                self._play(plays)
        self._play(plays)

    def _play(self, plays: list[Play]) -> None:
        self._total += len(plays)
        self._crowd.play(plays.pop(0) for _ in range(len(plays)))

    def _plays_of(self, job: Job) -> list[Play]:
        probe, tally = job.probe, Tally(job.probe.id)
        self._tallies.append(tally)
        first = Pass(self._plain, probe, tally, None, self._settings.size)
        tally.blocked = self._plain.obstacle(probe, first)
        # A plain case that failed only once is not worth a verdict here, where a message can be lost.
        tally.failures.clear()
        if tally.blocked or first.broke:
            return []
        session = self.session_for(probe.role)
        if probe.role == "participant" and "camt.087" in probe.messages:
            try_payments(session, self._crowd)
        own = session.another()
        own.doubted = self._plain.session_for(probe.role).doubted
        pass_ = Pass(self, probe, tally, None, self._settings.size)
        pass_.sampler = self._sampler
        then = partial(self._take, pass_)
        return [Play(name, probe.focus, scenario, own, then) for name, scenario in cases_of(job, self._settings)]

    def _more_jobs(self, jobs: list[Job]) -> Iterator[Job]:
        searches = list({job.probe.id: job for job in jobs if job.examples}.values())
        for number, job in enumerate(itertools.cycle(searches)):
            if time.time() >= (self._settings.until or 0):
                return
            yield replace(job, id=f"{job.probe.id}/more/{number}")

    def _take(self, pass_: Pass, play: Play) -> None:
        case = play.case
        assert case is not None
        # A case that sent nothing took no time, and would spoil the estimate of the time left.
        self._done, self._total = (self._done + 1, self._total) if case.steps else (self._done, self._total - 1)
        if isinstance(play.error, StoppedError):
            self._plain.stopped = self._plain.stopped or play.error.reason
            return
        if not isinstance(play.error, TargetError) and case.steps:
            self._breaks_in_a_row = 0
        pass_.take(case, play.error, play.seconds)
        for rule, failure in pass_.tally.failures.items():
            suspects = self._suspects[rule]
            suspects.append(_Suspect(failure, play, pass_.tally, case.session.rests_on_silence(rule)))
            suspects[:] = sorted(suspects, key=lambda each: rank(each.failure))[:_CASES_TO_REPEAT]
        pass_.tally.failures.clear()
        pass_.histories.clear()
        play.case = play.error = None
        self._cases += bool(case.card.exercised or case.card.findings)
        self._progress(self._done, self._total or 1, self._cases, len(self._suspects))

    def _repeat_failures(self) -> None:
        """Each is played again with fresh ids, and with three times the patience if it rests on silence."""
        for turn in range(_CASES_TO_REPEAT):
            chosen: defaultdict[Play, list[_Suspect]] = defaultdict(list)
            for suspects in self._suspects.values():
                if len(suspects) > turn and not any(each.is_confirmed for each in suspects):
                    chosen[suspects[turn].play].append(suspects[turn])
            self._crowd.play(
                replace(play, then=partial(self._compare, own), patient=any(each.rests_on_silence for each in own))
                for play, own in chosen.items()
            )

    def _compare(self, suspects: list[_Suspect], again: Play) -> None:
        assert again.case is not None
        if isinstance(again.error, StoppedError):
            self._plain.stopped = self._plain.stopped or again.error.reason
        for each in suspects if not isinstance(again.error, StoppedError | LateError) else ():
            before, finding = each.failure.finding, again.case.card.finding_for(each.failure.finding.rule)
            each.was_repeated = True
            if finding and (finding.category, finding.guess) == (before.category, before.guess):
                each.is_confirmed = True
                each.failure = replace(
                    each.failure, finding=finding, exchange=again.case.steps, nonces=again.case.fresh.nonces
                )

    def _add_up(self) -> None:
        for rule, suspects in self._suspects.items():
            best = max(suspects, key=lambda each: (each.is_confirmed, not each.rests_on_silence))
            failure = replace(best.failure, flaky=best.was_repeated and not best.is_confirmed)
            best.tally.failures[rule] = (
                _in_doubt(failure) if best.rests_on_silence and not best.is_confirmed else failure
            )
        for tally in self._tallies:
            tally.stopped = self._plain.stopped
        if self._tallies:
            self._tallies[0].late = late_failures(self._target.late)
            self._tallies[0].unseen |= unseen_outputs(self._target, self.wanted)
        for tally in self._tallies:
            self._totals.add(tally)


def _in_doubt(failure: Failure) -> Failure:
    found = say(
        "{found}. That was seen only once, so a message may have been lost or late", found=failure.finding.found
    )
    finding = replace(failure.finding, found=found, category=Category.TARGET_ERROR, symptom="seen once", guess="")
    return replace(failure, finding=finding, flaky=False)
