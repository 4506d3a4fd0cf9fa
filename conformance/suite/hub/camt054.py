"""Witnesses of the Depository's annex: camt.054 for a paid deal, and camt.060 for its duplicate."""

from datetime import timedelta
from decimal import Decimal

from conformance.spec import clock
from conformance.spec.world import Depository
from conformance.suite import worlds
from conformance.suite.hub.deals import asking_for, asking_for_a_paid_deal, draft, last_number, pay_for, register
from conformance.suite.hub.letters import wanting
from conformance.suite.hub.payments import pay
from conformance.suite.probe import Book
from conformance.suite.stage import Stage
from generators import camt060 as at

NOTIFICATIONS = Book("camt.091", "camt.054")
DUPLICATES = Book("camt.091", "camt.054", "camt.060")

_NAMES = "sent schema namespace message-id id-layout time number account totals entry batch references"
NOTIFICATION = tuple(f"camt054.{name}" for name in _NAMES.split())
DUPLICATE = ("camt054.query", "camt054.duplicate")
REJECTION = ("camt060.reject.*", "camt025.*")


def _paid(stage: Stage, depository: Depository) -> None:
    pay_for(stage, register(stage, draft(stage, depository=depository, amount=Decimal(stage.rng.randrange(1, 10**6)))))


@NOTIFICATIONS.witness(
    "camt054.sent", ("pacs.008", "1250.50"), ("pacs.009", "0.01"), ("pacs.009", "800000000.00"), also=NOTIFICATION
)
def a_paid_deal(stage: Stage, message: str, amount: str) -> None:
    stage.afresh()
    deal = register(stage, draft(stage, amount=Decimal(amount)))
    if stage.can("advance"):
        stage.advance(stage.now + clock.HOUR)
    pay_for(stage, deal, message)


@NOTIFICATIONS.witness("camt054.sent", also=NOTIFICATION)
def payments_that_pay_no_deal(stage: Stage) -> None:
    stage.afresh()
    deal = register(stage)
    pay(stage)
    pay_for(stage, deal, dvp=False)
    pay_for(stage, deal, accepted=False)
    pay_for(stage, deal)


@NOTIFICATIONS.witness("camt054.account", 3, 4, also=NOTIFICATION)
def a_payee_at_a_branch(stage: Stage, model: int) -> None:
    stage.afresh()
    pay_for(stage, register(stage, draft(stage, payee=stage.cast.branch(model).id)))


@NOTIFICATIONS.witness("camt054.number", 1, 2, also=NOTIFICATION)
def deals_of_depositories(stage: Stage, count: int) -> None:
    stage.afresh()
    depositories = [stage.cast.depository(place) for place in range(count)]
    for place in (0, 0, -1, 0, -1):
        _paid(stage, depositories[place])


@NOTIFICATIONS.witness("camt054.number", "2025-12-31T22:00:00", "2025-03-31T22:00:00", also=NOTIFICATION)
def across_midnight(stage: Stage, start: str) -> None:
    """The year turns at midnight in Kyiv, two hours before it does in UTC. A day or a month restarts nothing."""
    stage.start_at(worlds.kyiv(start))
    depository = stage.cast.depository()
    _paid(stage, depository)
    overnight = register(stage)
    stage.advance(stage.now + timedelta(hours=2, seconds=-1))
    _paid(stage, depository)
    stage.advance(stage.now + timedelta(seconds=1))
    pay_for(stage, overnight)
    _paid(stage, depository)


@DUPLICATES.witness("camt060.accept", also=DUPLICATE)
def each_duplicate_twice(stage: Stage) -> None:
    stage.afresh()
    depository = stage.cast.depository()
    for _ in range(2):
        _paid(stage, depository)
    if stage.can("advance"):
        stage.advance(stage.now + clock.HOUR)
    last = last_number(stage, depository)
    for number in (last - 1, last, last - 1):
        asking_for(stage, depository, number).post(stage)
    _paid(stage, depository)


@DUPLICATES.witness("camt060.accept", "camt.054.001.01", also=DUPLICATE)
def any_version_of_the_name(stage: Stage, name: str) -> None:
    asking_for_a_paid_deal(stage).but({at.WANTED: name}).post(stage)


@DUPLICATES.witness("camt060.ignored", "TRF", "a stranger")
def any_account_and_owner(stage: Stage, what: str) -> None:
    stranger = {at.ACCOUNT: f"9ZZZ{stage.cast.stranger}", at.OWNER: stage.cast.stranger}
    asking_for_a_paid_deal(stage).but({at.SCHEME: "TRF"} if what == "TRF" else stranger).post(stage)


@DUPLICATES.witness("camt060.sender")
def from_a_stranger(stage: Stage) -> None:
    letter = asking_for_a_paid_deal(stage)
    stranger = Depository(stage.cast.stranger, "XXXXUAUKXXX")
    asking_for(stage, stranger, int(letter.values[at.NUMBER])).post(stage)


@DUPLICATES.witness("camt060.id-required", also=REJECTION)
def with_no_number(stage: Stage) -> None:
    asking_for_a_paid_deal(stage).post(stage, edit=lambda tree: tree.remove(at.NUMBER))


@DUPLICATES.witness("camt060.only-camt054", "camt.053.001.08", "camt.052.001.08", "pacs.054.001.08")
def for_another_message(stage: Stage, name: str) -> None:
    asking_for_a_paid_deal(stage).but({at.WANTED: name}).post(stage)


@DUPLICATES.witness("camt060.no-period")
def with_a_period(stage: Stage) -> None:
    asking_for_a_paid_deal(stage).but({at.FROM_DATE: str(clock.kyiv_date(stage.now))}).post(stage, wanting(at.PERIOD))


@DUPLICATES.witness("camt060.number", also=REJECTION)
def past_the_last_number(stage: Stage) -> None:
    letter = asking_for_a_paid_deal(stage)
    depository, last = stage.cast.depository(), int(letter.values[at.NUMBER])
    asking_for(stage, depository, last + 1).post(stage)
    _paid(stage, depository)
    for number in (last + 1, last + 2):
        asking_for(stage, depository, number).post(stage)


@DUPLICATES.witness("camt060.number", also=DUPLICATE)
def the_number_of_another_depository(stage: Stage) -> None:
    stage.need("reset")
    stage.afresh()
    first, second = stage.cast.depository(0), stage.cast.depository(1)
    for depository in (first, first, second):
        _paid(stage, depository)
    for depository, number in ((second, 2), (second, 1), (first, 1)):
        asking_for(stage, depository, number).post(stage)


@DUPLICATES.witness("camt060.number", also=DUPLICATE)
def at_the_end_of_the_year(stage: Stage) -> None:
    stage.start_at(worlds.kyiv("2025-12-31T23:00:00"))
    depository = stage.cast.depository()
    for _ in range(2):
        _paid(stage, depository)
    for number in (2, 3):
        asking_for(stage, depository, number).post(stage)
    stage.advance(stage.now + 2 * clock.HOUR)
    _paid(stage, depository)
    for number in (1, 2, 3):
        asking_for(stage, depository, number).post(stage)
