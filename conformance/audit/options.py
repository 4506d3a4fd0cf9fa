"""What an audit was asked to do."""

from dataclasses import dataclass
from pathlib import Path

from conformance.results.records import Known


@dataclass(frozen=True)
class Options:
    """`role` is worked out from the world or the archive, if it is not given.

    `from_start` says that the systems knew nothing before the archive, and `to_end` that no answer was on its way
    when it ended. `unstated` names the settings of the world that are mere defaults, and so no ground for a finding.
    """

    role: str | None = None
    index: Path | None = None
    rules: tuple[str, ...] = ()
    require: tuple[str, ...] = ()
    baseline: tuple[Known, ...] = ()
    strict: bool = False
    mask: bool = False
    from_start: bool = False
    to_end: bool = False
    unstated: frozenset[str] = frozenset()
