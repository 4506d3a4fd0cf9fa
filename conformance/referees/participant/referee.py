"""The referee of the participant role."""

import re

from conformance.language.phrases import quoted, say, verbatim
from conformance.model import camt060, camt087, camt091, camt092
from conformance.model.state import Deal, HubState
from conformance.protocol.exchange import Step
from conformance.protocol.replies import Hello
from conformance.protocol.wire import Json, read_sent, read_xml, write_xml
from conformance.referees.answers import AnswerJudge
from conformance.referees.outputs import Outputs
from conformance.referees.participant.amendments import judge_creator, judge_dates
from conformance.referees.participant.requests import RequestJudge, judge_case
from conformance.referees.participant.statements import ReadingJudge
from conformance.referees.receiving_hub import ReceivingHub, enclosed, says
from conformance.referees.referee import PLACE, Referee
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock
from conformance.spec.finding import Finding
from conformance.spec.payment import read_payment
from conformance.spec.profile import Profile
from conformance.tables import Table

_OF_THE_HUBS_HISTORY = ("camt060.statement.issued",)


class ParticipantReferee(Referee):
    def __init__(self, profile: Profile, hello: Hello) -> None:
        super().__init__(profile, hello)
        self._hub = ReceivingHub(profile, hello, "participant")
        self._forget()

    @property
    def state(self) -> HubState:
        return self._hub.state

    def _forget(self) -> None:
        self._readings = ReadingJudge(self._profile, self._hello)
        self._next_agents: dict[str, str] = {}
        self._cases: dict[str, str] = {}
        self._answers = AnswerJudge("participant", self._profile)

    def renewed(self, request: Json) -> Json:
        if request.get(PLACE) is None:
            return request
        answer = self._answers.renewed(enclosed(Table(request, "the request", strict=False)))
        return request | {"xml": write_xml(answer.to_bytes())}

    def _judge(self, step: Step, card: Scorecard) -> None:
        request = Table(step.request, "the request", strict=False)
        operation = request.get("op", str)
        self._hub.follow(request, step.time)
        if operation == "reset":
            self._forget()
            return
        reply = Table(step.reply, f"the reply to {operation}", strict=False)
        outputs = Outputs(read_sent(reply))
        match operation:
            case "read_page":
                self._readings.judge(request, reply, step.focus, card)
            case "settle":
                self._hub.state.settle(read_payment(request.table("payment")), None)
            case "pass_on":
                payment = read_payment(request.table("payment"))
                self._hub.state.settle(payment, reply.get("forwarded_msg_id", str))
                self._next_agents[payment.msg_id] = request.code("agent")
            case "deliver" if PLACE in request.data:
                self._answers.take(enclosed(request))
                self._hub.judged.update(outputs.named("camt.029"))
            case "is_rejected":
                self._answers.judge(request.get("subject", str), reply.get("rejected", bool), card)
            case "deliver":
                refused = reply.get("refused", bool, False)
                judge = RequestJudge(self._hub, self._next_agents, step.focus, refused, outputs, card, step.blind)
                judge.judge(read_xml(request))
            case "amend":
                self._judge_amendment(request, outputs, card)
            case "refuse_deal":
                self._judge_refusal(request, outputs, card)
            case "ask_statement":
                self._judge_query(request, outputs, card)
        # A bank may ask for a duplicate of its own accord, as when a page is missing.
        for output in outputs.named("camt.060"):
            if output not in self._hub.judged:
                self._hub.take(output, card, excused=_OF_THE_HUBS_HISTORY)
        self._hub.account_for(outputs, step.focus, card)

    def _judge_amendment(self, request: Table, outputs: Outputs, card: Scorecard) -> None:
        uetr, text = request.get("uetr", str), request.get("remittance", str)
        payments = reversed(self._hub.state.payments.values())
        sent = (each for each in payments if any(one.uetr == uetr for one in each.payment.transactions))
        # Shrinking may have dropped the payment, and then nothing is due.
        if (settled := next(sent, None)) is None:
            self._hub.judged.update(outputs.parsed)
            return
        if not (made := self._hub.only("camt.087", outputs, card)):
            return
        self._answers.note(made)
        judge_dates(made, settled, card)
        rule = "camt087.participant.send.content"
        iban = request.get("creditor_iban", str, None)
        says(made, {camt087.UETR: uetr} | ({"Mod/CdtrAcct/Id/IBAN": iban} if iban else {}), rule, card)
        lines = [part.text("") for part in made.parts("Mod/RmtInf/Ustrd")]
        if not re.fullmatch(" ?".join(map(re.escape, lines)), text):
            card.add([Finding(rule, quoted(text), made.shown("Mod/RmtInf/Ustrd"), path="Mod/RmtInf/Ustrd")])
        if "xml" in request.data:
            judge_case(enclosed(request), made, "Case", "camt087.participant.case.copied", self._profile, card)
            return
        rule, case = "camt087.participant.case.new", made.text("Case/Id")
        judge_creator(made, self._hub, card)
        if any(other != uetr for other in self._cases.values()):
            card.cover(rule)
        if self._cases.setdefault(case, uetr) != uetr:
            card.add([Finding(rule, say("a new id"), say("{id}, which has been used before", id=case), path="Case/Id")])

    def _judge_refusal(self, request: Table, outputs: Outputs, card: Scorecard) -> None:
        deal = camt091.read(enclosed(request))
        depository = next((each.id for each in self._hub.state.world.depositories if each.bic == deal.bic), "")
        self._hub.state.deals[deal.end_to_end_id] = Deal(depository, self._hub.code, deal.deadline)
        if made := self._hub.only("camt.092", outputs, card, excused=("camt092.DE12", "camt092.DE16")):
            rule = "camt092.participant.send"
            says(made, {camt092.END_TO_END: deal.end_to_end_id}, f"{rule}.content", card)
            self._answers.note(made)
            if camt092.status_of(made) == "ACPT":
                card.add([Finding(f"{rule}.content", quoted("RJCT"), quoted("ACPT"), path=camt092.STATUS)])
            says(made, {camt092.STATUS: "RJCT"}, f"{rule}.structure", card)
            details = request.get("details", str, None)
            due = {camt092.REASON: request.get("reason", str)} | ({camt092.DETAILS: details} if details else {})
            # Where the reason goes is assumed, so one that is not there at all may be somewhere else.
            says(made, due, f"{rule}.content" if made.has(camt092.REASON) else f"{rule}.structure", card)

    def _judge_query(self, request: Table, outputs: Outputs, card: Scorecard) -> None:
        if not (made := self._hub.only("camt.060", outputs, card, excused=_OF_THE_HUBS_HISTORY)):
            return
        rule, asked = "camt060.participant.send", camt060.read(made)
        number, start = request.get("number", int), request.time("start")
        card.cover(f"{rule}.content", f"{rule}.statement")
        if asked.wanted != "camt.053":
            card.add(
                [Finding(f"{rule}.content", verbatim("camt.053"), made.shown(camt060.WANTED), path=camt060.WANTED)]
            )
        if asked.number != number if asked.number else asked.period_start != start:
            due = say("the number {number}, or the period from {start}", number=number, start=clock.spell(start))
            found = verbatim(asked.number or (asked.period_start and clock.spell(asked.period_start)) or say("nothing"))
            card.add([Finding(f"{rule}.statement", due, found, path="RptgReq")])
        if asked.account[4:] != self._hub.code:
            due = quoted(self._profile.account_id(self._hub.code, instant=False))
            card.add([Finding(f"{rule}.statement", due, quoted(asked.account), path="RptgReq/Acct")])
