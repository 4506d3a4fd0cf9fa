"""An archive, ready to be judged as one party."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property

from conformance.audit.archive.direction import ANSWERED, Directions
from conformance.audit.archive.loading import Traffic
from conformance.audit.archive.messages import Letter, Message, PageFile, PaymentFile
from conformance.audit.archive.payments import Payments
from conformance.audit.archive.times import ANY_TIME, LONG_AGO, SECOND, Extent, Span
from conformance.audit.options import Options
from conformance.inspection.period_audit import span
from conformance.referees.hub.rejections import codes_in
from conformance.spec.document import Document
from conformance.spec.messages import INBOUND
from conformance.spec.profile import Profile
from conformance.spec.world import World

HUB = "hub"
_REASON = re.compile("[A-Z]{2}[0-9]{2}|RJCT|NARR")


class Archive:
    """`party` is a code, and ЦОСЕП's is `hub`. `world` is the user's, and `directory` stands in where there is none."""

    def __init__(self, traffic: Traffic, party: str, profile: Profile, world: World | None, options: Options) -> None:
        self.traffic, self.profile, self.world, self.options = traffic, profile, world, options
        self.hub = profile.message_id.hub_code
        self.party = self.hub if party == HUB else party
        self.tolerance = timedelta(seconds=profile.clock_tolerance_seconds)
        directions = Directions(traffic, self.party, options.role, profile, world)
        directions.assign()
        self.role, self.directory, self.reads_ids = directions.role, directions.directory, directions.reads_ids
        for message in traffic.messages():
            message.span = self._span(message)
        receipts = (each.document for each in self.letters("camt.025", sender=self.hub))
        refused = [each.text(ANSWERED) for each in receipts if _gives_a_reason(each, profile)]
        self.payments = Payments(traffic.payments, traffic.statuses, refused, self.hub, self.party)
        self.extent = Extent(
            self._times(),
            self.tolerance,
            from_start=options.from_start,
            to_end=options.to_end,
            has_holes=self._has_holes(),
        )

    def letters(self, *names: str, sender: str | None = None) -> list[Letter]:
        return [each for each in self.traffic.letters if each.name in names and sender in (None, each.sender)]

    def stated(self, setting: str) -> int | None:
        """A number of the world's, if the user gave it."""
        return getattr(self.world, setting) if self.world and setting not in self.options.unstated else None

    def went_through(self, file: PaymentFile) -> bool:
        """Whether a member may be held to a payment. Its own stands unless the archive gives cause for doubt."""
        if self.payments.is_settled(file) or not file.accepted:
            return bool(file.accepted)
        booked, drawn_up_to = self._statements
        return file.msg_id in booked or not (self.extent.has_holes or file.span.latest < drawn_up_to)

    @cached_property
    def _statements(self) -> tuple[set[str], datetime]:
        """The ids of their entries, and the end of the last period."""
        pages = self.traffic.pages
        periods = (span(page.sheet.pieces[0].block) for page in pages if page.sheet)
        ends = (period[1] for period in periods if period)
        return {entry.msg_id for page in pages for own in page.entries for entry in own}, max(ends, default=LONG_AGO)

    def _span(self, message: Message) -> Span:
        """A time is written after the act that it dates, and may be cut to the second. A stranger's proves nothing."""
        if message.row.time:
            return message.row.time
        if message.created and message.sender in (self.hub, self.party):
            return Span(message.created.earliest - self.tolerance, message.created.latest + SECOND)
        return ANY_TIME

    def _times(self) -> Iterator[datetime]:
        """A forward may keep its sender's time, and a statement may be sent long after the time that it gives."""
        for message in self.traffic.messages():
            if message.row.time:
                yield message.row.time.earliest
            elif message.created and message.sender == self.hub:
                is_scheduled = isinstance(message, PageFile) and not message.heading
                if not is_scheduled and message.name not in ("camt.087", "camt.092", "camt.026"):
                    yield message.created.earliest

    def _has_holes(self) -> bool:
        """A request that is not XML was refused and changed nothing. Any other such file may be what is missing."""
        traffic = self.traffic
        is_lost = any(
            each.sender == self.hub or (each.name not in INBOUND and not each.row.sender) for each in traffic.broken
        )
        has_lost_pages = any(page.sheet is None for page in traffic.pages)
        return bool(traffic.unread or traffic.absent or traffic.has_unread_payments or is_lost or has_lost_pages)


def _gives_a_reason(receipt: Document, profile: Profile) -> bool:
    return any(_REASON.fullmatch(iso) for iso, _ in codes_in(receipt, profile))
