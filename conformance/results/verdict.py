"""From what the cases showed to the status of each rule and the verdict of the run."""

from datetime import datetime

from conformance.language.phrases import Phrase, listed, say
from conformance.results.baseline import apply_baseline
from conformance.results.causes import assign_causes
from conformance.results.records import Failure, Result, RuleResult, Status, Verdict
from conformance.spec import clock
from conformance.spec.finding import Category


def is_error(failure: Failure) -> bool:
    return failure.finding.category is Category.TARGET_ERROR


def better(kept: Failure | None, other: Failure | None) -> Failure | None:
    """Of two failures of one rule: a finding before an error, then the surer, the steadier and the smaller."""
    candidates = [failure for failure in (kept, other) if failure]
    return min(
        candidates, key=lambda each: (is_error(each), bool(each.finding.guess), each.flaky, _size(each)), default=None
    )


def _size(failure: Failure) -> int:
    return sum(100 + step.size + len(step.request.get("xml", "")) for step in failure.exchange)


def conclude(result: Result) -> Result:
    """Fill in statuses, causes, scope and verdict. Running it again on merged shards is safe."""
    for rule in result.rules:
        rule.status, rule.known, rule.cause = _status(rule, result.run.strict), None, None
    today = clock.kyiv_date(datetime.fromisoformat(result.run.started))
    apply_baseline(result.rules, result.run.baseline, today, whole_run=not (result.run.shard or result.stopped))
    assign_causes(result.rules)
    if result.with_status(Status.FAILED):
        result.verdict = Verdict.DOES_NOT_CONFORM
    elif (
        result.stopped
        or blocked(result)
        or result.with_status(Status.ERROR)
        or not result.with_status(Status.PASSED, Status.KNOWN, Status.WARNED)
    ):
        result.verdict = Verdict.NO_VERDICT
    else:
        result.verdict = Verdict.CONFORMS
    result.scope = _scope(result)
    return result


def blocked(result: Result) -> list[RuleResult]:
    return [rule for rule in result.with_status(Status.NOT_RUN, Status.WARNED) if rule.blocked]


def _status(rule: RuleResult, strict: bool) -> Status:
    if rule.failure is None:
        return Status.PASSED if rule.reached else Status.NOT_RUN
    if is_error(rule.failure):
        return Status.ERROR
    return Status.FAILED if rule.binding and (strict or not rule.failure.finding.guess) else Status.WARNED


def _scope(result: Result) -> Phrase:
    ran = [rule for rule in result.rules if rule.status is not Status.NOT_RUN]
    unseen = [
        say("binding rules that could not be seen: {count}, because {reason}", count=len(rules), reason=rules[0].reason)
        for rules in [blocked(result)]
        if rules
    ]
    if not ran:
        return listed([say("no rule ran"), *unseen])
    parts = [
        say(
            "{count} of {total} rules judged, as {roles}, on {messages}",
            count=len(ran),
            total=len(result.rules),
            roles=", ".join(result.run.roles),
            messages=", ".join(sorted({rule.message for rule in ran})),
        )
    ]
    if result.run.rules:
        parts.append(say("only rules that match {globs}", globs=" ".join(result.run.rules)))
    if result.run.shard:
        parts.append(say("shard {index} of {count} only", index=result.run.shard[0], count=result.run.shard[1]))
    if known := result.with_status(Status.KNOWN):
        parts.append(say("known failures set aside: {count}", count=len(known)))
    if result.run.max_size:
        parts.append(say("lists of at most {count} items", count=result.run.max_size))
    return listed(parts + unseen)
