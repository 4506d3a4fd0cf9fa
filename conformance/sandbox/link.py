"""The sandbox over a gateway: it brings a system its mail, and takes what the system sends."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack

from conformance.adapters.clients.connection import Link
from conformance.adapters.processes.child import Child
from conformance.errors import TargetError, UsageError
from conformance.gateways.carriers.carrier import Parcel
from conformance.gateways.carriers.choice import carrier_for
from conformance.gateways.file import GatewayFile
from conformance.language.phrases import Phrase, printable, say, verbatim
from conformance.sandbox.hub import SandboxHub
from conformance.sandbox.topics import Entry

_PAUSE_SECONDS = 0.05
_SECONDS_AFTER_A_PROBLEM = 1.0


class SystemLink:
    """A carrier's listener. One message is under way at a time, which keeps their order. `problem` is for the page."""

    def __init__(self, gateway: GatewayFile, hub: SandboxHub, receive: Callable[[str, bytes], object]) -> None:
        self.problem: Phrase | None = None
        self._gateway, self._hub, self._receive, self._code = gateway, hub, receive, gateway.code or ""
        self._carrier = carrier_for(gateway, Link.timeout, hub.world, may_be_down=True)
        self._sent: list[Entry] = []
        self._next: tuple[Entry, bytes] | None = None
        self._since = 0.0
        own = [each for each in hub.topics.entries.values() if each.sender == self._code]
        # After a crash, the last message that was kept may still be in the outbox.
        self._last = hub.folder.read(own[-1].file) if own else None
        self._closing = threading.Event()

    def start(self, cleanup: ExitStack) -> None:
        self._carrier.open()
        if self._gateway.start:
            folder = self._gateway.path.absolute().parent
            cleanup.callback(Child(self._gateway.start, self._gateway.redactor(), converses=False, folder=folder).stop)
        thread = threading.Thread(target=self._watch, name="gateway", daemon=True)
        thread.start()
        cleanup.callback(thread.join, 2)
        cleanup.callback(self._closing.set)

    def taken(self, number: int, *, sent: float | None = None, is_final: bool = False) -> None:
        self._hub.delivered(self._sent[number])

    def refused(self, number: int) -> None:
        self._hub.delivered(self._sent[number], say("refused at technological control"))

    def failed(self, number: int, reason: Phrase) -> None:
        self._hub.delivered(self._sent[number], reason)

    def interrupted(self, reason: Phrase) -> None:
        self._tell(reason)

    def offer(self, xml: bytes, to: str | None, *, number: int | None = None, is_gone: bool = False) -> bool:
        last, self._last = self._last, None
        if xml != last:
            self._receive(self._code, xml)
        return True

    def _watch(self) -> None:
        while not self._closing.wait(_PAUSE_SECONDS):
            try:
                self._send_next()
                self._carrier.look(self)
            except (TargetError, UsageError, OSError) as error:
                self._tell(verbatim(getattr(error, "reason", error)))
                self._closing.wait(_SECONDS_AFTER_A_PROBLEM)
        self._carrier.close()

    def _send_next(self) -> None:
        if self._sent and self._sent[-1].is_waiting:
            if time.monotonic() - self._since > self._gateway.reply_seconds:
                self._tell(self._carrier.advice())
            return
        self._next = self._next or self._hub.next_mail(self._code)
        if self._next:
            entry, xml = self._next
            self._carrier.send(Parcel(len(self._sent), entry.kind, self._hub.code, xml))
            self._sent.append(entry)
            self._next, self._since = None, time.monotonic()
        elif self._sent:
            self.problem = None

    def _tell(self, problem: Phrase) -> None:
        if problem != self.problem:
            self.problem = problem
            print(printable(f"gateway: {problem}"), file=sys.stderr, flush=True)
