"""An exchange is a list of steps."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from conformance.language.phrases import Phrase


@dataclass
class Step:
    """One request and its reply, as the protocol spells them.

    The rest is never sent. `focus` is the rule under test, `guesses` are those that the case leans on by now, and
    `size` is the length of its longest list, by which the target is given more time. `at` is when the reply came,
    for a step that is judged later than that. A `blind` step went by a carrier that does not show refusals. Up to
    `overlap` other steps were under way beside it.
    """

    request: dict[str, Any]
    reply: dict[str, Any] | None = None
    focus: str = ""
    guesses: tuple[str, ...] = ()
    size: int = 0
    at: datetime | None = None
    blind: bool = False
    overlap: int = 0

    @property
    def time(self) -> datetime:
        return self.at or datetime.now(UTC)


@dataclass
class Origin:
    """The case that steps belong to. Its lists are the case's own, and grow with it."""

    name: str = ""
    role: str = ""
    focus: str = ""
    steps: list[Step] = field(default_factory=list)
    nonces: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Late:
    """An answer that came after its step's time."""

    origin: Origin
    step: Step
    reason: Phrase
