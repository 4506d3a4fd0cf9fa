"""Rules counted by message and by section of their text."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from conformance.language.phrases import Phrase, verbatim
from conformance.results.records import RuleResult, Status
from conformance.spec.rules import TEXTS

_WORST_FIRST = (Status.FAILED, Status.ERROR, Status.WARNED, Status.KNOWN, Status.NOT_RUN, Status.PASSED)


@dataclass(frozen=True)
class Count:
    by_status: dict[Status, int]

    @classmethod
    def of(cls, rules: Iterable[RuleResult]) -> "Count":
        counts = Counter(rule.status for rule in rules)
        return cls({status: counts[status] for status in Status if counts[status]})

    @property
    def total(self) -> int:
        return sum(self.by_status.values())

    @property
    def passed(self) -> int:
        return self.by_status.get(Status.PASSED, 0)

    @property
    def worst(self) -> Status:
        return next(status for status in _WORST_FIRST if status in self.by_status)


@dataclass(frozen=True)
class Row:
    """One message under one text: camt.060 is described by two."""

    role: str
    message: str
    text: Phrase
    sections: dict[str, Count]


def first_section(rule: RuleResult) -> str:
    """A rule may cite several sections, and is counted once."""
    return rule.section.partition(",")[0].strip()


def text_title(document: str) -> Phrase:
    return TEXTS[document].title if document in TEXTS else verbatim(document)


def coverage(rules: list[RuleResult]) -> list[Row]:
    grouped: defaultdict[tuple[str, str, str], defaultdict[str, list[RuleResult]]]
    grouped = defaultdict(lambda: defaultdict(list))
    for rule in rules:
        grouped[rule.role, rule.message, rule.document][first_section(rule)].append(rule)
    return [
        Row(role, message, text_title(document), {name: Count.of(found[name]) for name in sorted(found, key=_order)})
        for (role, message, document), found in sorted(grouped.items())
    ]


def _order(section: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]+", section)]
