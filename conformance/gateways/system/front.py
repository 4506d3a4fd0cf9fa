"""A Python adapter behind nothing but XML: it learns of a payment from its message."""

import threading
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from conformance.gateways.content import read_content
from conformance.model.identifiers import Iban
from conformance.payments.reading import NoAmountError, NoPaymentError, read_payment_message, transactions_of
from conformance.payments.writing import write_status
from conformance.protocol.dispatch import Relay, dispatch
from conformance.protocol.replies import Delivery, Sent
from conformance.protocol.wire import Json, read_sent, read_xml, write_xml
from conformance.spec import money
from conformance.spec.document import Document
from conformance.spec.payment import MESSAGES, Payment
from conformance.spec.profile import Profile
from conformance.tables import Table

_INBOX = "the only one"
_TOTALS = ("GrpHdr/TtlIntrBkSttlmAmt", "GrpHdr/TtlRtrdIntrBkSttlmAmt")


class Front(Relay):
    """As an adapter it offers the actions. What they make the system write goes to `send`, if that is set.

    A hub rejects a transaction with an IBAN whose check digits are wrong. It refuses a payment that it cannot book,
    and checks nothing else. `refusal` says why the last payment was refused.
    """

    def __init__(self, inner: Any, profile: Profile, role: str, code: str | None, *, is_bench: bool) -> None:
        super().__init__(inner)
        self._system = inner
        self.send: Callable[[Sent], None] | None = None
        self.is_live = True
        self.refusal = ""
        self._profile, self._role, self._code, self._is_bench = profile, role, code, is_bench
        self._lock = threading.RLock()
        self._readings: defaultdict[bytes, deque[Json]] = defaultdict(deque)

    def take(self, sender: str, xml: bytes) -> Delivery:
        content = read_content(xml)
        with self._lock:
            if content.document and content.kind in MESSAGES:
                return self._take_payment(content.document, sender)
            if self._role == "participant" and content.document and content.document.name == "camt.053":
                self._readings[xml].append(self._ask({"op": "read_page", "inbox": _INBOX, "xml": write_xml(xml)}))
                return Delivery()
            if self._role == "participant" and content.document and content.kind in ("", "camt.091", "pacs.002"):
                # An operator decides what comes of a deal or an inquiry.
                return Delivery()
            reply = self._ask({"op": "deliver", "sender": sender, "xml": write_xml(xml)})
        return Delivery(bool(reply.get("refused") or "error" in reply), _sent(reply))

    def relay(self, request: Json) -> Json:
        with self._lock:
            if request.get("op") == "read_page" and (
                waiting := self._readings.get(xml := read_xml(Table(request, "request")))
            ):
                reply = waiting.popleft()
                if not waiting:
                    del self._readings[xml]
                return reply | {"id": request.get("id")}
            reply = self._ask(request | ({"inbox": _INBOX} if "inbox" in request else {}))
        if request.get("op") == "hello" and "operations" in reply:
            by_message = {"deliver", "pass_on", *["settle"] * (self._role == "hub")}
            fixed = {"reset", "update", "advance"} if self._is_bench else set()
            reply["operations"] = [each for each in reply["operations"] if each not in by_message | fixed]
        if self.send is None:
            return reply
        for each in _sent(reply):
            self.send(each)
        return reply | ({"sent": []} if "sent" in reply else {})

    def _ask(self, request: Json) -> Json:
        self.is_live = self._is_bench or (self.is_live and request.get("op") != "reset")
        if self.is_live and hasattr(self._system, "state"):
            self._system.state.now = datetime.now(UTC)
        return dispatch(self.inner, request)

    def _take_payment(self, document: Document, sender: str) -> Delivery:
        try:
            message = read_payment_message(document, self._profile)
        except NoAmountError as error:
            return self._refuse(f"{error} is not a number such as 10.50")
        except NoPaymentError as error:
            return self._refuse(f"the payment has no {error}")
        if odd := [
            each.amount for each in message.payment.transactions if each.amount != Decimal(f"{each.amount:.2f}")
        ]:
            return self._refuse(f"the amount {odd[0]} has more than two decimal places")
        if self._role == "hub" and message.payment.sender != sender:
            return self._refuse(f"the payment's instructing agent is not its sender, {sender}")
        if self._role == "hub" and message.payment.msg_id in self._system.state.payments:
            return self._refuse("a payment with this id has come before")
        if self._role == "hub":
            return self._settle(document, message.payment)
        request: Json = {"op": "settle", "payment": message.payment.to_json()}
        if message.agent in ("", message.payment.receiver):
            return Delivery(refused="error" in self._ask(request))
        reply = self._ask(request | {"op": "pass_on", "agent": message.agent})
        if "error" in reply:
            return Delivery(refused=True)
        onward = document.copy()
        for path, text in (
            ("MsgId", reply["forwarded_msg_id"]),
            (_agent("Instg"), self._code),
            (_agent("Instd"), message.agent),
        ):
            onward.put(f"GrpHdr/{path}", text or "")
        return Delivery(sent=[Sent(message.agent, onward.to_bytes())])

    def _refuse(self, why: str) -> Delivery:
        self.refusal = why
        return Delivery(refused=True)

    def _settle(self, document: Document, payment: Payment) -> Delivery:
        sound = (
            all(Iban(each.text or "").has_right_check_digits() for each in part.descendants("IBAN"))
            for part in _wholes(document)
        )
        payment = replace(
            payment, transactions=tuple(replace(each, accepted=next(sound)) for each in payment.transactions)
        )
        reply = self._ask({"op": "settle", "payment": payment.to_json()})
        if "error" in reply:
            return self._refuse(reply["error"].removeprefix("request: "))
        sent = _sent(reply)
        if reply.get("forwarded_msg_id"):
            sent.insert(0, Sent(payment.receiver, _forwarded(document, payment, reply["forwarded_msg_id"])))
        if len(payment.accepted) < len(payment.transactions):
            status = write_status(payment, self._system.new_header().msg_id, self._system.state.now, self._profile)
            sent.append(Sent(payment.sender, status))
        return Delivery(sent=sent)


def _sent(reply: Json) -> list[Sent]:
    return read_sent(Table(reply, "the reply", strict=False))


def _agent(role: str) -> str:
    return f"{role}Agt/FinInstnId/ClrSysMmbId/MmbId"


def _wholes(document: Document) -> list[Any]:
    """Each transaction with its creditor. A pacs.010 may have one creditor for several."""
    parts = transactions_of(document)
    if not document.has("CdtInstr"):
        return parts
    return [replace(part, element=parent) for part in parts if (parent := part.element.getparent()) is not None]


def _forwarded(document: Document, payment: Payment, msg_id: str) -> bytes:
    onward = document.copy()
    for part, transaction in zip(_wholes(onward), payment.transactions, strict=True):
        if not transaction.accepted and (parent := part.element.getparent()) is not None:
            parent.remove(part.element)
    onward.put("GrpHdr/MsgId", msg_id)
    onward.put("GrpHdr/NbOfTxs", str(len(payment.accepted)))
    for path in _TOTALS:
        onward.put(path, money.spell(sum((each.amount for each in payment.accepted), money.ZERO)))
    return onward.to_bytes()
