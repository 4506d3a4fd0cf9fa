"""A message of ЦОСЕП's whose request is not in the archive. Only what it shows by itself is judged."""

from collections.abc import Iterator

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.direction import ANSWERED, rejects_a_deal
from conformance.audit.archive.messages import Letter
from conformance.audit.judging.expectation import RecordedState
from conformance.audit.judging.notifications import judge_form
from conformance.audit.judging.scores import Scores
from conformance.inspection.outbound import namespace_findings, schema_findings
from conformance.language.phrases import say
from conformance.model import camt092, guessed
from conformance.model.check import Arrival, Needs
from conformance.model.ruling import CHECKLISTS, Rulebook, Violation, logical
from conformance.referees.hub.rejections import judge_authorship
from conformance.referees.scorecard import Scorecard
from conformance.spec import guesses
from conformance.spec.finding import Category, Finding
from conformance.spec.messages import prefix

_REQUESTS = {"camt.029": "camt.087", "camt.053": "camt.060", "camt.054": "camt.060"}


def own_faults(archive: Archive, forward: Letter) -> list[Violation]:
    """What a forwarded request breaks below its header, and so broke when ЦОСЕП accepted it."""
    if forward.name not in CHECKLISTS:
        return []
    document, checklist = forward.document, CHECKLISTS[forward.name]
    assert document.message is not None
    found = Rulebook(archive.profile).technological(document)
    if not found:
        known = Needs.WORLD if archive.world else Needs.NOTHING
        arrival = Arrival(None, RecordedState(archive, forward.span, ()).state, archive.profile)
        checks = [check for check in checklist.checks if check.needs in known]
        found = list(logical(checks, checklist.read(document), document, arrival))
    return [
        each
        for each in found
        if each.certain and each.path not in (document.message.id_path, document.message.time_path)
    ]


def judge_lone(archive: Archive, letter: Letter, taken: set[str], scores: Scores) -> None:
    card, document, profile = Scorecard(), letter.document, archive.profile
    expected = RecordedState(archive, letter.span, {letter.msg_id} & taken)
    # A member may put ЦОСЕП's code into its own id, so a lone forward is charged to ЦОСЕП only on the index's word.
    is_surely_hubs = bool(letter.row.sender) or archive.role != "hub" or letter.name not in CHECKLISTS
    if not is_surely_hubs:
        return
    if letter.name == "camt.054":
        judge_form(archive, letter, expected, card)
    elif letter.name in ("camt.025", "camt.029"):
        expected.check_form(document, card)
        if letter.name == "camt.029":
            judge_authorship(document, [], "camt087.reject", card)
    elif letter.name == "camt.092" and rejects_a_deal(letter, profile):
        rule = "camt091.reject.shape"
        card.cover(rule)
        card.add([*namespace_findings(document, profile, rule), *schema_findings(document, profile, rule)])
    elif letter.name in CHECKLISTS:
        card.add(_let_through(archive, letter))
    if archive.role == "hub" and archive.extent.from_start:
        card.add([_without_a_cause(archive, letter)])
    if letter.name in ("camt.025", "camt.029", "camt.054"):
        taken.add(letter.msg_id)
    scores.take(letter, card)


def _let_through(archive: Archive, forward: Letter) -> Iterator[Finding]:
    for each in own_faults(archive, forward):
        guess = guessed.behind(each, forward.document, None, archive.profile)
        if each.rule.endswith(".xml.namespace") and forward.name != "camt.087":
            guess = guesses.NAMESPACE
        found = say("ЦОСЕП sent on a message with {fault}", fault=each.found)
        yield Finding(
            each.rule, each.due, found, Category.WRONGLY_ACCEPTED, each.path, each.line, guess=guess.id if guess else ""
        )


def _without_a_cause(archive: Archive, letter: Letter) -> Finding:
    due, document = say("no message without a cause"), letter.document
    if letter.name == "camt.025":
        return Finding("camt025.original", say("the id of a request"), document.shown(ANSWERED), path=ANSWERED)
    if letter.name == "camt.092" and rejects_a_deal(letter, archive.profile):
        path = camt092.END_TO_END
        return Finding("camt091.reject.deal", say("the deal of a request"), document.shown(path), path=path)
    asked = _REQUESTS.get(letter.name, letter.name)
    if any(each.name == asked and each.sender != archive.hub for each in archive.traffic.broken):
        found = say("a {message} was sent, and only a file that is not XML can be its request", message=letter.name)
        return Finding(f"{prefix(asked)}.xml.well-formed", due, found, Category.WRONGLY_ACCEPTED)
    return Finding(f"{prefix(asked)}.output", due, say("a {message} that answers no request", message=letter.name))
