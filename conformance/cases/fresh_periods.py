"""Periods for the statements of a bench that cannot be wiped. It knows a statement by its year and number, so no
period is ever used twice, in this run or a later one.
"""

import json
import secrets
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from datetime import date
from itertools import chain, groupby
from pathlib import Path

from filelock import FileLock

from conformance.cases.parties import UnreachableError
from conformance.errors import UsageError
from conformance.language.phrases import say
from conformance.model.periods import Period, period_at
from conformance.protocol.folder_layout import publish
from conformance.spec import clock
from conformance.tables import load

FORMAT = 1
_DAYS = 365
# A year and a statement's number in it.
Place = tuple[int, int]


class FreshPeriods:
    """With no `file`, the periods are fresh for this run alone."""

    def __init__(self, file: Path | None, years: tuple[int, int]) -> None:
        self._file, self._years = file, range(years[0], years[1] + 1)
        self._used: set[Place] = set()
        self._stamp: tuple[int, int] | None = None
        # If the file is lost, a run that begins anywhere is unlikely to meet the periods of an earlier one.
        self._next: Place = secrets.choice(self._years), 1

    def instead_of(self, periods: Collection[Period], hours: int, *, same_hours: bool) -> dict[Period, Period]:
        """Fresh ones that lie as far apart in years and in numbers, and if asked for, at the same time of day."""
        a_day = 24 // hours
        count, step = _DAYS * a_day, a_day if same_hours or len(periods) > 1 else 1
        wanted = {each: (clock.kyiv_date(each.start).year, min(each.number, count)) for each in periods}
        first_year, first_number = min(wanted.values())
        with self._kept():
            # Numbers that look alike stay as they are, while any year has them free.
            unmoved = ((year, first_number) for year in self._years if len(periods) > 2)
            for year, number in chain(unmoved, self._places(count)):
                moved = {
                    each: (own_year + year - first_year, (own_number - 1 + number - first_number) % count + 1)
                    for each, (own_year, own_number) in wanted.items()
                }
                if (number - first_number) % step == 0 and all(self._is_free(each, hours) for each in moved.values()):
                    self._used.update(moved.values())
                    self._next = (year, number) if len(periods) == 1 and step == 1 else self._next
                    return {each: _period(place, hours) for each, place in moved.items()}
        raise UnreachableError(
            say(
                "every period of statement_years has been used. Widen them, or wipe the bench and delete {file}",
                file=self._file,
            )
        )

    def _places(self, count: int) -> Iterator[Place]:
        total = len(self._years) * count
        start = (self._next[0] - self._years[0]) * count + self._next[1] - 1
        for place in (each % total for each in range(start, start + total)):
            if (found := (self._years[place // count], place % count + 1)) not in self._used:
                yield found

    def _is_free(self, place: Place, hours: int) -> bool:
        if place in self._used or place[0] not in self._years:
            return False
        period = _period(place, hours)
        return period.number == place[1] and not clock.clocks_change(clock.kyiv_date(period.start))

    @contextmanager
    def _kept(self) -> Iterator[None]:
        """A period is written down before it is sent, and several runs may share the file."""
        file = self._file
        try:
            with FileLock(file.with_name(f".{file.name}.lock")) if file else nullcontext():
                if file and file.exists() and _stamp(file) != self._stamp:
                    self._used |= _read(file)
                yield
                if file:
                    publish(file, _written(self._used))
                    self._stamp = _stamp(file)
        except OSError as error:
            raise UsageError(f"{file}: the periods that were used cannot be kept there: {error.strerror}") from None


def _period(place: Place, hours: int) -> Period:
    (year, number), new_year = place, date(place[0], 1, 1)
    days, index = divmod(number - 1, 24 // hours)
    if hours == 1:
        return period_at(clock.at_hour(new_year) + clock.HOUR * (number - 1), hours)
    return period_at(clock.at_hour(date(year, 1, 1) + clock.DAY * days, index * hours), hours)


def _stamp(file: Path) -> tuple[int, int]:
    status = file.stat()
    return status.st_size, status.st_mtime_ns


def _read(file: Path) -> set[Place]:
    table = load(file, "json").allow("format", "used")
    table.require_format(FORMAT)
    rows = [
        (row.number("year", 1, 9999), row.number("from", 1, 9999), row.number("to", 1, 9999))
        for row in table.tables("used")
    ]
    return {(year, number) for year, first, last in rows for number in range(first, last + 1)}


def _written(used: set[Place]) -> bytes:
    runs = (
        [place for _, place in run]
        for _, run in groupby(enumerate(sorted(used)), lambda each: (each[1][0], each[1][1] - each[0]))
    )
    rows = ",\n ".join(json.dumps({"year": run[0][0], "from": run[0][1], "to": run[-1][1]}) for run in runs)
    return f'{{"format": {FORMAT}, "used": [\n {rows}\n]}}\n'.encode()
