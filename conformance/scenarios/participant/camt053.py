"""Cases for a reader of statements. Each unusual one follows a plain one, so that it is blamed for nothing else."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import permutations
from random import Random

from hypothesis import strategies as st

from conformance.cases.case import Case
from conformance.cases.probe import Search, WitnessSet
from conformance.language.phrases import say
from conformance.protocol.wire import write_xml
from conformance.referees.participant.statements import PLAIN, RULES
from conformance.scenarios.builders import hub_messages
from conformance.scenarios.builders.hub_messages import USUAL, Amounts, account, pages, statement, with_ids
from conformance.scenarios.builders.moved_pages import moved
from conformance.spec import clock
from generators import spellings, strategies
from generators.edges.amounts import amounts, of_kopecks
from generators.edges.sizes import sizes
from generators.edges.texts import ids
from generators.spellings import SPELLINGS
from generators.statements import Statement
from generators.tree import Node

WITNESSES = WitnessSet("camt.053", role="participant")
witness = WITNESSES.witness

_ASPECTS = tuple(f"{RULES}.{name}" for name in ("balances", "entries", "accounts", "references"))
_OVERDRAWN = ((("-1.00",),), "-5.00")
_LARGEST = "9999999999999999.99"


def show(
    case: Case,
    trees: Iterable[Node],
    focus: str | None = None,
    spelling: spellings.Spelling = spellings.PLAIN,
    inbox: str = "",
    *,
    in_any_order: bool = False,
) -> str:
    """Pages for an inbox of their own, unless one is named. Gives its name.

    A reader that has only one inbox gets them for periods of their own instead.
    """
    inbox, listed = inbox or hub_messages.hub_id(case), list(trees)
    if case.session.periods:
        case.need("read_page")
        listed = moved(case, listed, inbox, same_hours=spelling.hour_24)

    def send(tree: Node) -> None:
        xml = write_xml(hub_messages.written(case, "camt.053", tree, spelling))
        case.send({"op": "read_page", "inbox": case.code if case.session.periods else inbox, "xml": xml}, focus)

    if in_any_order:
        case.each(send, listed)
    else:
        list(map(send, listed))
    return inbox


def addressee(case: Case) -> str:
    """One whose statement has a single block, if the suite may choose."""
    heads = {member.head for member in case.world.participants if member.direct}
    members = [member for member in case.world.participants if member.direct]
    members.sort(key=lambda member: member.instant or member.id in heads or bool(member.head))
    return case.play([member.id for member in members], say("direct participant"))


def plain(case: Case, entries: Amounts = USUAL, opening: str = "5000.00", back: int = 1) -> Statement:
    content = statement(case, account(case, addressee(case), entries, opening), back=back)
    show(case, pages(case, content), PLAIN)
    return content


def paged(case: Case, back: int = 1) -> Statement:
    """After a plain statement, the same in pages, so that a reader which cannot join them is blamed for that alone."""
    case.need_feature("pages")
    content = plain(case, back=back)
    show(case, pages(case, content, (2,)), f"{RULES}.pages")
    return content


@witness(PLAIN, "four entries", "none", "every optional element", also=_ASPECTS)
def a_single_page_with(case: Case, what: str) -> None:
    content = plain(case, () if what == "none" else USUAL)
    if what == "every optional element":
        show(case, pages(case, replace(content, extras=True)))


@witness(
    f"{RULES}.balances",
    ("0.00", "10.00"),
    ("10.00", "-10.00"),
    ("10.00", "-10.01"),
    ("-250.75", "0.75"),
    ("-0.01", "0.01"),
    ("-5.00", "6.10"),
)
def an_opening_balance_and_one_entry(case: Case, opening: str, entry: str) -> None:
    plain(case, [[entry]], opening)


@witness(f"{RULES}.entries", "equal amounts", "one end-to-end id", "a return", "a batch of twenty")
def entries_with(case: Case, what: str) -> None:
    batch = [[f"-{number}.{number:02}" for number in range(1, 21)]]
    own = account(case, addressee(case), batch if "batch" in what else [["15.00"], ["15.00"], ["-15.00"]])
    if what == "one end-to-end id":
        transfers = [replace(each.transfers[0], end_to_end_id="NOTPROVIDED") for each in own.entries]
        entries = (replace(each, transfers=(one,)) for each, one in zip(own.entries, transfers, strict=True))
        own = replace(own, entries=tuple(entries))
    elif what == "a return":
        paid, _, back = own.entries
        own = replace(own, entries=(paid, replace(back, message="pacs.004", transfers=paid.transfers)))
    show(case, pages(case, statement(case, own)), PLAIN)


def _a_reader_that_gives(case: Case, feature: str) -> None:
    case.need_feature(feature)
    plain(case)


for _feature in ("accounts", "references"):
    witness(f"{RULES}.{_feature}", _feature)(_a_reader_that_gives)


@witness(
    f"{RULES}.digits",
    (_LARGEST, "-0.01"),
    (f"-{_LARGEST}", "0.01"),
    ("0.00", "1234567890123456.78"),
    ("1234567890123456.79", "-1234567890123456.78"),
)
def eighteen_digits(case: Case, opening: str, entry: str) -> None:
    plain(case)
    plain(case, *_OVERDRAWN)
    show(case, pages(case, statement(case, account(case, addressee(case), [[entry]], opening))))


@witness(f"{RULES}.spelling", *SPELLINGS)
def a_page_spelt_with(case: Case, name: str) -> None:
    has_pages = case.session.hello.has("pages")
    content = paged(case) if has_pages else plain(case)
    if SPELLINGS[name].hour_24:
        content = statement(case, *content.accounts, at=clock.at_hour(clock.kyiv_date(case.now)) - clock.HOUR)
    show(case, pages(case, content, (2,) * has_pages), spelling=SPELLINGS[name])


def _of_a_head_bank(case: Case) -> Statement:
    """The head's closing balance takes in its branches' turnover, so it is not its opening plus its entries."""
    case.need_feature("blocks")
    members = case.world.participants
    heads = [member.head for member in members if member.head and member.direct]
    head = case.play(heads, say("head bank of model 4"))
    for own in (account(case, head), account(case, head, *_OVERDRAWN)):
        show(case, pages(case, statement(case, own)), PLAIN)
    owners = [each for each in members if each.id == head] + [
        each for each in members if each.head == head and each.direct
    ]
    has_instant = case.profile.statement_version != "2.1"
    kinds = [(each.id, instant) for each in owners for instant in (False, True)[: 1 + (each.instant and has_instant)]]
    turnovers: list[Amounts] = [USUAL[:2], [["40.00"], ["-1.50"]], [["-820.00"], ["3.00", "4.00"]], []]
    accounts = (
        account(case, code, turnovers[place % 4], f"{place + 1}000.00", instant=instant)
        for place, (code, instant) in enumerate(kinds)
    )
    return statement(case, *accounts)


@witness(f"{RULES}.blocks", "one page", "a break between blocks", "a break inside a block", "a page an entry")
def a_head_bank_of_model_4_on(case: Case, how: str) -> None:
    content = _of_a_head_bank(case)
    if how != "one page":
        case.need_feature("pages")
        show(case, pages(case, replace(content, accounts=content.accounts[:1]), (1,)), f"{RULES}.pages")
    breaks = {"one page": (), "a break between blocks": (2,), "a break inside a block": (3,)}
    show(case, pages(case, content, breaks.get(how, range(content.length))))


@witness(f"{RULES}.pages", (1,), (3,), (1, 2, 3))
def pages_in_order_broken_after(case: Case, *breaks: int) -> None:
    show(case, pages(case, paged(case), breaks))


_PAGES = {
    letter: f"{copy}{place % 3 + 1}"
    for place, (letter, copy) in enumerate(
        zip("123abcxyz", [""] * 3 + ["duplicate A's "] * 3 + ["duplicate B's "] * 3, strict=True)
    )
}


def _turns(*orders: str) -> list[str]:
    """A digit is a page of the original, a to c are the pages of one duplicate, and x to z of another."""
    return [", ".join(_PAGES[letter] for letter in order) for order in orders]


def _in_turn(case: Case, turns: str) -> None:
    content = paged(case)
    trees = [tree for copy in range(3) for tree in pages(case, content, (1, 3), duplicate=copy > 0)]
    show(case, (trees[list(_PAGES.values()).index(turn)] for turn in turns.split(", ")))


@witness(f"{RULES}.incomplete", *_turns("1", "2", "3", "12", "13", "23", "31", "113", "133", "ac"))
def only_the_pages(case: Case, turns: str) -> None:
    _in_turn(case, turns)


@witness(f"{RULES}.order", *_turns(*map("".join, permutations("123"))), also=(f"{RULES}.incomplete",))
def pages_that_come_as(case: Case, turns: str) -> None:
    _in_turn(case, turns)


@witness(f"{RULES}.order")
def twelve_pages_backwards(case: Case) -> None:
    paged(case)
    content = statement(case, account(case, addressee(case), [[f"{number}.00"] for number in range(1, 13)]))
    show(case, reversed(pages(case, content, range(12))))


@witness(f"{RULES}.repeated", *_turns("1123", "1223", "3312", "1232", "123123"), also=(f"{RULES}.incomplete",))
def repeated_pages(case: Case, turns: str) -> None:
    _in_turn(case, turns)


@witness(f"{RULES}.duplicate", *_turns("abc", "cab", "1abc", "123abc", "a123", "axyz"))
def pages_of_duplicates(case: Case, turns: str) -> None:
    _in_turn(case, turns)


@witness(f"{RULES}.copies", *_turns("12c", "1b3", "a23", "abz", "1bz"))
def each_page_from_some_copy(case: Case, turns: str) -> None:
    _in_turn(case, turns)


@witness(f"{RULES}.interleaved", (0, 2, 1, 3), (0, 3, 2, 1), (3, 0, 1, 2), also=(f"{RULES}.incomplete",))
def two_statements_of_two_pages(case: Case, *turns: int) -> None:
    earlier = paged(case, back=2)
    later = hub_messages.following(case, earlier, [["77.00"], ["-8.00"], ["1.00"]])
    trees = pages(case, earlier, (2,)) + pages(case, later, (1,))
    show(case, (trees[turn] for turn in turns))


@dataclass(frozen=True)
class _Drawn:
    entries: Amounts
    opening: Decimal
    spelling: spellings.Spelling
    breaks: set[int]
    seed: int
    ids: list[str]
    more: int


_ENTRIES = st.tuples(st.booleans(), st.lists(amounts, min_size=1, max_size=3)).map(
    lambda drawn: [-each if drawn[0] else each for each in drawn[1]]
)
_DRAWN = st.builds(
    _Drawn,
    st.lists(_ENTRIES, max_size=6),
    st.integers(-(2**54), 2**54).map(of_kopecks),
    strategies.spellings,
    st.sets(st.integers(1, 5), max_size=4),
    strategies.seeds,
    st.lists(ids, max_size=3),
    sizes,
)


def _any_statement(case: Case, drawn: _Drawn) -> None:
    """One statement, made harder a step at a time."""
    entries = [*drawn.entries, *[["0.01"]] * (case.many(drawn.more) - 1)]
    own = with_ids(
        account(case, addressee(case), entries, drawn.opening), (case.text(each, daring=False) for each in drawn.ids)
    )
    show(case, pages(case, content := statement(case, own)), PLAIN)
    show(case, pages(case, content), f"{RULES}.spelling", drawn.spelling)
    if not case.session.hello.has("pages"):
        return
    rng, trees = Random(drawn.seed), pages(case, content, drawn.breaks)
    show(case, trees, f"{RULES}.pages")
    repeats, duplicate = rng.choices(trees, k=2), pages(case, content, drawn.breaks, duplicate=True)
    for rule, pile in (("order", trees), ("repeated", trees + repeats), ("duplicate", trees[1:] + duplicate)):
        show(case, rng.sample(pile, len(pile)), f"{RULES}.{rule}")


SEARCH = Search(
    id=f"{RULES}/random",
    focus=PLAIN,
    messages=("camt.053",),
    also=(RULES,),
    role="participant",
    strategy=lambda profile: _DRAWN,
    play=_any_statement,
    share=0.25,
)
