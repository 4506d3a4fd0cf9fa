"""The messages under way: what each answers, whether it is in time, and when silence has lasted long enough.

One thread of its own watches the carrier, so that the suite's work never makes an answer seem late.
"""

import hashlib
import heapq
import itertools
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from conformance.errors import UsageError
from conformance.gateways.carriers.carrier import Carrier, Parcel
from conformance.gateways.content import Content, read_content
from conformance.gateways.errors import GatewayError, StoppedError
from conformance.gateways.record import Passing, Record
from conformance.gateways.tickets import Arrival, CaseTraffic, Ticket
from conformance.gateways.ties import Ties, hinted_at
from conformance.language.phrases import Phrase, say
from conformance.protocol.exchange import Late

# A system is given up after this many times reply_seconds, and a little more, with no sign of life.
_DEAD_AFTER, _SPARE_SECONDS = 4, 2.0
_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.004, 0.05
# A long row of messages that get no answer would hide how far the system has got with its queue.
_QUIET_IN_A_ROW = 8
_REMEMBERED_CASES = 5000
# A message gets reply_seconds once more for each so many bytes.
_LARGE_BYTES = 100_000


@dataclass
class Counts:
    """`slowest` is the longest that an answer took, late ones included.

    `others` are the messages that name no case. It `has_unreadable` if one of those is not XML.
    """

    sent: int = 0
    pings: int = 0
    doubled: int = 0
    late: int = 0
    slowest: float = 0.0
    has_unreadable: bool = False
    others: set[bytes] = field(default_factory=set)


class Traffic:
    """`ping` sends a message that any system answers. `own_code` is the system's, and `peer` the one it talks to."""

    def __init__(self, carrier: Carrier, record: Record, seconds: float, own_code: str, peer: str | None) -> None:
        self.seconds = seconds
        self.counts = Counts()
        self.late: list[Late] = []
        self.stopped: Exception | None = None
        self.last_silence = 0.0
        self.ping: Callable[[], None] | None = None
        self.check: Callable[[], None] = lambda: None
        self.lock = threading.RLock()
        self._carrier, self._record, self._own_code, self._peer = carrier, record, own_code, peer
        self._ties, self._numbers = Ties(), itertools.count(1)
        self._tickets: dict[int, Ticket] = {}
        self._open: dict[int, Ticket] = {}
        self._unheard: deque[Ticket] = deque()
        self._large: list[Ticket] = []
        self._ripening: list[tuple[float, int]] = []
        self._ripe: dict[int, Ticket] = {}
        self._cases: deque[CaseTraffic] = deque()
        self._claimant: CaseTraffic | None = None
        self._seen: dict[bytes, Ticket | CaseTraffic] = {}
        self._looked = self._life = self._busy = time.monotonic()
        self._progress = self._pinged = 0.0
        self._pinged_after = self._quiet_in_a_row = 0
        self._leaves_files = False
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="gateway", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self.stop(StoppedError(say("the run was interrupted")))
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join(2)
        else:
            self._carrier.close()

    def stop(self, error: Exception) -> None:
        with self.lock:
            self.stopped = self.stopped or error
            for ticket in self._open.values():
                ticket.news.set()

    def send(self, ticket: Ticket) -> None:
        """A ticket with no XML is of an action, which is `taken` when its adapter has replied."""
        with self.lock:
            if self.stopped:
                raise self.stopped
            ticket.number, ticket.sent = next(self._numbers), time.monotonic()
            self._busy, ticket.seconds = ticket.sent, self.seconds * (1 + len(ticket.xml or b"") // _LARGE_BYTES)
            if ticket.xml is not None:
                self._keep(ticket.xml, ticket.kind, ticket.sender, self._own_code)
                self._carrier.send(Parcel(ticket.number, ticket.kind, ticket.sender, ticket.xml))
                self.counts.sent += 1
                self.counts.pings += ticket.case.is_ping
            self._enter(ticket)
            if self._leaves_files and ticket.xml is not None:
                self.taken(ticket.number)
            self._quiet_in_a_row = self._quiet_in_a_row + 1 if ticket.quiet and ticket.xml else 0
            if self._quiet_in_a_row >= _QUIET_IN_A_ROW and self.ping:
                self._quiet_in_a_row = 0
                self.ping()

    def rival_of(self, ticket: Ticket) -> Ticket | None:
        """One under way whose answer could not be told from this one's."""
        with self.lock:
            alike = (each for each in self._open.values() if each.weak_key == ticket.weak_key and each.is_waiting)
            return next(alike, None) if ticket.weak_key else None

    def unsettled(self) -> list[Ticket]:
        """The tickets that the system may still be working on."""
        with self.lock:
            return [each for each in self._open.values() if each.is_waiting]

    def finish(self, case: CaseTraffic) -> None:
        """From here on, only a late answer matters to the case."""
        with self.lock:
            self._claimant = None if self._claimant is case else self._claimant
            for ticket in case.tickets:
                ticket.got, ticket.xml = [], None

    def taken(self, number: int, *, sent: float | None = None, is_final: bool = False) -> None:
        with self.lock:
            if ticket := self._open.get(number):
                ticket.taken, ticket.sent = True, max(ticket.sent, sent or 0.0)
                now = time.monotonic()
                self._life = self._life if ticket.case.is_ping else now
                if ticket.due is None and (ticket.heard or ticket.quiet):
                    ticket.due = max(ticket.sent + ticket.seconds, now + self.seconds / 2)
                if is_final:
                    ticket.due, self._ripe[number] = 0.0, ticket

    def refused(self, number: int) -> None:
        with self.lock:
            if ticket := self._tickets.get(number):
                ticket.taken = True
                if self._is_in_time(ticket, say("a refusal at technological control"), matters=True):
                    ticket.refused = ticket.answered = True
                ticket.news.set()

    def failed(self, number: int, reason: Phrase) -> None:
        with self.lock:
            if ticket := self._open.get(number):
                ticket.error = GatewayError(reason)
                self.end(ticket)

    def interrupted(self, reason: Phrase) -> None:
        with self.lock:
            for ticket in self._open.values():
                ticket.trouble = ticket.trouble or GatewayError(reason)

    def offer(self, xml: bytes, to: str | None, *, number: int | None = None, is_gone: bool = False) -> bool:
        arrival, digest = Arrival(read_content(xml), to), hashlib.blake2b(xml + str(to).encode()).digest()[:16]
        with self.lock:
            self._busy, first = time.monotonic(), self._seen.get(digest)
            owner = first or self._owner(arrival.content, number)
            if owner or is_gone:
                self._keep(xml, arrival.content.kind, self._own_code, to or self._peer)
            if owner is None:
                self.counts.others.add(digest)
                self.counts.has_unreadable |= arrival.content.document is None
            elif first:
                self._note_double(first, arrival)
            else:
                self._seen[digest] = owner
                self._hand_over(owner, arrival)
            return owner is not None

    def end(self, ticket: Ticket) -> None:
        with self.lock:
            if not ticket.answered and ticket.echo:
                ticket.got.append(ticket.echo)
            elif not ticket.answered:
                ticket.error = ticket.error or ticket.trouble
            ticket.over = True
            self._open.pop(ticket.number, None)
            self._ripe.pop(ticket.number, None)
            ticket.news.set()

    def _enter(self, ticket: Ticket) -> None:
        case = ticket.case
        if not case.tickets:
            self._cases.append(case)
        case.tickets.append(ticket)
        self._claimant = case if case.claims else self._claimant
        self._tickets[ticket.number] = self._open[ticket.number] = ticket
        self._ties.add(ticket)
        self._unheard.append(ticket)
        if ticket.seconds > self.seconds:
            self._large = [*(each for each in self._large if not each.heard), ticket]
        heapq.heappush(self._ripening, (ticket.sent + self.seconds * case.patience, ticket.number))
        while (
            len(self._cases) > _REMEMBERED_CASES and self._cases[0].tickets[-1].sent < ticket.sent - 20 * self.seconds
        ):
            self._ties.forget(old := self._cases.popleft())
            for each in old.tickets:
                self._tickets.pop(each.number, None)
            old.origin.steps, old.tickets = [], []

    def _keep(self, xml: bytes, kind: str, sender: str, to: str | None) -> None:
        try:
            self._record.keep([Passing(xml, kind, sender, to)])
        except OSError as error:
            reason = say("cannot write into {folder}: {why}", folder=self._record.folder, why=error.strerror)
            self.stop(stopped := StoppedError(reason))
            raise stopped from None

    def _owner(self, content: Content, number: int | None) -> Ticket | CaseTraffic | None:
        """A scheduled statement names the payments of many cases, and answers none of them."""
        claimant = self._claimant if self._claimant and content.kind in self._claimant.claims else None
        if content.kind == "camt.053" and number is None:
            named = self._ties.named_by(content)
            return named if named and named.kind == "camt.060" and named.is_waiting else claimant
        if ticket := self._ties.named_by(content):
            return claimant if claimant is ticket.case and content.kind not in ticket.answers else ticket
        if owner := claimant or self._tickets.get(number or 0):
            return owner
        if ticket := hinted_at(content, self._open.values()):
            ticket.case.has_guessed_a_tie = True
        return ticket

    def _hand_over(self, owner: Ticket | CaseTraffic, arrival: Arrival) -> None:
        if isinstance(owner, CaseTraffic):
            self._life = time.monotonic()
            owner.loose.append(arrival)
            last = owner.tickets[-1]
            if last.is_waiting and last.is_decided_by(arrival.content):
                self._hand_over(last, owner.loose.pop())
            last.news.set()
            return
        content = arrival.content
        decides = owner.is_decided_by(content) or (content.document is None and not owner.quiet)
        matters = decides or (content.kind in owner.answers and not (owner.answered or owner.quiet))
        name = content.document.name if content.document else ""
        if self._is_in_time(owner, name or content.kind or say("bytes that are not XML"), matters=matters):
            owner.case.has_guessed_a_tie |= content.document is None
            owner.got.append(arrival)
            owner.answered |= decides and owner.enough(owner)
        owner.news.set()

    def _note_double(self, first: Ticket | CaseTraffic, arrival: Arrival) -> None:
        """A hub that wrongly takes the same bytes twice forwards them twice. That shows if nothing else comes."""
        self.counts.doubled += 1
        if isinstance(first, Ticket) and first.xml and not self._peer:
            for ticket in (each for each in first.case.tickets[-3:] if each is not first and each.xml == first.xml):
                ticket.echo = arrival

    def _is_in_time(self, ticket: Ticket, what: object, *, matters: bool) -> bool:
        now = time.monotonic()
        if matters and ticket.taken and not (ticket.case.is_ping and ticket.case.patience > 1):
            self.counts.slowest = max(self.counts.slowest, now - ticket.sent)
        if self._looked <= self._due(ticket) or ticket.due == 0.0 or not (ticket.taken or ticket.xml):
            self._hear(ticket, now)
            return True
        if matters and not ticket.case.is_ping:
            self.counts.late += 1
            reason = ticket.case.late = say(
                "{what} came late: after {seconds:.1f} s, and reply_seconds is {limit:g}",
                what=what,
                seconds=now - ticket.sent,
                limit=self.seconds,
            )
            self.late.append(Late(ticket.case.origin, ticket.step, reason))
            self.end(ticket)
        return not matters

    def _due(self, ticket: Ticket) -> float:
        """While the system is seen working through our earlier messages, the wait behind them is not counted."""
        return max(ticket.sent, self._progress) + self._allowance(ticket) if ticket.due is None else ticket.due

    def _allowance(self, ticket: Ticket) -> float:
        ahead = (each.seconds for each in self._large if each.number < ticket.number and not each.heard)
        return ticket.seconds + sum(each - self.seconds for each in ahead)

    def _hear(self, answered: Ticket, now: float) -> None:
        self._life = now
        if not answered.proves:
            return
        heard = []
        while self._unheard and self._unheard[0].number <= answered.number:
            heard.append(ticket := self._unheard.popleft())
            if ticket.due is None and ticket.taken:
                ticket.due = min(self._due(ticket), max(ticket.sent + ticket.seconds, now + self.seconds / 2))
        for ticket in heard:
            ticket.heard = True
        self._progress = now

    def _watch(self) -> None:
        try:
            while not self._closing.is_set():
                horizon = self._carrier.look(self)
                with self.lock:
                    self._looked = max(self._looked, horizon)
                    self._expire()
                    self._ping_if_needed()
                self.check()
                idle = time.monotonic() - self._busy
                self._closing.wait(min(max(idle / 10, _SHORTEST_PAUSE), _LONGEST_PAUSE, self.seconds / 10))
        except (StoppedError, UsageError) as error:
            self.stop(error)
        except Exception as error:  # Whoever waits for this thread must be told, whatever the cause.
            self.stop(StoppedError(say("the suite itself failed in {job}: {error}", job="gateway", error=repr(error))))
        finally:
            self._carrier.close()

    def _expire(self) -> None:
        now = time.monotonic()
        while self._ripening and self._ripening[0][0] <= now:
            if ticket := self._open.get(heapq.heappop(self._ripening)[1]):
                self._ripe[ticket.number] = ticket
        for ticket in list(self._ripe.values()):
            more = self.seconds * (ticket.case.patience - 1)
            has_run_out = ticket.due == 0.0 or self._looked >= self._due(ticket) + more
            is_proved = ticket.answered or (ticket.taken and (ticket.heard or ticket.quiet or not self.ping))
            if has_run_out and ticket.answered and ticket.xml and not ticket.taken and not self._leaves_files:
                self._note_that_files_stay()
            if has_run_out and (is_proved or ticket.case.is_ping):
                self.last_silence = self.last_silence if ticket.answered or ticket.case.is_ping else now
                self.end(ticket)
            elif now - max(self._life, ticket.sent) > self._allowance(ticket) * _DEAD_AFTER + _SPARE_SECONDS + more:
                raise StoppedError(self._why_dead(now - max(self._life, ticket.sent)))

    def _note_that_files_stay(self) -> None:
        """The system has answered a file and left it in its inbox, so that tells nothing of what it has read."""
        self._leaves_files = True
        for ticket in [each for each in self._open.values() if each.xml is not None and not each.taken]:
            self.taken(ticket.number)

    def _ping_if_needed(self) -> None:
        while self._unheard and self._unheard[0].over and self._unheard[0].seconds == self.seconds:
            self._unheard.popleft()
        now, pause = time.monotonic(), self.seconds / 4
        for ticket in self._unheard if self.ping else ():
            needs_proof = not ticket.quiet or (not ticket.taken and now - ticket.sent > self.seconds)
            if ticket.is_waiting and needs_proof and not ticket.case.is_ping and (ticket.taken or ticket.xml):
                is_urgent = ticket.due == 0.0 and ticket.number > self._pinged_after
                if self.ping and (is_urgent or now - max(ticket.sent, self._pinged) >= pause):
                    self._pinged, self._pinged_after = now, self._unheard[-1].number
                    self.ping()
                return

    def _why_dead(self, seconds: float) -> Phrase:
        if self.counts.slowest > self.seconds:
            return say(
                "no answer has come in time for {seconds:.0f} s. Answers took up to {slowest:.1f} s, and reply_seconds "
                "is {limit:g}. Raise it, or lower in_flight",
                seconds=seconds,
                slowest=self.counts.slowest,
                limit=self.seconds,
            )
        return say(
            "the system has answered nothing for {seconds:.0f} s, not even a message that it must reject, so its "
            "silence proves nothing. {advice}",
            seconds=seconds,
            advice=self._carrier.advice(),
        )
