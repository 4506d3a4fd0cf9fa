"""HTTP: the suite posts each message. Answers come in the response, to a callback, or by polling."""

import queue
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import replace

from conformance.adapters.clients.web import WebClient, WebResponse
from conformance.errors import NotSentError, TargetError, UsageError
from conformance.gateways.carriers.callback import Callback
from conformance.gateways.carriers.carrier import Listener, Parcel
from conformance.gateways.carriers.multipart import messages_in
from conformance.gateways.errors import StoppedError
from conformance.gateways.file import GatewayFile, Http
from conformance.language.phrases import Phrase, say, verbatim
from conformance.protocol.framing import excerpt

_USUAL_REFUSALS = (400, 415, 422)
_OF_THE_SETTINGS = (301, 302, 303, 307, 308, 401, 403, 404, 405, 407)
_MOST_POLLS_A_LOOK = 50
_SECONDS_BETWEEN_TRIES = 0.2
_XML = {"Content-Type": "application/xml", "Accept": "application/xml, multipart/mixed, */*"}
Event = Callable[[Listener], object]


class HttpCarrier:
    """`codes` are the addressees whose mailboxes are polled, where the URL has {to}."""

    def __init__(
        self, gateway: GatewayFile, http: Http, timeout: float, codes: Collection[str], *, may_be_down: bool
    ) -> None:
        self.sees_refusals = bool(http.refused)
        self._gateway, self._http, self._redact = gateway, http, gateway.redactor()
        self._codes = dict.fromkeys(codes)
        self._link = replace(http.link, timeout=max(timeout, 4 * gateway.reply_seconds))
        self._parcels: queue.SimpleQueue[Parcel | None] = queue.SimpleQueue()
        self._events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        self._idle = threading.Semaphore(0)
        self._posters = 0
        self._callback: Callback | None = None
        self._polled = 0.0
        self._may_come_back = may_be_down
        self._unreachable = ""
        self._closed = False

    def open(self) -> None:
        try:
            self._client = WebClient(self._link, self._redact, connections=self._gateway.in_flight + 2)
            if self._http.answers == "callback":
                self._callback = Callback(self._http)
        except UsageError as error:
            key = "http.callback" if hasattr(self, "_client") else "http"
            raise UsageError(f"{self._gateway.path}: {key}: {self._redact(str(error))}") from None

    def send(self, parcel: Parcel) -> None:
        self._codes.setdefault(parcel.sender)
        self._parcels.put(parcel)
        if not self._idle.acquire(blocking=False) and self._posters <= self._gateway.in_flight:
            self._posters += 1
            threading.Thread(target=self._post_all, name="post", daemon=True).start()

    def look(self, listener: Listener) -> float:
        began = time.monotonic()
        while not self._events.empty():
            self._events.get()(listener)
        if self._callback:
            self._callback.hand_over(listener)
        return self._poll(listener, began) if self._http.answers == "poll" else began

    def advice(self) -> Phrase:
        if self._unreachable:
            return verbatim(self._unreachable)
        if self._http.answers == "response":
            return say("If its answers do not come in the response, set http.callback or http.poll")
        return say("Check that its answers go where {key} says", key=f"http.{self._http.answers}")

    def close(self) -> None:
        self._closed = True
        for _ in range(self._posters):
            self._parcels.put(None)
        if self._callback:
            self._callback.close()
        if hasattr(self, "_client"):
            self._client.close()

    def _post_all(self) -> None:
        while (parcel := self._parcels.get()) and not self._closed:
            self._events.put(self._post(parcel))
            self._idle.release()

    def _post(self, parcel: Parcel) -> Event:
        """Only a message that surely never left is tried again."""
        headers = _XML | ({self._http.sender_header: parcel.sender} if self._http.sender_header else {})
        while True:
            sent = time.monotonic()
            try:
                response = self._client.request("POST", parcel.xml, headers, what=parcel.kind or "a message")
            except TargetError as error:
                reason = verbatim(error)
                if not isinstance(error, NotSentError):
                    return lambda listener: listener.failed(parcel.number, reason)
                self._unreachable = str(error)
                if self._closed or not self._may_come_back:
                    return lambda listener: _stop(reason)
                time.sleep(_SECONDS_BETWEEN_TRIES)
            else:
                self._may_come_back, self._unreachable = True, ""
                return lambda listener: self._report(parcel, sent, response, listener)

    def _report(self, parcel: Parcel, sent: float, response: WebResponse, listener: Listener) -> None:
        is_refusal = response.status in (self._http.refused or _USUAL_REFUSALS)
        if not (is_refusal or 200 <= response.status < 300):
            listener.failed(parcel.number, self._unexpected(response, "http.url"))
            return
        listener.taken(parcel.number, sent=sent)
        if is_refusal:
            listener.refused(parcel.number)
            return
        for xml, to in messages_in(response.headers, response.body, self._http.addressee_header):
            listener.offer(xml, to, number=parcel.number, is_gone=True)
        if self._http.answers == "response":
            listener.taken(parcel.number, is_final=True)

    def _poll(self, listener: Listener, began: float) -> float:
        """Until every mailbox has been seen empty, an answer that came in time may still be waiting."""
        if began - self._polled < self._http.poll_seconds:
            return self._polled
        is_empty = True
        for code in list(self._codes) if "{to}" in self._http.back else [None]:
            try:
                is_empty &= any(not self._fetch(code, listener) for _ in range(_MOST_POLLS_A_LOOK))
            except TargetError as error:
                if isinstance(error, StoppedError):
                    raise
                self._unreachable = str(error)
                if not isinstance(error, NotSentError):
                    listener.interrupted(verbatim(error))
                time.sleep(_SECONDS_BETWEEN_TRIES)
                return self._polled
        self._polled = began if is_empty else self._polled
        return self._polled

    def _fetch(self, code: str | None, listener: Listener) -> bool:
        url = self._http.back.replace("{to}", code or "")
        response = self._client.request("GET", headers={"Accept": _XML["Accept"]}, url=url, what="a poll")
        if response.status == 404:
            return False
        if not 200 <= response.status < 300:
            raise TargetError(self._unexpected(response, "http.poll").en)
        messages = messages_in(response.headers, response.body, self._http.addressee_header)
        for xml, to in messages:
            listener.offer(xml, to or code, is_gone=True)
        return bool(messages)

    def _unexpected(self, response: WebResponse, key: str) -> Phrase:
        reason = say(
            "{key} answered with HTTP {status}: {text}",
            key=key,
            status=response.status,
            text=excerpt(response.body, self._redact),
        )
        if response.status in _OF_THE_SETTINGS:
            _stop(say("{reason}. Check it, and http.headers", reason=reason))
        return reason


def _stop(reason: Phrase) -> None:
    raise StoppedError(reason)
