"""What `check` tells about a file, besides its faults."""

from dataclasses import dataclass
from typing import Literal

from conformance.language.phrases import Phrase


@dataclass(frozen=True)
class Note:
    """It changes no status and no exit code. `rule` is the id of an open point, or of a rule with an open edge."""

    kind: Literal["open_point", "open_edge", "wrapping", "partly_judged"]
    text: Phrase
    rule: str | None = None
    found: Phrase | None = None
    path: str = ""
    line: int | None = None
