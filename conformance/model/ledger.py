"""The technical accounts, and the blocks of a statement drawn from them: sections 2.3 and 3.4 of camt.053."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from conformance.model.periods import Period
from conformance.model.statement import Balance, Block, Entry, Item, Totals
from conformance.spec import clock, money
from conformance.spec.codes import FIXED_VERSION
from conformance.spec.payment import Payment
from conformance.spec.profile import Profile
from conformance.spec.world import World


@dataclass(frozen=True)
class Account:
    owner: str
    instant: bool


def accounts_of(addressee: str, world: World, profile: Profile) -> list[tuple[Account, str]]:
    """The accounts in a direct participant's statement, in order, each with its scheme."""
    members = [each for each in world.participants if each.id == addressee]
    members += [each for each in world.participants if each.head == addressee and each.direct]
    has_instant = profile.statement_version != "2.1"
    return [
        (Account(member.id, instant), "TRF" if member.head else "TKR")
        for member in members
        for instant in ((False, True) if member.instant and has_instant else (False,))
    ]


class Turnover:
    """Entries in the order of time, with running sums."""

    def __init__(self) -> None:
        self._times: list[datetime] = []
        self._entries: list[Entry] = []
        self._sums = [money.ZERO]

    def add(self, entry: Entry, at: datetime) -> None:
        self._times.append(at)
        self._entries.append(entry)
        self._sums.append(self._sums[-1] + entry.signed)

    def before(self, moment: datetime) -> Decimal:
        return self._sums[bisect_left(self._times, moment)]

    def during(self, period: Period) -> tuple[Entry, ...]:
        return tuple(self._entries[bisect_left(self._times, period.start) : bisect_left(self._times, period.end)])


class Ledger:
    """Each direct participant has a turnover of its own. A head bank's TKR also takes that of its branches."""

    def __init__(self) -> None:
        self._opening: dict[Account, Decimal] = {}
        self._own: defaultdict[Account, Turnover] = defaultdict(Turnover)
        self._consolidated: defaultdict[Account, Turnover] = defaultdict(Turnover)

    def open_accounts(self, world: World) -> None:
        """A participant that is already known keeps its balances."""
        for member in world.participants:
            self._opening.setdefault(Account(member.id, instant=False), member.balance)
            self._opening.setdefault(Account(member.id, instant=True), member.instant_balance)

    def post(self, payment: Payment, forwarded_id: str | None, world: World, at: datetime) -> None:
        items = tuple(Item(each.end_to_end_id, each.uetr, each.amount) for each in payment.accepted)
        if not items:
            return
        total = sum((item.amount for item in items), money.ZERO)
        collects = payment.message == "pacs.010"
        if payment.message == "camt.050":
            legs = [(payment.sender, not payment.to_instant, False, payment.msg_id),
                    (payment.sender, bool(payment.to_instant), True, payment.msg_id)]  # fmt: skip
        else:
            legs = [(payment.sender, payment.instant, collects, payment.msg_id),
                    (payment.receiver, payment.instant, not collects, forwarded_id or "")]  # fmt: skip
        for code, instant, credit, msg_id in legs:
            entry = Entry(credit, total, msg_id, payment.message + FIXED_VERSION, items)
            self._own[Account(world.direct_participant(code), instant)].add(entry, at)
            self._consolidated[Account(world.head_bank(code), instant)].add(entry, at)

    def blocks(self, addressee: str, period: Period, world: World, profile: Profile) -> list[Block]:
        """The whole statement for one direct participant, before it is cut into pages."""
        accounts = enumerate(accounts_of(addressee, world, profile), start=1)
        return [self._block(account, scheme, place, period, profile) for place, (account, scheme) in accounts]

    def balance(self, account: Account, at: datetime) -> Decimal:
        """Of a head bank's TKR."""
        return self._opening[account] + self._consolidated[account].before(at)

    def _block(self, account: Account, scheme: str, sequence: int, period: Period, profile: Profile) -> Block:
        own = self._own[account]
        if scheme == "TRF":
            at_midnight = own.before(clock.at_hour(clock.kyiv_date(period.start)))
            opening, closing = own.before(period.start) - at_midnight, own.before(period.end) - at_midnight
        else:
            opening, closing = self.balance(account, period.start), self.balance(account, period.end)
        start, end = clock.Moment.of(period.start), clock.Moment.of(period.end)
        entries = own.during(period)
        return Block(
            number=period.number,
            sequence=sequence,
            account=profile.account_id(account.owner, instant=account.instant),
            scheme=scheme,
            balances=(Balance.of("OPBD", opening, start), Balance.of("CLBD", closing, end)),
            created=end,
            period=(start, end),
            totals=Totals.of(entries),
            entries=entries,
        )
