"""The reporting periods of statements: sections 2.2 and 3.4.1 of camt.053.

On the two days when the clocks change the texts are open. The model follows the clock on the wall.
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
    index = moment.astimezone(clock.KYIV).hour // hours
    days_before = day.timetuple().tm_yday - 1
    return Period(
        clock.at_hour(day, index * hours),
        clock.at_hour(day, (index + 1) * hours),
        days_before * (24 // hours) + index + 1,
    )
