"""Times where the calendar turns, and the forms in which one instant can be written."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from hypothesis import strategies as st

_KYIV = ZoneInfo("Europe/Kyiv")

SEASONS = {"winter": "2025-01-14T10:00:00", "summer": "2025-07-15T10:00:00"}
# Each is a time in Kyiv, and the days after it by which that has happened.
TURNS = {
    "a night": ("2025-03-04T23:30:00", 1),
    "a weekend": ("2025-07-11T16:00:00", 3),
    "the end of a month": ("2025-01-31T10:00:00", 2),
    "29 February": ("2024-02-28T10:00:00", 2),
    "the change of the clocks": ("2025-10-25T10:00:00", 2),
    "the new year": ("2025-12-31T10:00:00", 2),
    "a December day in week 1": ("2025-12-29T10:00:00", 1),
    "a January day in week 52": ("2023-01-01T10:00:00", 1),
    "four weeks": ("2025-05-20T00:30:00", 28),
}
LAST_FRACTIONS = (timedelta(milliseconds=500), timedelta(milliseconds=1))


def _written(moment: datetime) -> str:
    return moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds")


FORMS: Mapping[str, Callable[[datetime], str]] = {
    "Kyiv's offset": lambda moment: _written(moment.astimezone(_KYIV)),
    "no offset": lambda moment: _written(moment.astimezone(_KYIV).replace(tzinfo=None)),
    "Z": lambda moment: _written(moment.astimezone(UTC)).replace("+00:00", "Z"),
    "a western offset": lambda moment: _written(moment.astimezone(timezone(-timedelta(hours=3, minutes=30)))),
    "seven decimals": lambda moment: moment.astimezone(_KYIV).isoformat(timespec="microseconds").replace("+", "0+"),
}

forms = st.sampled_from(list(FORMS))
# A time on the clocks of Kyiv. None is in an hour that they skip or repeat.
starts = st.sampled_from([*SEASONS.values(), *(start for start, _ in TURNS.values())]) | st.builds(
    lambda day, minutes: f"{day}T{5 + minutes // 60:02}:{minutes % 60:02}:00",
    st.dates(datetime(2024, 1, 2).date(), datetime(2026, 12, 31).date()),
    st.integers(0, 19 * 60 - 1),
)
# How far something is from a boundary: on it, or a fraction, a second or an hour to either side.
margins = st.sampled_from((0, 1, -1, 500, -500, 1000, -1000, 3_599_000, -3_599_000)).map(
    lambda count: timedelta(milliseconds=count)
)
