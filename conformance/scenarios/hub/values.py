"""Witnesses of values that a careless hub changes or confuses: texts, ids, amounts and times."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import partial

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.probe import Probe, Scenario, Witnesses, WitnessSet
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.deals import (
    asking_for,
    draft,
    last_number,
    pay_for,
    refusal,
    register,
    security_types,
    twin_deal_ids,
)
from conformance.scenarios.builders.payments import pay, request_about, transaction
from conformance.scenarios.builders.samples import blueprint_for, filled
from conformance.scenarios.hub import camt053, camt054, camt087, camt091, camt092
from conformance.scenarios.hub.camt053 import BANK, BRANCH, HEAD_3, close_period, period_end, send, start_statements
from conformance.spec import clock
from conformance.spec.profile import Profile
from conformance.spec.world import Depository
from generators import camt060, deals
from generators import camt087 as at
from generators.blueprint import Plan
from generators.edges import amounts, texts, times
from generators.filling import plans_for_everything
from generators.identifiers import twin_uetrs
from generators.spellings import SPELLINGS

REQUESTS = WitnessSet("camt.087")
DEALS = WitnessSet("camt.091")
REFUSALS = WitnessSet("camt.091", "camt.092")
NOTIFICATIONS = WitnessSet("camt.091", "camt.054")
STATEMENTS = WitnessSet("camt.053")

_TWINS = texts.twins()
_SPELT = [(season, form) for season in times.SEASONS for form in times.FORMS]
_MILLISECOND = timedelta(milliseconds=1)


def filled_requests(profile: Profile) -> Iterator[Probe]:
    """Every text of a request at once, with each kind of awkward value."""

    def play(plan: Plan, kind: str, case: Case) -> None:
        payment = pay(case, [transaction(case, end_to_end_id=case.text(texts.KINDS[kind](35)))])
        sample = request_about(case, payment)
        case.deliver(sample.sender, filled(case, sample, plan, texts.KINDS[kind]))

    def cases(cautious: bool) -> Iterator[tuple[str, Scenario]]:
        for place, plan in enumerate(
            plans_for_everything(blueprint_for(profile, "camt.087"), cautious=cautious), start=1
        ):
            yield from ((f"every text with {kind}, part {place}", partial(play, plan, kind)) for kind in texts.KINDS)

    for focus, cautious in (("camt087.accept", True), ("camt087.accept.assumed-parts", False)):
        listed = partial(cases, cautious)
        yield Witnesses(
            id=f"{focus}/every_text", focus=focus, messages=("camt.087",), also=camt087.FORWARD, cases=listed
        )


@REQUESTS.witness("camt087.original.end-to-end", *_TWINS, also=camt087.FORWARD)
def twin_ids_that_differ_in(case: Case, what: str) -> None:
    pair = [case.text(each) for each in _TWINS[what]]
    payment = pay(case, [transaction(case, end_to_end_id=each) for each in pair])
    for place in (0, 1):
        request_about(case, payment, place).send(case)
        request_about(case, payment, place).but({at.END_TO_END: pair[1 - place]}).send(case)


@REQUESTS.witness("camt087.original.end-to-end", *texts.KINDS, also=camt087.REJECTION)
def a_rejected_request_whose_texts_have(case: Case, kind: str) -> None:
    values = {"Case/Id": case.text(texts.KINDS[kind](35)), at.END_TO_END: case.text(texts.KINDS[kind](35))}
    camt087.plain(case).but(values).send(case)


@REQUESTS.witness("camt087.original.uetr")
def a_uetr_that_differs_in_one_character(case: Case) -> None:
    payment = pay(case)
    for twin in twin_uetrs(payment.transactions[0].uetr):
        request_about(case, payment).but({at.UETR: twin}).send(case)


@REQUESTS.witness("camt087.original.message", also=camt087.FORWARD)
def equal_ids_in_two_payments(case: Case) -> None:
    """The second bank's message id differs from the first's only in the sender's code."""
    first = pay(case, [transaction(case, end_to_end_id="1")])
    other = case.parties.bank(2)
    twin_id = headers.as_from(case, first.msg_id, other)
    second = replace(first, msg_id=twin_id, sender=other, transactions=(transaction(case, amounts.KOPECK, "1"),))
    case.settle(second)
    for payment in (first, second):
        request_about(case, payment).send(case)
    for place in (-1, -12):
        request_about(case, first).but({at.ORIGINAL_ID: headers.with_other_digit(first.msg_id, place)}).send(case)


@REQUESTS.witness("camt087.original.amount", *amounts.EDGES, also=camt087.FORWARD)
def an_amount_and_its_near_misses(case: Case, name: str) -> None:
    payment = pay(case, [transaction(case, amounts.EDGES[name])])
    for amount in (amounts.EDGES[name], *amounts.near_misses(amounts.EDGES[name])):
        request_about(case, payment).but({at.AMOUNT: str(amount)}).send(case)


def _edges_of_two_days(case: Case, form: str) -> Iterator[str]:
    today = clock.kyiv_date(case.now)
    first, end = clock.at_hour(today - clock.DAY), clock.at_hour(today, 24)
    return (times.FORMS[form](each) for each in (first - _MILLISECOND, first, end - _MILLISECOND, end))


@REQUESTS.witness("camt087.date", *_SPELT)
def a_request_dated_in(case: Case, season: str, form: str) -> None:
    headers.set_clock(case, times.SEASONS[season])
    for time in _edges_of_two_days(case, form):
        camt087.plain(case).but({at.CREATED: time}).send(case)


@REFUSALS.witness("camt092.H037", *_SPELT)
def a_refusal_dated_in(case: Case, season: str, form: str) -> None:
    headers.set_clock(case, times.SEASONS[season])
    for time in _edges_of_two_days(case, form):
        refusal(case, register(case)).but({deals.ADVICE_CREATED: time}).send(case)


@REQUESTS.witness("camt087.xml.spelling", also=camt087.FORWARD)
def midnight_of_today_as_hour_24(case: Case) -> None:
    midnight = clock.spell(clock.at_hour(clock.kyiv_date(case.now)))
    camt087.plain(case).but({at.CREATED: midnight}).send(case, spelling=SPELLINGS["midnight as 24:00:00"])


@DEALS.witness("camt091.xml.spelling", also=camt091.FORWARD)
def a_deadline_at_hour_24(case: Case) -> None:
    midnight = clock.spell(clock.at_hour(clock.kyiv_date(case.now), 24))
    draft(case).request.but({deals.DEADLINE: midnight}).send(case, spelling=SPELLINGS["midnight as 24:00:00"])


@DEALS.witness("camt091.DE07", *_SPELT, also=camt091.FORWARD)
def a_deadline_written_in(case: Case, season: str, form: str) -> None:
    headers.set_clock(case, times.SEASONS[season])
    case.advance(case.now + 500 * _MILLISECOND)
    for margin in (-clock.HOUR / 2, -_MILLISECOND, timedelta(), _MILLISECOND, clock.HOUR / 2):
        draft(case).request.but({deals.DEADLINE: times.FORMS[form](case.now + margin)}).send(case)


@REFUSALS.witness("camt092.DE12", *_SPELT, also=camt092.FORWARD)
def refusals_around_a_deadline_written_in(case: Case, season: str, form: str) -> None:
    headers.set_clock(case, times.SEASONS[season])
    deadline = case.now + 5 * clock.HOUR + 500 * _MILLISECOND
    margins = (-clock.HOUR / 2, -_MILLISECOND, timedelta(), clock.HOUR / 2)
    started = [register(case, draft(case).but({deals.DEADLINE: times.FORMS[form](deadline)})) for _ in margins]
    for deal, margin in zip(started, margins, strict=True):
        case.advance(deadline + margin)
        refusal(case, deal).send(case)


@DEALS.witness("camt091.accept", *texts.KINDS, also=camt091.FORWARD)
def every_text_of_a_deal_with(case: Case, kind: str) -> None:
    sample = draft(case).request
    names = {f"{role.owner}/Nm": case.text(texts.KINDS[kind](140)) for role in (deals.PAYER, deals.PAYEE)}
    sample.but(names).send(case)
    sample = draft(case).request.but({deals.SECURITY_TYPE: security_types(case)[1]})
    case.deliver(sample.sender, filled(case, sample, Plan(), texts.KINDS[kind]))


@REFUSALS.witness("camt092.accept", *texts.KINDS, also=camt092.FORWARD)
def the_details_of_a_refusal_with(case: Case, kind: str) -> None:
    refusal(case, register(case)).but({deals.DETAILS: case.text(texts.KINDS[kind](105))}).send(case)


@REFUSALS.witness("camt092.DE10", "case", "the last character", also=(*camt092.FORWARD, *camt091.REJECTION))
def twin_deals_that_differ_in(case: Case, what: str) -> None:
    first, second = (
        draft(case).but({deals.END_TO_END: each}) for each in twin_deal_ids(case, case.parties.depository().bic, what)
    )
    first.request.send(case)
    refusal(case, second).send(case)
    second.request.but({deals.PAYEE.agent: case.parties.stranger, deals.ID: draft(case).request.values[deals.ID]}).send(
        case
    )
    second.request.send(case)
    for deal in (second, first):
        refusal(case, deal).send(case)


@NOTIFICATIONS.witness(
    "camt054.references", "case", "the last character", also=(*camt054.NOTIFICATION, *camt054.DUPLICATE)
)
def paid_twin_deals_that_differ_in(case: Case, what: str) -> None:
    case.afresh()
    pair = [
        draft(case).but({deals.END_TO_END: each}) for each in twin_deal_ids(case, case.parties.depository().bic, what)
    ]
    for deal in pair:
        deal.request.send(case)
    for deal in pair:
        pay_for(case, deal)
        _ask_for_the_last(case, deal.depository)


def _ask_for_the_last(case: Case, depository: Depository) -> None:
    if case.may_send("camt.060"):
        query = asking_for(case, depository, last_number(case, depository))
        query.but({camt060.CREATED: _awkward_time(case)}).send(case, focus="camt060.accept")


def _awkward_time(case: Case) -> str:
    return times.FORMS["Z"](case.now - timedelta(minutes=20) + 250 * _MILLISECOND)


@NOTIFICATIONS.witness("camt054.entry", *amounts.EDGES, also=(*camt054.NOTIFICATION, *camt054.DUPLICATE))
def a_deal_of(case: Case, name: str) -> None:
    case.afresh()
    deal = register(case, draft(case, amount=amounts.EDGES[name]))
    pay_for(case, deal)
    _ask_for_the_last(case, deal.depository)


def _close_and_ask_again(case: Case, *codes: str) -> None:
    close_period(case)
    for code in codes if case.may_send("camt.060") else ():
        query = camt053.asking_again(case, code).but({camt060.CREATED: _awkward_time(case)})
        query.send(case, focus="camt053.duplicate.sent")


_OF_STATEMENTS = camt053.SCHEDULED + camt053.DUPLICATE


@STATEMENTS.witness("camt053.entry.transactions", *texts.KINDS, "twins", also=_OF_STATEMENTS)
def end_to_end_ids_with(case: Case, kind: str) -> None:
    start_statements(case)
    if kind == "twins":
        ids = [case.text(each, daring=False) for pair in _TWINS.values() for each in pair]
    else:
        ids = [case.text(texts.KINDS[kind](35))] * 2
    for message in ("pacs.008", "pacs.009"):
        for start in range(0, len(ids), 8):
            send(case, BANK, BRANCH, ["7.00"] * len(ids[start : start + 8]), message, ids[start : start + 8])
    _close_and_ask_again(case, BANK)


@STATEMENTS.witness("camt053.totals", *amounts.EDGES, *amounts.PAIRS, also=_OF_STATEMENTS)
def amounts_and_totals_of(case: Case, name: str) -> None:
    pair = amounts.PAIRS.get(name) or (amounts.EDGES[name], 2 * amounts.KOPECK)
    members = tuple(
        replace(each, balance=4 * (pair[0] + pair[1]) * (not each.head)) for each in worlds.STATEMENTS.participants
    )
    start_statements(case, world=replace(worlds.STATEMENTS, participants=members))
    send(case, BANK, BRANCH, pair)
    for amount in pair:
        send(case, HEAD_3, BANK, [amount])
    _close_and_ask_again(case, BANK, BRANCH)
    close_period(case)


@STATEMENTS.witness(
    "camt053.entries", "2025-01-14T17:00:00", "2025-07-15T23:00:00", "2025-12-31T23:00:00", also=_OF_STATEMENTS
)
def in_the_last_second_of_the_period_of(case: Case, start: str) -> None:
    start_statements(case, start)
    end = period_end(case)
    for moment in (*(end - each for each in times.LAST_FRACTIONS), end + _MILLISECOND):
        case.advance(moment)
        send(case, BANK, BRANCH, ["1.00"])
    _close_and_ask_again(case, BRANCH)
