"""The target's side of the protocol: a JSON request becomes a call of a Python adapter's method."""

from collections.abc import Callable
from typing import Any

from conformance.adapters.wire import Json, read_xml, write_sent
from conformance.spec.errors import UsageError
from conformance.spec.payment import read_payment
from conformance.spec.table import REQUIRED, Table
from conformance.spec.world import read_world

Operation = Callable[[Any, Table], Json]


def _hello(adapter: Any, request: Table) -> Json:
    hello = adapter.hello()
    return dict(vars(hello)) | {key: list(getattr(hello, key)) for key in ("roles", "messages", "operations")}


def _reset(adapter: Any, request: Table) -> Json:
    adapter.reset(read_world(request.table("world", REQUIRED)))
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


OPERATIONS: dict[str, Operation] = {
    "hello": _hello,
    "reset": _reset,
    "update": _update,
    "deliver": _deliver,
    "settle": _settle,
    "advance": _advance,
}


def dispatch(adapter: object, request: Json) -> Json:
    """Answer one request. A bad request and an adapter's exception both become an `error` reply."""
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
