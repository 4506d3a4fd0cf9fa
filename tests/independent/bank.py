"""A bank's system for SEP-4, in the role `participant`."""

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from bank_reader import Reader
from schemas import CAMT_087
from wire import (
    HUB,
    KYIV,
    MalformedError,
    account,
    agent,
    copy,
    document,
    instant_of,
    kopecks,
    leaf,
    message_id,
    money,
    outgoing,
    parse,
    serve,
    tag,
)

BUGS = (
    "page-number-as-text",
    "bookings-upserted-by-uetr",
    "statement-key-without-year",
    "single-decimal-as-kopecks",
    "return-flags-whole-message",
    "transaction-found-by-end-to-end-id",
    "current-month-partition-only",
    "case-insensitive-collation",
    "column-length-in-bytes",
    "repeated-elements-collapse",
    "route-cached-by-sender",
    "branch-link-in-cp1251",
    "false-reopen-flag-dropped",
    "case-counter-restarts-daily",
    "id-sequence-per-message-kind",
    "weekend-keeps-friday-date",
)
MEMBER = "Agt/FinInstnId/ClrSysMmbId/MmbId"
TEXT_LINE = 140


@dataclass
class Transaction:
    uetr: str
    end_to_end_id: str
    amount: int
    returned: bool = False


@dataclass
class Payment:
    message: str
    msg_id: str
    sender: str
    receiver: str
    day: date
    transactions: dict
    next_agent: str | None = None
    next_msg_id: str | None = None


class Bank:
    """A participant of SEP-4 that speaks the adapter protocol over stdio."""

    def __init__(self, bug=None):
        self.bug = bug
        self.clear()

    def clear(self):
        self.code = None
        self.scheme = "TKR"
        self.clock = None
        self.reader = Reader(self.bug)
        self.received = {}
        self.received_by_uetr = {}
        self.sent_by_uetr = {}
        self.routes = {}
        self.counters = Counter()

    @property
    def now(self):
        return (self.clock or datetime.now(UTC)).astimezone(KYIV)

    def next_number(self, sequence):
        self.counters[sequence] += 1
        return self.counters[sequence]

    def new_id(self, kind):
        sequence = kind if self.bug == "id-sequence-per-message-kind" else "message"
        return message_id(1, self.code, self.now, self.next_number(sequence))

    def op_hello(self, _request):
        return {
            "protocol": 1,
            "name": "bank",
            "version": "1.0",
            "roles": ["participant"],
            "messages": ["camt.053", "camt.087", "camt.026", "camt.092", "camt.060"],
            "operations": [name.removeprefix("op_") for name in dir(self) if name.startswith("op_")],
        }

    def op_reset(self, request):
        self.clear()
        world = request["world"]
        self.code = request["code"]
        self.clock = instant_of(world["now"]) if world.get("now") else None
        if any(member["id"] == self.code and member.get("head") for member in world["participants"]):
            self.scheme = "TRF"
        return {}

    def op_advance(self, request):
        self.clock = instant_of(request["to"])
        return {"sent": []}

    def op_read_page(self, request):
        try:
            return {"blocks": self.reader.read(request["inbox"], parse(request["xml"])), "refused": False}
        except MalformedError:
            return {"blocks": [], "refused": True}

    # Payments

    def op_settle(self, request):
        self.record(request["payment"])
        return {}

    def op_pass_on(self, request):
        payment = self.record(request["payment"])
        payment.next_agent, payment.next_msg_id = request["agent"], self.new_id(payment.message)
        return {"forwarded_msg_id": payment.next_msg_id}

    def record(self, fact):
        transactions = {
            item["uetr"]: Transaction(item["uetr"], item["end_to_end_id"], kopecks(item["amount"]))
            for item in fact["transactions"]
            if item.get("accepted", True)
        }
        payment = Payment(
            fact["message"], fact["msg_id"], fact["sender"], fact["receiver"], self.now.date(), transactions
        )
        ours = payment.sender == self.code
        if payment.message == "pacs.004":
            self.mark_returned(self.received_by_uetr if ours else self.sent_by_uetr, transactions)
        elif payment.message in ("pacs.008", "pacs.009"):
            (self.sent_by_uetr if ours else self.received_by_uetr).update(dict.fromkeys(transactions, payment))
            if not ours:
                self.received[payment.msg_id] = payment
        return payment

    def mark_returned(self, index, uetrs):
        for uetr in uetrs:
            if (original := index.get(uetr)) is None:
                continue
            original.transactions[uetr].returned = True
            if self.bug == "return-flags-whole-message":
                for transaction in original.transactions.values():
                    transaction.returned = True

    # Incoming camt.087

    def op_deliver(self, request):
        try:
            message = parse(request["xml"], CAMT_087)
            self.check_columns(message)
        except MalformedError:
            return {"refused": True, "sent": []}
        payment = self.find_payment(message.findtext("Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgId"))
        fault = self.content_fault(message) or self.payment_fault(message, payment)
        if fault:
            sent = [outgoing(request["sender"], self.rejection(message, fault))]
        elif payment.next_agent:
            sent = [self.forward(message, payment)]
        else:
            sent = []
        return {"refused": False, "sent": sent}

    def check_columns(self, message):
        for element in message.iter("Nm", "Ustrd", "InstrInf"):
            stored = element.text.encode() if self.bug == "column-length-in-bytes" else element.text
            if len(stored) > TEXT_LINE:
                raise MalformedError(f"{element.tag} is too long")

    def find_payment(self, msg_id):
        payment = self.received.get(msg_id)
        if payment and self.bug == "current-month-partition-only" and payment.day < self.now.date().replace(day=1):
            return None
        return payment

    def find_transaction(self, payment, original):
        uetr = original.findtext("OrgnlUETR")
        if self.bug == "transaction-found-by-end-to-end-id":
            wanted = original.findtext("OrgnlEndToEndId")
            found = next((item for item in payment.transactions.values() if item.end_to_end_id == wanted), None)
            return found if found and found.uetr == uetr else None
        return payment.transactions.get(uetr)

    def same_text(self, left, right):
        if self.bug == "case-insensitive-collation":
            return left.casefold() == right.casefold()
        return left == right

    @staticmethod
    def content_fault(message):
        amendment, instruction = message.find("Mod"), message.find("InstrForAssgne")
        if not len(amendment) or not all(len(block) for block in amendment):
            return "EMPTY-AMENDMENT"
        if instruction is not None and not len(instruction):
            return "EMPTY-INSTRUCTION"
        if amendment.find("RmtInf/Strd") is not None:
            if amendment.find("RmtInf/Ustrd") is not None:
                return "TWO-REMITTANCE-FORMS"
            if message.findtext("Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgNmId").startswith("pacs.009"):
                return "STRUCTURED-FOR-PACS009"
        return None

    def payment_fault(self, message, payment):
        original = message.find("Undrlyg/IntrBk")
        if payment is None or original.findtext("OrgnlGrpInf/OrgnlMsgNmId")[:8] != payment.message:
            return "UNKNOWN-MESSAGE"
        if message.findtext(f"Assgnmt/Assgnr/{MEMBER}") != payment.sender:
            return "WRONG-ASSIGNER"
        if message.findtext(f"Assgnmt/Assgne/{MEMBER}") != payment.receiver:
            return "WRONG-ASSIGNEE"
        transaction = self.find_transaction(payment, original)
        if transaction is None:
            return "UNKNOWN-TRANSACTION"
        if not self.same_text(original.findtext("OrgnlEndToEndId"), transaction.end_to_end_id):
            return "WRONG-END-TO-END-ID"
        if kopecks(original.findtext("OrgnlIntrBkSttlmAmt")) != transaction.amount:
            return "WRONG-AMOUNT"
        return "RETURNED" if transaction.returned else None

    def assignment(self, kind, assignee):
        return tag(
            "Assgnmt",
            leaf("Id", self.new_id(kind)),
            agent("Assgnr", self.code),
            agent("Assgne", assignee),
            leaf("CreDtTm", self.now.isoformat()),
        )

    def rejection(self, message, fault):
        original = message.find("Undrlyg/IntrBk")
        body = tag(
            "RsltnOfInvstgtn",
            self.assignment("camt.029", message.findtext(f"Assgnmt/Assgnr/{MEMBER}")),
            tag("RslvdCase", *map(copy, message.find("Case"))),
            leaf("Sts/RjctdMod/Prtry", fault),
            tag(
                "ModDtls",
                *(copy(original.find(name)) for name in ("OrgnlGrpInf", "OrgnlEndToEndId", "OrgnlUETR")),
                tag("ModStsRsnInf", leaf("Orgtr/Id/OrgId/Othr/Id", self.code), leaf("Rsn/Prtry", fault)),
            ),
        )
        return document("camt.029", body)

    def forward(self, message, payment):
        branch = payment.next_agent
        if self.bug == "route-cached-by-sender":
            branch = self.routes.setdefault(payment.sender, branch)
        group = message.find("Undrlyg/IntrBk/OrgnlGrpInf")
        group.find("OrgnlMsgId").text = payment.next_msg_id
        # The creation time is that of the previous link's message.
        for created in group.findall("OrgnlCreDtTm"):
            group.remove(created)
        if self.bug == "repeated-elements-collapse":
            for parent in list(message.find("Mod").iter()):
                parent[:] = list({child.tag: child for child in parent}.values())
        content = "".join(map(copy, message[1:]))
        if self.bug == "branch-link-in-cp1251":
            content = content.encode("cp1251", "replace").decode("cp1251")
        return outgoing(
            branch, document("camt.087", tag("ReqToModfyPmt", self.assignment("camt.087", branch), content))
        )

    # Outgoing messages

    def op_amend(self, request):
        payment = self.sent_by_uetr[request["uetr"]]
        transaction = payment.transactions[request["uetr"]]
        if transaction.returned:
            raise ValueError("the transaction has been returned")
        remittance, iban = request["remittance"], request.get("creditor_iban")
        if not 0 < len(remittance) <= 3 * TEXT_LINE:
            raise ValueError("the remittance text must fill one to three lines")
        lines = [remittance[start : start + TEXT_LINE] for start in range(0, len(remittance), TEXT_LINE)]
        body = tag(
            "ReqToModfyPmt",
            self.assignment("camt.087", payment.receiver),
            self.case(request.get("xml")),
            tag(
                "Undrlyg/IntrBk",
                tag(
                    "OrgnlGrpInf", leaf("OrgnlMsgId", payment.msg_id), leaf("OrgnlMsgNmId", f"{payment.message}.001.08")
                ),
                leaf("OrgnlEndToEndId", transaction.end_to_end_id),
                leaf("OrgnlUETR", transaction.uetr),
                money("OrgnlIntrBkSttlmAmt", transaction.amount),
                leaf("OrgnlIntrBkSttlmDt", payment.day),
            ),
            tag(
                "Mod",
                leaf("CdtrAcct/Id/IBAN", iban) if iban else "",
                tag("RmtInf", *(leaf("Ustrd", line) for line in lines)),
            ),
        )
        return {"sent": [outgoing(HUB, document("camt.087", body))]}

    def case(self, inquiry):
        """The case of the camt.026 that is being answered, or a new one."""
        case = parse(inquiry).find("Case") if inquiry else None
        if case is None:
            sequence = ("case", self.now.date()) if self.bug == "case-counter-restarts-daily" else "case"
            return tag("Case", leaf("Id", f"{self.code}-{self.next_number(sequence):08}"), agent("Cretr", self.code))
        if self.bug == "false-reopen-flag-dropped" and case.findtext("ReopCaseIndctn", "").strip() in ("false", "0"):
            case.remove(case.find("ReopCaseIndctn"))
        return copy(case)

    def op_refuse_deal(self, request):
        deal, reason, details = parse(request["xml"]), request["reason"], request.get("details")
        if reason == "NARR" and not details:
            details = "Платник відмовився від оплати"
        created = self.now
        if self.bug == "weekend-keeps-friday-date":
            created -= timedelta(days=max(0, created.weekday() - 4))
        body = tag(
            "CshSttlmInitnStsAdvc",
            tag("OrgnlBizReq", leaf("MsgId", self.new_id("camt.092")), leaf("CreDtTm", created.isoformat())),
            tag("SttlmInstrSts", copy(deal.find("SttlmInstr/EndToEndId")), leaf("Sts", "RJCT")),
            tag(
                "SplmtryData/Envlp/StsRsnInf",
                leaf("Rsn/Cd", reason),
                leaf("AddtlInf", details[:105]) if details else "",
            ),
        )
        return {"sent": [outgoing(HUB, document("camt.092", body))]}

    def op_ask_statement(self, request):
        start = instant_of(request["start"]).astimezone(KYIV)
        body = tag(
            "AcctRptgReq",
            tag("GrpHdr", leaf("MsgId", self.new_id("camt.060")), leaf("CreDtTm", self.now.isoformat())),
            tag(
                "RptgReq",
                leaf("Id", request["number"]),
                leaf("ReqdMsgNmId", "camt.053.001.08"),
                account(self.code, self.scheme),
                agent("AcctOwnr", self.code),
                tag(
                    "RptgPrd", leaf("FrToDt/FrDt", start.date()), leaf("FrToTm/FrTm", start.time()), leaf("Tp", "ALLL")
                ),
            ),
        )
        return {"sent": [outgoing(HUB, document("camt.060", body))]}


if __name__ == "__main__":
    serve(Bank, BUGS)
