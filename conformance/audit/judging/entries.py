"""Statements against payments: each settled payment is in its statement once, with its amounts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import PackedEntry, PageFile, PaymentFile, unpack
from conformance.audit.archive.times import ANY_TIME, Span
from conformance.audit.judging.copies import Copy
from conformance.audit.judging.expectation import with_doubt_about_texts
from conformance.audit.judging.scores import Scores
from conformance.language.phrases import Phrase, say
from conformance.model.statement import Block, Entry
from conformance.referees.hub.ledger_comparison import describe_entry, entry_mismatches
from conformance.results.records import Unmatched
from conformance.spec import clock, guesses, money
from conformance.spec.codes import FIXED_VERSION
from conformance.spec.finding import Finding

_RULES = tuple(f"camt053.{name}" for name in ("entries", "entry.direction", "entry.transactions", "entry.message-id"))


@dataclass(eq=False, slots=True)
class Leg:
    """What a payment does to the account of one of its agents. `shown_to` are the addressees that have its entry."""

    file: PaymentFile
    owner: str
    instant: bool
    credit: bool
    shown_to: tuple[str, ...] = ()

    def entry(self) -> Entry:
        items = tuple(sorted(unpack(self.file.accepted)))
        total = sum((item.amount for item in items), money.ZERO)
        return Entry(self.credit, total, self.file.msg_id, self.file.name + FIXED_VERSION, items)


@dataclass(frozen=True, slots=True)
class Place:
    """Where an entry stands."""

    copy: Copy
    page: PageFile
    block: Block


class Reconciliation:
    """`unmatched` lists what has no counterpart. That is a finding only where the archive shows that it is due."""

    def __init__(self, archive: Archive, copies: list[Copy], scores: Scores) -> None:
        self._archive, self._scores = archive, scores
        self.unmatched: list[Unmatched] = []
        self._legs: dict[str, list[Leg]] = {}
        for file in archive.payments.files:
            self._legs.setdefault(file.msg_id, []).extend(self._legs_of(file))
        chosen: dict[object, Copy] = {}
        for copy in sorted(copies, key=lambda each: (not each.is_whole, not each.is_original)):
            chosen.setdefault((copy.owner or copy, copy.period), copy)
        self._copies = list(chosen.values())
        self._owners = {piece.block.account[4:] for copy in copies for sheet in copy.sheets for piece in sheet.pieces}
        self._strays: dict[tuple[str, str, bool, str], tuple[PackedEntry, Place]] = {}
        self._accounts: defaultdict[tuple[str, bool], defaultdict[str, list[Place]]] = defaultdict(
            lambda: defaultdict(list)
        )

    def judge(self) -> None:
        for copy in self._copies:
            for page, sheet in zip(copy.pages, copy.sheets, strict=True):
                for piece, entries in zip(sheet.pieces, page.entries, strict=True):
                    self._judge_block(Place(copy, page, piece.block), entries)
        for leg in (leg for legs in self._legs.values() for leg in legs):
            self._judge_leg(leg)

    def _legs_of(self, file: PaymentFile) -> list[Leg]:
        """The sender's statement has the sender's id, and the receiver's has the forwarded one."""
        directory, collects = self._archive.directory, file.name == "pacs.010"
        if file.sender == self._archive.hub:
            return [Leg(file, directory.direct_participant(file.instructed), file.instant, not collects)]
        owner = directory.direct_participant(file.instructing)
        if file.name == "camt.050":
            return [Leg(file, owner, not file.to_instant, False), Leg(file, owner, bool(file.to_instant), True)]
        return [Leg(file, owner, file.instant, collects)]

    def _judge_block(self, place: Place, entries: list[PackedEntry]) -> None:
        profile, account, addressee = self._archive.profile, place.block.account, place.copy.owner
        owner, instant, period = account[4:], profile.is_instant(account), place.copy.period
        if place.copy.is_whole and place.block.period:
            self._accounts[owner, instant][addressee].append(place)
        is_compared, kind = False, instant if self._is_named_as_guessed(account) else None
        for entry in entries:
            legs = [leg for leg in self._legs.get(entry.msg_id, ()) if self._may_be_on(leg, owner)]
            if not legs:
                self._strays[addressee, account, entry.credit, _least_uetr(entry.transactions)] = entry, place
                self.unmatched.append(_row("entry_without_payment", place.page.file, entry, place))
                continue
            leg = legs[0] if len(legs) == 1 else max(legs, key=lambda each: _fit(each, entry, kind, addressee))
            is_compared = True
            if findings := list(self._findings(leg, entry, place, period, is_instant=instant)):
                texts = (item.end_to_end_id for item in unpack(leg.file.accepted))
                findings = [replace(each, line=entry.line) for each in with_doubt_about_texts(findings, texts)]
                self._scores.add(place.page, findings, [place.page, leg.file])
                self.unmatched.append(_row("entry_differs", place.page.file, entry, place))
            leg.shown_to += (addressee,)
        if is_compared:
            self._scores.meet(place.page, *_RULES)

    def _is_named_as_guessed(self, account: str) -> bool:
        profile = self._archive.profile
        return account[:4] in (profile.ordinary_account[:4], profile.instant_account[:4])

    def _may_be_on(self, leg: Leg, owner: str) -> bool:
        """With no directory, an agent that has no block may be a branch that works through this account."""
        return leg.owner == owner or (self._archive.world is None and leg.owner not in self._owners)

    def _findings(
        self, leg: Leg, entry: PackedEntry, place: Place, period: Span, *, is_instant: bool
    ) -> Iterator[Finding]:
        archive, file, addressee = self._archive, leg.file, place.copy.owner
        is_timed = file.sender == archive.hub or file.partner is not None
        settled_in = archive.payments.settled_in(file).widened(archive.tolerance) if is_timed else ANY_TIME
        is_known = self._is_named_as_guessed(place.block.account)
        if not file.accepted or (addressee and addressee in leg.shown_to):
            yield _misplaced(entry, place, say("no such entry"))
        elif settled_in.precedes(period) or period.precedes(settled_in):
            time = clock.spell(settled_in.latest.replace(microsecond=0) - archive.tolerance)
            yield _misplaced(entry, place, say("an entry in the statement for {time}", time=time))
        elif leg.instant != is_instant and is_known and place.page.version != "2.1":
            # How a payment says that it is instant is a guess.
            yield replace(_misplaced(entry, place, say("an entry on the agent's other account")), guess=guesses.FORM.id)
        elif (entry.transactions, entry.credit) != (file.accepted, leg.credit) or entry.message[:8] not in (
            "",
            file.name,
        ):
            due, got = leg.entry(), _unpacked(entry)
            # With no word from ЦОСЕП on the payment, the transactions that its entry lacks may have been rejected.
            is_doubted = not archive.payments.is_settled(file) and set(got.items) < set(due.items)
            for each in entry_mismatches(place.block, due._replace(message=due.message * bool(got.message)), got):
                if not (is_doubted and each.rule.endswith(".transactions")):
                    yield each

    def _judge_leg(self, leg: Leg) -> None:
        archive, file = self._archive, leg.file
        statements: dict[str, list[Place]] = self._accounts.get((leg.owner, leg.instant), {})
        is_concerned = archive.role == "hub" or archive.party in (leg.owner, *statements)
        if not file.accepted or not is_concerned or (leg.shown_to and all(each in leg.shown_to for each in statements)):
            return
        due_in = None
        if file.sender == archive.hub or file.partner:
            settled_in = archive.payments.settled_in(file).widened(archive.tolerance)
            for addressee, places in statements.items():
                first, last = (next((each for each in places if _holds(each, time)), None) for time in settled_in)
                if first and last and addressee not in leg.shown_to and first.copy.period.latest >= last.copy.period[0]:
                    due_in = last
                    self._scores.add(last.page, self._missing(leg, last), [last.page, file])
        if due_in or not leg.shown_to:
            entry = PackedEntry(file.msg_id, leg.credit, leg.entry().amount, file.name, file.accepted, None)
            row = _row("entry_missing" if due_in else "payment_without_entry", file.file, entry, due_in)
            self.unmatched.append(replace(row, account=archive.profile.account_id(leg.owner, instant=leg.instant)))

    def _missing(self, leg: Leg, place: Place) -> list[Finding]:
        """Its transactions may be there under another id."""
        key = place.copy.owner, place.block.account, leg.credit, _least_uetr(leg.file.accepted)
        if key in self._strays and self._strays[key][1].copy is place.copy:
            got = _unpacked(self._strays[key][0])
            findings = list(entry_mismatches(place.block, leg.entry()._replace(message=got.message), got))
        else:
            findings = [Finding("camt053.entries", describe_entry(leg.entry()), say("no such entry"), path="Stmt/Ntry")]
        guess = guesses.FORM.id if leg.instant else ""
        return [replace(each, line=place.block.line, guess=guess) for each in findings]


def _holds(place: Place, time: datetime) -> bool:
    return place.copy.period.earliest <= time < place.copy.period.latest


def _fit(leg: Leg, entry: PackedEntry, instant: bool | None, addressee: str) -> tuple[bool, ...]:
    return (
        instant in (None, leg.instant),
        addressee not in leg.shown_to,
        leg.file.accepted == entry.transactions,
        leg.credit == entry.credit,
    )


def _least_uetr(packed: bytes) -> str:
    return min(row.partition(b"\1")[0] for row in packed.split(b"\0")).decode()


def _unpacked(entry: PackedEntry) -> Entry:
    return Entry(entry.credit, entry.amount, entry.msg_id, entry.message, tuple(sorted(unpack(entry.transactions))))


def _misplaced(entry: PackedEntry, place: Place, due: Phrase) -> Finding:
    found = say(
        "{what} on {account} in statement {number}",
        what=describe_entry(_unpacked(entry)),
        account=place.block.account,
        number=place.block.number,
    )
    return Finding("camt053.entries", due, found, path="Stmt/Ntry")


def _row(kind: str, file: str, entry: PackedEntry, place: Place | None) -> Unmatched:
    uetr, _, end_to_end_id = entry.transactions.partition(b"\0")[0].decode().split("\1")
    return Unmatched(
        kind=kind,
        file=file,
        line=entry.line,
        message=entry.message[:8],
        msg_id=entry.msg_id,
        account=place.block.account if place else "",
        statement=place.block.number if place else None,
        direction="CRDT" if entry.credit else "DBIT",
        amount=money.spell(entry.amount),
        transactions=entry.transactions.count(b"\0") + 1,
        end_to_end_id=end_to_end_id,
        uetr=uetr,
    )
