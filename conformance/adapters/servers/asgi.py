"""A Python adapter as an ASGI application."""

from collections.abc import Awaitable, Callable
from typing import Any
from urllib.parse import parse_qs

from conformance.adapters.servers.answering import answer, unreadable
from conformance.adapters.servers.sandbox import HELP, Response, deliver_xml, is_xml, plain
from conformance.protocol.framing import MAX_BYTES, TOO_LARGE, FramingError, read_object

Event = dict[str, Any]
Receive = Callable[[], Awaitable[Event]]
Send = Callable[[Event], Awaitable[None]]


class Application:
    """The adapter is called in the event loop itself, so it sees one request at a time and needs no locks."""

    def __init__(self, adapter: object) -> None:
        self._adapter = adapter

    async def __call__(self, scope: Event, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        try:
            response = await self._respond(scope, receive)
        except ConnectionAbortedError:
            return
        await send_response(response, send)

    async def _respond(self, scope: Event, receive: Receive) -> Response:
        if scope["method"] in ("GET", "HEAD"):
            return plain(200 if scope["path"] == "/" else 404, HELP)
        if scope["method"] != "POST":
            return plain(405, HELP, ("Allow", "GET, HEAD, POST"))
        headers = dict(scope["headers"])
        body = None if int(headers.get(b"content-length", 0)) > MAX_BYTES else await read_body(receive)
        if body is None:
            return Response(413, unreadable(TOO_LARGE))
        if is_xml(headers.get(b"content-type", b"").decode("latin-1"), body):
            senders = parse_qs(scope["query_string"].decode("latin-1")).get("sender")
            sender = senders[0] if senders else headers.get(b"x-sender", b"").decode("latin-1")
            return deliver_xml(self._adapter, sender, body)
        try:
            request = read_object(body)
        except FramingError as error:
            return Response(400, unreadable(str(error)))
        return Response(200, answer(self._adapter, request))


async def send_response(response: Response, send: Send) -> None:
    headers = [(name.encode("ascii"), value.encode("ascii")) for name, value in response.headers]
    if response.status != 204:
        headers.append((b"content-type", response.content_type.encode("ascii")))
        headers.append((b"content-length", b"%d" % len(response.body)))
    await send({"type": "http.response.start", "status": response.status, "headers": headers})
    await send({"type": "http.response.body", "body": response.body})


async def read_body(receive: Receive) -> bytes | None:
    """None if the body is over the limit."""
    body = bytearray()
    while True:
        event = await receive()
        if event["type"] == "http.disconnect":
            raise ConnectionAbortedError
        body += event.get("body", b"")
        if len(body) > MAX_BYTES:
            return None
        if not event.get("more_body"):
            return bytes(body)
