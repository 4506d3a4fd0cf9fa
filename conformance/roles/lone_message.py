"""What can be said of one message from its bytes alone, with no history, world, clock or sender."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache

from conformance.inspection import notification_audit
from conformance.inspection.outbound import namespace_findings, schema_findings
from conformance.inspection.page_reader import UnreadableError, read_page
from conformance.inspection.sheet import page_findings, summarise
from conformance.inspection.statement_audit import audit
from conformance.language.phrases import say
from conformance.model.check import Arrival, Checklist, Needs
from conformance.model.ruling import CHECKLISTS, Rulebook, Ruling, Violation
from conformance.model.state import HubState
from conformance.spec.document import Document, MalformedError, parse
from conformance.spec.finding import Finding
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.world import World

OUTBOUND = ("camt.053", "camt.054")

_DESKS = {
    name: Checklist(
        checklist.read, [check for check in checklist.checks if check.needs in (Needs.NOTHING, Needs.CLOCK)]
    )
    for name, checklist in CHECKLISTS.items()
}
# A validator may look at its own clock, or not, so a message that is out of date may get either answer.
_BY_THE_CLOCK = {
    check.rule for checklist in _DESKS.values() for check in checklist.checks if check.needs is Needs.CLOCK
}
_SUMS = (f"{notification_audit.CREDITS}/Sum", f"{notification_audit.TRANSACTION}/Amt")


# The reference validator and its referee ask about the same bytes, one after the other.
@lru_cache(maxsize=1)
def rule_on(message: str, xml: bytes, profile: Profile) -> Ruling:
    """`message` is what the bytes are meant to be."""
    if message in OUTBOUND:
        return _outbound(message, xml, profile)
    nobody = Arrival(None, HubState(World(), datetime.now(UTC)), profile)
    ruling = Rulebook(profile, _DESKS).rule_on(xml, nobody, message)
    violations = [replace(each, certain=False) if each.rule in _BY_THE_CLOCK else each for each in ruling.violations]
    return replace(ruling, violations=violations)


def _outbound(message: str, xml: bytes, profile: Profile) -> Ruling:
    schema = f"{prefix(message)}.schema"
    try:
        document = parse(xml)
    except MalformedError as error:
        return Ruling(None, None, [Violation(schema, (), error.reason, say("well-formed XML"), line=error.line)])
    if document.name != message:
        found = say("another message than {message}", message=message)
        return Ruling(document, None, [Violation(schema, (), found, say("one {message}", message=message))])
    violations = list(map(_violation, schema_findings(document, profile, schema)))
    if not violations:
        violations += _of_page(document, len(xml), profile) if message == "camt.053" else _of_notification(document)
    violations += map(_violation, namespace_findings(document, profile, f"{prefix(message)}.namespace"))
    return Ruling(document, None, violations)


def _violation(finding: Finding, certain: bool = True) -> Violation:
    return Violation(finding.rule, (), finding.found, finding.due, finding.path, finding.line, certain)


def _of_page(document: Document, size: int, profile: Profile) -> Iterator[Violation]:
    """Sums over a statement can be judged only where one page is all of it."""
    try:
        page = read_page(document)
    except UnreadableError:
        return
    version = profile.statement_version
    yield from map(_violation, page_findings(page, document, version))
    if page.number == 1 and page.last:
        yield from (_violation(each.finding) for each in audit([summarise(page, "", size, version)]))


def _of_notification(document: Document) -> Iterator[Violation]:
    """A camt.054 does not name its addressee, and a participant's may be a debit or a batch. Only sums are sure."""
    findings = list(notification_audit.notification_findings(document))
    has_depositorys_shape = all(each.path in _SUMS for each in findings)
    return (_violation(each, has_depositorys_shape) for each in findings)
