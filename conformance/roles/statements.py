"""Joining the pages of statements: section 3.4.2 of camt.053."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from conformance.model.statement import Block, Page
from conformance.protocol.replies import Booking, StatementBlock
from conformance.spec import clock


def copy_of(page: Page) -> str:
    """The id of the camt.060 that a duplicate answers. It is empty for the original."""
    return page.query.msg_id if page.query else ""


def year_of(page: Page) -> int:
    """Statements are numbered anew each year. Every page has the balances, which are dated by the period."""
    return clock.kyiv_date(page.blocks[0].balances[0].at.readings[0]).year


def in_order(pages: Mapping[int, Page]) -> list[Page]:
    """Every page from the first to the last, or none while any is missing."""
    last = pages.get(len(pages))
    numbers = range(1, len(pages) + 1)
    return [pages[number] for number in numbers] if last and last.last and all(map(pages.get, numbers)) else []


def join(pages: Iterable[Page]) -> list[StatementBlock]:
    """A block that runs over several pages has one LglSeqNb on them all."""
    pieces: defaultdict[int, list[Block]] = defaultdict(list)
    for page in pages:
        for block in page.blocks:
            pieces[block.sequence].append(block)
    return [_whole(parts) for parts in pieces.values()]


def _whole(parts: Sequence[Block]) -> StatementBlock:
    balances = {balance.code: balance.signed for balance in parts[0].balances}
    bookings = [
        Booking(item.amount if entry.credit else -item.amount, item.end_to_end_id, item.uetr, entry.msg_id)
        for part in parts
        for entry in part.entries
        for item in entry.items
    ]
    return StatementBlock(parts[0].account, balances["OPBD"], balances["CLBD"], bookings)


class Inbox:
    """The pages that have come, by statement and copy."""

    def __init__(self) -> None:
        self.copies: defaultdict[object, dict[int, Page]] = defaultdict(dict)

    def add(self, page: Page) -> list[Page]:
        """The pages of this page's copy, if it is whole now."""
        pages = self.copies[self.key(page)]
        pages[page.number] = page
        return self.whole(pages)

    def key(self, page: Page) -> object:
        return year_of(page), page.blocks[0].number, copy_of(page)

    def whole(self, pages: dict[int, Page]) -> list[Page]:
        return in_order(pages)
