"""The suite's side of the protocol: numbered requests, and replies that are held to their request."""

import itertools
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from conformance.adapters.clients.connection import Connection
from conformance.adapters.clients.deadline import stretched
from conformance.adapters.clients.turns import Turns
from conformance.errors import TargetDeclinedError, TargetError, UsageError
from conformance.protocol.exchange import Late
from conformance.protocol.replies import FEATURES, PROTOCOL, Hello
from conformance.protocol.wire import Json
from conformance.tables import REQUIRED, Table, suggestion


class Target:
    """`rate` is the most requests a second. `redact` takes secrets out of whatever the target says.

    It has `turns` while several cases are under way. `late` are the late answers that no tally has taken yet.
    """

    def __init__(
        self, connection: Connection, *, rate: float | None = None, redact: Callable[[str], str] = str
    ) -> None:
        self.connection = connection
        self.redact = redact
        self.turns: Turns | None = None
        self.late: list[Late] = []
        self._ids = itertools.count(1)
        self._pause = 1 / rate if rate else 0.0
        self._next_turn = 0.0

    def ask(self, request: Json, patience: int = 1) -> Json:
        """The reply to a request, without its `id`. It may take `patience` times the usual timeout."""
        number = next(self._ids)
        # No case may begin while the target is being wiped.
        is_exclusive = request["op"] in ("reset", "hello")
        self.keep_the_rate(is_exclusive=is_exclusive)
        with nullcontext() if is_exclusive else self.aside(), stretched(patience):
            reply = self.connection.exchange({"id": number} | request)
        answered = reply.pop("id", None)
        error = reply.get("error")
        said = "" if error is None else self.redact(str(error))[:2000]
        if answered != number or isinstance(answered, bool):
            problem = (
                f"the reply to {request['op']} has id {self.redact(repr(answered))[:40]}, and the request had {number}"
            )
            raise TargetError(f"{problem}. It says: {said}" if said else problem)
        if error is not None:
            raise TargetDeclinedError(f"the target answered {request['op']} with an error: {said}")
        # What is judged stays as it came, even if a header has the same value. It is masked when it is stored.
        if isinstance(reason := reply.get("reason"), str):
            reply["reason"] = self.redact(reason)
        return reply

    def aside(self) -> AbstractContextManager[None]:
        """Other cases may work meanwhile."""
        return self.turns.aside() if self.turns else nullcontext()

    def keep_the_rate(self, *, is_exclusive: bool = False) -> None:
        if self._pause:
            turn = max(self._next_turn, time.monotonic())
            self._next_turn = turn + self._pause
            with nullcontext() if is_exclusive else self.aside():
                time.sleep(max(0.0, turn - time.monotonic()))

    def hello(self) -> Hello:
        reply = Table(self.ask({"op": "hello", "protocol": PROTOCOL}), "the reply to hello", strict=False)
        try:
            hello = Hello(
                protocol=reply.get("protocol", int),
                name=self.redact(reply.get("name", str))[:200],
                version=self.redact(reply.get("version", str))[:200],
                roles=reply.strings("roles", REQUIRED),
                messages=reply.strings("messages", REQUIRED),
                operations=reply.strings("operations", REQUIRED),
                features=None if reply.data.get("features") is None else reply.strings("features"),
                code=reply.code("code", None),
                in_flight=reply.number("in_flight", 1, 1000, 1),
                one_inbox=reply.get("one_inbox", bool, False),
            )
            # A misspelt feature would quietly take its rules out of the verdict.
            for feature in (each for each in hello.features or () if each not in FEATURES):
                reply.fail("features", f"cannot hold {self.redact(feature)[:40]!r}. {suggestion(feature, FEATURES)}")
        except UsageError as error:
            raise TargetError(str(error)) from None
        if hello.protocol != PROTOCOL:
            raise TargetError(f"the target speaks protocol {hello.protocol}, and this release speaks {PROTOCOL}")
        return hello

    def error_output(self) -> str:
        return self.redact(self.connection.error_output())
