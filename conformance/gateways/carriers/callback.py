"""The address at which the suite listens for a system's answers."""

import asyncio
import queue
import threading
from concurrent.futures import Future
from urllib.parse import unquote, urlsplit

from conformance.adapters.servers.asgi import Event, Receive, Send, read_body, send_response
from conformance.adapters.servers.http import Server
from conformance.adapters.servers.sandbox import Response, plain
from conformance.gateways.carriers.carrier import Listener
from conformance.gateways.carriers.multipart import messages_in
from conformance.gateways.file import Http


class Callback:
    """A message is acknowledged only once it has been kept."""

    def __init__(self, http: Http) -> None:
        url = urlsplit(http.back)
        self._path, self._addressee_header = unquote(url.path or "/"), http.addressee_header
        self._waiting: queue.SimpleQueue[tuple[bytes, str | None, Future[None]]] = queue.SimpleQueue()
        port = url.port or (443 if url.scheme == "https" else 80)
        self._server = Server(self._answer, url.hostname or "", port, cert=http.callback_cert, key=http.callback_key)
        self._thread = threading.Thread(target=self._server.run, name="callback", daemon=True)
        self._thread.start()

    def hand_over(self, listener: Listener) -> None:
        while not self._waiting.empty():
            xml, to, kept = self._waiting.get()
            listener.offer(xml, to, is_gone=True)
            if kept.set_running_or_notify_cancel():
                kept.set_result(None)

    def close(self) -> None:
        while not self._waiting.empty():
            self._waiting.get()[2].cancel()
        self._server.stop()
        self._thread.join(1)

    async def _answer(self, scope: Event, receive: Receive, send: Send) -> None:
        try:
            await send_response(await self._respond(scope, receive), send)
        except ConnectionAbortedError:
            return
        except asyncio.CancelledError:
            await send_response(plain(503, "The run has ended."), send)

    async def _respond(self, scope: Event, receive: Receive) -> Response:
        if scope["path"] != self._path or scope["method"] not in ("POST", "PUT"):
            return plain(404, "Post each message to the URL that http.callback gives.")
        if (body := await read_body(receive)) is None:
            return plain(413, "The message is too large.")
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
        messages = messages_in(headers, body, self._addressee_header)
        for xml, to in messages:
            self._waiting.put((xml, to, kept := Future[None]()))
            await asyncio.wrap_future(kept)
        return plain(200, "OK") if messages else plain(415, "The body must be XML.")
