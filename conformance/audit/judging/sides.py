"""Both sides of an archive: the party that the verdict is about, and the other."""

from typing import NamedTuple

from conformance.audit.archive.archive import Archive
from conformance.audit.judging.agent import AgentJudge, sent_on
from conformance.audit.judging.copies import copies_in
from conformance.audit.judging.entries import Reconciliation
from conformance.audit.judging.hub import HubJudge
from conformance.audit.judging.hub_ids import judge_page_ids
from conformance.audit.judging.notifications import NotificationsJudge
from conformance.audit.judging.outputs import judge_outputs
from conformance.audit.judging.own_requests import OwnRequests
from conformance.audit.judging.recovery import RecoveryJudge
from conformance.audit.judging.scores import Scores
from conformance.audit.judging.statements import StatementsJudge
from conformance.language.phrases import say
from conformance.model import guessed
from conformance.results.records import Unmatched
from conformance.spec.finding import Finding
from conformance.spec.messages import prefix


class Sides(NamedTuple):
    own: Scores
    other: Scores
    unmatched: list[Unmatched]
    hub: HubJudge


def judge(archive: Archive) -> Sides:
    of_hub, of_members = Scores(archive.profile), Scores(archive.profile)
    copies = copies_in(archive)
    taken = {each.msg_id for each in archive.payments.files if each.sender == archive.hub}
    StatementsJudge(archive, copies, of_hub).judge()
    judge_page_ids(archive, copies, taken, of_hub)
    reconciliation = Reconciliation(archive, copies, of_hub)
    reconciliation.judge()
    hub = HubJudge(archive, copies, taken)
    NotificationsJudge(archive, hub.history, taken, of_hub).judge()
    hub.judge(of_hub)
    judge_outputs(archive, archive.hub, "hub", of_hub)
    if archive.role == "hub":
        _note_faulty_requests(archive, hub, of_members)
    else:
        _judge_member(archive, hub, of_members)
    of_hub.close()
    of_members.close()
    own, other = (of_hub, of_members) if archive.role == "hub" else (of_members, of_hub)
    return Sides(own, other, reconciliation.unmatched, hub)


def _judge_member(archive: Archive, hub: HubJudge, scores: Scores) -> None:
    onward = sent_on(archive) if archive.role == "participant" else set()
    own = OwnRequests(archive, hub.exchanges, onward)
    own.judge(scores)
    if archive.role == "participant":
        AgentJudge(archive, own, onward).judge(scores)
    else:
        RecoveryJudge(archive, hub.exchanges, scores).judge()
    judge_outputs(archive, archive.party, archive.role, scores)


def _note_faulty_requests(archive: Archive, hub: HubJudge, scores: Scores) -> None:
    for request, faults in {exchange.request: faults for exchange, faults in hub.faults.items()}.items():
        for each in (each for each in faults if each.certain):
            guess = guessed.behind(each, request.document, request.sender or None, archive.profile)
            doubt = guess.id if guess else ""
            scores.add(request, [Finding(each.rule, each.due, each.found, path=each.path, line=each.line, guess=doubt)])
    for broken in archive.traffic.broken:
        if broken.flaw and broken.sender != archive.hub:
            rule = f"{prefix(broken.name)}.xml.well-formed"
            scores.add(broken, [Finding(rule, say("an XML document"), broken.flaw.reason, line=broken.flaw.line)])
