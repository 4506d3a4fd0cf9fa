"""The seam between the traffic of a run and the way in which it travels."""

from dataclasses import dataclass
from typing import Protocol

from conformance.language.phrases import Phrase


@dataclass(frozen=True)
class Parcel:
    number: int
    kind: str
    sender: str
    xml: bytes


class Listener(Protocol):
    """What a carrier reports while it looks. Numbers are those of parcels."""

    def taken(self, number: int, *, sent: float | None = None, is_final: bool = False) -> None:
        """The system has it. `sent` is when it really left. If that `is_final`, no answer will follow."""

    def refused(self, number: int) -> None: ...

    def failed(self, number: int, reason: Phrase) -> None:
        """It may or may not have got there, and is not sent again."""

    def interrupted(self, reason: Phrase) -> None:
        """Any message under way, in either direction, may have been lost."""

    def offer(self, xml: bytes, to: str | None, *, number: int | None = None, is_gone: bool = False) -> bool:
        """Whether the message is this run's. It has then been kept, as has any that `is_gone` from where it was."""


class Carrier(Protocol):
    @property
    def sees_refusals(self) -> bool: ...

    def open(self) -> None:
        """Raises `UsageError` for a wrong setting, and `TargetError` if the other end cannot be reached."""

    def send(self, parcel: Parcel) -> None:
        """Returns at once. Any thread may call it, but one at a time."""

    def look(self, listener: Listener) -> float:
        """Report what has happened. Gives the time, by `time.monotonic`, up to which nothing is left to report.

        Raises `StoppedError` if the run cannot go on.
        """

    def advice(self) -> Phrase:
        """What to check if the system does not answer."""

    def close(self) -> None: ...
