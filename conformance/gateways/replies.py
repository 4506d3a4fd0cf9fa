"""From what came back for a step to the reply that an adapter would have given."""

from decimal import Decimal

from conformance.gateways.content import DUPLICATE
from conformance.gateways.errors import GatewayError, OutOfReachError
from conformance.gateways.gateway import Gateway
from conformance.gateways.steps import Plan, fates
from conformance.gateways.tickets import Arrival, Ticket
from conformance.language.phrases import Phrase, say
from conformance.model import camt087, camt091, camt092
from conformance.payments.reading import STATUS, read_status
from conformance.protocol.replies import Sent
from conformance.protocol.wire import Json, write_sent
from conformance.spec import guesses
from conformance.spec.document import parse
from conformance.spec.payment import Payment, read_payment
from conformance.tables import Table

# Whether a hub keeps these shows only in where a message goes, and that message does not name its addressee.
OF_ADDRESSEES = (
    *(f"{message}.reject.sender" for message in ("camt087", "camt091", "camt092", "camt060")),
    *(f"{message}.forward.receiver" for message in ("camt091", "camt092")),
)
_ORDINARY_AMOUNT = Decimal(10**6)


def reply_to(ticket: Ticket, gateway: Gateway, plan: Plan) -> Json:
    """Raises `GatewayError` if a payment did not set the scene that the case needs."""
    sent = [Sent(each.to or _addressee(each, ticket, gateway, plan), each.content.xml) for each in ticket.got]
    reply = ticket.action_reply | {"sent": write_sent(sent)}
    if ticket.step.request["op"] == "deliver":
        return reply | {"refused": ticket.refused}
    if ticket.xml and "payment" in ticket.step.request:
        payment = read_payment(Table(ticket.step.request, "the request", strict=False).table("payment"))
        return reply | {"forwarded_msg_id": _forwarded_id(payment, ticket, gateway, plan)}
    return reply


def _forwarded_id(payment: Payment, ticket: Ticket, gateway: Gateway, plan: Plan) -> str | None:
    forwarded, rejected = fates(payment, ticket)
    wanted = {each.uetr for each in payment.accepted}
    if rejected & wanted:
        raise _not_as_planned(payment, _why_rejected(payment, ticket), gateway)
    if forwarded - wanted:
        raise OutOfReachError(
            say("the hub takes a payment to an IBAN with wrong check digits, so none can be rejected")
        )
    if "agent" in ticket.step.request and not forwarded:
        raise OutOfReachError(say("the system sent no payment on to its branch. Offer pass_on in [actions]"))
    if not ticket.quiet and forwarded != wanted:
        raise GatewayError(say("the {message} was neither forwarded nor rejected", message=payment.message))
    onward = [each.content.document for each in ticket.got if each.content.kind == payment.message]
    forwarded_id = next((each.text("GrpHdr/MsgId").strip() for each in onward if each), None)
    if wanted and (ticket.over or not ticket.quiet):
        gateway.taken.add(payment.message)
    if payment.message != "pacs.004":
        plan.originals |= dict.fromkeys(wanted, (payment.message, forwarded_id or payment.msg_id))
    return forwarded_id


def _why_rejected(payment: Payment, ticket: Ticket) -> Phrase:
    reports = (each.content.document for each in ticket.got if each.content.kind == STATUS)
    reason = next((read_status(each).reason for each in reports if each), "")
    how = say("refused at technological control") if ticket.refused else reason[:10] or say("sent back")
    return say("the system did not take a {message} ({how})", message=payment.message, how=how)


def _not_as_planned(payment: Payment, what: Phrase, gateway: Gateway) -> GatewayError:
    """A payment's own checks are not judged. But a system that takes none of its kind would be judged on nothing."""
    is_ordinary = payment.sender != payment.receiver and all(
        each.accepted and each.amount < _ORDINARY_AMOUNT for each in payment.transactions
    )
    if payment.message in gateway.taken or not is_ordinary:
        return OutOfReachError(what)
    return GatewayError(say("{what}. {advice}", what=what, advice=payment_advice()))


def payment_advice() -> Phrase:
    return say(
        "List the bench's own accounts in the world, and in messages only the payments that it takes. Also, {doubt}",
        doubt=guesses.PAYMENT.doubt(),
    )


def _addressee(arrival: Arrival, ticket: Ticket, gateway: Gateway, plan: Plan) -> str:
    """Where neither the carrier nor the message says, it is the one that is due, and `OF_ADDRESSEES` are not judged."""
    kind, document = arrival.content.kind, arrival.content.document
    payment = ticket.step.request.get("payment", {})
    if document and kind == "camt.087":
        is_own = ticket.step.request["op"] == "amend"
        return gateway.hub_code if is_own else document.text(camt087.ASSIGNEE).strip()
    if gateway.file.role != "hub":
        return gateway.hub_code
    if document and kind == "camt.053":
        return document.text("Stmt/Acct/Id/Othr/Id")[4:]
    if document and kind == ticket.kind == "camt.091":
        return plan.world.direct_participant(parse(ticket.xml or b"").text(camt091.PAYER.agent))
    if document and kind == ticket.kind == "camt.092":
        deal = document.text(camt092.END_TO_END).strip()
        started = (each for each in ticket.case.tickets if each.kind == "camt.091" and deal in each.keys)
        forwarded = [each for each in started if any(one.content.kind == "camt.091" for one in each.got)]
        return forwarded[-1].sender if forwarded else ticket.sender
    if payment and kind not in (STATUS, DUPLICATE, "camt.025"):
        return str(payment["receiver"])
    return ticket.sender or str(payment.get("sender", ""))
