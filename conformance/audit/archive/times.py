"""An archive tells times only roughly, and what happened near its ends not at all."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from conformance.spec import clock

LONG_AGO = datetime(1990, 1, 1, tzinfo=UTC)
FAR_AHEAD = datetime(9000, 1, 1, tzinfo=UTC)
SECOND = timedelta(seconds=1)
# No text says how long an answer may take, or how long a Depository may wait for a missing notification.
ANSWER_WAIT = clock.HOUR
GAP_WAIT = clock.DAY


class Span(NamedTuple):
    """Something happened between these two instants."""

    earliest: datetime
    latest: datetime

    def precedes(self, other: "Span") -> bool:
        return self.latest < other.earliest

    def widened(self, by: timedelta) -> "Span":
        return Span(self.earliest - by, self.latest + by)


ANY_TIME = Span(LONG_AGO, FAR_AHEAD)


def span_of(text: str) -> Span | None:
    """Of an xs:dateTime, which in the hour that the autumn repeats may mean two instants."""
    readings = clock.readings(text)
    is_usable = readings and readings[0] > LONG_AGO and readings[-1] < FAR_AHEAD
    return Span(readings[0], readings[-1]) if is_usable else None


class Extent:
    """The stretch of time in which a message that is not in the archive was never sent.

    An archive that `has_holes` has no such stretch, since a file that could not be read may be any message.
    """

    def __init__(
        self, times: Iterable[datetime], tolerance: timedelta, *, from_start: bool, to_end: bool, has_holes: bool
    ) -> None:
        self.times = sorted(set(times))
        self.from_start = from_start and not has_holes
        self.to_end = to_end and not has_holes
        self.has_holes = has_holes
        self._tolerance = tolerance

    def began_before(self, moment: datetime) -> bool:
        is_shown = bool(self.times) and self.times[0] + self._tolerance < moment
        return self.from_start or (is_shown and not self.has_holes)

    def outlasts(self, moment: datetime, wait: timedelta) -> bool:
        """The traffic must go on after the wait. Its first message is not enough, since a test clock can jump."""
        place = bisect_left(self.times, moment + wait)
        is_shown = place < len(self.times) and self.times[place] + self._tolerance < self.times[-1]
        return is_shown and not self.has_holes
