"""Witnesses of what a hub must remember: across days, restarts, changes of the directory and kinds of message."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import permutations

from conformance.cases.case import Case
from conformance.cases.probe import WitnessSet
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.deals import (
    asking_for,
    asking_for_a_paid_deal,
    draft,
    last_number,
    pay_for,
    refusal,
    register,
)
from conformance.scenarios.builders.payments import give_back, pay, request_about, transaction, twin_transactions
from conformance.scenarios.hub import camt053, camt054, camt087, camt092
from conformance.scenarios.hub.camt053 import (
    BANK,
    BRANCH,
    HEAD_3,
    HEAD_4,
    INSTANT_BANK,
    asking_again,
    close_period,
    send,
    start_statements,
)
from conformance.spec import clock
from conformance.spec.world import Participant, World
from generators import camt060, deals
from generators import camt087 as at
from generators.edges import times

REQUESTS = WitnessSet("camt.087")
REFUSALS = WitnessSet("camt.091", "camt.092")
NOTIFICATIONS = WitnessSet("camt.091", "camt.054")
MIXED = WitnessSet("camt.087", "camt.091", "camt.092")
QUERIES = WitnessSet("camt.091", "camt.054", "camt.060")
STATEMENTS = WitnessSet("camt.053")
DUPLICATES = WitnessSet("camt.053", "camt.060")

_OF_STATEMENTS = camt053.SCHEDULED + camt053.DUPLICATE


@REQUESTS.witness("camt087.accept", *headers.BETWEEN, also=(*camt087.FORWARD, "camt087.original.returned"))
def between_a_payment_and_its_request(case: Case, what: str) -> None:
    headers.begin_before(case, what)
    payment = pay(case, [transaction(case) for _ in range(3)])
    request_about(case, payment).send(case)
    give_back(case, payment, payment.transactions[1])
    headers.live_through(case, what)
    give_back(case, payment, payment.transactions[2])
    for place in range(3):
        request_about(case, payment, place).send(case)


@REQUESTS.witness("camt087.original.returned", "in one message", "one by one", "with one rejected")
def after_returns_of_several_transactions(case: Case, how: str) -> None:
    payment = pay(case, [transaction(case, end_to_end_id="SAME") for _ in range(4)])
    other = pay(case, [transaction(case, end_to_end_id="SAME")])
    first, _, third, fourth = payment.transactions
    returned = [fourth, replace(first, accepted=how != "with one rejected"), third]
    for part in [[each] for each in returned] if how == "one by one" else [returned]:
        give_back(case, payment, *part)
    for place in range(4):
        request_about(case, payment, place).send(case)
    request_about(case, other).send(case)


@REQUESTS.witness("camt087.original.returned", also=camt087.FORWARD)
def after_the_return_of_a_twin(case: Case) -> None:
    payment = pay(case, twin_transactions(case))
    give_back(case, payment, payment.transactions[0])
    for place in (1, 2, 0):
        request_about(case, payment, place).send(case)


@REQUESTS.witness("camt087.id.unique", "sender", "date", also=camt087.FORWARD)
def the_same_serial_with_another(case: Case, part: str) -> None:
    first, today = camt087.plain(case), clock.kyiv_date(case.now)
    first.send(case, focus="camt087.accept")
    if part == "date":
        case.advance(case.now + clock.DAY)
    second = request_about(case, pay(case, sender=case.parties.bank(2 * (part == "sender"))))
    twin = headers.as_from(case, first.values[at.ID], second.sender)
    second.but({at.ID: twin.replace(f"{today:%Y%m%d}", f"{clock.kyiv_date(case.now):%Y%m%d}", 1)}).send(case)


_MIDNIGHTS = ("2025-01-31T23:50:00", "2025-12-31T23:50:00")


@REQUESTS.witness("camt087.id.unique", *_MIDNIGHTS)
def an_id_used_again_after_the_midnight_that_follows(case: Case, start: str) -> None:
    headers.set_clock(case, start)
    first = camt087.plain(case)
    first.send(case, focus="camt087.accept")
    case.advance(case.now + clock.HOUR)
    camt087.plain(case).but({at.ID: first.values[at.ID]}).send(case)


@REFUSALS.witness("camt091.DU01", *_MIDNIGHTS, also=("camt092.DU01",))
def ids_used_again_after_the_midnight_that_follows(case: Case, start: str) -> None:
    headers.set_clock(case, start)
    first = register(case)
    refused = refusal(case, first)
    refused.send(case, focus="camt092.accept")
    case.advance(case.now + clock.HOUR)
    draft(case).request.but({deals.ID: first.request.values[deals.ID]}).send(case)
    again = refusal(case, register(case)).but({deals.ADVICE_ID: refused.values[deals.ADVICE_ID]})
    again.send(case, focus="camt092.DU01")


@REQUESTS.witness("camt087.id.unique", "pacs.009", "pacs.004", "pacs.010")
def the_id_of_a(case: Case, message: str) -> None:
    payment = pay(case)
    if message == "pacs.004":
        used = give_back(case, pay(case, sender=payment.receiver, receiver=payment.sender))
    else:
        used = pay(case, message=message)
    request_about(case, payment).but({at.ID: used.msg_id}).send(case)


@MIXED.witness("camt087.id.unique")
def the_id_of_a_refusal(case: Case) -> None:
    used = refusal(case, register(case))
    used.send(case, focus="camt092.accept")
    camt087.plain(case).but({at.ID: used.values[deals.ADVICE_ID]}).send(case)


@MIXED.witness("camt092.DU01", "a payment", "a camt.087")
def the_id_of(case: Case, what: str) -> None:
    sample = camt087.plain(case)
    sample.send(case, focus="camt087.accept")
    used = sample.values[at.ORIGINAL_ID if what == "a payment" else at.ID]
    refusal(case, register(case)).but({deals.ADVICE_ID: used}).send(case)


@QUERIES.witness("camt091.DU01")
def the_id_of_a_camt060(case: Case) -> None:
    used = asking_for_a_paid_deal(case)
    used.send(case, focus="camt060.accept")
    draft(case).request.but({deals.ID: used.values[camt060.ID]}).send(case)


@REFUSALS.witness("camt092.accept", *headers.BETWEEN, also=(*camt092.FORWARD, "camt092.DE11"))
def between_a_deal_and_its_refusal(case: Case, what: str) -> None:
    headers.begin_before(case, what)
    waiting, refused = (register(case, draft(case, within=timedelta(days=29))) for _ in range(2))
    refusal(case, refused).send(case)
    headers.live_through(case, what)
    for deal in (waiting, refused):
        refusal(case, deal).send(case)


@NOTIFICATIONS.witness("camt054.sent", *headers.BETWEEN, also=(*camt054.NOTIFICATION, *camt054.DUPLICATE))
def between_a_deal_and_its_payment(case: Case, what: str) -> None:
    headers.begin_before(case, what)
    case.afresh()
    first, second = (register(case, draft(case, within=timedelta(days=29))) for _ in range(2))
    pay_for(case, first)
    headers.live_through(case, what)
    pay_for(case, second)
    last = last_number(case, first.depository)
    for number in (last, last - 1) if case.may_send("camt.060") else ():
        asking_for(case, first.depository, number or 1).send(case, focus="camt060.accept")


@STATEMENTS.witness("camt053.entries", "inside a period", "between periods", also=_OF_STATEMENTS)
def a_restart(case: Case, when: str) -> None:
    case.need("restart")
    start_statements(case)
    for _ in range(2):
        send(case, BANK, BRANCH, ["1.00", "2.00"])
        if when == "inside a period":
            case.restart()
        send(case, BRANCH, HEAD_3, ["0.40"])
        close_period(case)
        if when == "between periods":
            case.restart()
    close_period(case)


@DUPLICATES.witness("camt053.duplicate.content", *headers.BETWEEN, "a change of the directory", also=_OF_STATEMENTS)
def between_a_statement_and_its_duplicate(case: Case, what: str) -> None:
    start = times.TURNS[what][0] if what in times.TURNS else times.SEASONS["summer"]
    start_statements(case, start, statement_hours=12, retention_days=40, page_bytes=camt053.SMALL_PAGE)
    payment = send(case, BANK, BRANCH, ["1.00", "2.00"])
    close_period(case)
    give_back(case, payment, payment.transactions[0])
    if what in headers.BETWEEN:
        headers.live_through(case, what)
    else:
        case.update(replace(_CHANGES["a new branch"](case.world), page_bytes=case.world.page_bytes))
    close_period(case)
    for code, place in ((HEAD_4, 0), (BANK, 0), (BANK, -1)):
        asking_again(case, code, place).send(case, focus="camt053.duplicate.sent")


@DUPLICATES.witness("camt053.duplicate.content", *range(0, 900, 150), also=_OF_STATEMENTS)
def pages_whose_room_grows(case: Case, by: int) -> None:
    """Between them these fill a page to the brim, where a longer header would move a break."""
    start_statements(case, world=camt053.two_banks(), page_bytes=camt053.SMALL_PAGE + by)
    for number in range(1, 21):
        send(case, BANK, INSTANT_BANK, [f"{number}.00"])
    close_period(case)
    asking_again(case, BANK).send(case, focus="camt053.duplicate.sent")


@REQUESTS.witness("camt087.forward.receiver", also=camt087.FORWARD)
def payments_among_three_banks(case: Case) -> None:
    payments = [
        pay(case, sender=one, receiver=other) for one, other in permutations(map(case.parties.bank, range(3)), 2)
    ]
    for payment in (*payments[1::2], *payments[::2]):
        request_about(case, payment).send(case)


@DUPLICATES.witness("camt060.sender", "a stranger", "a branch of model 3")
def a_statement_is_asked_for_by(case: Case, who: str) -> None:
    start_statements(case)
    close_period(case)
    sender = case.parties.stranger if who == "a stranger" else case.parties.branch(3).id
    asking_again(case, HEAD_3).but({camt060.ID: case.message_id(sender)}).sent_by(sender).send(case)


def _changed(world: World, code: str, **changes: bool) -> World:
    members = (replace(each, **changes) if each.id == code else each for each in world.participants)  # type: ignore[arg-type]
    return replace(world, participants=tuple(members))


def _other_balances(world: World) -> World:
    members = (replace(each, balance=Decimal("7.00") * (not each.head)) for each in world.participants)
    return replace(world, participants=tuple(members))


_CHANGES = {
    "a new branch": lambda world: replace(
        world, participants=(*world.participants, Participant("325800", head=HEAD_4))
    ),
    "a bank's move to model 4": lambda world: headers.with_branches_direct(world, HEAD_3, direct=True),
    "a bank's move to model 3": lambda world: headers.with_branches_direct(world, HEAD_4, direct=False),
    "a new instant account": lambda world: _changed(world, BANK, instant=True),
    "a bank that leaves": lambda world: headers.without(world, INSTANT_BANK),
    "a branch that leaves": lambda world: headers.without(world, BRANCH),
    "other opening balances, which it must ignore": _other_balances,
}


@STATEMENTS.witness("camt053.accounts", *_CHANGES, also=camt053.SCHEDULED)
def between_two_days_the_directory_gets(case: Case, change: str) -> None:
    start_statements(case, "2025-03-04T19:00:00")
    case.need("update")
    for turn in range(3):
        direct = [each.id for each in case.world.participants if each.direct and each.id != BANK]
        for place, code in enumerate(direct, start=1):
            send(case, BANK, code, [f"{place}.{turn}5"])
        close_period(case)
        if not turn:
            case.update(_CHANGES[change](case.world))
