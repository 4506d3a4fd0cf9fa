"""Faults and lawful variants of a participant's reading of statements."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from conformance.faults.fault import Fault, Variant
from conformance.faults.members import Maker, is_prefixed, with_part, with_result
from conformance.model.statement import Page
from conformance.protocol.replies import Booking, Reading, StatementBlock
from conformance.roles.participant import ReferenceParticipant
from conformance.roles.statements import Inbox, copy_of, in_order, year_of
from conformance.spec.profile import Profile

_RULES = "camt053.participant"


def _with_inbox(name: str, wrap: Callable[..., Any]) -> Maker:
    def make(profile: Profile) -> ReferenceParticipant:
        participant = ReferenceParticipant(profile)
        participant.new_inbox = lambda: with_part(lambda _: Inbox(), name, wrap)(profile)
        return participant

    return make


def _with_whole(choose: Callable[[dict[int, Page]], list[Page]]) -> Maker:
    return _with_inbox("whole", lambda inbox, inner, pages: choose(pages))


def _with_key(key: Callable[[Page], object]) -> Maker:
    return _with_inbox("key", lambda inbox, inner, page: key(page))


def _with_blocks(change: Callable[[StatementBlock], StatementBlock]) -> Maker:
    return with_result(ReferenceParticipant, "read_page", lambda reading: Reading(list(map(change, reading.blocks))))


def _with_bookings(change: Callable[[Booking], Booking]) -> Maker:
    return _with_blocks(lambda block: replace(block, bookings=list(map(change, block.bookings))))


def _ended(pages: dict[int, Page]) -> list[Page]:
    return [pages[number] for number in sorted(pages)] if any(page.last for page in pages.values()) else []


def _counting_repeats(inbox: Inbox, inner: Callable[[Page], list[Page]], page: Page) -> list[Page]:
    repeats = vars(inbox).setdefault("repeats", [])
    repeats += [page] * (page.number in inbox.copies[inbox.key(page)])
    whole = inner(page)
    return whole and whole + repeats


def _only_in_turn(inbox: Inbox, inner: Callable[[Page], list[Page]], page: Page) -> list[Page]:
    return inner(page) if page.number <= len(inbox.copies[inbox.key(page)]) + 1 else []


def _once(key: Callable[[Page], object], inbox: Inbox, inner: Callable[[Page], list[Page]], page: Page) -> list[Page]:
    done, whole = vars(inbox).setdefault("done", set()), inner(page)
    if not whole or key(page) in done:
        return []
    done.add(key(page))
    return whole


def _unjoined(pages: dict[int, Page]) -> list[Page]:
    return [
        replace(page, blocks=tuple(replace(each, sequence=each.sequence + 100 * page.number) for each in page.blocks))
        for page in in_order(pages)
    ]


def _with_later_balances_lost(pages: dict[int, Page]) -> list[Page]:
    whole = in_order(pages)
    if len(whole) < 2:
        return whole
    first, *rest = whole[0].blocks
    blank = replace(first, balances=tuple(replace(each, amount=Decimal(0)) for each in first.balances))
    return [replace(whole[0], blocks=(blank, *rest)), *whole[1:]]


def _recomputed(block: StatementBlock) -> StatementBlock:
    return replace(block, closing=block.opening + sum(booking.amount for booking in block.bookings))


def _unprefixed(adapter: object, inner: Callable[[str, bytes], Reading], inbox: str, xml: bytes) -> Reading:
    return Reading(refused=True) if is_prefixed(xml) else inner(inbox, xml)


_FAULTS: dict[str, tuple[str, Maker]] = {
    "whole": ("waits for a second page", _with_whole(lambda pages: in_order(pages) if len(pages) > 1 else [])),
    "balances": ("ignores DBIT on a balance", _with_blocks(lambda block: replace(block, closing=abs(block.closing)))),
    "entries": ("ignores DBIT on an entry", _with_bookings(lambda each: replace(each, amount=abs(each.amount)))),
    "entries:by-end-to-end-id": (
        "keeps one transaction for each end-to-end id",
        _with_blocks(
            lambda block: replace(block, bookings=[*{one.end_to_end_id: one for one in block.bookings}.values()])
        ),
    ),
    "accounts": ("drops the account's kind", _with_blocks(lambda block: replace(block, account=block.account[1:]))),
    "references": ("loses the payment's id", _with_bookings(lambda each: replace(each, msg_id=""))),
    "digits": (
        "keeps amounts in floats",
        _with_bookings(lambda each: replace(each, amount=Decimal(str(float(each.amount))))),
    ),
    "spelling": ("cannot read a prefix", with_part(ReferenceParticipant, "read_page", _unprefixed)),
    "blocks": ("works the closing balance out from the entries", _with_blocks(_recomputed)),
    "blocks:first-only": (
        "reads only the first block",
        with_result(ReferenceParticipant, "read_page", lambda reading: Reading(reading.blocks[:1])),
    ),
    "pages": ("takes a continued block for a new one", _with_whole(_unjoined)),
    "incomplete": ("is content once it has the last page", _with_whole(_ended)),
    "incomplete:no-last-page": (
        "is content with any pages from 1",
        _with_whole(lambda pages: list(pages.values()) if max(pages) == len(pages) else []),
    ),
    "order": ("drops a page that comes early", _with_inbox("add", _only_in_turn)),
    "repeated": ("books a repeated page twice", _with_inbox("add", _counting_repeats)),
    "duplicate": ("ignores duplicates", _with_inbox("add", lambda inbox, add, page: [] if page.query else add(page))),
    "copies": ("ignores OrgnlBizQry", _with_key(lambda page: page.blocks[0].number)),
    "copies:all-duplicates": (
        "takes all duplicates for one",
        _with_key(lambda page: (page.blocks[0].number, bool(page.query))),
    ),
    "size": (
        "keeps 999 transactions of a block",
        _with_blocks(lambda block: replace(block, bookings=block.bookings[:999])),
    ),
    "new-year": ("books each number once", _with_inbox("add", partial(_once, lambda page: page.blocks[0].number))),
    "pages:balances": ("loses a block's balance on its later pages", _with_whole(_with_later_balances_lost)),
    "interleaved": ("ignores Stmt/Id", _with_key(copy_of)),
}


def reader_faults() -> Iterator[Fault]:
    for name, (text, make) in _FAULTS.items():
        fault = Fault(f"{_RULES}.{name}", f"{_RULES}.{name.partition(':')[0]}", text, make, "participant")
        yield replace(fault, needs=lambda profile: profile.for_statements("2.5")) if "copies" in name else fault


def reader_variants() -> Iterator[Variant]:
    backwards = with_result(
        _with_blocks(lambda block: replace(block, bookings=block.bookings[::-1])),
        "read_page",
        lambda reading: Reading(reading.blocks[::-1]),
    )
    for name, text, make in (
        (
            "reports-once",
            "reports a statement only when it first becomes whole",
            _with_inbox("add", partial(_once, lambda page: (year_of(page), page.blocks[0].number))),
        ),
        ("own-order", "lists blocks and bookings backwards", backwards),
    ):
        yield Variant(f"participant-{name}", text, make, (_RULES,), "participant")
