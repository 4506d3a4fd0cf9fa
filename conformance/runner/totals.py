"""From the tallies of a run's jobs to its result."""

from collections import Counter
from dataclasses import replace
from datetime import datetime

from conformance.cases.probe import Witnesses
from conformance.language.phrases import Phrase, say
from conformance.results.merging import OTHER_SHARD
from conformance.results.records import FORMAT, Failure, Result, RuleResult, RunInfo, Status, Tally, TargetInfo, Verdict
from conformance.results.verdict import better, conclude
from conformance.runner.plan import Plan
from conformance.runner.settings import Settings
from conformance.spec import clock, rules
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
        self._skipped: dict[str, Phrase] = {}
        self._unreached: dict[str, Phrase] = {}
        self._probes = {job.probe.id: job.probe for job in plan.jobs}

    def add(self, tally: Tally) -> None:
        covers = self.plan.covers[tally.probe]
        self.cases += tally.cases
        self.stopped = self.stopped or tally.stopped
        self._exercised.update(tally.exercised)
        self._broken |= tally.broken
        failures = dict(tally.failures)
        if tally.error:
            # The error must show even when the rule that the probe is about was not asked for.
            rule = covers[0]
            failures.setdefault(rule, replace(tally.error, finding=replace(tally.error.finding, rule=rule)))
        for rule, failure in failures.items():
            self.failures[rule] = better(self.failures.get(rule), failure)
        if tally.skipped and isinstance(probe := self._probes[tally.probe], Witnesses):
            for rule in covers:
                (self._skipped if rule == probe.focus else self._unreached).setdefault(rule, tally.skipped)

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
        )
        here = {rule for job in self.plan.jobs for rule in self.plan.covers[job.probe.id]}
        rows = [self._row(rule, settings, rule.id in here) for rule in self.plan.rules.values()]
        return conclude(
            Result(FORMAT, Verdict.NO_VERDICT, self.cases, say("no rule ran"), target, run, rows, self.stopped)
        )

    def _row(self, rule: rules.Rule, settings: Settings, is_here: bool) -> RuleResult:
        cases = self._exercised[rule.id]
        reached = rule.id in self._broken if rule.levels else cases > 0
        failure = self.failures.get(rule.id)
        reason = self._skipped.get(rule.id)
        if not reached and not failure:
            reason = self.plan.left_out.get(rule.id) or reason or self.stopped or self._unreached.get(rule.id)
            reason = reason or (say("no case put it to the test") if is_here else OTHER_SHARD)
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
            binding=rules.is_binding(rule, settings.profile, strict=settings.strict),
            reached=reached,
            iso=rule.iso,
            code=rule.code,
            reason=reason,
            failure=failure,
        )
