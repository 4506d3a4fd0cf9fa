"""What a participant says of each page of a statement, against the pages that it has had."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from conformance.inspection.page_reader import UnreadableError, read_page
from conformance.inspection.statement_audit import ranges
from conformance.language.phrases import Phrase, quoted, say, verbatim
from conformance.model.statement import Page
from conformance.protocol.replies import Booking, Hello, StatementBlock
from conformance.protocol.wire import read_xml
from conformance.referees.gauge import measure_statement
from conformance.referees.lists import only_here
from conformance.referees.scorecard import Scorecard
from conformance.roles.statements import copy_of, in_order, join, year_of
from conformance.spec import money
from conformance.spec.document import MalformedError, parse
from conformance.spec.finding import Category, Finding
from conformance.spec.profile import Profile
from conformance.tables import Table

RULES = "camt053.participant"
# The focus of a page with nothing unusual in it or about it. Only then is a wrong value blamed on its own rule.
PLAIN = f"{RULES}.whole"


@dataclass
class _Held:
    """The pages of one statement, by copy and by number."""

    copies: defaultdict[str, dict[int, Page]] = field(default_factory=lambda: defaultdict(dict))
    reported: bool = False

    def whole(self) -> list[Page]:
        return next(filter(None, map(in_order, self.copies.values())), [])

    def mixed(self) -> list[Page]:
        return in_order({number: page for pages in self.copies.values() for number, page in pages.items()})

    def describe(self) -> str:
        return " ".join(f"[{ranges(sorted(pages))}]" for pages in self.copies.values())


class ReadingJudge:
    """A statement must be reported when it first becomes whole. After that, reporting it again is a free choice."""

    def __init__(self, profile: Profile, hello: Hello) -> None:
        self._hello = hello
        # Version 2.1 joins pages by Id and number alone, so it does not forbid mixing copies.
        self._may_mix = profile.statement_version == "2.1"
        self._held: defaultdict[tuple[str, int, int], _Held] = defaultdict(_Held)

    def judge(self, request: Table, reply: Table, focus: str, card: Scorecard) -> None:
        try:
            page = read_page(parse(read_xml(request)))
        except (MalformedError, UnreadableError):
            request.fail("xml", "must be a page of a statement")
        held = self._held[request.get("inbox", str), year_of(page), page.blocks[0].number]
        held.copies[copy_of(page)][page.number] = page
        card.measure(page_bytes=len(read_xml(request)))
        found = [_block(row) for row in reply.tables("blocks")]
        pages = held.whole() or (held.mixed() if self._may_mix and found else [])
        if reply.get("refused", bool, False):
            card.stop(Finding(focus, say("the page is read"), say("the page is refused"), Category.WRONGLY_REJECTED))
        elif not pages:
            self._judge_incomplete(held, bool(found), card)
        elif found:
            held.reported = True
            measure_statement(pages, card)
            self._compare(join(pages), found, focus, card)
        elif not held.reported:
            due = say("the statement, whose pages have all come")
            card.stop(Finding(focus, due, say("nothing"), Category.WRONGLY_REJECTED))

    def _judge_incomplete(self, held: _Held, is_reported: bool, card: Scorecard) -> None:
        rule = (
            f"{RULES}.copies" if len(held.copies) > 1 and held.mixed() and not self._may_mix else f"{RULES}.incomplete"
        )
        card.cover(rule)
        if is_reported:
            due = say(
                "no statement, because no one copy is whole. The pages of each copy so far: {pages}",
                pages=held.describe(),
            )
            card.stop(Finding(rule, due, say("a whole statement"), Category.WRONGLY_ACCEPTED))

    def _compare(self, due: list[StatementBlock], found: list[StatementBlock], focus: str, card: Scorecard) -> None:
        has = self._hello.has
        if focus == PLAIN:
            aspects = ("balances", "entries", *filter(has, ("accounts", "references")))
            card.cover(*(f"{RULES}.{aspect}" for aspect in aspects))
        card.cover(focus)
        if has("accounts"):
            due, found = (sorted(blocks, key=lambda block: block.account) for blocks in (due, found))
        for aspect, path, wanted, got in self._differences(due, found):
            card.stop(Finding(f"{RULES}.{aspect}" if focus == PLAIN else focus, wanted, got, path=path))

    def _differences(
        self, due: list[StatementBlock], found: list[StatementBlock]
    ) -> Iterator[tuple[str, str, Phrase, Phrase]]:
        if len(due) != len(found):
            counts = [say("{name}: {count}", name="Stmt", count=len(each)) for each in (due, found)]
            yield "whole", "Stmt", counts[0], counts[1]
            return
        for one, other in zip(due, found, strict=True):
            if self._hello.has("accounts") and one.account != other.account:
                yield "accounts", "Stmt/Acct", quoted(one.account), quoted(other.account)
            if (one.opening, one.closing) != (other.opening, other.closing):
                yield "balances", "Stmt/Bal", _balances(one), _balances(other)
            if unlike := _unlike(one.bookings, other.bookings, 2):
                yield "entries", "Stmt/Ntry", *unlike
            elif self._hello.has("references") and (unlike := _unlike(one.bookings, other.bookings, 4)):
                yield "references", "Stmt/Ntry/NtryDtls", *unlike


def _balances(block: StatementBlock) -> Phrase:
    return verbatim(f"OPBD {block.opening:f}, CLBD {block.closing:f}")


def _unlike(due: Sequence[Booking], found: Sequence[Booking], width: int) -> tuple[Phrase, Phrase] | None:
    """The bookings that only one side has, compared by their first `width` fields, in any order."""
    one, other = (Counter(tuple(vars(booking).values())[:width] for booking in side) for side in (due, found))
    if one == other:
        return None
    return only_here(_spelt(one - other), len(due)), only_here(_spelt(other - one), len(found))


def _spelt(bookings: Counter[tuple[object, ...]]) -> list[str]:
    return [" ".join([str(amount), *map(repr, rest)]) for amount, *rest in bookings.elements()]


def _block(row: Table) -> StatementBlock:
    bookings = [
        Booking(_amount(each, "amount"), *(each.get(key, str, "") for key in ("end_to_end_id", "uetr", "msg_id")))
        for each in row.tables("bookings")
    ]
    return StatementBlock(row.get("account", str, ""), _amount(row, "opening"), _amount(row, "closing"), bookings)


def _amount(row: Table, key: str) -> Decimal:
    """Any number is taken, so that one which went through a float is a wrong amount and not a broken reply."""
    value = money.amount(row.get(key, str))
    if value is None:
        row.fail(key, 'must be an amount in a string, such as "-10.50"')
    return value
