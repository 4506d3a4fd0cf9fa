"""Statements at the edges: awkward ids, large sums, the turn of the year, restarts, and length."""

from dataclasses import replace

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.probe import WitnessSet
from conformance.language.phrases import say
from conformance.referees.participant.statements import PLAIN, RULES
from conformance.scenarios.builders.hub_messages import account, pages, statement, with_ids
from conformance.scenarios.participant.camt053 import addressee, paged, plain, show
from generators.edges import amounts, texts, times
from generators.statements import Statement

WITNESSES = WitnessSet("camt.053", role="participant")
LONG = WitnessSet("camt.053", role="participant", sized=True)

_ENTRIES_A_MEGABYTE = 1000
_SIZE = f"{RULES}.size"


@WITNESSES.witness(f"{RULES}.entries", *texts.KINDS, "twins")
def end_to_end_ids_with(case: Case, kind: str) -> None:
    if kind == "twins":
        ids = [case.text(each, daring=False) for pair in texts.twins().values() for each in pair]
    else:
        ids = [case.text(texts.KINDS[kind](35))] * 2
    own = account(case, addressee(case), [["7.00", "7.00"]] * (len(ids) // 2) + [["-7.00"]])
    show(case, pages(case, statement(case, with_ids(own, [*ids, ids[0]]))), PLAIN)


@WITNESSES.witness(f"{RULES}.entries", "pacs.009", "pacs.004", "pacs.010", "camt.050")
def entries_of_a(case: Case, message: str) -> None:
    own = account(case, addressee(case), [["5.00"], ["-6.00"], ["1.00", "2.00"]])
    own = replace(own, entries=tuple(replace(each, message=message) for each in own.entries))
    show(case, pages(case, statement(case, own)), PLAIN)


@WITNESSES.witness(f"{RULES}.digits", *amounts.EDGES, *amounts.PAIRS)
def amounts_and_totals_of(case: Case, name: str) -> None:
    plain(case, [["1.00"], ["-9.00"]], "2.00")
    first, second = amounts.PAIRS.get(name) or (amounts.EDGES[name], 2 * amounts.KOPECK)
    for opening, entries in ((first, [[first, second], [-first], [-second]]), (-first, [[-first, -second]])):
        show(case, pages(case, statement(case, account(case, addressee(case), entries, opening))))


def _of(case: Case, time: str, *entries: str) -> Statement:
    return statement(case, account(case, addressee(case), [[each] for each in entries]), at=worlds.kyiv(time))


@WITNESSES.witness(f"{RULES}.new-year")
def the_same_number_a_year_later(case: Case) -> None:
    plain(case)
    starts = ("2024-01-01T00:00:00", "2024-12-31T23:00:00", "2025-01-01T00:00:00")
    show(case, (pages(case, _of(case, start, f"{place}.00"))[0] for place, start in enumerate(starts, start=1)))


@WITNESSES.witness(f"{RULES}.duplicate", *times.TURNS)
def between_a_statement_and_its_duplicate(case: Case, what: str) -> None:
    """The original's last page is lost. Its turn is moved into the past, which no reader's clock can object to."""
    paged(case)
    start = times.TURNS[what][0].replace("2025", "2024").replace("10-25", "10-26")
    content = _of(case, start, "1.00", "-2.00", "3.00")
    show(case, [*pages(case, content, (1, 2))[:2], *pages(case, content, (1, 2), duplicate=True)])


@WITNESSES.witness(f"{RULES}.interleaved", "2024-01-10T00:00:00", "2024-04-09T00:00:00", "2024-09-12T00:00:00")
def statements_whose_numbers_look_alike(case: Case, start: str) -> None:
    """With a statement a day these are numbers 10, 100 and 256, and each comes mixed with numbers 1 and 257."""
    paged(case)
    starts = ("2024-01-01T00:00:00", start, "2024-09-13T00:00:00")
    every = [pages(case, _of(case, each, f"{place}.00", "-0.50"), (1,)) for place, each in enumerate(starts, start=1)]
    show(case, (own[turn] for turn in (0, 1) for own in every))


@WITNESSES.witness(f"{RULES}.pages")
def a_restart_between_two_pages(case: Case) -> None:
    case.need("restart")
    first, second = pages(case, paged(case), (2,))
    inbox = show(case, [first])
    case.restart()
    show(case, [second], inbox=inbox)


def _counted(count: int) -> list[list[str]]:
    return [[f"{'-' * (number % 2)}{number}.{number % 100:02}"] for number in range(1, count + 1)]


@LONG.witness(_SIZE)
def an_entry_of_many_transactions(case: Case) -> None:
    plain(case)
    batch = [f"{number}.01" for number in range(case.batch())]
    show(case, pages(case, statement(case, account(case, addressee(case), [["-1.00"], batch, ["2.00"]]))))


@LONG.witness(_SIZE)
def a_page_of_full_size(case: Case) -> None:
    """A thousand entries of four transactions with long ids come to almost a megabyte."""
    plain(case)
    own = account(case, addressee(case), [each * 4 for each in _counted(case.many())])
    content = statement(case, with_ids(own, ["Ї" * 20] * 4 * len(own.entries)))
    cuts = range(0, content.length, _ENTRIES_A_MEGABYTE) if case.session.hello.has("pages") else ()
    show(case, pages(case, content, cuts))


@LONG.witness(_SIZE, "the original, with a late page", "a duplicate, backwards", also=(f"{RULES}.incomplete",))
def many_pages_of(case: Case, what: str) -> None:
    paged(case)
    content = statement(case, account(case, addressee(case), _counted(case.many())))
    trees = pages(case, content, range(content.length), duplicate="duplicate" in what)
    *most, last = trees[::-1] if "duplicate" in what else [*trees[:-2], trees[-1], trees[-2]]
    show(case, [last], inbox=show(case, most, in_any_order=True))


@LONG.witness(_SIZE)
def many_blocks(case: Case) -> None:
    case.need_feature("blocks")
    heads = [member.head for member in case.world.participants if member.head and member.direct]
    head = account(case, case.play(heads, say("head bank of model 4")))
    branches = (
        replace(account(case, f"{360000 + place}", [entry], "0.00"), scheme="TRF")
        for place, entry in enumerate(_counted(case.many()))
    )
    content = statement(case, head, *branches)
    for own in (head, account(case, case.code, [["-1.01"]], "0.00")):
        show(case, pages(case, statement(case, own)), PLAIN)
    show(case, pages(case, replace(content, accounts=content.accounts[:2])), f"{RULES}.blocks")
    show(case, pages(case, content, range(0, content.length, 500) if case.session.hello.has("pages") else ()))
