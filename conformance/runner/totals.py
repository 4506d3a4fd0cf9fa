"""From the tallies of a run's jobs to its result."""

from collections import Counter
from dataclasses import replace
from datetime import datetime

from conformance.adapters.clients.masking import Redact, masked_finding, masked_steps
from conformance.cases.probe import Witnesses
from conformance.language.phrases import Phrase, say
from conformance.results.merging import OTHER_SHARD
from conformance.results.records import (
    FORMAT,
    Failure,
    Result,
    RuleResult,
    RunInfo,
    Sample,
    Status,
    Tally,
    TargetInfo,
    Verdict,
)
from conformance.results.verdict import better, clearer, conclude
from conformance.runner.plan import Plan
from conformance.runner.settings import Settings
from conformance.runner.versions import versions
from conformance.spec import clock, rules
from conformance.spec.finding import Category
from conformance.spec.guesses import GUESSES, STRUCTURE
from conformance.spec.reach import DIMENSIONS
from conformance.version import __version__


class Totals:
    """Adds tallies up as they come, so that a long run keeps nothing per case."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.cases = 0
        self.stopped: Phrase | None = None
        self.failures: dict[str, Failure | None] = {}
        self._exercised: Counter[str] = Counter()
        self._broken: set[str] = set()
        self._seconds: dict[str, float] = {}
        self._samples: dict[str, Sample | None] = {}
        self._skipped: dict[str, Phrase] = {}
        self._unreached: dict[str, Phrase] = {}
        self._blocked: dict[str, Phrase] = {}
        self._seen_at_work: set[str] = set()
        self._taken_with_guess: set[str] = set()
        self._unseen: dict[str, Phrase] = {}
        self._late: dict[str, Failure] = {}
        self._played: set[str] = set()
        self._cut_short: dict[str, Phrase] = {}
        self._reach: Counter[str] = Counter()
        self._probes = {job.probe.id: job.probe for job in plan.jobs}

    def add(self, tally: Tally) -> None:
        covers = self.plan.covers[tally.probe]
        self.cases += tally.cases
        self.stopped = self.stopped or tally.stopped
        self._exercised.update(tally.exercised)
        self._broken |= tally.broken
        self._seen_at_work |= tally.seen_at_work
        self._taken_with_guess |= tally.taken_with_guess
        self._reach |= Counter(tally.reach)
        for rule, seconds in tally.seconds.items():
            self._seconds[rule] = self._seconds.get(rule, 0.0) + seconds
            self._samples[rule] = clearer(self._samples.get(rule), tally.samples.get(rule))
        failures = dict(tally.failures)
        if tally.error:
            # The error must show even when the rule that the probe is about was not asked for.
            rule = covers[0]
            failures.setdefault(rule, _under(tally.error, rule))
        if tally.failures:
            early = say("a case stopped early, at a failure of {rule}", rule=min(tally.failures))
            self._cut_short = dict.fromkeys(covers, early) | self._cut_short
        self._unseen |= tally.unseen
        self._take_back(tally.late, covers)
        for rule, failure in failures.items():
            self.failures[rule] = better(self.failures.get(rule), self._unless_late(failure))
        probe = self._probes[tally.probe]
        if tally.blocked:
            self._blocked = dict.fromkeys(covers, tally.blocked) | self._blocked
        elif isinstance(probe, Witnesses) and not (tally.skipped or tally.stopped or tally.error or probe.sized):
            self._played.add(probe.focus)
        if tally.skipped and isinstance(probe, Witnesses):
            for rule in covers:
                (self._skipped if rule == probe.focus else self._unreached).setdefault(rule, tally.skipped)

    def _take_back(self, lates: list[Failure], covers: list[str]) -> None:
        """A late answer gives no verdict on its rules, nor on any that its case seemed to break."""
        self._late |= {nonce: late for late in lates for nonce in late.nonces}
        for rule, failure in self.failures.items() if lates else ():
            self.failures[rule] = failure and self._unless_late(failure)
        for late in lates:
            for rule in [each for each in (late.finding.rule, late.lead) if each in self.plan.rules] or covers[:1]:
                self.failures[rule] = better(self.failures.get(rule), _under(late, rule))

    def _unless_late(self, failure: Failure) -> Failure:
        late = next((self._late[nonce] for nonce in failure.nonces if nonce in self._late), None)
        return _under(late, failure.finding.rule) if late else failure

    def result(
        self, settings: Settings, target: TargetInfo, started: datetime, seconds: float, workers: int = 1
    ) -> Result:
        run = RunInfo(
            suite_version=__version__,
            started=clock.spell(started.replace(microsecond=0)),
            seconds=round(seconds, 2),
            seed=settings.seed,
            examples=settings.examples,
            roles=list(self.plan.roles),
            profile=settings.profile.to_json(),
            texts=[
                say("{title}, version {version}", title=text.title, version=text.version)
                for text in rules.TEXTS.values()
            ],
            rules=list(settings.rules),
            strict=settings.strict,
            workers=workers,
            shard=list(settings.shard) if settings.shard else None,
            world=settings.world.to_json() if settings.world else None,
            baseline=list(settings.baseline),
            max_size=settings.max_size if settings.size == settings.max_size else None,
            versions=dict(versions()),
            require=list(settings.require),
        )
        here = {rule for job in self.plan.jobs for rule in self.plan.covers[job.probe.id]}
        rows = [self._row(rule, settings, rule.id in here) for rule in self.plan.rules.values()]
        _mask(rows, settings.redact)
        result = Result(FORMAT, Verdict.NO_VERDICT, self.cases, say("no rule ran"), target, run, rows, self.stopped)
        result.reach = {name: self._reach[name] for name in DIMENSIONS if self._reach[name]}
        return conclude(result)

    def _obstacle(self, rule: rules.Rule, reached: bool) -> Phrase | None:
        """Why a rule was never seen at work, where the cause is a guess or the suite's own means."""
        if failure := self.failures.get(rule.id):
            finding = failure.finding
            never_turned_down = (
                finding.category is Category.WRONGLY_ACCEPTED and rule.levels and rule.id not in self._seen_at_work
            )
            never_taken = finding.category is Category.WRONGLY_REJECTED and rule.id not in self._taken_with_guess
            is_unseen = never_turned_down or (never_taken and ".field." in rule.id and finding.guess == STRUCTURE.id)
            return GUESSES[finding.guess].doubt() if finding.guess and is_unseen else None
        if reached or self.stopped or rule.id in self._unseen:
            return None
        if self.failures.get(f"{rule.id}.structure"):
            return say("the message differs from the structure that we assume. If yours is right, set [schemas]")
        if rule.id in self._played and rule.id not in self._skipped and rule.id not in self._blocked:
            return say("no message that the suite can write under this profile puts the rule to the test")
        return self._blocked.get(rule.id)

    def _row(self, rule: rules.Rule, settings: Settings, is_here: bool) -> RuleResult:
        cases = self._exercised[rule.id]
        reached = rule.id in self._broken if rule.levels else cases > 0
        reached &= rule.id not in self._unseen
        failure = self.failures.get(rule.id)
        reason = self._unseen.get(rule.id) or self._skipped.get(rule.id)
        if not reached and not failure:
            reason = reason or self.plan.left_out.get(rule.id) or self.stopped
            reason = reason or self._cut_short.get(rule.id) or self._unreached.get(rule.id)
            reason = reason or (say("no case put it to the test") if is_here else OTHER_SHARD)
        is_binding = rules.is_binding(rule, settings.profile, strict=settings.strict)
        obstacle = self._obstacle(rule, reached)
        return RuleResult(
            id=rule.id,
            basis=rule.basis,
            status=Status.NOT_RUN,
            cases=cases,
            role=failure.role if failure else self.plan.role_of[rule.id],
            message=rule.message,
            document=rule.document,
            section=rule.section,
            source=rule.source,
            text=rule.text,
            binding=is_binding,
            reached=reached,
            iso=rule.iso,
            code=rule.code,
            reason=obstacle or reason,
            blocked=bool(obstacle) and is_binding,
            failure=failure,
            seconds=round(self._seconds.get(rule.id, 0.0), 4),
            sample=self._samples.get(rule.id) if reached and not failure else None,
        )


def _under(failure: Failure, rule: str) -> Failure:
    return replace(failure, finding=replace(failure.finding, rule=rule))


def _mask(rows: list[RuleResult], redact: Redact) -> None:
    for row in rows:
        if failure := row.failure:
            finding, exchange = masked_finding(failure.finding, redact), masked_steps(failure.exchange, redact)
            row.failure = replace(failure, finding=finding, exchange=exchange)
