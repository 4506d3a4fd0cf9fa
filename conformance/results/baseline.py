"""A baseline: failures that a team knows of, each with a reason and a last day."""

from collections.abc import Collection
from datetime import date
from pathlib import Path

from conformance.language.phrases import say
from conformance.results.records import Known, RuleResult, Status
from conformance.spec.rules import select
from conformance.tables import Table, load, suggestion

FORMAT = 1


def load_baseline(path: Path, rules: Collection[str]) -> list[Known]:
    table = load(path, "toml").allow("format", "known")
    table.require_format(FORMAT)
    return [_entry(row, rules) for row in table.tables("known")]


def _entry(row: Table, rules: Collection[str]) -> Known:
    row.allow("rule", "reason", "expires")
    rule, reason = row.get("rule", str), row.get("reason", str)
    if not select(rules, [rule]):
        row.fail("rule", f"no rule matches {rule}. {suggestion(rule, rules)}")
    if not reason.strip():
        row.fail("reason", "is empty. Say why this failure is accepted")
    try:
        return Known(rule, reason, str(date.fromisoformat(str(row.data.get("expires")))))
    except ValueError:
        row.fail("expires", "must be a date, such as 2027-03-31")


def apply_baseline(rules: list[RuleResult], baseline: list[Known], today: date, *, whole_run: bool) -> None:
    """An entry that has expired fails its rules. So does one under which nothing fails, once every shard is in."""
    by_id = {rule.id: rule for rule in rules}
    for known in baseline:
        covered = [by_id[name] for name in select(by_id, [known.rule])]
        failing = [
            rule for rule in covered if rule.status in (Status.FAILED, Status.WARNED, Status.KNOWN) and rule.failure
        ]
        for rule in failing:
            rule.known = known
            if known.expires >= str(today):
                rule.status = Status.KNOWN
            else:
                rule.status = Status.FAILED
                rule.reason = say("its entry in the baseline expired on {day}", day=known.expires)
        if covered and whole_run and all(rule.status is Status.PASSED for rule in covered):
            rule = covered[0]
            rule.status, rule.known = Status.FAILED, known
            rule.reason = say("it passes now, so remove {entry} from the baseline", entry=known.rule)
