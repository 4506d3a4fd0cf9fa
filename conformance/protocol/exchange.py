"""An exchange is a list of steps."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any


@dataclass
class Step:
    """One request and its reply, as the protocol spells them.

    The rest is never sent. `focus` is the rule under test, `guesses` are those that the case leans on by now, and
    `size` is the length of its longest list, by which the target is given more time. `at` is when the reply came,
    for a step that is judged later than that.
    """

    request: dict[str, Any]
    reply: dict[str, Any] | None = None
    focus: str = ""
    guesses: tuple[str, ...] = ()
    size: int = 0
    at: datetime | None = None

    @property
    def time(self) -> datetime:
        return self.at or datetime.now(UTC)
