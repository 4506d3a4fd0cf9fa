"""The reporting periods of statements: sections 2.2 and 3.4.1 of camt.053.

On the two days when the clocks change the texts are open. The model follows the clock on the wall, so one
period is an hour shorter or longer. Hourly periods cannot be shorter, so those days have 23 and 25 of them.
"""

from dataclasses import dataclass
from datetime import datetime

from conformance.spec import clock


@dataclass(frozen=True)
class Period:
    """From `start`, included, to `end`, not included. `number` counts periods from 1 January."""

    start: datetime
    end: datetime
    number: int


def period_at(moment: datetime, hours: int) -> Period:
    day = clock.kyiv_date(moment)
    if hours == 1:
        new_year = clock.at_hour(day.replace(month=1, day=1))
        passed = (moment - new_year) // clock.HOUR
        return Period(new_year + clock.HOUR * passed, new_year + clock.HOUR * (passed + 1), passed + 1)
    index = moment.astimezone(clock.KYIV).hour // hours
    days_before = day.timetuple().tm_yday - 1
    return Period(
        clock.at_hour(day, index * hours),
        clock.at_hour(day, (index + 1) * hours),
        days_before * (24 // hours) + index + 1,
    )
