"""Every lawful outcome of one incoming message, judged from its bytes.

The texts fix no order of checks, so a ruling lists all that the message breaks and chooses none.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from conformance.language.phrases import Phrase, quoted, say
from conformance.model import camt060, camt087, camt091, camt092
from conformance.model.check import OPEN, Arrival, Check, Checklist
from conformance.spec import rules
from conformance.spec.document import Document, MalformedError, namespace_of, parse
from conformance.spec.field_problems import Problem
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.rules import Level
from conformance.spec.schemas import schema_for

CHECKLISTS: Mapping[str, Checklist[Any]] = {
    "camt.087": camt087.CHECKLIST,
    "camt.091": camt091.CHECKLIST,
    "camt.092": camt092.CHECKLIST,
    "camt.060": camt060.CHECKLIST,
}


_ISO_PARTY_IDS = ("OrgId/AnyBIC", "OrgId/LEI", "PrvtId/DtAndPlcOfBirth")


@dataclass(frozen=True)
class Violation:
    """A reason to turn a message down at one of `levels`. If it is not `certain`, accepting is lawful too."""

    rule: str
    levels: tuple[Level, ...]
    found: Phrase
    due: Phrase
    path: str = ""
    line: int | None = None
    certain: bool = True
    structural: bool = False


@dataclass(frozen=True)
class Ruling:
    """`request` is the typed message, or None if it did not pass technological control."""

    document: Document | None
    request: Any
    violations: list[Violation]

    @property
    def certain(self) -> list[Violation]:
        return [violation for violation in self.violations if violation.certain]


@dataclass(frozen=True)
class Rulebook:
    profile: Profile
    checklists: Mapping[str, Checklist[Any]] = field(default_factory=lambda: CHECKLISTS)

    def rule_on(self, xml: bytes, hub: Arrival, meant_as: str = "camt.087") -> Ruling:
        """`meant_as` only picks the rule to name when the bytes do not say which message they are."""
        try:
            document = parse(xml)
        except MalformedError as error:
            return Ruling(None, None, [_unreadable(f"{prefix(meant_as)}.xml.well-formed", error.reason, error.line)])
        if document.name not in self.checklists:
            found = say("a message that ЦОСЕП does not take")
            return Ruling(document, None, [_unreadable(f"{prefix(meant_as)}.xml.namespace", found, None)])
        if refusable := self.technological(document):
            return Ruling(document, None, refusable)
        checklist = self.checklists[document.name]
        request = checklist.read(document)
        return Ruling(document, request, list(logical(checklist.checks, request, document, hub)))

    def technological(self, document: Document) -> list[Violation]:
        schema = schema_for(self.profile, document.name)
        if namespace_of(document.root) != schema.namespace:
            found = say("the namespace {name}", name=quoted(namespace_of(document.root)))
            return [_unreadable(f"{prefix(document.name)}.xml.namespace", found, document.line())]
        return [structural(problem) for problem in schema.problems(document)]


def logical(checks: list[Check[Any]], request: Any, document: Document, hub: Arrival) -> Iterator[Violation]:
    for check in checks:
        holds = check.holds(request, hub)
        if holds is not True:
            rule = rules.written()[check.rule]
            certain = holds is not OPEN and rule.basis != "open"
            found = document.shown(check.at)
            yield Violation(rule.id, rule.levels, found, rule.text, check.at, document.line(check.at), certain)


def _unreadable(rule: str, found: Phrase, line: int | None) -> Violation:
    return Violation(rule, (Level.REFUSAL,), found, rules.written()[rule].text, line=line, structural=True)


def structural(problem: Problem) -> Violation:
    rule = problem.field.rule
    either = problem.field.either in ("all", problem.kind)
    extra = f"{prefix(problem.field.message)}.extra-element"
    is_guessed = problem.field.message in ("camt.091", "camt.092") or (
        problem.path.endswith(_ISO_PARTY_IDS) and all(each.basis == "assumed" for each in problem.field.children)
    )
    if problem.kind == "unexpected" and is_guessed:
        rule, either = extra, False
    levels = (Level.REFUSAL, Level.REJECTION) if either else (Level.REFUSAL,)
    return Violation(rule, levels, problem.found, problem.due, problem.path, problem.line, structural=True)
