"""A forwarded message, compared field by field with the one that is due."""

from dataclasses import replace

from conformance.inspection.difference import differences
from conformance.inspection.outbound import namespace_findings, schema_findings
from conformance.language.phrases import quoted, say
from conformance.model import camt087, camt092
from conformance.model.check import Arrival
from conformance.model.forwarding import forward
from conformance.model.header import Header
from conformance.model.ruling import Ruling
from conformance.referees.hub.expected_state import ExpectedState
from conformance.referees.outputs import Output, Outputs
from conformance.referees.scorecard import Scorecard
from conformance.spec import guesses
from conformance.spec.clock import Moment
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for


def judge_forward(
    ruling: Ruling, hub: Arrival, onward: list[Output], outputs: Outputs, expected: ExpectedState, card: Scorecard
) -> None:
    request, got = ruling.document, onward[0].document
    assert request is not None and request.message is not None
    rules = f"{prefix(request.name)}.forward"
    due = forward(ruling, Header(got.msg_id, Moment(got.text(request.message.time_path or ""))), hub)
    card.cover(f"{rules}.receiver", f"{rules}.content")
    if [output.to for output in onward] != [due.to]:
        wanted = say("one {message} to {code}", message=request.name, code=due.to)
        card.stop(Finding(f"{rules}.receiver", wanted, outputs.describe()))
        return
    before = len(card.findings)
    if request.name == "camt.087":
        got = _judge_new_fields(request, due.message, got, expected, card)
    else:
        if got.msg_id != request.msg_id:
            expected.adopt_id(got, f"{rules}.content", card)
        if request.name == "camt.092" and Moment(got.text(camt092.CREATED)) != ruling.request.created:
            expected.check_time(got, camt092.CREATED, f"{rules}.content", card)
    findings = content_findings(due.message, got, f"{rules}.content", expected.profile)
    if request.name == "camt.092" and camt092.status_of(got) == camt092.status_of(request):
        findings = [
            replace(each, guess=guesses.STRUCTURE.id) if each.path.startswith(camt092.STATUS) else each
            for each in findings
        ]
    if not findings and len(card.findings) == before:
        findings = list(schema_findings(got, expected.profile, f"{rules}.content"))
    card.add(findings)
    if len(card.findings) > before:
        shown = {"expected_xml": due.message.pretty(), "received_xml": onward[0].document.pretty()}
        card.findings[before:] = [replace(finding, **shown) for finding in card.findings[before:]]  # type: ignore[arg-type]


def content_findings(due: Document, got: Document, rule: str, profile: Profile) -> list[Finding]:
    guess = "" if got.name == "camt.087" else guesses.NAMESPACE.id
    elsewhere = [replace(each, guess=guess) for each in namespace_findings(got, profile, rule)]
    if due.to_bytes() == got.to_bytes():
        return elsewhere
    unlike = differences(due.element, got.element, schema_for(profile, due.name).fields)
    return [
        *elsewhere,
        *(Finding(rule, each.due, each.found, path=each.path) for each in unlike),
    ]


def _judge_new_fields(
    request: Document, due: Document, got: Document, expected: ExpectedState, card: Scorecard
) -> Document:
    """The four fields that ЦОСЕП changes have rules of their own. What is returned has them out of the way."""
    expected.adopt_id(got, "camt087.forward.id", card)
    expected.check_time(got, "Assgnmt/CreDtTm", "camt087.forward.time", card)
    card.cover("camt087.forward.original-id")
    if request.has(camt087.ORIGINAL_TIME):
        card.cover("camt087.forward.original-time")
    for rule, path in (("original-id", camt087.ORIGINAL_ID), ("original-time", camt087.ORIGINAL_TIME)):
        if got.text(path) != due.text(path):
            card.add([Finding(f"camt087.forward.{rule}", quoted(due.text(path)), quoted(got.text(path)), path=path)])
            got = got.copy()
            got.put(path, due.text(path))
            if not due.has(path):
                got.remove(path)
    return got
