"""The model's copy of the target's state, and what it has adopted of the values that the target assigns."""

import re
from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, timedelta

from conformance.inspection.outbound import layout_findings, namespace_findings, schema_findings
from conformance.language.phrases import quoted, say
from conformance.model.state import HubState
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock, guesses
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.world import World

_ID = re.compile("[1-9][0-9]{31}")
_ID_OF_2_1 = re.compile("[0-9]{32}")


_MOST_SKEW = timedelta(minutes=10)


class ExpectedState:
    """`knows_past` is false on a bench that was not reset. A `live` clock runs, or stands where `reset` put it."""

    def __init__(
        self, profile: Profile, messages: Collection[str], world: World, now: datetime, *, live: bool, knows_past: bool
    ) -> None:
        self.profile = profile
        self.messages = messages
        self.state = HubState(world, now)
        self.live = live
        self.knows_past = knows_past
        self.assigned_ids: set[str] = set()
        self.first_numbers: dict[tuple[str, int], int] = {}
        self.last_accepted: tuple[str, Document | None] = "", None
        self._began = now
        self._tolerance = timedelta(seconds=profile.clock_tolerance_seconds)

    def is_now(self, moment: clock.Moment, since: datetime | None = None) -> bool:
        earliest = since or (self._began if self.live else self.state.now)
        return moment.within(earliest - self._tolerance, self.state.now + self._tolerance)

    def is_at(self, moment: clock.Moment, then: datetime) -> bool:
        return moment.within((self._began if self.live else then) - self._tolerance, then + self._tolerance)

    def check_time(self, document: Document, path: str, rule: str, card: Scorecard) -> None:
        card.cover(rule)
        if not self.is_now(clock.Moment(document.text(path))):
            due = say("the time now, {time}", time=clock.spell(self.state.now.replace(microsecond=0)))
            finding = Finding(rule, due, document.shown(path), path=path, line=document.line(path))
            card.add([replace(finding, guess=guesses.CLOCK.id) if self.may_be_skew(document.text(path)) else finding])

    def may_be_skew(self, time: str) -> bool:
        """A running clock may be some minutes out. One that the suite sets may not."""
        return self.live and clock.Moment(time).within(self._began - _MOST_SKEW, self.state.now + _MOST_SKEW)

    def adopt_id(self, document: Document, rule: str, card: Scorecard) -> None:
        """An id that the target assigned must be well formed and new."""
        assert document.message is not None
        msg_id, path = document.msg_id, document.message.id_path
        is_old_statement = document.name == "camt.053" and self.profile.statement_version == "2.1"
        card.cover(rule)
        if not (_ID_OF_2_1 if is_old_statement else _ID).fullmatch(msg_id):
            card.add([Finding(rule, say("an id of 32 digits"), quoted(msg_id), path=path)])
        elif msg_id in self.assigned_ids or msg_id in self.state.ids:
            card.add([Finding(rule, say("a new id"), say("{id}, which has been used before", id=msg_id), path=path)])
        else:
            card.cover(f"{prefix(document.name)}.id-layout")
            card.add(layout_findings(document, self.profile))
        self.assigned_ids.add(msg_id)

    def check_form(self, document: Document, card: Scorecard) -> bool:
        """The namespace, schema and id of a message that only ЦОСЕП makes. True if it meets its schema."""
        message = prefix(document.name)
        card.cover(f"{message}.namespace", f"{message}.schema")
        card.add(namespace_findings(document, self.profile, f"{message}.namespace"))
        problems = list(schema_findings(document, self.profile, f"{message}.schema"))
        card.add(problems)
        # Where the id is in camt.029 and camt.025 is assumed, so its absence is a matter for their schemas.
        if document.msg_id or document.name in ("camt.053", "camt.054"):
            self.adopt_id(document, f"{message}.message-id", card)
        return not problems
