"""`http://…` and `https://…`: each request of the JSON protocol is one POST."""

import sys
from collections.abc import Callable

from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.web import WebClient, advice, status_text
from conformance.errors import TargetError
from conformance.protocol.framing import FramingError, excerpt, read_object, write_object
from conformance.protocol.wire import Json

_HEADERS = {"Accept": "application/json", "Content-Type": "application/json"}


class HttpConnection:
    """Threads may share one. It keeps as many connections as they use at once."""

    def __init__(self, link: Link, redact: Callable[[str], str] = str) -> None:
        self._client = WebClient(link, redact, connections=sys.maxsize)
        self._redact = redact

    def exchange(self, request: Json) -> Json:
        op = str(request.get("op"))
        response = self._client.request("POST", write_object(request), _HEADERS, what=op)
        try:
            return self._reply(response.status, response.body, request.get("id"), op)
        except TargetError:
            # A server that is out of step may have more to say on that connection. Requests under way are left alone.
            self._client.close()
            raise

    def restart(self) -> None:
        self._client.close()

    def close(self) -> None:
        self._client.close()

    def error_output(self) -> str:
        return ""

    def _reply(self, status: int, body: bytes, number: object, op: str) -> Json:
        succeeded = 200 <= status < 300
        try:
            reply = read_object(body)
        except FramingError as error:
            if succeeded:
                shown = excerpt(body, self._redact)
                raise TargetError(f"the reply to {op} (HTTP {status}) {error}: {shown}") from None
            reply = {}
        if isinstance(reply.get("error"), str):
            reply["error"] = self._redact(reply["error"])
        if succeeded or (reply.get("error") is not None and "id" in reply and reply["id"] == number):
            return reply
        text = f"the target answered {op} with {status_text(status)}"
        if body.strip():
            text += f": {excerpt(body, self._redact)}"
        raise TargetError(f"{text}. {advice(status)}" if advice(status) else text)
