"""The sandbox's ЦОСЕП: the reference hub with mailboxes, a clock and a record."""

import itertools
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from conformance.gateways.content import Content, read_content
from conformance.gateways.record import Passing, Record
from conformance.gateways.system.front import Front
from conformance.language.phrases import Phrase, say, verbatim
from conformance.model.header import Header
from conformance.model.hub import ReferenceHub
from conformance.protocol.replies import Sent
from conformance.sandbox.folder import Folder
from conformance.sandbox.investigations import pass_on
from conformance.sandbox.topics import Entry, Topic, Topics
from conformance.spec.document import MalformedError, local_name, parse
from conformance.spec.messages import INBOUND
from conformance.spec.payment import MESSAGES

_MICROSECOND = timedelta(microseconds=1)
_EPOCH = datetime(2020, 1, 1, tzinfo=UTC)
# With its room to count on, this keeps to the least width of an id's serial.
_SERIALS = 9 * 10**13


@dataclass(frozen=True)
class Outcome:
    sent: Sequence[Sent] = ()
    refusal: Phrase | None = None


class SandboxHub:
    """Its state is what the reference makes of the recorded messages, each at its time, so a restart replays them.

    The ids that it makes come from the time, and are the same in a replay. After a jump, its clock all but stands
    until the real one catches up. `version` grows with each change. Hold `lock` to read anything.
    """

    def __init__(self, folder: Folder) -> None:
        self.folder, self.profile, self.world = folder, folder.profile, folder.world
        self.code = self.profile.message_id.hub_code
        self.lock = threading.RLock()
        self.version = 0
        self._load()

    @property
    def now(self) -> datetime:
        return max(datetime.now(UTC), self._last)

    @property
    def period_end(self) -> datetime:
        return self.reference.period_at(self.reference.state.now).end

    def receive(self, sender: str, xml: bytes, *, lose: Collection[str] = ()) -> Outcome:
        """Nothing is answered before it is on the disk. Messages of the kinds to `lose` never leave."""
        with self.lock:
            at, content = self.tick(), read_content(xml)
            outcome = self._process(sender, content, at)
            sent = [each for each in outcome.sent if not lose or read_content(each.xml).kind not in lose]
            self._keep(at, sent, (sender, content, outcome.refusal))
            return replace(outcome, sent=sent)

    def send(self, to: str, write: Callable[[Header], bytes]) -> None:
        """A message of ЦОСЕП's that nothing has caused."""
        with self.lock:
            self._set_clock(at := self.tick())
            self._keep(at, [Sent(to, write(self.reference.new_header()))])

    def tick(self, to: datetime | None = None) -> datetime:
        """Issue the statements that are due by now, or by a later time. Gives the time."""
        with self.lock:
            while (end := self.period_end) <= (to or self.now):
                self.reference.serials = _serials(end)
                self._keep(max(end, self._last), self.reference.advance(end))
            return self.now

    def next_mail(self, code: str) -> tuple[Entry, bytes] | None:
        """Until it is `delivered`, a restart puts it back."""
        with self.lock:
            self.tick()
            if not (waiting := self._mailboxes.get(code)):
                return None
            xml = self.folder.read(waiting[0].file)
            return waiting.popleft(), xml

    def delivered(self, entry: Entry, note: Phrase | None = None) -> None:
        with self.lock:
            if entry.is_waiting:
                self.folder.note_taken(entry.file)
            entry.is_waiting, entry.note = False, note or entry.note
            self.version += 1

    def add_system(self, code: str) -> None:
        with self.lock:
            if code not in self.folder.systems and (self.world.participant(code) or self.world.depository(code)):
                self.folder.add_system(code)
                self.version += 1

    def close(self) -> None:
        self._record.close()

    def _load(self) -> None:
        self.reference = ReferenceHub(self.profile)
        self.reference.reset(replace(self.world, now=self.folder.started))
        self._front = Front(self.reference, self.profile, "hub", None, is_bench=False)
        self._front.is_live = False
        self.topics, self._last = Topics(), self.folder.started
        self._mailboxes: defaultdict[str, deque[Entry]] = defaultdict(deque)
        taken, cause, before = self.folder.taken(), None, self._last
        for row in self.folder.rows():
            content, note = read_content(self.folder.read(row.file)), None
            while self.period_end <= row.at:
                self.reference.advance(self.period_end)
            if row.to == self.code:
                note = self._process(row.sender, content, row.at).refusal
            is_an_answer = row.to != self.code and row.at == before + _MICROSECOND
            entry = self._enter(
                row.file, content, Passing(b"", "", row.sender, row.to, row.at), cause if is_an_answer else None, taken
            )
            entry.note, before, self._last = note, row.at, row.at + timedelta(seconds=1)
            cause = entry.topic if row.to == self.code else cause if is_an_answer else None
        self._record = Record(self.folder.path, durable=True)
        self.version += 1

    def _set_clock(self, at: datetime) -> None:
        self.reference.state.now, self.reference.serials = at.replace(microsecond=0), _serials(at)

    def _process(self, sender: str, content: Content, at: datetime) -> Outcome:
        self._set_clock(at)
        if content.document is None:
            return Outcome(refusal=_why_malformed(content.xml))
        if content.kind == "camt.029" or local_name(content.document.element) == "UblToApply":
            onward = pass_on(content.document, sender, self.reference)
            return Outcome([onward]) if isinstance(onward, Sent) else Outcome(refusal=onward)
        if content.kind in ("pacs.002", "camt.025"):
            return Outcome()
        if content.kind not in (*MESSAGES, *INBOUND):
            return Outcome(refusal=say("a message that ЦОСЕП does not take"))
        delivery = self._front.take(sender, content.xml)
        why = self._front.refusal if content.kind in MESSAGES else self.reference.explain_refusal()
        return Outcome(delivery.sent, verbatim(why) if delivery.refused else None)

    def _keep(
        self, at: datetime, sent: Sequence[Sent], cause: tuple[str, Content, Phrase | None] | None = None
    ) -> None:
        """The answers to a message follow it a microsecond apart."""
        messages = [(cause[0], self.code, cause[1])] if cause else []
        messages += [(self.code, each.to, read_content(each.xml)) for each in sent]
        passings = [
            Passing(content.xml, _name(content), sender, to, at + _MICROSECOND * place)
            for place, (sender, to, content) in enumerate(messages)
        ]
        try:
            files = self._record.keep(passings)
        except OSError:
            # The reference has acted on what the record lacks.
            self._load()
            raise
        topic = None
        for file, passing, (_, _, content) in zip(files, passings, messages, strict=True):
            entry = self._enter(file, content, passing, topic, ())
            if cause and topic is None:
                topic, entry.note = entry.topic, cause[2]
        self._last = at + _MICROSECOND * (2 * len(messages) + 1000)
        self.version += 1

    def _enter(
        self, file: str, content: Content, passing: Passing, cause: Topic | None, taken: Collection[str]
    ) -> Entry:
        sender, to = passing.sender or "", passing.to or ""
        assert passing.at is not None
        entry = Entry(file, _name(content), sender, to, passing.at, self.topics.topic_of(content, to, cause))
        self.topics.add(entry)
        if to != self.code and file not in taken:
            entry.is_waiting = True
            self._mailboxes[to].append(entry)
        return entry


def _serials(at: datetime) -> "itertools.count[int]":
    return itertools.count((at - _EPOCH) // _MICROSECOND % _SERIALS)


def _name(content: Content) -> str:
    if content.document is None:
        return content.kind
    return content.document.name or content.kind or "camt.026" * (local_name(content.document.element) == "UblToApply")


def _why_malformed(xml: bytes) -> Phrase | None:
    try:
        parse(xml)
    except MalformedError as error:
        return error.reason
    return None
