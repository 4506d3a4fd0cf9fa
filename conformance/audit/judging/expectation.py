"""What the hub's referees expect of a message whose time the archive gives only roughly."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.times import Span
from conformance.model.state import HubState
from conformance.referees.hub.expected_state import ExpectedState
from conformance.spec import clock, guesses
from conformance.spec.finding import Finding
from conformance.spec.messages import MESSAGES
from conformance.spec.world import World


class RecordedState(ExpectedState):
    """ "Now" is any time in the span. `taken` are the ids that ЦОСЕП has given to other messages."""

    def __init__(self, archive: Archive, span: Span, taken: Iterable[str], state: HubState | None = None) -> None:
        super().__init__(archive.profile, MESSAGES, World(), span.earliest, live=True, knows_past=True)
        self.state = state or self.state
        self.state.world, self.state.now = archive.directory, span.latest
        self.assigned_ids = set(taken)

    def is_at(self, moment: clock.Moment, then: datetime) -> bool:
        return moment.within(then - self._tolerance, then + self._tolerance)


def with_doubt_about_texts(findings: list[Finding], texts: Iterable[str]) -> list[Finding]:
    """Which letters SEP carries is a guess, and so is whether it keeps the spaces around a text."""
    for text in texts if findings else ():
        if "\n" in text and not text.strip():
            continue  # The indentation of an element that has children.
        is_wide = not text.isascii() and text.encode("cp1251", "ignore").decode("cp1251") != text
        if is_wide or text != text.strip():
            guess = guesses.LETTERS if is_wide else guesses.SPACES
            return [replace(each, guess=each.guess or guess.id) for each in findings]
    return findings
