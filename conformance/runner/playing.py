"""One pass over a probe's cases, and the tally of what they showed."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Protocol

from conformance.cases.case import Case, DivergedError
from conformance.cases.parties import UnreachableError
from conformance.cases.probe import Probe, Scenario
from conformance.cases.session import Session
from conformance.errors import TargetError
from conformance.gateways.errors import GatewayError, LateError
from conformance.language.phrases import Phrase, say, verbatim
from conformance.protocol.exchange import Late
from conformance.referees.scorecard import Scorecard
from conformance.results.records import Failure, Tally
from conformance.results.verdict import better
from conformance.runner.sampling import Sampler
from conformance.runner.search import CounterexampleError, StopSearch
from conformance.spec.finding import Category, Finding
from conformance.spec.guesses import GUESSES
from generators.tree import NoSuchElementError


class Host(Protocol):
    """What a pass needs of the runner."""

    wanted: frozenset[str]

    def session_for(self, role: str) -> Session: ...

    def recover(self, error: TargetError) -> None: ...


class Pass:
    """One pass over a probe's cases, until a deadline. It raises for a `hunted` rule, so that Hypothesis shrinks."""

    def __init__(
        self, runner: Host, probe: Probe, tally: Tally, deadline: float | None, size: int, hunted: Finding | None = None
    ) -> None:
        self.size = size
        self._deadline = deadline
        self.probe = probe
        self.tally = tally
        self.histories: dict[str, Failure] = {}
        self.broke = False
        self.sampler: Sampler | None = None
        self._opened = 0.0
        self._runner = runner
        self._hunted = hunted
        self._name = probe.id

    def play(self, cases: Iterable[tuple[str, Scenario]]) -> None:
        with suppress(StopSearch):
            for self._name, scenario in cases:
                case = self.open()
                with self.guard(case):
                    scenario(case)
                self.close(case)

    def take(self, case: Case, error: Exception | None, seconds: float) -> None:
        """A case that was played elsewhere, and what ended it. An error does not end the pass."""
        self._name, self._opened = case.name, time.perf_counter() - seconds
        with suppress(StopSearch), self.guard(case):
            if error:
                raise error
        self.close(case)
        self.broke = False

    def open(self) -> Case:
        if self._deadline and time.monotonic() > self._deadline:
            raise StopSearch
        self._opened = time.perf_counter()
        return Case(self._runner.session_for(self.probe.role), self.probe.focus, self._name, self.size)

    @contextmanager
    def guard(self, case: Case) -> Iterator[None]:
        try:
            yield
        except DivergedError:
            if case.card.findings and not case.card.finding_for(self.probe.focus):
                reason = say("a case stopped early, at a failure of {rule}", rule=case.card.findings[-1].rule)
                self._skip(reason)
                if guess := case.card.findings[-1].guess:
                    self.tally.blocked = self.tally.blocked or GUESSES[guess].doubt()
        except UnreachableError as error:
            self._skip(error.reason)
        except NoSuchElementError as error:
            self.tally.blocked = self.tally.blocked or say("the schema has no {path}", path=error)
        except LateError as late:
            self.note_error(case, late)
        except TargetError as error:
            self.note_error(case, error)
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
        self.tally.unseen |= card.unseen
        self.tally.seen_at_work |= card.seen_at_work
        self.tally.taken_with_guess |= card.taken_with_guess
        for dimension, value in card.reach.items():
            self.tally.reach[dimension] = max(value, self.tally.reach.get(dimension, 0))
        if self.sampler:
            self.sampler.note(self.tally, self._name, case.steps, card, time.perf_counter() - self._opened)
        self.note_findings(case)
        if self._hunted and (found := card.finding_for(self._hunted.rule)) and found.guess == self._hunted.guess:
            raise CounterexampleError

    def note_findings(self, case: Case) -> None:
        session = case.session
        for rule in dict.fromkeys(finding.rule for finding in case.card.findings):
            if rule in self._runner.wanted and (finding := case.card.finding_for(rule)):
                lead = case.card.findings[0].rule
                failure = Failure(finding, self._name, case.steps, self.probe.role, lead, case.fresh.nonces)
                if better(self.tally.failures.get(finding.rule), failure) is failure:
                    self.tally.failures[finding.rule] = failure
                    self.histories[finding.rule] = replace(
                        failure, exchange=list(session.history), nonces=session.nonces
                    )

    def note_error(self, case: Case, error: TargetError) -> None:
        if isinstance(error, LateError):
            _forget(case)
            return
        self.note_findings(case)
        self.broke = True
        session = case.session
        finding = Finding(
            self.probe.focus,
            say("a case that can be judged") if isinstance(error, GatewayError) else say("a reply by the protocol"),
            error.reason if isinstance(error, GatewayError) else verbatim(error),
            Category.TARGET_ERROR,
            symptom=type(error).__name__,
        )
        exchange = case.steps or list(session.history[:1])
        failure = Failure(finding, self._name, exchange, self.probe.role, nonces=case.fresh.nonces)
        failure.error_output = session.target.error_output()
        self.tally.error = failure
        self._runner.recover(error)


def late_failures(late: list[Late]) -> list[Failure]:
    """Empties the list, which another thread may be adding to. `lead` is the rule that the case was built for."""
    failures = []
    while late:
        each = late.pop(0)
        finding = Finding(each.step.focus, say("an answer in time"), each.reason, Category.TARGET_ERROR, symptom="late")
        origin = each.origin
        failures.append(
            Failure(finding, origin.name, origin.steps or [each.step], origin.role, origin.focus, origin.nonces)
        )
    return failures


def _forget(case: Case) -> None:
    """Nothing that a case with a late answer seemed to show is sure."""
    case.card = Scorecard(diverged=True)
    case.session.spoil()
