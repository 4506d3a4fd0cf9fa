"""The reference participant: it reads statements, handles camt.087, and writes its own requests."""

from collections.abc import Callable
from datetime import datetime

from conformance.errors import UsageError
from conformance.inspection.page_reader import UnreadableError, read_page
from conformance.model import answers, camt087, camt091
from conformance.model.check import Arrival
from conformance.model.ruling import Ruling, Violation
from conformance.model.writing import agent, document, leaf, nest
from conformance.protocol.replies import FEATURES, Delivery, Hello, Reading, Sent, Settlement
from conformance.roles import modification
from conformance.roles.member import Member
from conformance.roles.statements import Inbox, join
from conformance.spec import clock, money
from conformance.spec.codes import FIXED_VERSION
from conformance.spec.document import Document, MalformedError, parse
from conformance.spec.payment import Payment
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.world import World
from conformance.version import __version__

_MESSAGES = ("camt.025", "camt.026", "camt.029", "camt.053", "camt.060", "camt.087", "camt.091", "camt.092")
_OPERATIONS = (
    "hello",
    "reset",
    "read_page",
    "settle",
    "pass_on",
    "deliver",
    "amend",
    "refuse_deal",
    "ask_statement",
    "advance",
    "restart",
    "is_rejected",
)


class ReferenceParticipant(Member):
    def __init__(self, profile: Profile = DEFAULT) -> None:
        super().__init__(profile, profile.message_id.participant)
        self.rulebook = modification.rulebook(profile)
        self.new_inbox: Callable[[], Inbox] = Inbox
        self.reset(World(), "")

    def hello(self) -> Hello:
        return Hello("reference participant", __version__, ("participant",), _MESSAGES, _OPERATIONS, features=FEATURES)

    def reset(self, world: World, code: str) -> None:
        self.world, self.code, self.stopped_at = world, code, world.now
        self.rejected = set()
        self.refusals: dict[str, str] = {}
        self.state = modification.new_state(world, self.now)
        self.next_agents: dict[str, str] = {}
        self.inboxes: dict[str, Inbox] = {}

    def advance(self, to: datetime) -> list[Sent]:
        self.state.now = to
        return super().advance(to)

    def read_page(self, inbox: str, xml: bytes) -> Reading:
        try:
            page = read_page(parse(xml))
        except (MalformedError, UnreadableError):
            return Reading(refused=True)
        return Reading(join(self.inboxes.setdefault(inbox, self.new_inbox()).add(page)))

    def settle(self, payment: Payment) -> Settlement:
        self.state.settle(payment, None)
        return Settlement()

    def pass_on(self, payment: Payment, to: str) -> str:
        forwarded_id = self.new_header().msg_id
        self.state.settle(payment, forwarded_id)
        self.next_agents[payment.msg_id] = to
        return forwarded_id

    def deliver(self, sender: str, xml: bytes) -> Delivery:
        ruling = self.rulebook.rule_on(xml, Arrival(None, self.state, self.profile))
        if ruling.document and ruling.document.name in ("camt.025", "camt.029"):
            self.take_answer(ruling.document)
            return Delivery()
        violation = self.choose(ruling)
        if ruling.document is None or (violation and violation.structural):
            return Delivery(refused=True)
        return Delivery(sent=self.reject(ruling.document, violation) if violation else self.accept(ruling.document))

    def take_answer(self, answer: Document) -> None:
        if answer.has("Sts/RjctdMod"):
            self.rejected.add(answer.text("ModDtls/OrgnlUETR"))
        elif deal := self.refusals.get(answer.text("RctDtls/OrgnlMsgId/MsgId")):
            self.rejected.add(deal)

    def choose(self, ruling: Ruling) -> Violation | None:
        return next(iter(ruling.certain), None)

    def reject(self, request: Document, violation: Violation) -> list[Sent]:
        reason = answers.Reason(answers.NARRATIVE, modification.agent_rule(violation.rule))
        assigner = request.text(camt087.ASSIGNER)
        return [self.to_hub(answers.resolution(request, self.code, assigner, reason, self.new_header(), self.profile))]

    def accept(self, request: Document) -> list[Sent]:
        """The creditor's agent need not answer (2.8). An intermediary sends the request on (3.4)."""
        original_id = request.text(camt087.ORIGINAL_ID)
        if original_id not in self.next_agents:
            return []
        message, header, to = request.copy(), self.new_header(), self.next_agents[original_id]
        for path, text in (
            ("Assgnmt/Id", header.msg_id),
            (camt087.ASSIGNER, self.code),
            (camt087.ASSIGNEE, to),
            ("Assgnmt/CreDtTm", str(header.created)),
            (camt087.ORIGINAL_ID, self.state.payments[original_id].forwarded_id or ""),
        ):
            message.put(path, text)
        message.remove(camt087.ORIGINAL_TIME)
        return [Sent(to, message.to_bytes())]

    def amend(self, uetr: str, remittance: str, creditor_iban: str | None, inquiry: bytes | None) -> list[Sent]:
        own = (each for each in reversed(self.state.payments.values()) if each.payment.sender == self.code)
        found = next(((each, one) for each in own for one in each.payment.transactions if one.uetr == uetr), None)
        if not found:
            raise UsageError(f"this participant has sent no transaction with the UETR {uetr[:40]}")
        (settled, transaction), header = found, self.new_header()
        self.rejected.discard(uetr)
        payment, case = settled.payment, parse(inquiry).part("Case") if inquiry else None
        parties = agent("Assgnr", self.code), agent("Assgne", payment.receiver)
        original = leaf("OrgnlMsgId", payment.msg_id), leaf("OrgnlMsgNmId", payment.message + FIXED_VERSION)
        xml = document(
            self.profile,
            "camt.087",
            nest("Assgnmt", leaf("Id", header.msg_id), *parties, leaf("CreDtTm", header.created)),
            nest("Case", answers.inner_markup(case) if case else leaf("Id", header.msg_id) + agent("Cretr", self.code)),
            nest(
                "Undrlyg/IntrBk",
                nest("OrgnlGrpInf", *original),
                leaf("OrgnlEndToEndId", transaction.end_to_end_id),
                leaf("OrgnlUETR", uetr),
                f'<OrgnlIntrBkSttlmAmt Ccy="UAH">{money.spell(transaction.amount)}</OrgnlIntrBkSttlmAmt>',
                leaf("OrgnlIntrBkSttlmDt", clock.kyiv_date(settled.at)),
            ),
            nest(
                "Mod",
                leaf("CdtrAcct/Id/IBAN", creditor_iban) if creditor_iban else "",
                nest(
                    "RmtInf",
                    *(leaf("Ustrd", remittance[start : start + 140]) for start in range(0, len(remittance), 140)),
                ),
            ),
        )
        return [self.to_hub(xml)]

    def refuse_deal(self, request: bytes, reason: str, details: str | None) -> list[Sent]:
        header, deal = self.new_header(), parse(request).text(camt091.END_TO_END)
        self.refusals[header.msg_id] = deal
        xml = document(
            self.profile,
            "camt.092",
            nest("OrgnlBizReq", header.xml()),
            nest("SttlmInstrSts", leaf("EndToEndId", deal), leaf("Sts", "RJCT")),
            nest("SplmtryData/Envlp/StsRsnInf", leaf("Rsn/Cd", reason), leaf("AddtlInf", details) if details else ""),
        )
        return [self.to_hub(xml)]

    def ask_statement(self, number: int, start: datetime) -> list[Sent]:
        local = start.astimezone(clock.KYIV)
        period = nest(
            "RptgPrd", leaf("FrToDt/FrDt", local.date()), leaf("FrToTm/FrTm", local.time()), leaf("Tp", "ALLL")
        )
        return [self.reporting_request(self.new_header(), "camt.053", number, self.code, period)]
