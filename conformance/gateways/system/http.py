"""The system's end of HTTP: it takes posts, and answers in the response, to a callback, or to a poll."""

import asyncio
import re
import threading
import time
from collections import defaultdict, deque
from dataclasses import replace
from urllib.parse import unquote, urlsplit

from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.web import WebClient
from conformance.adapters.servers.asgi import Event, Receive, Send, read_body, send_response
from conformance.adapters.servers.sandbox import Response, plain, with_messages
from conformance.errors import TargetError
from conformance.gateways.file import Http
from conformance.gateways.system.ends import PAUSE_SECONDS, Take
from conformance.gateways.system.outgoing import Outgoing
from conformance.protocol.replies import Sent

_CALLERS = 8
_SECONDS_BETWEEN_TRIES = 0.3
_MOST_A_POLL = 50


class HttpEnd:
    """An ASGI application."""

    def __init__(self, http: Http, take: Take, outgoing: Outgoing) -> None:
        self._http, self._take, self._outgoing = http, take, outgoing
        self._header = http.addressee_header or "X-To"
        self._mailboxes: defaultdict[str, deque[Sent]] = defaultdict(deque)
        path = re.escape(unquote(urlsplit(http.back).path or "/")).replace(r"\{to\}", "([0-9]{6})")
        self._mailbox = re.compile(path)
        for _ in range(_CALLERS if http.answers == "callback" else 0):
            threading.Thread(target=self._call_back, daemon=True).start()

    async def __call__(self, scope: Event, receive: Receive, send: Send) -> None:
        try:
            await send_response(await self._respond(scope, receive), send)
        except ConnectionAbortedError:
            return

    async def _respond(self, scope: Event, receive: Receive) -> Response:
        http = self._http
        if scope["method"] == "GET" and http.answers == "poll" and (found := self._mailbox.fullmatch(scope["path"])):
            return self._mail(found[1] if found.groups() else "")
        if scope["method"] != "POST" or scope["path"] != unquote(urlsplit(http.link.address).path or "/"):
            return plain(404, "Post each message to the URL that the gateway file gives.")
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
        if any(headers.get(name.lower()) != value for name, value in http.link.headers):
            return plain(401, "Send the headers that the gateway file gives.")
        delivery = self._take(headers.get((http.sender_header or "").lower()), await read_body(receive) or b"")
        if delivery.refused and http.refused:
            return plain(http.refused[0], "Refused at technological control.")
        if http.answers != "response":
            for sent in delivery.sent:
                self._outgoing.add(sent)
            return plain(202, "Accepted.")
        await asyncio.sleep(self._outgoing.seconds())
        copies = [each for sent in delivery.sent for each in self._outgoing.copies(sent)]
        return with_messages(copies, self._header)

    def _mail(self, code: str) -> Response:
        for sent in iter(self._outgoing.next, None):
            self._mailboxes[sent.to if self._mailbox.groups else ""].append(sent)
        waiting = self._mailboxes[code]
        return with_messages([waiting.popleft() for _ in range(min(len(waiting), _MOST_A_POLL))], self._header)

    def _call_back(self) -> None:
        trusted = self._http.callback_cert
        client = WebClient(replace(Link(self._http.back), ca_file=trusted))
        while True:
            if (sent := self._outgoing.next()) is None:
                time.sleep(PAUSE_SECONDS * _CALLERS / 2)
                continue
            try:
                client.request("POST", sent.xml, {"Content-Type": "application/xml", self._header: sent.to})
            except TargetError:
                self._outgoing.put_back(sent)
                time.sleep(_SECONDS_BETWEEN_TRIES)
