"""Witnesses of the Depository's annex: camt.054 for a paid deal, and camt.060 for its duplicate."""

from datetime import timedelta
from decimal import Decimal

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.probe import WitnessSet
from conformance.scenarios.builders.deals import (
    asking_for,
    asking_for_a_paid_deal,
    draft,
    last_number,
    pay_for,
    register,
)
from conformance.scenarios.builders.payments import pay
from conformance.scenarios.builders.samples import wanting
from conformance.spec import clock
from conformance.spec.world import Depository
from generators import camt060 as at

NOTIFICATIONS = WitnessSet("camt.091", "camt.054")
DUPLICATES = WitnessSet("camt.091", "camt.054", "camt.060")

_NAMES = "sent schema namespace message-id id-layout time number account totals entry batch references"
NOTIFICATION = tuple(f"camt054.{name}" for name in _NAMES.split())
DUPLICATE = ("camt054.query", "camt054.duplicate")
REJECTION = ("camt060.reject.*", "camt025.*")


def _paid(case: Case, depository: Depository) -> None:
    pay_for(case, register(case, draft(case, depository=depository, amount=Decimal(case.rng.randrange(1, 10**6)))))


@NOTIFICATIONS.witness(
    "camt054.sent", ("pacs.008", "1250.50"), ("pacs.009", "0.01"), ("pacs.009", "800000000.00"), also=NOTIFICATION
)
def a_paid_deal(case: Case, message: str, amount: str) -> None:
    case.afresh()
    deal = register(case, draft(case, amount=Decimal(amount)))
    if case.can("advance"):
        case.advance(case.now + clock.HOUR)
    pay_for(case, deal, message)


@NOTIFICATIONS.witness("camt054.sent", also=NOTIFICATION)
def payments_that_pay_no_deal(case: Case) -> None:
    case.afresh()
    deal = register(case)
    pay(case)
    pay_for(case, deal, dvp=False)
    pay_for(case, deal, accepted=False)
    pay_for(case, deal)


@NOTIFICATIONS.witness("camt054.account", 3, 4, also=NOTIFICATION)
def a_payee_at_a_branch(case: Case, model: int) -> None:
    case.afresh()
    pay_for(case, register(case, draft(case, payee=case.parties.branch(model).id)))


@NOTIFICATIONS.witness("camt054.number", 1, 2, also=NOTIFICATION)
def deals_of_depositories(case: Case, count: int) -> None:
    case.afresh()
    depositories = [case.parties.depository(place) for place in range(count)]
    for place in (0, 0, -1, 0, -1):
        _paid(case, depositories[place])


@NOTIFICATIONS.witness("camt054.number", "2025-12-31T22:00:00", "2025-03-31T22:00:00", also=NOTIFICATION)
def across_midnight(case: Case, start: str) -> None:
    """The year turns at midnight in Kyiv, two hours before it does in UTC. A day or a month restarts nothing."""
    case.start_at(worlds.kyiv(start))
    depository = case.parties.depository()
    _paid(case, depository)
    overnight = register(case)
    case.advance(case.now + timedelta(hours=2, seconds=-1))
    _paid(case, depository)
    case.advance(case.now + timedelta(seconds=1))
    pay_for(case, overnight)
    _paid(case, depository)


@DUPLICATES.witness("camt060.accept", also=DUPLICATE)
def each_duplicate_twice(case: Case) -> None:
    case.afresh()
    depository = case.parties.depository()
    for _ in range(2):
        _paid(case, depository)
    if case.can("advance"):
        case.advance(case.now + clock.HOUR)
    last = last_number(case, depository)
    for number in (last - 1, last, last - 1):
        asking_for(case, depository, number).send(case)
    _paid(case, depository)


@DUPLICATES.witness("camt060.accept", "camt.054.001.01", also=DUPLICATE)
def any_version_of_the_name(case: Case, name: str) -> None:
    asking_for_a_paid_deal(case).but({at.WANTED: name}).send(case)


@DUPLICATES.witness("camt060.ignored", "TRF", "a stranger")
def any_account_and_owner(case: Case, what: str) -> None:
    stranger = {at.ACCOUNT: f"9ZZZ{case.parties.stranger}", at.OWNER: case.parties.stranger}
    asking_for_a_paid_deal(case).but({at.SCHEME: "TRF"} if what == "TRF" else stranger).send(case)


@DUPLICATES.witness("camt060.sender")
def from_a_stranger(case: Case) -> None:
    sample = asking_for_a_paid_deal(case)
    stranger = Depository(case.parties.stranger, "XXXXUAUKXXX")
    asking_for(case, stranger, int(sample.values[at.NUMBER])).send(case)


@DUPLICATES.witness("camt060.id-required", also=REJECTION)
def with_no_number(case: Case) -> None:
    asking_for_a_paid_deal(case).send(case, edit=lambda tree: tree.remove(at.NUMBER))


@DUPLICATES.witness("camt060.only-camt054", "camt.053.001.08", "camt.052.001.08", "pacs.054.001.08")
def for_another_message(case: Case, name: str) -> None:
    asking_for_a_paid_deal(case).but({at.WANTED: name}).send(case)


@DUPLICATES.witness("camt060.no-period")
def with_a_period(case: Case) -> None:
    asking_for_a_paid_deal(case).but({at.FROM_DATE: str(clock.kyiv_date(case.now))}).send(case, wanting(at.PERIOD))


@DUPLICATES.witness("camt060.number", also=REJECTION)
def past_the_last_number(case: Case) -> None:
    sample = asking_for_a_paid_deal(case)
    depository, last = case.parties.depository(), int(sample.values[at.NUMBER])
    asking_for(case, depository, last + 1).send(case)
    _paid(case, depository)
    for number in (last + 1, last + 2):
        asking_for(case, depository, number).send(case)


@DUPLICATES.witness("camt060.number", also=DUPLICATE)
def the_number_of_another_depository(case: Case) -> None:
    case.need("reset")
    case.afresh()
    first, second = case.parties.depository(0), case.parties.depository(1)
    for depository in (first, first, second):
        _paid(case, depository)
    for depository, number in ((second, 2), (second, 1), (first, 1)):
        asking_for(case, depository, number).send(case)


@DUPLICATES.witness("camt060.number", also=DUPLICATE)
def at_the_end_of_the_year(case: Case) -> None:
    case.start_at(worlds.kyiv("2025-12-31T23:00:00"))
    depository = case.parties.depository()
    for _ in range(2):
        _paid(case, depository)
    for number in (2, 3):
        asking_for(case, depository, number).send(case)
    case.advance(case.now + 2 * clock.HOUR)
    _paid(case, depository)
    for number in (1, 2, 3):
        asking_for(case, depository, number).send(case)
