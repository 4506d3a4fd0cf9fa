"""The referee of the Depository role."""

from collections import Counter

from conformance.inspection.notification_audit import NUMBER
from conformance.language.phrases import Phrase, quoted, say, verbatim
from conformance.model import camt060, camt091
from conformance.model.state import HubState
from conformance.protocol.exchange import Step
from conformance.protocol.replies import Hello
from conformance.protocol.wire import Json, read_sent, write_xml
from conformance.referees.answers import AnswerJudge
from conformance.referees.depository.records import Reconciliation, Records
from conformance.referees.lists import only_here
from conformance.referees.outputs import Outputs
from conformance.referees.receiving_hub import ReceivingHub, enclosed, says
from conformance.referees.referee import PLACE, Referee
from conformance.referees.scorecard import Scorecard
from conformance.roles.depository import read_notice
from conformance.spec import clock, money
from conformance.spec.deal import Deal, read_deal
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.profile import Profile
from conformance.tables import Table

MATCHING, RECOVERY = "camt054.depository", "camt060.depository"
# A case with one of these as its focus repeats a plain one in unusual circumstances, so any failure is theirs.
_CIRCUMSTANCES = (f"{MATCHING}.spelling", f"{MATCHING}.new-year", f"{RECOVERY}.year-end")
_QUERY = {"camt.054": "GrpHdr/OrgnlBizQry/MsgId", "camt.025": "RctDtls/OrgnlMsgId/MsgId"}
_MOST_DENIALS = 3
# A target that asks more than twice over for the numbers that it holds is going round in circles.
_SPARE_QUESTIONS = 20
_LARGEST_NUMBER = 10**15 - 1000


class DepositoryReferee(Referee):
    def __init__(self, profile: Profile, hello: Hello) -> None:
        super().__init__(profile, hello)
        self._hub = ReceivingHub(profile, hello, "depository")
        self.records = Records(None, 0)
        self._answers = AnswerJudge("depository", profile)

    @property
    def state(self) -> HubState:
        return self._hub.state

    @property
    def year(self) -> int:
        return self._hub.state.year

    def renewed(self, request: Json) -> Json:
        """A stored message holds the number and the query id of another run. `PLACE` counts from the case's start."""
        if not isinstance(place := request.get(PLACE), int):
            return request
        message, number = enclosed(Table(request, "the request", strict=False)), self.records.floor(self.year) + place
        query = next((msg_id for msg_id, asked in self.records.questions.items() if asked == number), None)
        wanted = {NUMBER: str(number), _QUERY.get(message.name, NUMBER): query}
        stale = {
            path: text for path, text in wanted.items() if text and message.has(path) and message.text(path) != text
        }
        for path, text in stale.items():
            message.put(path, text)
        return request | {"xml": write_xml(message.to_bytes())} if stale else request

    def _judge(self, step: Step, card: Scorecard) -> None:
        request = Table(step.request, "the request", strict=False)
        operation = request.get("op", str)
        self._hub.follow(request, step.time)
        if operation == "reset":
            self.records = Records(None if step.reply is None else 0, self.year)
            self._answers = AnswerJudge("depository", self._profile)
            return
        reply = Table(step.reply, f"the reply to {operation}", strict=False)
        outputs, denied = Outputs(read_sent(reply)), None
        match operation:
            case "last_number":
                self.records = Records(reply.number("number", 0, _LARGEST_NUMBER), self.year)
            case "start_deal":
                self._judge_request(read_deal(request.table("deal")), outputs, card)
            case "count_payments":
                self._judge_count(request.get("end_to_end_id", str), reply.number("payments", 0, 10**9), step, card)
            case "deliver":
                message = enclosed(request)
                self._answers.take(message)
                denied = None if message.name == "camt.092" else self._take(message)
            case "is_rejected":
                self._answers.judge(request.get("subject", str), reply.get("rejected", bool), card)
            case "reconcile":
                self.records.reconciliation = Reconciliation(self.records.last(self.year))
                card.measure(gaps=len(self.records.gaps(self.year)))
        asked = self._take_questions(outputs, card)
        if self.records.reconciliation and self.records.base is not None and not card.diverged:
            self._judge_recovery(self.records.reconciliation, denied, asked, step, card)
        card.measure(number=self.records.last(self.year))
        self._hub.account_for(outputs, step.focus, card)

    def _judge_request(self, deal: Deal, outputs: Outputs, card: Scorecard) -> None:
        self.records.deals[deal.end_to_end_id] = deal.amount
        if not (made := self._hub.only("camt.091", outputs, card, excused=("camt091.DE07",))):
            return
        self._answers.note(made)
        rule, read = "camt091.depository.send.content", camt091.read(made)
        due = {camt091.END_TO_END: deal.end_to_end_id}
        for party, places in ((deal.payer, camt091.PAYER), (deal.payee, camt091.PAYEE)):
            owner = places.organisation if made.has(places.organisation) else places.person
            due |= {places.agent: party.agent, places.iban: party.iban, owner.rpartition("/Id/")[0] + "/Nm": party.name}
            due |= {f"{owner}/Id": party.code, f"{owner}/SchmeNm/Prtry": party.scheme}
        says(made, due, rule, card)
        amount = "SttlmInstr/SttlmAmt/Amt"
        securities = [Counter((each.code, each.type) for each in side.securities) for side in (deal, read)]
        for path, wanted, holds in (
            (amount, money.spell(deal.amount), money.amount(made.text(amount)) == deal.amount),
            (camt091.DEADLINE, clock.spell(deal.deadline), read.deadline.means(deal.deadline)),
        ):
            if not holds:
                card.add([Finding(rule, verbatim(wanted), made.shown(path), path=path, line=made.line(path))])
        if securities[0] != securities[1]:
            sides = (securities, securities[::-1])
            shown = [
                only_here([" ".join(map(repr, each)) for each in one - other], one.total()) for one, other in sides
            ]
            card.add([Finding(rule, shown[0], shown[1], path=f"{camt091.SECURITIES}/Id")])

    def _take(self, message: Document) -> int | None:
        """Gives the number that the message says does not exist, if it is a camt.025."""
        records = self.records
        number = records.questions.pop(message.text(_QUERY.get(message.name, "")), None)
        notice = read_notice(message) if message.name == "camt.054" else None
        if notice:
            records.add(notice)
        elif number is None or records.is_gap(self.year, number):
            # Only an exchange with steps dropped denies what was not asked, or what exists. Nothing is due after that.
            records.base = None
        return None if notice else number

    def _take_questions(self, outputs: Outputs, card: Scorecard) -> list[int]:
        numbers = []
        for output in outputs.named("camt.060"):
            before = len(card.findings)
            self._hub.take(output, card, excused=("camt060.number",))
            number = camt060.read(output.document).number
            # With no number or no id of its own there is no telling which question an answer is for.
            card.diverged |= any(each.rule == f"{RECOVERY}.send" and not each.guess for each in card.findings[before:])
            if number is None or output.document.msg_id in self.records.questions:
                card.diverged = True
            else:
                self.records.questions[output.document.msg_id] = number
                numbers.append(number)
        return numbers

    def _judge_count(self, deal: str, count: int, step: Step, card: Scorecard) -> None:
        records, notices = self.records, self.records.about(deal)
        if deal not in records.deals or records.base is None:
            return
        paying = [each for each in notices if each.amount == records.deals[deal]]
        if paying and not count and records.may_wait(paying[0]):
            return
        if not paying:
            name = "amount" if notices else "match"
        elif len(paying) > 1 and count:
            name = "duplicate"
        elif all(each.query for each in paying):
            name = "recovered"
        else:
            name = "match" if records.is_in_order() else "order"
        due = int(bool(paying))
        shown = (say("payments for the deal {deal}: {count}", deal=deal, count=each) for each in (due, count))
        self._score(f"{MATCHING}.{name}", step, card, None if count == due else tuple(shown))

    def _judge_recovery(
        self, run: Reconciliation, denied: int | None, asked: list[int], step: Step, card: Scorecard
    ) -> None:
        """It is over when no question is left open. The target may ask one at a time, or all at once."""
        records, last = self.records, self.records.last(self.year)
        if denied is not None:
            run.denied[denied] += 1
        # After a new year a higher number may be a question about the year before.
        goes_on = denied is not None and self.year == records.base_year and max(asked, default=0) > denied
        if (
            denied is not None
            and denied > last
            and (goes_on or (denied in asked and run.denied[denied] >= _MOST_DENIALS))
        ):
            due = say("no more questions, since there is no number {number}", number=denied)
            self._score(f"{RECOVERY}.stop", step, card, (due, _asking(max(asked))))
        held = [number for number in asked if number <= last and not records.is_gap(self.year, number)]
        run.needless += len(held)
        if held and run.needless > 2 * last + _SPARE_QUESTIONS:
            due = _asking(next(iter(records.gaps(self.year)), last + 1))
            self._score(
                f"{RECOVERY}.{'gap' if records.gaps(self.year) else 'probe'}", step, card, (due, _asking(held[0]))
            )
        if records.questions or card.diverged:
            return
        records.reconciliation, nothing = None, quoted(None)
        if gaps := records.gaps(self.year):
            self._score(f"{RECOVERY}.gap", step, card, (_asking(gaps[0]), nothing))
            return
        if any(each.query and each.number < run.last for each in records.notices):
            self._score(f"{RECOVERY}.gap", step, card, None)
        rule = f"{RECOVERY}.probe" if last == run.last else f"{RECOVERY}.repeat"
        self._score(rule, step, card, None if run.denied[last + 1] else (_asking(last + 1), nothing))
        if run.denied[last + 1]:
            self._score(f"{RECOVERY}.stop", step, card, None)

    def _score(self, rule: str, step: Step, card: Scorecard, failure: tuple[Phrase, ...] | None) -> None:
        rule = step.focus if step.focus in _CIRCUMSTANCES else rule
        card.cover(rule)
        if failure:
            card.stop(Finding(rule, failure[0], failure[1]))


def _asking(number: int) -> Phrase:
    return say("a camt.060 for the number {number}", number=number)
