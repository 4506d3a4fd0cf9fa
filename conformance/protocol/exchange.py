"""An exchange is a list of steps."""

from dataclasses import dataclass
from typing import Any


@dataclass
class Step:
    """One request and its reply, as the protocol spells them. `focus` is the rule under test, which is never sent."""

    request: dict[str, Any]
    reply: dict[str, Any] | None = None
    focus: str = ""
