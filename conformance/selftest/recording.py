"""The traffic of a run as an archive would hold it: messages only, with no steps, refusals or commands."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path
from random import Random

from conformance.audit.archive.index import COLUMNS, NAME
from conformance.payments.writing import write_payment, write_status
from conformance.protocol.dispatch import Relay, dispatch
from conformance.protocol.wire import Json, read_sent, read_xml
from conformance.spec import clock
from conformance.spec.payment import Payment, read_payment
from conformance.spec.profile import Profile
from conformance.spec.world import World, read_world
from conformance.tables import Table

# The clock of a run stands still, and an index must still show the order.
_TICK = timedelta(microseconds=1)


@dataclass(frozen=True)
class Recorded:
    xml: bytes
    time: datetime
    sender: str
    to: str


@dataclass
class Recording:
    """One life of a target, from a reset to the next. `world` is None if the directory changed on the way.

    `last_change` has the number of messages before the last such change, and the world after it.
    """

    party: str
    world: World | None
    messages: list[Recorded] = field(default_factory=list)
    last_change: tuple[int, World] | None = None


class Recorder(Relay):
    """It stands in front of an adapter. `bench` is the world and the party of one that is never reset."""

    def __init__(self, inner: object, profile: Profile, bench: tuple[World, str] | None = None) -> None:
        super().__init__(inner)
        self._profile, self._hub = profile, profile.message_id.hub_code
        self._world, self._party = bench or (World(), self._hub)
        self.recordings = [Recording(self._party, self._world)] if bench else []
        self._now: datetime | None = None
        self._serials = count(10 ** (profile.message_id.serial_width - 1) * 9)
        self._ticks = 0

    def relay(self, request: Json) -> Json:
        reply = dispatch(self.inner, request)
        if "error" not in reply:
            self._follow(Table(request, "the request", strict=False), Table(reply, "the reply", strict=False))
        return reply

    def _follow(self, request: Table, reply: Table) -> None:
        operation = request.get("op", str)
        if operation == "reset":
            self._world, self._party = read_world(request.table("world")), request.code("code", self._hub)
            self._now, self._ticks = self._world.now, 0
            self.recordings.append(Recording(self._party, self._world))
        elif operation == "update":
            self._world, self.recordings[-1].world = read_world(request.table("world")), None
            self.recordings[-1].last_change = len(self.recordings[-1].messages), self._world
        elif operation == "advance":
            self._ticks *= request.time("to") == self._now
            self._now = request.time("to")
        elif operation in ("settle", "pass_on"):
            self._record_payment(read_payment(request.table("payment")), request.code("agent", None), reply)
        elif "xml" in request.data:
            self._add(read_xml(request), request.get("sender", str, self._hub), self._party)
        for each in read_sent(reply):
            self._add(each.xml, self._party, each.to)

    def _record_payment(self, payment: Payment, agent: str | None, reply: Table) -> None:
        hub, party, forwarded_id = self._hub, self._party, reply.get("forwarded_msg_id", str, None)
        if party != hub and payment.sender != party:
            is_forwarded = self._profile.message_id.from_hub(payment.msg_id)
            self._add_payment(payment if is_forwarded else replace(payment, msg_id=self._new_id()), hub, party, agent)
            if agent and forwarded_id:
                self._add_payment(replace(payment, msg_id=forwarded_id, sender=party, receiver=agent), party, agent)
            return
        self._add_payment(payment, payment.sender, hub)
        if payment.accepted != payment.transactions:
            self._add(write_status(payment, self._new_id(), self._time(), self._profile), hub, payment.sender)
        if party == hub and forwarded_id:
            onward = replace(payment, msg_id=forwarded_id, transactions=payment.accepted)
            self._add_payment(onward, hub, self._world.direct_participant(payment.receiver))

    def _add_payment(self, payment: Payment, sender: str, to: str, agent: str | None = None) -> None:
        if payment.transactions:
            self._add(write_payment(payment, self._time(), self._world, self._profile, agent=agent), sender, to)

    def _add(self, xml: bytes, sender: str, to: str) -> None:
        if not self.recordings:
            self.recordings.append(Recording(self._party, None))
        self._ticks += 1
        self.recordings[-1].messages.append(Recorded(xml, self._time() + _TICK * self._ticks, sender, to))

    def _time(self) -> datetime:
        return self._now or datetime.now(UTC)

    def _new_id(self) -> str:
        layout = self._profile.message_id
        return layout.make(layout.hub, layout.hub_code, clock.kyiv_date(self._time()), next(self._serials))


def save(messages: Sequence[Recorded], folder: Path, seed: int = 0) -> list[Path]:
    """Under names that say nothing of the order. The paths are in the order of the messages."""
    folder.mkdir(parents=True, exist_ok=True)
    files = [folder / f"{number}.xml" for number in Random(seed).sample(range(len(messages)), len(messages))]
    for file, message in zip(files, messages, strict=True):
        file.write_bytes(message.xml)
    return files


def save_index(messages: Sequence[Recorded], files: Sequence[Path], name: str = NAME) -> Path:
    index = files[0].with_name(name)
    with index.open("w", encoding="utf-8", newline="") as stream:
        rows = (
            (file.name, clock.spell(each.time), each.sender, each.to)
            for file, each in zip(files, messages, strict=True)
        )
        csv.writer(stream).writerows([COLUMNS, *rows])
    return index
