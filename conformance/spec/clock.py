"""Kyiv time. Instants are kept in UTC, because Python compares two times of one zone by the wall clock."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

KYIV = ZoneInfo("Europe/Kyiv")
DAY = timedelta(days=1)
HOUR = timedelta(hours=1)

_XSD_TIME = re.compile(
    r"\s*(-?\d{4,})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(?:\.(\d+))?(?:(Z)|([+-])(\d\d):(\d\d))?\s*", re.ASCII
)
_EARLIEST = datetime(2, 1, 1, tzinfo=UTC)
_LATEST = datetime(9998, 12, 31, tzinfo=UTC)


def readings(text: str) -> tuple[datetime, ...]:
    """The instants that an xs:dateTime may mean, earliest first: none if it is not one.

    A time with no offset is Kyiv's, so in the hour that the autumn repeats it has two.
    """
    found = _XSD_TIME.fullmatch(text)
    if not found or len(found[1]) > 20:
        return ()
    year, month, day, hour, minute, second = map(int, found.groups()[:6])
    if not 2 <= year <= 9998:
        return (_EARLIEST if year < 2 else _LATEST,)
    fraction = int((found[7] or "")[:6].ljust(6, "0"))
    try:
        wall = datetime(year, month, day, 0 if hour == 24 else hour, minute, second, fraction)
        wall += DAY * (hour == 24)
        if found[8]:
            return (wall.replace(tzinfo=UTC),)
        if found[9]:
            offset = timedelta(hours=int(found[10]), minutes=int(found[11]))
            return (wall.replace(tzinfo=timezone(-offset if found[9] == "-" else offset)).astimezone(UTC),)
    except ValueError:
        return ()
    first, second_pass = (wall.replace(tzinfo=KYIV, fold=fold).astimezone(UTC) for fold in (0, 1))
    return (first, second_pass) if second_pass > first else (first,)


def instant(text: str) -> datetime | None:
    """The instant of an xs:dateTime, or None if the text is not one."""
    return next(iter(readings(text)), None)


def kyiv_date(moment: datetime) -> date:
    return moment.astimezone(KYIV).date()


@lru_cache(maxsize=256)
def at_hour(day: date, hour: int = 0) -> datetime:
    """The instant at which Kyiv's clocks first show this hour of this day. Hour 24 is the next midnight."""
    return (datetime.combine(day, time(), KYIV) + HOUR * hour).astimezone(UTC)


def clocks_change(day: date) -> bool:
    return at_hour(day, 24) - at_hour(day) != DAY


def spell(moment: datetime) -> str:
    """ISO 8601 with Kyiv's offset."""
    return moment.astimezone(KYIV).isoformat(timespec="auto" if moment.microsecond % 1000 else _precision(moment))


def _precision(moment: datetime) -> str:
    return "milliseconds" if moment.microsecond else "seconds"


@dataclass(frozen=True, eq=False)
class Moment:
    """A time as a message spells it. Two are equal if they can mean the same instant."""

    text: str

    @classmethod
    def of(cls, moment: datetime) -> "Moment":
        return cls(spell(moment))

    @cached_property
    def readings(self) -> tuple[datetime, ...]:
        return readings(self.text)

    def means(self, moment: datetime) -> bool:
        return moment in self.readings

    def within(self, earliest: datetime, latest: datetime) -> bool:
        return any(earliest <= reading <= latest for reading in self.readings)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Moment) and (self.text == other.text or any(map(self.means, other.readings)))

    def __hash__(self) -> int:
        return 0

    def __str__(self) -> str:
        return self.text.strip()
