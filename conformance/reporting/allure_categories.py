"""How the six statuses of a rule fit Allure's five, and the categories that keep them apart."""

from allure_commons.model2 import Status as AllureStatus

from conformance.language.phrases import Phrase, say
from conformance.reporting.explanation import CATEGORIES
from conformance.results.records import RuleResult, Status
from conformance.spec.finding import Category

# Allure has no warning. Its "unknown" is the one status that is neither red nor green, nor says that nothing ran.
ALLURE_STATUSES: dict[Status, str] = {
    Status.PASSED: AllureStatus.PASSED,
    Status.FAILED: AllureStatus.FAILED,
    Status.ERROR: AllureStatus.BROKEN,
    Status.WARNED: AllureStatus.UNKNOWN,
    Status.KNOWN: AllureStatus.SKIPPED,
    Status.NOT_RUN: AllureStatus.SKIPPED,
}
UNFINISHED = say("The run did not finish")
_STALE = say("Baseline out of date")
_BY_STATUS = {
    Status.ERROR: CATEGORIES[Category.TARGET_ERROR],
    Status.WARNED: say("Warnings"),
    Status.KNOWN: say("Known failures"),
    Status.NOT_RUN: say("Not run"),
}


def category(rule: RuleResult) -> Phrase:
    """Allure sorts by a pattern on the status message, so each message begins with this."""
    if rule.status is not Status.FAILED:
        return _BY_STATUS[rule.status]
    return CATEGORIES[rule.failure.finding.category] if rule.failure else _STALE


def categories(language: str) -> list[dict[str, object]]:
    named = [(name, Status.FAILED) for kind, name in CATEGORIES.items() if kind is not Category.TARGET_ERROR]
    named += [(_STALE, Status.FAILED), (UNFINISHED, Status.ERROR)]
    named += [(name, status) for status, name in _BY_STATUS.items()]
    return [
        {
            "name": name.in_language(language),
            "matchedStatuses": [ALLURE_STATUSES[status]],
            "messageRegex": rf"{name.in_language(language)}: [\s\S]*",
        }
        for name, status in named
    ]
