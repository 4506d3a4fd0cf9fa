"""A system behind a gateway, as one target of a run."""

import itertools
import secrets
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from conformance.adapters.clients.address import connect
from conformance.adapters.clients.target import Target
from conformance.adapters.processes.child import Child, describe_exit
from conformance.errors import TargetError, UsageError
from conformance.gateways.carriers.choice import carrier_for
from conformance.gateways.errors import StoppedError
from conformance.gateways.file import GatewayFile
from conformance.gateways.record import Record
from conformance.gateways.steps import Plan, ticket_for
from conformance.gateways.tickets import CaseTraffic, Ticket
from conformance.gateways.traffic import Traffic
from conformance.language.phrases import Phrase, say, verbatim
from conformance.protocol.exchange import Origin, Step
from conformance.protocol.replies import PROTOCOL, Hello
from conformance.protocol.wire import Json, read_sent, with_nonces
from conformance.referees.referee import PLACE
from conformance.spec.profile import Profile
from conformance.spec.world import World
from conformance.tables import Table

# The requests of one message that any system answers, with the nonces in them.
Ping = tuple[Sequence[Json], Sequence[str]]
_SECONDS_TO_START = 30.0
_PINGS_BEFORE_ANOTHER = 6
_OF_THE_CARRIER = {
    "hub": ("deliver", "settle"),
    "participant": ("deliver", "settle", "pass_on"),
    "depository": ("deliver",),
}


class Gateway:
    """It is a `Connection` for `hello` and the actions. A `Dialogue` sends the steps that are messages.

    `taken` are the kinds of payment that the system has been seen to take, and `doubted` those that it seems not to.
    """

    def __init__(self, file: GatewayFile, profile: Profile, world: World, folder: Path, timeout: float) -> None:
        self.file, self.profile, self.world = file, profile, world
        self.redact = file.redactor()
        self.hub_code = profile.message_id.hub_code
        self.pings: Sequence[Ping] = ()
        self.taken: set[str] = set()
        self.doubted: dict[str, Phrase] = {}
        self.has_tried_payments = False
        self.offered = Hello("", "", (), (), ())
        self._timeout, self._lock = timeout, threading.Lock()
        self._child: Child | None = None
        self._actions: Target | None = None
        self._ping_cases: list[CaseTraffic] = []
        self._ping_place = 0
        self._nonces = itertools.count(9 * 10**10 + secrets.randbelow(9 * 10**9))
        self._hello: Json | None = None
        if file.actions:
            try:
                self._actions = Target(connect(replace(file.actions, timeout=timeout)), redact=self.redact)
            except UsageError as error:
                raise UsageError(f"{file.path}: actions.adapter: {self.redact(str(error))}") from None
        self.carrier = carrier_for(file, timeout, world)
        self._folder = folder / f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
        self._cleanup = ExitStack()

    def open(self) -> None:
        """Nothing is sent yet."""
        if self._actions:
            self._cleanup.callback(self._actions.connection.close)
        self._cleanup.callback(lambda: self._child.stop() if self._child else None)
        try:
            self.carrier.open()
            self.record = Record(self._folder)
        except BaseException as error:
            self.carrier.close()
            if isinstance(error, OSError):
                raise UsageError(f"--out: cannot write to {self._folder}: {error.strerror}") from None
            raise
        self._cleanup.callback(self.record.close)
        peer = None if self.file.role == "hub" else self.hub_code
        self.traffic = Traffic(
            self.carrier, self.record, self.file.reply_seconds, self.file.code or self.hub_code, peer
        )
        self._cleanup.callback(self.traffic.close)
        if self.file.start:
            self._child = Child(self.file.start, self.redact, converses=False, folder=self.file.path.absolute().parent)
            self.traffic.check = self._check_child
        self.traffic.start()

    def exchange(self, request: Json) -> Json:
        if request["op"] != "hello":
            return {"id": request["id"]} | self.act({key: value for key, value in request.items() if key != "id"})
        if self._hello is None:
            self.open()
            self._hello = self._greeting()
        if self.traffic.stopped:
            raise self.traffic.stopped
        return {"id": request["id"]} | self._hello

    def restart(self) -> None:
        """The system is not ours to restart, and an adapter of actions starts again by itself."""

    def close(self) -> None:
        self._cleanup.close()

    def error_output(self) -> str:
        return (self._child.tail.text() if self._child else "") + (
            self._actions.error_output() if self._actions else ""
        )

    def act(self, request: Json, patience: int = 1) -> Json:
        if self._actions is None:
            raise TargetError(f"{self.file.path} has no [actions] for {request['op']}")
        with self._lock:
            return self._actions.ask(request, patience)

    def use_pings(self, pings: Sequence[Ping]) -> None:
        self.pings, self.traffic.ping = pings, self._ping if pings else None

    def time_an_answer(self, limit: float) -> float | None:
        """The seconds that the system takes over a message that it must answer, or None past the limit."""
        end, tickets = time.monotonic() + limit, list[Ticket]()
        patience, tried = int(limit / self.file.reply_seconds) + 2, 0.0
        while self.pings and time.monotonic() < end:
            if self.traffic.stopped:
                raise self.traffic.stopped
            if time.monotonic() - tried > max(self.file.reply_seconds, limit / 10):
                tried = time.monotonic()
                tickets += [self._send_ping(each, patience).tickets[-1] for each in self.pings]
            if first := next((each for each in tickets if each.news.is_set() and not each.over), None):
                return time.monotonic() - first.sent
            time.sleep(0.005)
        return None

    def wait_until_started(self) -> None:
        if self._child:
            self.time_an_answer(_SECONDS_TO_START)

    def _greeting(self) -> Json:
        file, end = self.file, time.monotonic() + _SECONDS_TO_START
        while self._actions and not self.offered.roles:
            try:
                self.offered = replace(self._actions.hello(), roles=(file.role,))
            except TargetError as error:
                if self.traffic.stopped or not self._child or time.monotonic() > end:
                    raise self.traffic.stopped or TargetError(f"actions.adapter: {error}") from None
                time.sleep(0.1)
        offered = self.offered
        reads = "read_page" in offered.operations and "camt.053" in offered.messages
        return {
            "protocol": PROTOCOL,
            "name": file.name,
            "version": offered.version,
            "roles": [file.role],
            "messages": list(dict.fromkeys([*file.judged_messages, *["camt.053"] * reads])),
            "operations": list(dict.fromkeys(["hello", *_OF_THE_CARRIER[file.role], *offered.operations])),
            "features": None if offered.features is None else list(offered.features),
            "code": file.code,
            "in_flight": file.in_flight,
            "one_inbox": file.role == "participant",
        }

    def _check_child(self) -> None:
        """A command that ends well may have started a service, and left it running."""
        if self._child and (code := self._child.process.poll()):
            raise StoppedError(say("the command in start {end}", end=verbatim(describe_exit(code))))

    def _ping(self) -> None:
        """The first kind that gets answers is kept to."""
        recent = self._ping_cases = self._ping_cases[-_PINGS_BEFORE_ANOTHER:]
        if recent and not any(each.tickets and each.tickets[-1].answered for each in recent):
            self._ping_place += 1
        else:
            answered = (each for each in reversed(recent) if each.tickets and each.tickets[-1].answered)
            self._ping_place = int(next(answered).origin.name) if recent else 0
        place = self._ping_place % len(self.pings)
        recent.append(self._send_ping(self.pings[place], 1))
        recent[-1].origin.name = str(place)

    def _send_ping(self, ping: Ping, patience: int) -> CaseTraffic:
        nonces = {old: str(next(self._nonces)) for old in ping[1]}
        case = CaseTraffic(Origin(nonces=list(nonces.values())), is_ping=True, patience=patience)
        for request in (with_nonces(each, nonces) for each in ping[0]):
            ticket = ticket_for(Step(request), case, Plan(self.file, self.profile, self.world, self.offered))
            self.traffic.send(ticket)
            if ticket.xml is None:
                threading.Thread(target=self._act_aside, args=(ticket,), daemon=True).start()
        return case

    def _act_aside(self, ticket: Ticket) -> None:
        with suppress(TargetError, UsageError):
            self.carry_out(ticket)

    def carry_out(self, ticket: Ticket, patience: int = 1) -> None:
        """What an action's adapter gives in `sent` counts as if it had come by the carrier."""
        try:
            reply = self.act({key: value for key, value in ticket.step.request.items() if key != PLACE}, patience)
            sent = read_sent(Table(reply, f"the reply to {ticket.step.request['op']}", strict=False))
        except (TargetError, UsageError) as error:
            self.traffic.end(ticket)
            raise error if isinstance(error, TargetError) else TargetError(self.redact(str(error))) from None
        ticket.action_reply = reply
        for each in sent:
            self.traffic.offer(each.xml, each.to if self.file.sees_addressees else None, number=ticket.number)
        if ticket.xml is None:
            self.traffic.taken(ticket.number, sent=time.monotonic())
