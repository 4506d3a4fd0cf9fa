"""From a step of the protocol to what is sent for it, and what can answer it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import Any

from conformance.gateways.content import DUPLICATE, Content, read_content
from conformance.gateways.errors import OutOfReachError
from conformance.gateways.file import GatewayFile
from conformance.gateways.tickets import CaseTraffic, Ticket
from conformance.language.phrases import say
from conformance.model import camt087, camt091
from conformance.payments.reading import STATUS, read_status
from conformance.payments.writing import write_payment
from conformance.protocol.exchange import Step
from conformance.protocol.replies import Hello
from conformance.protocol.wire import Json, read_xml
from conformance.referees.hub.rejections import is_negative, is_positive
from conformance.spec.payment import Payment, read_payment
from conformance.spec.profile import Profile
from conformance.spec.world import World
from conformance.tables import Table

ANSWERS = {
    "camt.087": ("camt.087", "camt.029"),
    "camt.091": ("camt.091", "camt.092"),
    "camt.092": ("camt.092", "camt.025"),
    "camt.060": (DUPLICATE, "camt.025"),
}
# The message that each of these actions makes the system write.
WRITTEN = {"amend": "camt.087", "refuse_deal": "camt.092", "ask_statement": "camt.060", "start_deal": "camt.091"}
_ANY_ANSWER = tuple({kind for kinds in ANSWERS.values() for kind in kinds})
_REFERENCES = ("msg_id", "uetr", "end_to_end_id")


@dataclass
class Plan:
    """How one case's steps are sent. `offered` is what the adapter of actions declares.

    `now` is the system's time, if the suite sets it. `originals` gives by UETR a payment's name and its last id.
    """

    file: GatewayFile
    profile: Profile
    world: World
    offered: Hello
    now: datetime | None = None
    originals: dict[str, tuple[str, str]] = field(default_factory=dict)


def ticket_for(step: Step, case: CaseTraffic, plan: Plan) -> Ticket:
    request, role = Table(step.request, "the request", strict=False), plan.file.role
    operation = request.get("op", str)
    if operation == "deliver":
        return message_ticket(step, case, plan, request.get("sender", str))
    if operation in ("settle", "pass_on"):
        payment = read_payment(request.table("payment"))
        is_own = role != "hub" and payment.sender == plan.file.code
        if operation not in plan.offered.operations or not (is_own or role == "hub" or operation == "pass_on"):
            if is_own:
                raise OutOfReachError(say("no message makes the system send a payment. Offer settle in [actions]"))
            return _payment_ticket(step, case, plan, payment)
    return action_ticket(step, case, role)


def message_ticket(step: Step, case: CaseTraffic, plan: Plan, sender: str) -> Ticket:
    content = read_content(read_xml(Table(step.request, "the request", strict=False)))
    ticket = Ticket(case, step, content.kind, content.references(), xml=content.xml, sender=sender)
    if plan.file.role == "hub":
        ticket.answers = ANSWERS.get(content.kind, _ANY_ANSWER)
        ticket.decides = partial(_is_the_hubs_answer, content.kind, plan.profile)
        ticket.weak_key = _weak_key(content, case.origin.nonces)
    elif step.request["op"] == "deliver" and content.kind == "camt.087":
        ticket.answers = ANSWERS["camt.087"]
    else:
        # What a Depository does with a message shows only in a later action, which may wrongly find nothing changed.
        ticket.quiet = plan.file.role != "depository"
        ticket.answers = ("camt.092",) * (step.request["op"] == "refuse_deal")
    return ticket


def action_ticket(step: Step, case: CaseTraffic, role: str) -> Ticket:
    request = step.request
    keys = set(references_in(request))
    if "xml" in request and request["op"] in WRITTEN:
        keys |= read_content(read_xml(Table(request, "the request", strict=False))).references()
    answers = [WRITTEN[request["op"]]] if request["op"] in WRITTEN else []
    ticket = Ticket(case, step, request["op"], frozenset(keys), answers, quiet=not answers)
    if payment := request.get("payment"):
        ticket.answers, ticket.decides = (payment["message"], STATUS, "camt.054"), lambda content: False
    # That a bank writes what it is told to does not show that it reads its inbox.
    ticket.proves = role == "depository"
    return ticket


def references_in(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        for key, each in value.items():
            yield from [each.strip()] if key in _REFERENCES and isinstance(each, str) else references_in(each)
    elif isinstance(value, list):
        for each in value:
            yield from references_in(each)


def _payment_ticket(step: Step, case: CaseTraffic, plan: Plan, payment: Payment) -> Ticket:
    request: Json = step.request
    if not plan.file.takes(payment.message):
        raise OutOfReachError(say("messages in the gateway file does not list {message}", message=payment.message))
    if payment.message == "camt.050" and not payment.accepted:
        raise OutOfReachError(say("the gateway cannot have a camt.050 rejected. Offer settle in [actions]"))
    now = plan.now or datetime.now(UTC)
    xml = write_payment(payment, now, plan.world, plan.profile, agent=request.get("agent"), originals=plan.originals)
    is_hub = plan.file.role == "hub"
    sender = payment.sender if is_hub else plan.profile.message_id.hub_code
    ticket = Ticket(case, step, payment.message, frozenset(references_in(request)), xml=xml, sender=sender)
    ticket.quiet = payment.message == "camt.050" or not (is_hub or "agent" in request)
    if is_hub:
        ticket.answers = (payment.message, STATUS, "camt.054")
        ticket.decides = _settles
        ticket.enough = partial(_is_accounted_for, payment, plan)
    else:
        ticket.answers = (STATUS, "pacs.004", *[payment.message] * ("agent" in request))
        ticket.decides = _settles
    return ticket


def _is_the_hubs_answer(kind: str, profile: Profile, content: Content) -> bool:
    """A receipt is followed by the real answer."""
    if content.document is None or content.kind in (kind, DUPLICATE):
        return True
    if content.kind == "camt.025":
        return not is_positive(content.document, profile)
    return is_negative(content.document, profile)


def _settles(content: Content) -> bool:
    """A pacs.002 that rejects nothing is a receipt."""
    if content.kind != STATUS or content.document is None:
        return True
    status = read_status(content.document)
    return status.rejects_all or bool(status.rejected)


def _is_accounted_for(payment: Payment, plan: Plan, ticket: Ticket) -> bool:
    """Each transaction is forwarded or rejected, and each deal that is paid has its notification."""
    forwarded, rejected = fates(payment, ticket)
    notified = sum(each.content.kind == "camt.054" and bool(plan.world.depository(each.to)) for each in ticket.got)
    due = len(forwarded) * (payment.dvp and "camt.054" in plan.file.judged_messages)
    return len(forwarded | rejected) == len({each.uetr for each in payment.transactions}) and notified >= due


def fates(payment: Payment, ticket: Ticket) -> tuple[set[str], set[str]]:
    """The UETRs of the transactions that went on, and of those that were rejected or sent back."""
    uetrs = {each.uetr for each in payment.transactions}
    forwarded, rejected = set[str](), set(uetrs) if ticket.refused else set()
    for content in (each.content for each in ticket.got):
        if content.kind == payment.message:
            forwarded |= uetrs & content.texts()
        elif content.kind == "pacs.004":
            rejected |= uetrs & content.texts()
        elif content.kind == STATUS and content.document:
            rejected |= set(filter(read_status(content.document).rejects, uetrs))
    return forwarded, rejected


def _weak_key(content: Content, nonces: Collection[str]) -> str | None:
    """The reference that an answer would name, if a case has mutilated it so that it holds no nonce."""
    document = content.document
    if document is None or content.kind not in ANSWERS:
        return ""
    paths = {"camt.087": (camt087.UETR, camt087.ORIGINAL_ID), "camt.091": (camt091.END_TO_END,)}.get(content.kind)
    texts = [document.text(path).strip() for path in paths] if paths else [document.msg_id.strip()]
    return None if any(nonce in text for text in texts for nonce in nonces) else texts[0]
