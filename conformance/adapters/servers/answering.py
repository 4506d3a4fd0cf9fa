"""What every server does with a request's bytes."""

from conformance.protocol.dispatch import dispatch
from conformance.protocol.framing import MAX_BYTES, TOO_LARGE, FramingError, read_object, write_object
from conformance.protocol.wire import Json


def answer_bytes(adapter: object, data: bytes) -> bytes:
    """The reply to any bytes at all."""
    try:
        request = read_object(data)
    except FramingError as error:
        return unreadable(str(error))
    return answer(adapter, request)


def answer(adapter: object, request: Json) -> bytes:
    reply = dispatch(adapter, request)
    try:
        data = write_object(reply)
    except (TypeError, ValueError, RecursionError, MemoryError) as error:
        problem = f"cannot be written as JSON: {error}"
    else:
        if len(data) <= MAX_BYTES:
            return data
        problem = TOO_LARGE
    return write_object({"id": request.get("id"), "error": f"the adapter's reply {problem}"})


def unreadable(problem: str) -> bytes:
    """The reply to a request whose id cannot be known."""
    return write_object({"id": None, "error": f"the request {problem}"})
