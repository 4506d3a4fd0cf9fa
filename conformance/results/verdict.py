"""From what the cases showed to the status of each rule and the verdict of the run."""

from datetime import datetime

from conformance.results import scope
from conformance.results.baseline import apply_baseline
from conformance.results.causes import assign_causes
from conformance.results.records import Failure, Result, RuleResult, Sample, Status, Verdict
from conformance.spec import clock
from conformance.spec.finding import Category


def is_error(failure: Failure) -> bool:
    return failure.finding.category is Category.TARGET_ERROR


def better(kept: Failure | None, other: Failure | None) -> Failure | None:
    """Of two failures of one rule: a finding before an error, then the surer, the steadier and the smaller."""
    candidates = [failure for failure in (kept, other) if failure]
    return min(candidates, key=rank, default=None)


def rank(failure: Failure) -> tuple[int, ...]:
    return is_error(failure), bool(failure.finding.guess), failure.flaky, _size(failure)


def clearer(kept: Sample | None, other: Sample | None) -> Sample | None:
    return min(filter(None, (kept, other)), key=lambda sample: sample.rank, default=None)


def _size(failure: Failure) -> int:
    return sum(100 + step.size + len(step.request.get("xml", "")) for step in failure.exchange)


def conclude(result: Result) -> Result:
    """Fill in statuses, causes, scope and verdict. Running it again on merged shards is safe."""
    for rule in result.rules:
        rule.status, rule.known, rule.cause = _status(rule, result.run.strict), None, None
    today = clock.kyiv_date(datetime.fromisoformat(result.run.started))
    apply_baseline(result.rules, result.run.baseline, today, whole_run=not (result.run.shard or result.stopped))
    assign_causes(result.rules)
    result.unmet = scope.unmet(result)
    if result.with_status(Status.FAILED):
        result.verdict = Verdict.DOES_NOT_CONFORM
    elif (
        result.stopped
        or scope.blocked(result)
        or result.unmet
        or result.with_status(Status.ERROR)
        or not result.with_status(Status.PASSED, Status.KNOWN, Status.WARNED)
    ):
        result.verdict = Verdict.NO_VERDICT
    else:
        result.verdict = Verdict.CONFORMS
    result.scope = scope.in_words(result)
    return result


def _status(rule: RuleResult, strict: bool) -> Status:
    if rule.failure is None:
        return Status.PASSED if rule.reached else Status.NOT_RUN
    if is_error(rule.failure):
        return Status.ERROR
    return Status.FAILED if rule.binding and (strict or not rule.failure.finding.guess) else Status.WARNED
