"""Witnesses of camt.053: days of payments whose statements the referee compares with its ledger."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.parties import UnreachableError
from conformance.cases.probe import WitnessSet
from conformance.language.phrases import say
from conformance.model.periods import period_at
from conformance.scenarios.builders.payments import give_back, pay, transaction
from conformance.scenarios.builders.samples import Sample
from conformance.spec import clock
from conformance.spec.payment import Payment
from conformance.spec.world import Participant, World
from generators import camt060 as at
from generators import texts

WITNESSES = WitnessSet("camt.053")
DUPLICATES = WitnessSet("camt.053", "camt.060")

_NAMES = "schedule schema namespace message-id id-layout time period number accounts sequence balance totals"
_NAMES += " entries entry page"
SCHEDULED = tuple(f"camt053.{name}" for name in _NAMES.split())
DUPLICATE = ("camt053.duplicate.*",)

# The parties of worlds.STATEMENTS.
INSTANT_BANK, BANK, HEAD_4, INSTANT_BRANCH, BRANCH, HEAD_3 = "305299", "322001", "300465", "322669", "325796", "351005"
SMALL_PAGE = 6000


def start_statements(
    case: Case, start: str = "2025-03-04T06:00:00", world: World = worlds.STATEMENTS, **settings: int
) -> None:
    case.use(replace(world, now=worlds.kyiv(start), **settings))  # type: ignore[arg-type]
    case.watch_statements()


def has_instant_accounts(case: Case) -> bool:
    return case.profile.statement_version != "2.1"


def send(
    case: Case,
    sender: str,
    receiver: str,
    amounts: Sequence[str | Decimal],
    message: str = "pacs.008",
    ids: Iterable[str] = (),
    **marks: bool,
) -> Payment:
    """A negative amount stands for a rejected transaction. `ids` are the first end-to-end ids."""
    names = iter(ids)
    transactions = [
        transaction(case, abs(Decimal(each)), next(names, ""), accepted=Decimal(each) > 0) for each in amounts
    ]
    return pay(case, transactions, message, sender, receiver, **marks)


def period_end(case: Case) -> datetime:
    return period_at(case.now, case.world.statement_hours).end


def close_period(case: Case, count: int = 1) -> None:
    for _ in range(count):
        case.advance(period_end(case) + timedelta(seconds=case.profile.statement_delay_seconds))


@WITNESSES.witness("camt053.entries", also=SCHEDULED)
def every_kind_of_payment(case: Case) -> None:
    start_statements(case)
    first = send(case, BANK, INSTANT_BANK, ["100.10", "20.02", "3.00"])
    send(case, INSTANT_BANK, HEAD_3, ["7000"], "pacs.009")
    send(case, HEAD_3, BANK, ["55.55"], "pacs.010")
    give_back(case, first, first.transactions[0])
    pay(case, [transaction(case, end_to_end_id=texts.of_length(35))], sender=HEAD_3, receiver=BANK)
    close_period(case)
    give_back(case, first, *first.transactions[1:])
    close_period(case)


@WITNESSES.witness("camt053.entry.transactions", also=SCHEDULED)
def rejected_transactions(case: Case) -> None:
    start_statements(case)
    send(case, BANK, HEAD_3, ["-1.00", "2.00", "-4.00", "8.00"])
    send(case, BANK, HEAD_3, ["-16.00", "-32.00"])
    close_period(case)


@WITNESSES.witness("camt053.balance.closing", also=SCHEDULED)
def a_bank_of_model_4_over_midnight(case: Case) -> None:
    start_statements(case, "2025-03-04T13:00:00")
    for _ in range(3):
        send(case, BRANCH, BANK, ["10.00"])
        send(case, BANK, INSTANT_BRANCH, ["200.00"])
        send(case, INSTANT_BRANCH, BRANCH, ["3.00"])
        send(case, HEAD_4, BRANCH, ["0.40"])
        send(case, BANK, HEAD_4, ["5000.00"], "pacs.009")
        close_period(case)
    close_period(case)


@WITNESSES.witness("camt053.accounts", also=SCHEDULED)
def instant_accounts(case: Case) -> None:
    start_statements(case, "2025-03-04T18:00:00")
    for _ in range(2 * has_instant_accounts(case)):
        send(case, INSTANT_BANK, INSTANT_BANK, ["900.00"], "camt.050", to_instant=True)
        send(case, HEAD_4, HEAD_4, ["80.00"], "camt.050", to_instant=False)
        send(case, INSTANT_BANK, HEAD_4, ["7.00"], instant=True)
        send(case, INSTANT_BRANCH, INSTANT_BANK, ["0.60"], instant=True)
        send(case, INSTANT_BRANCH, INSTANT_BANK, ["0.05"])
        close_period(case)
    close_period(case)


@WITNESSES.witness("camt053.balance.sign", also=SCHEDULED)
def debit_zero_and_large_balances(case: Case) -> None:
    funds = {BANK: Decimal("100.00"), HEAD_3: Decimal("1234567890123456.78")}
    members = tuple(replace(each, balance=funds.get(each.id, each.balance)) for each in worlds.STATEMENTS.participants)
    start_statements(case, world=replace(worlds.STATEMENTS, participants=members))
    for sender, receiver, amount in ((BANK, HEAD_3, "100.00"), (BANK, HEAD_3, "0.01"), (HEAD_3, BANK, "0.01")):
        send(case, sender, receiver, [amount])
        close_period(case)


@WITNESSES.witness("camt053.period", 1, 2, 3, 4, 6, 8, 12, 24, also=SCHEDULED)
def at_the_boundaries_of_periods(case: Case, hours: int) -> None:
    start_statements(case, "2025-03-04T23:30:00", two_banks(), statement_hours=hours)
    for _ in range(2):
        end = period_end(case)
        for moment in (end - timedelta(seconds=1), end):
            case.advance(moment)
            send(case, BANK, INSTANT_BANK, ["1.00"])
    close_period(case)


def two_banks() -> World:
    return replace(worlds.STATEMENTS, participants=worlds.STATEMENTS.participants[:2])


@WITNESSES.witness("camt053.schedule", also=SCHEDULED)
def two_empty_days_at_one_step(case: Case) -> None:
    start_statements(case)
    case.advance(case.now + timedelta(days=2, hours=1))


@WITNESSES.witness(
    "camt053.number", "2025-12-31T13:00:00", "2024-12-31T13:00:00", "2024-02-29T13:00:00", also=SCHEDULED
)
def across_the_end_of(case: Case, start: str) -> None:
    start_statements(case, start)
    for _ in range(4):
        send(case, BRANCH, BANK, ["1.00"])
        close_period(case)


@WITNESSES.witness("camt053.number", also=SCHEDULED)
def a_participant_joins(case: Case) -> None:
    start_statements(case)
    case.need("update")
    close_period(case)
    newcomers = (Participant("339500"), Participant("325800", head=HEAD_4))
    case.update(replace(case.world, participants=(*case.world.participants, *newcomers)))
    for newcomer in newcomers:
        send(case, BANK, newcomer.id, ["5.00"])
    close_period(case, 2)


@WITNESSES.witness(
    "camt053.period", *((day, hours) for day in ("2025-03-29", "2025-10-25") for hours in (1, 3, 6, 24)), also=SCHEDULED
)
def when_the_clocks_change_after(case: Case, day: str, hours: int) -> None:
    start_statements(case, f"{day}T23:00:00", two_banks(), statement_hours=hours)
    began = case.now
    for later in (0.5, 2.5, 5.5, 7.5, 12.5, 24.5, 26.5):
        case.advance(began + timedelta(hours=later))
        send(case, BANK, INSTANT_BANK, ["1.00"])
    close_period(case)


def busy_period(case: Case, page_bytes: int = SMALL_PAGE) -> None:
    start_statements(case, page_bytes=page_bytes)
    for count in range(12):
        send(
            case,
            (BANK, BRANCH, HEAD_4)[count % 3],
            (INSTANT_BRANCH, BANK, BANK)[count % 3],
            ["1.01", "2.53", "4.07"][: count % 3 + 1],
        )
    pay(case, [transaction(case, end_to_end_id=texts.of_length(35)) for _ in range(8)], sender=BANK, receiver=HEAD_3)
    close_period(case)


@WITNESSES.witness("camt053.page.continued", 4500, SMALL_PAGE, 9000, also=SCHEDULED)
def a_busy_period_in_small_pages(case: Case, page_bytes: int) -> None:
    busy_period(case, page_bytes)


def asking_for_statement(case: Case, code: str, start: datetime, number: int, *, lookup: str = "") -> Sample:
    member = case.world.participant(code)
    local = start.astimezone(clock.KYIV)
    by_period = {at.FROM_DATE: str(local.date()), at.FROM_TIME: f"{local:%H:%M:%S}"}
    values = {
        at.ID: case.message_id(code),
        at.CREATED: case.a_while_ago(),
        at.WANTED: "camt.053.001.08",
        at.ACCOUNT: case.profile.account_id(code, instant=False),
        at.SCHEME: "TRF" if member and member.head else "TKR",
        at.OWNER: code,
    }
    by_number = (lookup or case.profile.statement_lookup) == "id"
    return Sample("camt.060", code, values | ({at.NUMBER: str(number)} if by_number else by_period))


def asking_again(case: Case, code: str, place: int = -1, *, lookup: str = "") -> Sample:
    issued = case.model.statements.get(code)
    if not issued:
        raise UnreachableError(say("no statement has come yet"))
    one = issued[place % len(issued)]
    return asking_for_statement(case, code, one.start, one.statement.number, lookup=lookup)


@DUPLICATES.witness("camt053.duplicate.sent", also=DUPLICATE)
def duplicates_of_paged_statements(case: Case) -> None:
    busy_period(case)
    send(case, BANK, BRANCH, ["9.00"])
    close_period(case)
    for code, place in ((HEAD_4, 0), (HEAD_4, 0), (BANK, 0), (BANK, 1), (BRANCH, 0), (INSTANT_BANK, 1)):
        asking_again(case, code, place).send(case)


@DUPLICATES.witness("camt053.duplicate.sent", also=DUPLICATE)
def the_account_of_another_bank(case: Case) -> None:
    start_statements(case)
    send(case, BANK, HEAD_3, ["1.00"])
    close_period(case)
    theirs = asking_again(case, HEAD_3).values
    asking_again(case, BANK).but({path: theirs[path] for path in (at.ACCOUNT, at.OWNER)}).send(case)


@DUPLICATES.witness("camt060.statement.issued", also=("camt060.reject.*",))
def a_statement_not_yet_issued(case: Case) -> None:
    start_statements(case)
    for _ in range(2):
        current = period_at(case.now, case.world.statement_hours)
        asking_for_statement(case, BANK, current.start, current.number).send(case)
        close_period(case)
    asking_again(case, BANK).send(case)


@DUPLICATES.witness("camt060.statement.retention")
def an_old_statement(case: Case) -> None:
    start_statements(case, world=two_banks(), statement_hours=12)
    close_period(case)
    for days in (case.world.retention_days - 1, 1, 1):
        case.advance(case.now + clock.DAY * days)
        asking_again(case, BANK, 0).send(case)


@DUPLICATES.witness("camt060.statement.lookup", "id", "period", also=DUPLICATE)
def a_statement_by_its(case: Case, lookup: str) -> None:
    start_statements(case, world=two_banks())
    close_period(case, 2)
    for place in (0, 1):
        asking_again(case, BANK, place, lookup=lookup).send(case)
