"""What ЦОСЕП remembers. The reference hub keeps one, and so does the referee that judges a target."""

from dataclasses import dataclass
from datetime import datetime

from conformance.model.ledger import Ledger
from conformance.model.notification import Notification
from conformance.model.statement import Statement
from conformance.spec import clock
from conformance.spec.payment import Payment
from conformance.spec.world import World


@dataclass(frozen=True)
class IdUse:
    at: datetime
    accepted: bool


@dataclass(frozen=True)
class Settled:
    payment: Payment
    at: datetime
    forwarded_id: str | None


@dataclass
class Deal:
    """A deal stays here after its deadline: ЦОСЕП may keep it or drop it, and the checks allow both."""

    depository: str
    sent_to: str
    deadline: clock.Moment
    closed: bool = False


@dataclass(frozen=True)
class Issued:
    """A scheduled statement, kept for duplicates."""

    start: datetime
    end: datetime
    statement: Statement


class HubState:
    def __init__(self, world: World, now: datetime) -> None:
        self.world = world
        self.now = now
        self.ids: dict[str, IdUse] = {}
        self._last_use = IdUse(now, accepted=True)
        self.payments: dict[str, Settled] = {}
        self.returned: set[str] = set()
        self.deals: dict[str, Deal] = {}
        self.last_numbers: dict[tuple[str, int], int] = {}
        self.notifications: dict[tuple[str, int, int], Notification] = {}
        self.statements: dict[str, list[Issued]] = {}
        self.ledger = Ledger()
        self.ledger.open_accounts(world)

    @property
    def year(self) -> int:
        return clock.kyiv_date(self.now).year

    def update(self, world: World) -> None:
        self.world = world
        self.ledger.open_accounts(world)

    def use_id(self, msg_id: str, *, accepted: bool) -> None:
        if accepted or msg_id not in self.ids:
            # Ids that are used at one time share a record, which leaves the garbage collector less to walk.
            if (self._last_use.at, self._last_use.accepted) != (self.now, accepted):
                self._last_use = IdUse(self.now, accepted)
            self.ids[msg_id] = self._last_use

    def settle(self, payment: Payment, forwarded_id: str | None) -> list[Notification]:
        """Record a payment, and give the notifications that it makes due."""
        self.use_id(payment.msg_id, accepted=bool(payment.accepted))
        self.payments[payment.msg_id] = Settled(payment, self.now, forwarded_id)
        self.ledger.post(payment, forwarded_id, self.world, self.now)
        if payment.message == "pacs.004":
            self.returned.update(transaction.uetr for transaction in payment.accepted)
        return self._pay_deals(payment, forwarded_id or "") if payment.dvp else []

    def _pay_deals(self, payment: Payment, forwarded_id: str) -> list[Notification]:
        due = []
        for transaction in payment.accepted:
            deal = self.deals.get(transaction.end_to_end_id)
            if deal is None or deal.closed or self.now > max(deal.deadline.readings):
                continue
            deal.closed = True
            number = self.last_numbers.get((deal.depository, self.year), 0) + 1
            self.last_numbers[deal.depository, self.year] = number
            bank = self.world.head_bank(payment.receiver)
            due.append(
                Notification(deal.depository, number, self.now, bank, payment.message, forwarded_id, transaction)
            )
            self.notifications[deal.depository, self.year, number] = due[-1]
        return due
