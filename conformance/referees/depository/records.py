"""What a Depository has been told and has asked, and what follows from it: sections 4 and 5 of its annex."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from conformance.roles.depository import Notice


@dataclass
class Reconciliation:
    """`last` is the highest number held when it began. `denied` counts the answers that a number does not exist.

    `needless` counts the questions for numbers that were held.
    """

    last: int
    denied: Counter[int] = field(default_factory=Counter)
    needless: int = 0


@dataclass
class Records:
    """`base` is the last number that the target had before the case, or None while that is not known.

    `questions` are the unanswered camt.060, as the number asked for by message id.
    """

    base: int | None
    base_year: int
    deals: dict[str, Decimal] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    questions: dict[str, int] = field(default_factory=dict)
    reconciliation: Reconciliation | None = None
    _held: defaultdict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    _highest: Counter[int] = field(default_factory=Counter)
    _by_deal: defaultdict[str, list[Notice]] = field(default_factory=lambda: defaultdict(list))

    def add(self, notice: Notice) -> None:
        self.notices.append(notice)
        self._held[notice.year].add(notice.number)
        self._highest[notice.year] = max(self._highest[notice.year], notice.number)
        self._by_deal[notice.end_to_end_id].append(notice)

    def floor(self, year: int) -> int:
        return (self.base or 0) if year == self.base_year else 0

    def last(self, year: int) -> int:
        return max(self.floor(year), self._highest[year])

    def is_gap(self, year: int, number: int) -> bool:
        return self.floor(year) < number < self.last(year) and number not in self._held[year]

    def gaps(self, year: int) -> list[int]:
        return [number for number in range(self.floor(year) + 1, self.last(year)) if number not in self._held[year]]

    def about(self, end_to_end_id: str) -> list[Notice]:
        return self._by_deal[end_to_end_id]

    def may_wait(self, notice: Notice) -> bool:
        """The annex does not forbid holding a notification back until those before it have come."""
        return any(gap < notice.number for gap in self.gaps(notice.year))

    def is_in_order(self) -> bool:
        places = list(dict.fromkeys((each.year, each.number) for each in self.notices))
        return places == sorted(places)
