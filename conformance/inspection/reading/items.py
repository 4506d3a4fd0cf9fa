"""What reading gives. A name is a path, then `!member` for each archive, then `#2` for one of several documents."""

from dataclasses import dataclass, field

from conformance.language.phrases import Phrase
from conformance.spec.document import Document


@dataclass(frozen=True)
class Malformed:
    """The bytes are at fault: they are not XML, are a damaged archive, or are past a limit.

    `start` is the beginning of a file that was read and is not XML, which may still show what it was meant to be.
    """

    name: str
    reason: Phrase
    line: int | None = None
    start: str | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Unreadable:
    """The bytes could not be had, so nothing is known about them."""

    name: str
    reason: Phrase


@dataclass(frozen=True)
class Skipped:
    """Neither its name nor its content says that it is a message."""

    name: str


@dataclass(frozen=True)
class NamedDocument:
    """Its lines are those of its file, and `size` is its bytes without what is around it.

    `wrapping` says what is around it. `trailer` is the fault of a file that goes on after its last document.
    """

    name: str
    document: Document
    size: int
    wrapping: Phrase | None = None
    trailer: Malformed | None = None


Item = NamedDocument | Malformed | Unreadable | Skipped
