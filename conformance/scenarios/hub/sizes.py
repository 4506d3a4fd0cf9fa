"""Witnesses of length: everything that repeats or counts, past the limits of narrow counters and capped lists."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.probe import Cases, Probe, Witnesses, WitnessSet
from conformance.scenarios.builders.deals import (
    asking_for,
    draft,
    last_number,
    pay_for,
    refusal,
    register,
    security_types,
)
from conformance.scenarios.builders.payments import give_back, pay, request_about, transaction
from conformance.scenarios.builders.samples import blueprint_for, lengthened
from conformance.scenarios.hub import camt053, camt054, camt087, camt091, camt092
from conformance.scenarios.hub.camt053 import (
    BANK,
    HEAD_4,
    INSTANT_BANK,
    asking_again,
    close_period,
    send,
    start_statements,
    two_banks,
)
from conformance.spec import clock
from conformance.spec.profile import Profile
from conformance.spec.world import Participant
from generators import camt087 as at
from generators import deals
from generators.edges import amounts, sizes

REQUESTS = WitnessSet("camt.087", sized=True)
DEALS = WitnessSet("camt.091", sized=True)
STATEMENTS = WitnessSet("camt.053", sized=True)
DUPLICATES = WitnessSet("camt.053", "camt.060", sized=True)

_OF_STATEMENTS = camt053.SCHEDULED + camt053.DUPLICATE
# No entry fits, so each has a page of its own.
_TINY_PAGE = 1500
_HOURS_A_STEP = 240


def _amounts(count: int) -> list[Decimal]:
    return [amounts.of_kopecks(number) for number in range(1, count + 1)]


def long_requests(profile: Profile) -> Iterator[Probe]:
    def play(path: str, case: Case) -> None:
        sample = camt087.plain(case)
        case.deliver(sample.sender, lengthened(case, sample, path))

    blueprint = blueprint_for(profile, "camt.087")
    for focus, is_assumed in (("camt087.accept", False), ("camt087.accept.assumed-parts", True)):
        paths = [path for path, slot in blueprint.slots.items() if slot.maximum is None and slot.assumed == is_assumed]
        cases: Cases = partial(list, [(f"many {path}", partial(play, path)) for path in paths])
        yield Witnesses(
            id=f"{focus}/many", focus=focus, messages=("camt.087",), also=camt087.FORWARD, cases=cases, sized=True
        )


@REQUESTS.witness("camt087.original.uetr", also=(*camt087.FORWARD, "camt087.original.returned"))
def a_payment_of_many_transactions(case: Case) -> None:
    payment = pay(case, [transaction(case, amount) for amount in _amounts(case.batch())])
    places = sizes.places(len(payment.transactions))
    case.each(lambda place: request_about(case, payment, place).send(case), places)
    give_back(case, payment, *payment.transactions[1:])
    case.each(lambda place: request_about(case, payment, place).send(case), places)


@REQUESTS.witness("camt087.id.unique", also=(*camt087.FORWARD, "camt087.original.message"))
def many_payments_and_requests_in_a_day(case: Case) -> None:
    case.afresh()
    payments = case.each(lambda _: pay(case), range(case.many()))
    requests = [request_about(case, payment) for payment in payments]
    case.each(lambda sample: sample.send(case, focus="camt087.accept"), requests)
    for place in sizes.places(len(payments)):
        for used in (requests[place].values[at.ID], payments[place].msg_id):
            request_about(case, payments[place]).but({at.ID: used}).send(case)


@DEALS.witness("camt091.DE17", "all alike", "a bond last", "a wrong code last", also=(*camt091.FORWARD, "camt091.DE18"))
def many_securities(case: Case, how: str) -> None:
    certificate, bond = security_types(case)
    papers = [(f"DCNBU{number}", certificate) for number in range(case.batch())]
    last = {"a bond last": (deals.isin(case.rng), bond), "a wrong code last": ("UA1", certificate)}
    draft(case).request.send(case, edit=camt091.securities(*papers[:-1], last.get(how, papers[-1])))


@DEALS.witness("camt091.DU01", also=(*camt091.FORWARD, *camt092.FORWARD, *camt054.NOTIFICATION, *camt054.DUPLICATE))
def many_deals_in_a_day(case: Case) -> None:
    case.alone()
    case.afresh()
    refused, *started = case.each(lambda _: register(case), range(case.many() + 1))
    places, depository = sizes.places(len(started)), refused.depository
    for place in places:
        draft(case).request.but({deals.ID: started[place].request.values[deals.ID]}).send(case)
    if case.may_send("camt.092"):
        refusal(case, refused).send(case, focus="camt092.accept")
    if not ("camt.054" in case.session.hello.messages and case.can("settle")):
        return
    pay_for(case, started[0])
    case.each(lambda deal: pay_for(case, deal), started[1:])
    first = last_number(case, depository) - len(started) + 1
    for place in (*places, len(started)) if case.may_send("camt.060") else ():
        asking_for(case, depository, first + place).send(case, focus="camt060.accept")


def _close_and_ask_again(case: Case, code: str) -> None:
    close_period(case)
    if case.may_send("camt.060"):
        asking_again(case, code).send(case, focus="camt053.duplicate.sent")


@STATEMENTS.witness("camt053.page.numbers", "a page each", "one page", also=_OF_STATEMENTS)
def many_entries_on(case: Case, pages: str) -> None:
    world = two_banks()
    start_statements(case, world=world, page_bytes=_TINY_PAGE if pages == "a page each" else world.page_bytes)
    case.each(lambda amount: send(case, BANK, INSTANT_BANK, [amount]), _amounts(case.many()))
    _close_and_ask_again(case, BANK)


@STATEMENTS.witness("camt053.page.size", also=_OF_STATEMENTS)
def an_entry_larger_than_a_page(case: Case) -> None:
    start_statements(case, world=two_banks(), page_bytes=camt053.SMALL_PAGE)
    for each in (["1.00"], _amounts(case.batch()), ["2.00"]):
        send(case, BANK, INSTANT_BANK, each)
    _close_and_ask_again(case, BANK)


@STATEMENTS.witness("camt053.page.size", also=_OF_STATEMENTS)
def pages_of_full_size(case: Case) -> None:
    """A thousand entries of four transactions with the longest ids fill more than a megabyte."""
    start_statements(case, world=two_banks())
    case.each(lambda amount: send(case, INSTANT_BANK, BANK, [amount] * 4, ids=["Ї" * 35] * 4), _amounts(case.many()))
    _close_and_ask_again(case, BANK)


@STATEMENTS.witness("camt053.sequence", also=_OF_STATEMENTS)
def a_head_bank_with_many_branches(case: Case) -> None:
    branches = tuple(Participant(f"{360000 + number}", head=HEAD_4) for number in range(case.many()))
    members = (*(each for each in worlds.STATEMENTS.participants if each.id in (BANK, HEAD_4)), *branches)
    start_statements(case, world=replace(worlds.STATEMENTS, participants=members))
    for place in sizes.places(len(branches)):
        send(case, BANK, branches[place].id, [f"{place + 1}.00"])
    _close_and_ask_again(case, HEAD_4)


@DUPLICATES.witness("camt053.duplicate.sent", also=_OF_STATEMENTS)
def many_kept_statements(case: Case) -> None:
    count = case.many()
    alone = replace(worlds.STATEMENTS, participants=two_banks().participants[1:])
    start_statements(case, "2025-04-01T00:00:00", alone, statement_hours=1, retention_days=count // 24 + 3)
    for done in range(0, count - 1, _HOURS_A_STEP):
        case.advance(case.now + clock.HOUR * min(_HOURS_A_STEP, count - 1 - done))
    close_period(case)
    for place in sizes.places(count):
        asking_again(case, BANK, place).send(case)
