"""One fault often breaks many rules. This picks, for each broken rule, the one that most likely explains it."""

from collections import defaultdict

from conformance.results.records import RuleResult, Status
from conformance.spec.finding import Category

# A broken field rule may explain those below it, and its siblings. Below this many, they stay apart.
_WIDESPREAD = 3


def assign_causes(rules: list[RuleResult]) -> None:
    """Rules are grouped only within one status, so that a warning or a known failure never hides a failure."""
    for status in (Status.FAILED, Status.WARNED, Status.KNOWN, Status.ERROR):
        broken = {rule.id: rule for rule in rules if rule.status is status and rule.failure}
        by_symptom: defaultdict[str, list[RuleResult]] = defaultdict(list)
        for rule in broken.values():
            assert rule.failure is not None
            lead = rule.failure.lead
            rule.cause = lead if lead != rule.id and lead in broken else None
            if rule.failure.finding.symptom and not rule.cause:
                by_symptom[rule.failure.finding.symptom].append(rule)
        for symptom, alike in by_symptom.items():
            _group(alike, symptom)
        _group_wrong_codes([rule for rule in broken.values() if not rule.cause])
        _flatten(broken)


def _group_wrong_codes(leads: list[RuleResult]) -> None:
    """Checks that find their fault and give another's code are one mistake in one table of codes."""
    first: dict[str, str] = {}
    for rule in leads:
        if rule.code and rule.failure and rule.failure.finding.category is Category.WRONG_CODE:
            lead = first.setdefault(rule.message, rule.id)
            rule.cause = None if lead == rule.id else lead


def _group(alike: list[RuleResult], symptom: str) -> None:
    """The lead is the rule whose code the target gave, else the plain message, else the outermost field."""
    named = [rule for rule in alike if rule.code and symptom.endswith(rule.code)]
    plain = [rule for rule in alike if rule.id.endswith(".accept")]
    fields = sorted((rule for rule in alike if ".field." in rule.id), key=lambda rule: rule.id.count("."))
    by_cases = [rule for rule in alike if rule.failure and rule.failure.finding.category is not Category.WRONG_CODE]
    is_general = len(fields) < _WIDESPREAD or any(rule.id.endswith(".Document") for rule in fields)
    specific = [
        rule for rule in by_cases if rule not in plain and not rule.id.endswith((".assumed-parts", ".spelling"))
    ]
    if named:
        lead = named[0]
    elif plain and (any(rule.id.endswith(".Document") for rule in fields) or not specific):
        lead = plain[0]
    elif fields and (not is_general or len(fields) >= len(specific) - len(fields)):
        lead = fields[0]
    else:
        lead = (specific or alike)[0]
    for rule in alike:
        rule.cause = None if rule is lead else lead.id


def _flatten(broken: dict[str, RuleResult]) -> None:
    for rule in broken.values():
        seen = {rule.id}
        while rule.cause and (further := broken[rule.cause].cause):
            if further in seen:
                broken[rule.cause].cause = None
                break
            seen.add(rule.cause)
            rule.cause = further


def problems(rules: list[RuleResult], status: Status) -> list[tuple[RuleResult, list[RuleResult]]]:
    """Each cause with the rules in its wake, the widest first."""
    chosen = [rule for rule in rules if rule.status == status]
    found = [(lead, [rule for rule in chosen if rule.cause == lead.id]) for lead in chosen if not lead.cause]
    return sorted(found, key=lambda problem: -len(problem[1]))
