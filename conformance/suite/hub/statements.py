"""Witnesses of camt.053: days of payments whose statements the referee compares with its ledger."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from conformance.model.periods import period_at
from conformance.spec import clock
from conformance.spec.language import say
from conformance.spec.payment import Payment
from conformance.spec.world import Participant, World
from conformance.suite import worlds
from conformance.suite.cast import UnreachableError
from conformance.suite.hub.letters import Letter
from conformance.suite.hub.payments import give_back, pay, transaction
from conformance.suite.probe import Book
from conformance.suite.stage import Stage
from generators import camt060 as at
from generators import texts

BOOK = Book("camt.053")
DUPLICATES = Book("camt.053", "camt.060")

_NAMES = "schedule schema namespace message-id id-layout time period number accounts sequence balance totals"
_NAMES += " entries entry page"
SCHEDULED = tuple(f"camt053.{name}" for name in _NAMES.split())
DUPLICATE = ("camt053.duplicate.*",)

# The parties of worlds.STATEMENTS.
INSTANT_BANK, BANK, HEAD_4, INSTANT_BRANCH, BRANCH, HEAD_3 = "305299", "322001", "300465", "322669", "325796", "351005"
SMALL_PAGE = 6000


def open_books(
    stage: Stage, start: str = "2025-03-04T06:00:00", world: World = worlds.STATEMENTS, **settings: int
) -> None:
    stage.use(replace(world, now=worlds.kyiv(start), **settings))  # type: ignore[arg-type]
    stage.watch_statements()


def has_instant_accounts(stage: Stage) -> bool:
    return stage.profile.statement_version != "2.1"


def send(
    stage: Stage, sender: str, receiver: str, amounts: Sequence[str | Decimal], message: str = "pacs.008", **marks: bool
) -> Payment:
    """A negative amount stands for a rejected transaction."""
    transactions = [transaction(stage, abs(Decimal(each)), accepted=Decimal(each) > 0) for each in amounts]
    return pay(stage, transactions, message, sender, receiver, **marks)


def period_end(stage: Stage) -> datetime:
    return period_at(stage.now, stage.world.statement_hours).end


def close_period(stage: Stage, count: int = 1) -> None:
    for _ in range(count):
        stage.advance(period_end(stage) + timedelta(seconds=stage.profile.statement_delay_seconds))


@BOOK.witness("camt053.entries", also=SCHEDULED)
def every_kind_of_payment(stage: Stage) -> None:
    open_books(stage)
    first = send(stage, BANK, INSTANT_BANK, ["100.10", "20.02", "3.00"])
    send(stage, INSTANT_BANK, HEAD_3, ["7000"], "pacs.009")
    send(stage, HEAD_3, BANK, ["55.55"], "pacs.010")
    give_back(stage, first, first.transactions[0])
    pay(stage, [transaction(stage, end_to_end_id=texts.of_length(35))], sender=HEAD_3, receiver=BANK)
    close_period(stage)
    give_back(stage, first, *first.transactions[1:])
    close_period(stage)


@BOOK.witness("camt053.entry.transactions", also=SCHEDULED)
def rejected_transactions(stage: Stage) -> None:
    open_books(stage)
    send(stage, BANK, HEAD_3, ["-1.00", "2.00", "-4.00", "8.00"])
    send(stage, BANK, HEAD_3, ["-16.00", "-32.00"])
    close_period(stage)


@BOOK.witness("camt053.balance.closing", also=SCHEDULED)
def a_bank_of_model_4_over_midnight(stage: Stage) -> None:
    open_books(stage, "2025-03-04T13:00:00")
    for _ in range(3):
        send(stage, BRANCH, BANK, ["10.00"])
        send(stage, BANK, INSTANT_BRANCH, ["200.00"])
        send(stage, INSTANT_BRANCH, BRANCH, ["3.00"])
        send(stage, HEAD_4, BRANCH, ["0.40"])
        send(stage, BANK, HEAD_4, ["5000.00"], "pacs.009")
        close_period(stage)
    close_period(stage)


@BOOK.witness("camt053.accounts", also=SCHEDULED)
def instant_accounts(stage: Stage) -> None:
    open_books(stage, "2025-03-04T18:00:00")
    for _ in range(2 * has_instant_accounts(stage)):
        send(stage, INSTANT_BANK, INSTANT_BANK, ["900.00"], "camt.050", to_instant=True)
        send(stage, HEAD_4, HEAD_4, ["80.00"], "camt.050", to_instant=False)
        send(stage, INSTANT_BANK, HEAD_4, ["7.00"], instant=True)
        send(stage, INSTANT_BRANCH, INSTANT_BANK, ["0.60"], instant=True)
        send(stage, INSTANT_BRANCH, INSTANT_BANK, ["0.05"])
        close_period(stage)
    close_period(stage)


@BOOK.witness("camt053.balance.sign", also=SCHEDULED)
def debit_zero_and_large_balances(stage: Stage) -> None:
    funds = {BANK: Decimal("100.00"), HEAD_3: Decimal("1234567890123456.78")}
    members = tuple(replace(each, balance=funds.get(each.id, each.balance)) for each in worlds.STATEMENTS.participants)
    open_books(stage, world=replace(worlds.STATEMENTS, participants=members))
    for sender, receiver, amount in ((BANK, HEAD_3, "100.00"), (BANK, HEAD_3, "0.01"), (HEAD_3, BANK, "0.01")):
        send(stage, sender, receiver, [amount])
        close_period(stage)


@BOOK.witness("camt053.period", 1, 2, 3, 4, 6, 8, 12, 24, also=SCHEDULED)
def at_the_boundaries_of_periods(stage: Stage, hours: int) -> None:
    open_books(stage, "2025-03-04T23:30:00", _two_banks(), statement_hours=hours)
    for _ in range(2):
        end = period_end(stage)
        for moment in (end - timedelta(seconds=1), end):
            stage.advance(moment)
            send(stage, BANK, INSTANT_BANK, ["1.00"])
    close_period(stage)


def _two_banks() -> World:
    return replace(worlds.STATEMENTS, participants=worlds.STATEMENTS.participants[:2])


@BOOK.witness("camt053.schedule", also=SCHEDULED)
def two_empty_days_at_one_step(stage: Stage) -> None:
    open_books(stage)
    stage.advance(stage.now + timedelta(days=2, hours=1))


@BOOK.witness("camt053.number", "2025-12-31T13:00:00", "2024-12-31T13:00:00", "2024-02-29T13:00:00", also=SCHEDULED)
def across_the_end_of(stage: Stage, start: str) -> None:
    open_books(stage, start)
    for _ in range(4):
        send(stage, BRANCH, BANK, ["1.00"])
        close_period(stage)


@BOOK.witness("camt053.number", also=SCHEDULED)
def a_participant_joins(stage: Stage) -> None:
    open_books(stage)
    stage.need("update")
    close_period(stage)
    newcomers = (Participant("339500"), Participant("325800", head=HEAD_4))
    stage.update(replace(stage.world, participants=(*stage.world.participants, *newcomers)))
    for newcomer in newcomers:
        send(stage, BANK, newcomer.id, ["5.00"])
    close_period(stage, 2)


@BOOK.witness(
    "camt053.period", *((day, hours) for day in ("2025-03-29", "2025-10-25") for hours in (1, 3, 6, 24)), also=SCHEDULED
)
def when_the_clocks_change_after(stage: Stage, day: str, hours: int) -> None:
    open_books(stage, f"{day}T23:00:00", _two_banks(), statement_hours=hours)
    began = stage.now
    for later in (0.5, 2.5, 5.5, 7.5, 12.5, 24.5, 26.5):
        stage.advance(began + timedelta(hours=later))
        send(stage, BANK, INSTANT_BANK, ["1.00"])
    close_period(stage)


def busy_period(stage: Stage, page_bytes: int = SMALL_PAGE) -> None:
    open_books(stage, page_bytes=page_bytes)
    for count in range(12):
        send(
            stage,
            (BANK, BRANCH, HEAD_4)[count % 3],
            (INSTANT_BRANCH, BANK, BANK)[count % 3],
            ["1.01", "2.53", "4.07"][: count % 3 + 1],
        )
    pay(stage, [transaction(stage, end_to_end_id=texts.of_length(35)) for _ in range(8)], sender=BANK, receiver=HEAD_3)
    close_period(stage)


@BOOK.witness("camt053.page.continued", 4500, SMALL_PAGE, 9000, also=SCHEDULED)
def a_busy_period_in_small_pages(stage: Stage, page_bytes: int) -> None:
    busy_period(stage, page_bytes)


def asking_for_statement(stage: Stage, code: str, start: datetime, number: int, *, lookup: str = "") -> Letter:
    member = stage.world.participant(code)
    local = start.astimezone(clock.KYIV)
    by_period = {at.FROM_DATE: str(local.date()), at.FROM_TIME: f"{local:%H:%M:%S}"}
    values = {
        at.ID: stage.message_id(code),
        at.CREATED: stage.a_while_ago(),
        at.WANTED: "camt.053.001.08",
        at.ACCOUNT: stage.profile.account_id(code, instant=False),
        at.SCHEME: "TRF" if member and member.head else "TKR",
        at.OWNER: code,
    }
    by_number = (lookup or stage.profile.statement_lookup) == "id"
    return Letter("camt.060", code, values | ({at.NUMBER: str(number)} if by_number else by_period))


def asking_again(stage: Stage, code: str, place: int = -1, *, lookup: str = "") -> Letter:
    issued = stage.model.statements.get(code)
    if not issued:
        raise UnreachableError(say("no statement has come yet"))
    one = issued[place % len(issued)]
    return asking_for_statement(stage, code, one.start, one.statement.number, lookup=lookup)


@DUPLICATES.witness("camt053.duplicate.sent", also=DUPLICATE)
def duplicates_of_paged_statements(stage: Stage) -> None:
    busy_period(stage)
    send(stage, BANK, BRANCH, ["9.00"])
    close_period(stage)
    for code, place in ((HEAD_4, 0), (HEAD_4, 0), (BANK, 0), (BANK, 1), (BRANCH, 0), (INSTANT_BANK, 1)):
        asking_again(stage, code, place).post(stage)


@DUPLICATES.witness("camt053.duplicate.sent", also=DUPLICATE)
def the_account_of_another_bank(stage: Stage) -> None:
    open_books(stage)
    send(stage, BANK, HEAD_3, ["1.00"])
    close_period(stage)
    theirs = asking_again(stage, HEAD_3).values
    asking_again(stage, BANK).but({path: theirs[path] for path in (at.ACCOUNT, at.OWNER)}).post(stage)


@DUPLICATES.witness("camt060.statement.issued", also=("camt060.reject.*",))
def a_statement_not_yet_issued(stage: Stage) -> None:
    open_books(stage)
    for _ in range(2):
        current = period_at(stage.now, stage.world.statement_hours)
        asking_for_statement(stage, BANK, current.start, current.number).post(stage)
        close_period(stage)
    asking_again(stage, BANK).post(stage)


@DUPLICATES.witness("camt060.statement.retention")
def an_old_statement(stage: Stage) -> None:
    open_books(stage, world=_two_banks(), statement_hours=12)
    close_period(stage)
    for days in (stage.world.retention_days - 1, 1, 1):
        stage.advance(stage.now + clock.DAY * days)
        asking_again(stage, BANK, 0).post(stage)


@DUPLICATES.witness("camt060.statement.lookup", "id", "period", also=DUPLICATE)
def a_statement_by_its(stage: Stage, lookup: str) -> None:
    open_books(stage, world=_two_banks())
    close_period(stage, 2)
    for place in (0, 1):
        asking_again(stage, BANK, place, lookup=lookup).post(stage)
