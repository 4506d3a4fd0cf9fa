"""The requests that a bank or a Depository wrote, judged as ЦОСЕП would judge them."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import timedelta

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter
from conformance.audit.judging.history import History
from conformance.audit.judging.identifiers import Use, UsedIds, day_of
from conformance.audit.judging.pairing import Exchange
from conformance.audit.judging.scores import Scores
from conformance.inspection.period_audit import lawful_numbers
from conformance.language.phrases import quoted, say, verbatim
from conformance.model import camt060, camt087, camt092
from conformance.model.ruling import CHECKLISTS, Rulebook
from conformance.model.state import Settled
from conformance.protocol.replies import Hello
from conformance.referees.hub.rejections import codes_anywhere
from conformance.referees.outputs import Output
from conformance.referees.participant.amendments import CREATOR, judge_creator, judge_dates
from conformance.referees.participant.requests import judge_case
from conformance.referees.receiving_hub import ReceivingHub, says
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock, guesses
from conformance.spec.finding import Finding
from conformance.spec.messages import INBOUND

# A member does not answer for what only ЦОСЕП knows.
_EXCUSED = {"camt092.DE16", "camt060.number", "camt060.statement.issued"}
_KINDS = {"participant": ("camt.087", "camt.092", "camt.060"), "depository": ("camt.091", "camt.060")}


def receiving_hub(archive: Archive) -> ReceivingHub:
    hub = ReceivingHub(archive.profile, Hello("", "", (archive.role,), (), ()), archive.role)
    hub.code = archive.party
    return hub


class OwnRequests:
    """`answered` are the exchanges with ЦОСЕП. `onward` are the camt.087 that the bank only sent on."""

    def __init__(self, archive: Archive, answered: Iterable[Exchange], onward: Collection[Letter]) -> None:
        self._archive, self._hub = archive, receiving_hub(archive)
        self.history = History(archive, is_own=True)
        answers: dict[Letter, list[Exchange]] = {}
        for each in answered:
            answers.setdefault(each.request, []).append(each)
        self._rejections = {
            request: found[0].answer
            for request, found in answers.items()
            if all(each.is_accepted is False for each in found)
        }
        self._maybe_rejected: dict[tuple[str, str], list[Letter]] = {}
        for request, rejection in self._rejections.items():
            if rejection and rejection.name == "camt.025" and "DU01" not in self._codes(rejection):
                self._maybe_rejected.setdefault((request.name, request.msg_id), []).append(rejection)
        own = archive.letters(*INBOUND, "camt.029", sender=archive.party)
        exchanges = [Exchange(each, is_accepted=self._stands(each)) for each in own]
        self._exchanges = [
            each for each in exchanges if each.request.name in _KINDS[archive.role] and each.request not in onward
        ]
        self.history.note_refusals(self._exchanges)
        uses = (
            Use(each.request, None, each.request.span, bool(each.is_accepted), day_of(archive, each.request))
            for each in exchanges
        )
        payments = (each for each in archive.payments.files if each.sender == archive.party)
        self.history.ids = self.ids = UsedIds(archive, uses, payments, None)
        self._inquiries: dict[str, list[Letter]] = {}
        self._opened: dict[str, list[Letter]] = {}
        for inquiry in archive.letters("camt.026"):
            self._inquiries.setdefault(inquiry.document.text("Case/Id"), []).append(inquiry)
            self._opened.setdefault(inquiry.document.text(f"{CREATOR}/MmbId"), []).append(inquiry)
        self._cases: dict[str, str] = {}

    def judge(self, scores: Scores) -> None:
        for exchange in sorted(self._exchanges, key=lambda each: each.request.span):
            request, card = exchange.request, Scorecard()
            rule = self._hub.rule(request.name)
            self._judge(exchange, card)
            rejection = self._rejections.get(request)
            if rejection and not card.findings and request.name != "camt.060":
                reason = say("ЦОСЕП rejected {file} for a reason that the archive cannot confirm", file=request.file)
                scores.withhold(request, rule, reason)
            elif not self._archive.world and request.name != "camt.060":
                scores.partly.setdefault(rule, say("the checks against the directory need --world"))
            scores.take(request, card, [request, rejection] if rejection else [request])

    def _codes(self, rejection: Letter) -> set[str]:
        return {code for _, code in codes_anywhere(rejection.document, self._archive.profile)}

    def _stands(self, letter: Letter) -> bool:
        """One that was turned down, or that had to be, may be sent again under its id.

        A camt.025 names only the id, so it may be about any message that has it.
        """
        if any(
            not each.span.precedes(letter.span) for each in self._maybe_rejected.get((letter.name, letter.msg_id), ())
        ):
            return False
        is_refusable = letter.name in INBOUND and Rulebook(self._archive.profile).technological(letter.document)
        return letter not in self._rejections and not is_refusable and not letter.flaw

    def _judge(self, exchange: Exchange, card: Scorecard) -> None:
        archive, request, hub = self._archive, exchange.request, self._hub
        span, rejection = request.span, self._rejections.get(request)
        if rejection and not request.row.time and "H037" in self._codes(rejection):
            # ЦОСЕП says that the date is wrong, so only its own time can show when the request came.
            span = rejection.span
        known = self.history.recall(
            replace(exchange, is_accepted=None) if request.name == "camt.087" else exchange, archive.party, span
        )
        checklist = CHECKLISTS[request.name]
        shown, _ = known.violations(checklist, request.document, archive.profile)
        excused = (
            {check.rule for check in checklist.checks}
            - {each.rule for each in shown if each.certain or ".open." in each.rule}
        ) | _EXCUSED
        hub.state = known.least
        made = hub.take(Output(archive.hub, 0, request.document), card, excused)
        if not archive.reads_ids:
            card.doubt(guesses.ID_LAYOUT, 0, lambda each: "camt091.DE01" in each.due.en)
        if made and request.name == "camt.087":
            self._judge_amendment(request, known.least.payments.get(made.text(camt087.ORIGINAL_ID)), card)
        elif made and request.name == "camt.092":
            says(made, {camt092.STATUS: "RJCT"}, "camt092.participant.send.structure", card)
        elif made and request.name == "camt.060" and archive.role == "participant":
            self._judge_query(request, card)

    def _judge_amendment(self, request: Letter, settled: Settled | None, card: Scorecard) -> None:
        archive, made = self._archive, request.document
        file = self.history.payment_of(made.text(camt087.ORIGINAL_ID))
        if settled and file and file.day and file.created and file.sender == archive.party:
            day = clock.at_hour(file.day), clock.at_hour(file.day, 24) - timedelta(seconds=1)
            judge_dates(made, replace(settled, at=min(max(file.created.latest, day[0]), day[1])), card)
        case, uetr = made.text("Case/Id"), made.text(camt087.UETR)
        # The camt.026 that a case is copied from follows the payment, and so is in the archive if the payment is.
        is_new = file is not None and not archive.extent.has_holes and case not in self._inquiries
        creator = made.text(f"{CREATOR}/MmbId")
        is_by_the_bank = creator == archive.party
        inquiries = [each for each in self._inquiries.get(case, ()) if _is_about(each, uetr)]
        if is_new and not is_by_the_bank:
            inquiries = [each for each in self._opened.get(creator, ()) if _is_about(each, uetr)]
        if inquiries:
            trials = [Scorecard() for _ in inquiries]
            for inquiry, trial in zip(inquiries, trials, strict=True):
                judge_case(inquiry.document, made, "Case", "camt087.participant.case.copied", archive.profile, trial)
            card.cover(*trials[0].exercised)
            card.add(min(trials, key=lambda trial: len(trial.findings)).findings)
            return
        if is_by_the_bank or (is_new and archive.world):
            judge_creator(made, self._hub, card)
        if is_by_the_bank and is_new:
            rule = "camt087.participant.case.new"
            card.cover(*[rule] * bool(self._cases))
            if self._cases.setdefault(case, uetr) != uetr:
                card.add(
                    [
                        Finding(
                            rule,
                            say("a new id"),
                            say("{id}, which has been used before", id=quoted(case)),
                            path="Case/Id",
                        )
                    ]
                )

    def _judge_query(self, request: Letter, card: Scorecard) -> None:
        """A bank may ask for other messages than statements, under a specification that is not at hand."""
        archive, asked, rule = self._archive, camt060.read(request.document), "camt060.participant.send.statement"
        if asked.wanted != "camt.053":
            return
        card.cover(rule)
        if asked.account[4:] != archive.party:
            due = quoted(archive.profile.account_id(archive.party, instant=False))
            card.add([Finding(rule, due, quoted(asked.account), path="RptgReq/Acct")])
        if not asked.number and not asked.period_start:
            card.add(
                [
                    Finding(
                        rule,
                        say("the number of a statement, or the start of its period"),
                        say("nothing"),
                        path="RptgReq",
                    )
                ]
            )
        hours = archive.stated("statement_hours")
        if hours and asked.number and asked.period_start and 1990 < asked.period_start.year < 9000:
            numbers = lawful_numbers(asked.period_start, hours)
            if asked.number not in numbers and not clock.clocks_change(clock.kyiv_date(asked.period_start)):
                due = verbatim(", ".join(map(str, numbers)))
                card.add([Finding(rule, due, verbatim(asked.number), path=camt060.NUMBER)])


def _is_about(inquiry: Letter, uetr: str) -> bool:
    return any(each.text == uetr for each in inquiry.document.descendants("OrgnlUETR"))
