"""What a bank did with each camt.087 that it got."""

from collections.abc import Iterator
from dataclasses import replace

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter
from conformance.audit.archive.times import ANSWER_WAIT, FAR_AHEAD
from conformance.audit.judging.expectation import with_doubt_about_texts
from conformance.audit.judging.hub_answers import RESOLVED_ID, RESOLVED_UETR, subjects_of
from conformance.audit.judging.own_requests import OwnRequests, receiving_hub
from conformance.audit.judging.pairing import Answer, Exchange, Pairing, blames_the_pair
from conformance.audit.judging.scores import Scores
from conformance.inspection.outbound import namespace_findings, schema_findings
from conformance.language.phrases import say
from conformance.model import camt087
from conformance.model.ruling import Ruling, Violation
from conformance.model.state import IdUse
from conformance.referees.hub.rejections import is_negative, judge_authorship
from conformance.referees.outputs import Output, Outputs
from conformance.referees.participant.requests import RULES, RequestJudge
from conformance.referees.scorecard import Scorecard
from conformance.roles import modification
from conformance.spec import guesses
from conformance.spec.finding import Category, Finding
from conformance.spec.rules import Level

# An agent may also reject an amendment that it does not agree with, and no message says that it does.
_DISAGREES = Violation(f"{RULES}.accept", (Level.REJECTION,), say("nothing"), say("nothing"), certain=False)


def sent_on(archive: Archive) -> set[Letter]:
    """The bank's own camt.087 that pass a request on to the next agent, and never reach ЦОСЕП."""
    party, payments = archive.party, archive.payments
    forwards = (each.document for each in archive.letters("camt.087", sender=archive.hub) if each.to == party)
    received = {each.text(camt087.UETR) for each in forwards if each.text(camt087.ASSIGNER) != party}
    passed_on = {each.msg_id for each in payments.passed_on.values()}

    def is_onward(letter: Letter) -> bool:
        original, assignee = letter.document.text(camt087.ORIGINAL_ID), letter.document.text(camt087.ASSIGNEE)
        is_to_a_branch = assignee != party and archive.directory.direct_participant(assignee) == party
        is_about_another = original in passed_on or letter.document.text(camt087.UETR) in received
        return letter.to != archive.hub or is_to_a_branch or is_about_another

    return set(filter(is_onward, archive.letters("camt.087", sender=party)))


class AgentJudge:
    def __init__(self, archive: Archive, own: OwnRequests, onward: set[Letter]) -> None:
        self._archive, self._own, self._hub = archive, own, receiving_hub(archive)
        self._rulebook = modification.rulebook(archive.profile)
        # A request that names another assignee, or has a spoilt id, may still have come to this bank.
        requests = [
            each
            for each in archive.letters("camt.087")
            if each.sender != archive.party and each.row.to in ("", archive.party)
        ]
        requests.sort(key=lambda each: each.sender != archive.hub)
        answers = list(self._answers(onward))
        self._unanchored = {each.letter for each in answers if not each.is_anchored}
        self._pairing = Pairing(requests, subjects_of, answers, self._judge)

    def judge(self, scores: Scores) -> None:
        lone = [each.letter for each in self._pairing.lone]
        for exchange in self._pairing.exchanges:
            request, answer = exchange.request, exchange.answer
            if answer is None and not self._is_silence_shown(request):
                continue
            card = self._judge(exchange)
            if answer is None and not self._archive.extent.to_end:
                card.doubt(guesses.WAIT, 0)
            if answer and answer in self._unanchored and blames_the_pair(card):
                # Most requests need no answer, so this one may be for a request from before the archive.
                lone.append(answer)
                continue
            on_request = [each for each in card.findings if each.category is not Category.WRONG_CONTENT or not answer]
            scores.add(request, on_request, exchange.messages)
            card.findings = [
                doubted
                for each in card.findings
                if each not in on_request
                for doubted in with_doubt_about_texts([each], [request.document.text(each.path)])
            ]
            scores.take(answer or request, card, exchange.messages)
        self._judge_second_answers(scores)
        for answer in (each for each in lone if each.name == "camt.029"):
            scores.take(answer, self._judge_alone(answer))

    def _judge_second_answers(self, scores: Scores) -> None:
        """Only an index shows that a request came just once."""
        first: dict[Letter, Exchange] = {}
        for exchange in self._pairing.exchanges:
            request, answer = exchange.request, exchange.answer
            if answer is None or exchange.is_accepted or request.copies or not (request.row.time and exchange.is_sure):
                continue
            held = first.setdefault(request, exchange)
            if held is not exchange and not self._archive.extent.has_holes:
                finding = Finding(f"{RULES}.reject", say("one camt.029"), say("a second camt.029 for one request"))
                scores.add(answer, [finding], [*held.messages, answer])

    def _answers(self, onward: set[Letter]) -> Iterator[Answer]:
        archive = self._archive
        received = {each.msg_id: original for original, each in archive.payments.passed_on.items()}
        for letter in archive.letters("camt.029", "camt.087", sender=archive.party):
            if letter.name == "camt.029":
                uetr, original = letter.document.text(RESOLVED_UETR), letter.document.text(RESOLVED_ID)
            elif letter in onward:
                uetr, original = letter.document.text(camt087.UETR), letter.document.text(camt087.ORIGINAL_ID)
            else:
                continue
            is_anchored = bool(archive.payments.with_id(received.get(original, original)))
            is_anchored |= archive.extent.began_before(letter.span.earliest - ANSWER_WAIT)
            accepts = letter.name == "camt.087" or _is_positive(letter, archive)
            yield Answer(letter, ("camt.087", uetr), accepts, is_anchored)

    def _is_silence_shown(self, request: Letter) -> bool:
        archive = self._archive
        is_late = archive.extent.to_end or archive.extent.outlasts(request.span.latest, ANSWER_WAIT)
        if (request.sender, request.to) != (archive.hub, archive.party) or request.flaw or not is_late:
            return False
        # The answer to a request that needed none may have been for this one.
        return all(each and self._judge(Exchange(each.request)).findings for each in self._pairing.rivals(request))

    def _judge(self, exchange: Exchange) -> Scorecard:
        archive, hub, card = self._archive, self._hub, Scorecard()
        request, answer, document = exchange.request, exchange.answer, exchange.request.document
        span = request.span._replace(latest=answer.span.latest) if answer else request.span
        known = self._own.history.recall(exchange, "", span, received=True)
        shown, typed, possible = self._rulebook.technological(document), None, list[Violation]()
        if not shown:
            typed = camt087.read(document)
            shown, possible = known.violations(self._rulebook.checklists["camt.087"], document, archive.profile)
        if answer is None and any(modification.agent_rule(each.rule) == modification.FORM for each in shown):
            return card  # A refusal leaves no message.
        hub.state = known.most
        hub.state.now = answer.span.latest if answer and answer.span.latest < FAR_AHEAD else hub.state.now
        hub.state.ids = {answer.msg_id: IdUse(FAR_AHEAD, True)} if answer and self._own.ids.earlier(answer) else {}
        original, next_agents, sent = document.text(camt087.ORIGINAL_ID), {}, []
        passed_on, is_onward = archive.payments.passed_on.get(original), bool(answer and answer.name == "camt.087")
        if answer:
            to = answer.row.to or (answer.document.text(camt087.ASSIGNEE) if is_onward else archive.hub)
            sent = [Output(to, 0, answer.document)]
        if original in hub.state.payments and (is_onward or (passed_on and not answer and not possible)):
            next_agents[original] = passed_on.instructed if passed_on else sent[0].to
            if passed_on:
                hub.state.payments[original] = replace(hub.state.payments[original], forwarded_id=passed_on.msg_id)
        ruling = Ruling(document, typed, [*shown, _DISAGREES])
        RequestJudge(hub, next_agents, f"{RULES}.accept", False, Outputs.of(*sent), card).judge_ruling(ruling)
        card.exercised -= {
            f"{RULES}.accept",
            *([] if passed_on else [f"{RULES}.forward", f"{RULES}.forward.original-id"]),
        }
        return card

    def _judge_alone(self, answer: Letter) -> Scorecard:
        archive, card, rule = self._archive, Scorecard(), f"{RULES}.reject"
        if is_negative(answer.document, archive.profile):
            judge_authorship(answer.document, [archive.hub], rule, card)
            for findings in (namespace_findings, schema_findings):
                card.add(findings(answer.document, archive.profile, f"{rule}.structure"))
        if self._own.ids.earlier(answer):
            found = say("{id}, which has been used before", id=answer.msg_id[:40])
            card.add([Finding(rule, say("a new id"), found, path="Assgnmt/Id")])
        return card


def _is_positive(answer: Letter, archive: Archive) -> bool:
    return answer.document.has("Sts/Conf") and not is_negative(answer.document, archive.profile)
