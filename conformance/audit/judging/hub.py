"""ЦОСЕП's answers to the requests in an archive."""

from collections.abc import Iterable
from typing import NamedTuple

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter
from conformance.audit.archive.times import ANSWER_WAIT
from conformance.audit.judging import outcomes
from conformance.audit.judging.copies import Copy
from conformance.audit.judging.duplicates import Duplicates
from conformance.audit.judging.expectation import RecordedState
from conformance.audit.judging.history import History
from conformance.audit.judging.hub_answers import answers_in, subjects_of
from conformance.audit.judging.identifiers import Use, UsedIds, day_of
from conformance.audit.judging.lone_answers import judge_lone, own_faults
from conformance.audit.judging.pairing import Exchange, Pairing, is_about_the_answer_alone
from conformance.audit.judging.recollection import Recollection
from conformance.audit.judging.scores import Scores
from conformance.model.check import Arrival
from conformance.model.forwarding import forward
from conformance.model.header import Header
from conformance.model.ruling import CHECKLISTS, Rulebook, Ruling, Violation
from conformance.referees.hub.deliveries import DeliveryJudge
from conformance.referees.outputs import Output, Outputs
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock, guesses
from conformance.spec.finding import Category, Finding
from conformance.spec.messages import INBOUND, prefix
from conformance.spec.rules import Level


class Judged(NamedTuple):
    """`shown` are the request's own faults, as far as the archive shows them."""

    card: Scorecard
    shown: list[Violation]


class HubJudge:
    """`taken` holds the ids that ЦОСЕП has given out, and grows. `faults` has what each request broke."""

    def __init__(self, archive: Archive, copies: Iterable[Copy], taken: set[str]) -> None:
        self._archive, self._taken = archive, taken
        self.history = History(archive, is_own=False)
        self._duplicates = Duplicates(archive, copies)
        self._structure: dict[Letter, list[Violation]] = {}
        self.faults: dict[Exchange, list[Violation]] = {}
        requests = [each for each in archive.letters(*INBOUND) if each.sender != archive.hub and each.to == archive.hub]
        answers = list(answers_in(archive, requests, self._duplicates.answers, self.history))
        self._unanchored = {each.letter for each in answers if not each.is_anchored}
        self.pairing = Pairing(requests, subjects_of, answers, lambda exchange: self._judge(exchange).card)
        self.exchanges = self.pairing.exchanges
        self.history.note_refusals(self.exchanges)
        written = (each for each in archive.payments.files if each.sender != archive.hub)
        kept = archive.stated("retention_days")
        self.history.ids = UsedIds(archive, map(self._use, self.exchanges), written, 1 if kept is None else kept)

    def judge(self, scores: Scores) -> None:
        party, is_hub = self._archive.party, self._archive.role == "hub"
        lone = [each.letter for each in self.pairing.lone]
        for exchange in self.exchanges:
            if not is_hub and all(party not in (each.sender, each.to) for each in exchange.messages):
                continue
            card, self.faults[exchange] = self._judge(exchange)
            if exchange.answer is None:
                self._note_silence(exchange, card, scores)
            elif self._stands(exchange, exchange.answer, card):
                self._note(exchange, card, scores)
            else:
                lone.append(exchange.answer)
        for letter in (each for each in lone if is_hub or each.to in ("", party)):
            judge_lone(self._archive, letter, self._taken, scores)

    def _use(self, exchange: Exchange) -> Use:
        day = day_of(self._archive, exchange.answer, exchange.request)
        is_accepted = bool(exchange.is_accepted) and exchange.is_sure
        return Use(exchange.request, exchange.answer, self.history.span_of(exchange), is_accepted, day)

    def _judge(self, exchange: Exchange) -> Judged:
        archive, request, answer = self._archive, exchange.request, exchange.answer
        profile, document, span = archive.profile, request.document, self.history.span_of(exchange)
        known = self.history.recall(exchange, outcomes.sender_of(exchange), span)
        if request.name == "camt.060":
            self._duplicates.recall(exchange, span, known)
        if request not in self._structure:
            self._structure[request] = Rulebook(profile).technological(document)
        shown, typed, possible = self._structure[request], None, list[Violation]()
        if not shown:
            known.doubted |= outcomes.of_an_impostor(request)
            typed = CHECKLISTS[request.name].read(document)
            shown, possible = known.violations(CHECKLISTS[request.name], document, profile)
        card, focus = Scorecard(), outcomes.blamed_for(exchange, profile)
        excuses = outcomes.excuses(exchange, shown, possible, archive)
        if answer is None and (excuses or not self._is_silence_shown(request)):
            return Judged(card, shown)
        ruling = Ruling(document, typed, shown + excuses)
        taken = {answer.msg_id} & self._taken if answer else set()
        expected = RecordedState(archive, span._replace(earliest=min(known.instants)), taken, known.most)
        expected.state.now = max(known.instants)
        arrival = Arrival(known.sender, expected.state, profile)
        sent = [Output(self._addressee(exchange, ruling, arrival, known), 0, answer.document)] if answer else []
        refused = not answer and any(Level.REFUSAL in each.levels for each in shown)
        judge = DeliveryJudge(expected, None, card, focus, known.sender, refused, Outputs.of(*sent))
        judge.judge_ruling(ruling, arrival, request.name)
        if answer in self._duplicates.answers and answer and not card.findings:
            self._duplicates.judge(request, answer, card)
        card.exercised -= known.unshown | outcomes.unshown(exchange, focus, card)
        return Judged(card, shown)

    def _addressee(self, exchange: Exchange, ruling: Ruling, arrival: Arrival, known: Recollection) -> str:
        """Where the archive does not say who got the answer, or who should have, it went to the right place."""
        answer, name = exchange.answer, exchange.request.name
        assert answer is not None
        if not exchange.is_accepted or name == "camt.060" or ruling.request is None:
            return answer.row.to if answer.row.to and exchange.request.row.sender else known.sender
        rule = f"{prefix(name)}.forward.receiver"
        if not answer.row.to or (name == "camt.091" and not self._archive.world):
            known.unshown.add(rule)
        return forward(ruling, Header("", clock.Moment("")), arrival).to if rule in known.unshown else answer.row.to

    def _is_silence_shown(self, request: Letter) -> bool:
        """Only ЦОСЕП's own log has its forwards. One with its sender's header looks like a copy of the request."""
        archive = self._archive
        if archive.role != "hub" or (request.name in ("camt.091", "camt.092") and not request.row.sender):
            return False
        is_late = request.row.time is not None and archive.extent.outlasts(request.row.time.latest, ANSWER_WAIT)
        return archive.reads_ids and (archive.extent.to_end or is_late)

    def _note_silence(self, exchange: Exchange, card: Scorecard, scores: Scores) -> None:
        if card.findings and any(self._may_be_unanswered(each) for each in self.pairing.rivals(exchange.request)):
            return
        if not self._archive.extent.to_end:
            card.doubt(guesses.WAIT, 0)
        self._note(exchange, card, scores)

    def _may_be_unanswered(self, exchange: Exchange | None) -> bool:
        return exchange is None or not self._judge(Exchange(exchange.request)).card.findings

    def _stands(self, exchange: Exchange, answer: Letter, card: Scorecard) -> bool:
        """Near the start of an archive, the answer may be for an earlier request that was like this one."""
        if not card.findings or answer not in self._unanchored:
            return True
        repeated = {each.rule for each in own_faults(self._archive, answer)} if exchange.is_accepted else set()

        def is_in_doubt(finding: Finding) -> bool:
            return finding.rule not in repeated and not is_about_the_answer_alone(finding.rule)

        if not any(map(is_in_doubt, card.findings)):
            return True
        # A transaction may be the subject of one camt.087 after another.
        if exchange.request.name == "camt.087" or outcomes.allow_silence(self.faults[exchange]):
            card.findings = [each for each in card.findings if each.rule in repeated]
            return bool(card.findings)
        if answer.name not in ("camt.025", "camt.053", "camt.054"):
            card.doubt(guesses.PAIRING, 0, is_in_doubt)
        return True

    def _note(self, exchange: Exchange, card: Scorecard, scores: Scores) -> None:
        """A wrong outcome is shown at the request's line, and wrong content at the answer's."""
        request, answer = exchange.request, exchange.answer
        findings = [outcomes.with_guess(each, exchange, self._archive.profile) for each in card.findings]
        on_request = [each for each in findings if each.category is not Category.WRONG_CONTENT or not answer]
        scores.add(request, on_request, exchange.messages)
        card.findings = [each for each in findings if each not in on_request]
        duplicate = self._duplicates.answers.get(answer) if answer else None
        scores.take(duplicate.pages[0] if duplicate else answer or request, card, exchange.messages)
        if answer and not duplicate and answer.msg_id != request.msg_id:
            self._taken.add(answer.msg_id)
