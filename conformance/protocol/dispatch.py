"""The target's side of the protocol: a JSON request becomes a call of a Python adapter's method."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from conformance.errors import UsageError
from conformance.protocol.wire import Json, read_xml, write_sent
from conformance.spec.deal import read_deal
from conformance.spec.payment import read_payment
from conformance.spec.world import read_world
from conformance.tables import REQUIRED, Table

Operation = Callable[[Any, Table], Json]


def _hello(adapter: Any, request: Table) -> Json:
    hello = adapter.hello()
    given = {key: value for key, value in vars(hello).items() if value is not None}
    return given | {key: list(given[key]) for key in ("roles", "messages", "operations", "features") if key in given}


def _reset(adapter: Any, request: Table) -> Json:
    code = request.code("code", None)
    adapter.reset(read_world(request.table("world", REQUIRED)), *([code] if code else []))
    return {}


def _update(adapter: Any, request: Table) -> Json:
    adapter.update(read_world(request.table("world", REQUIRED)))
    return {}


def _deliver(adapter: Any, request: Table) -> Json:
    delivery = adapter.deliver(request.get("sender", str), read_xml(request))
    return {"refused": delivery.refused, "sent": write_sent(delivery.sent)}


def _settle(adapter: Any, request: Table) -> Json:
    settlement = adapter.settle(read_payment(request.table("payment", REQUIRED)))
    return {"forwarded_msg_id": settlement.forwarded_msg_id, "sent": write_sent(settlement.sent)}


def _advance(adapter: Any, request: Table) -> Json:
    return {"sent": write_sent(adapter.advance(request.time("to")))}


def _read_page(adapter: Any, request: Table) -> Json:
    reading = adapter.read_page(request.get("inbox", str), read_xml(request))
    blocks = [
        {
            "account": block.account,
            "opening": _exactly(block.opening),
            "closing": _exactly(block.closing),
            "bookings": [vars(booking) | {"amount": _exactly(booking.amount)} for booking in block.bookings],
        }
        for block in reading.blocks
    ]
    return {"refused": reading.refused, "blocks": blocks}


def _exactly(amount: object) -> str:
    """Rounding here would hide an adapter's wrong kopecks."""
    return f"{amount:f}" if isinstance(amount, Decimal) else str(amount)


def _pass_on(adapter: Any, request: Table) -> Json:
    return {
        "forwarded_msg_id": adapter.pass_on(read_payment(request.table("payment", REQUIRED)), request.code("agent"))
    }


def _amend(adapter: Any, request: Table) -> Json:
    uetr, remittance = request.get("uetr", str), request.get("remittance", str)
    inquiry = read_xml(request) if "xml" in request.data else None
    return {"sent": write_sent(adapter.amend(uetr, remittance, request.get("creditor_iban", str, None), inquiry))}


def _refuse_deal(adapter: Any, request: Table) -> Json:
    sent = adapter.refuse_deal(read_xml(request), request.get("reason", str), request.get("details", str, None))
    return {"sent": write_sent(sent)}


def _ask_statement(adapter: Any, request: Table) -> Json:
    return {"sent": write_sent(adapter.ask_statement(request.get("number", int), request.time("start")))}


def _start_deal(adapter: Any, request: Table) -> Json:
    return {"sent": write_sent(adapter.start_deal(read_deal(request.table("deal", REQUIRED))))}


def _count_payments(adapter: Any, request: Table) -> Json:
    return {"payments": adapter.count_payments(request.get("end_to_end_id", str))}


def _reconcile(adapter: Any, request: Table) -> Json:
    return {"sent": write_sent(adapter.reconcile())}


def _last_number(adapter: Any, request: Table) -> Json:
    return {"number": adapter.last_number()}


def _restart(adapter: Any, request: Table) -> Json:
    adapter.restart()
    return {}


def _is_rejected(adapter: Any, request: Table) -> Json:
    return {"rejected": adapter.is_rejected(request.get("subject", str))}


def _validate(adapter: Any, request: Table) -> Json:
    validation = adapter.validate(request.get("message", str), read_xml(request))
    return {"valid": validation.valid, "reason": validation.reason}


OPERATIONS: dict[str, Operation] = {
    "hello": _hello,
    "reset": _reset,
    "update": _update,
    "deliver": _deliver,
    "settle": _settle,
    "advance": _advance,
    "read_page": _read_page,
    "pass_on": _pass_on,
    "amend": _amend,
    "refuse_deal": _refuse_deal,
    "ask_statement": _ask_statement,
    "start_deal": _start_deal,
    "count_payments": _count_payments,
    "reconcile": _reconcile,
    "last_number": _last_number,
    "validate": _validate,
    "restart": _restart,
    "is_rejected": _is_rejected,
}


class Relay(ABC):
    """An adapter that works on the JSON itself, in front of another."""

    def __init__(self, inner: object) -> None:
        self.inner = inner

    @abstractmethod
    def relay(self, request: Json) -> Json: ...

    def __getattr__(self, name: str) -> Any:
        return getattr(self.inner, name)


def dispatch(adapter: object, request: Json) -> Json:
    """Answer one request. A bad request and an adapter's exception both become an `error` reply."""
    if isinstance(adapter, Relay):
        return adapter.relay(request)
    try:
        table = Table(request, "request", strict=False)
        name = table.choice("op", OPERATIONS)
        if not callable(getattr(adapter, name, None)):
            raise UsageError(f"this target has no operation {name}")
        reply = OPERATIONS[name](adapter, table)
    except UsageError as error:
        reply = {"error": str(error)}
    except Exception as error:
        reply = {"error": f"{type(error).__name__}: {error}"}
    return {"id": request.get("id")} | reply
