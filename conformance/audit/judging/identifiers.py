"""Who used each message id, and whether an earlier use is sure to have used it up."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter, Message, PaymentFile
from conformance.audit.archive.times import Span
from conformance.inspection.difference import differences
from conformance.spec import clock
from conformance.spec.schemas import schema_for


class Use(NamedTuple):
    """`answer` tells two uses of one message apart. `day` is the likeliest date, where anything shows one."""

    message: Message
    answer: Message | None
    span: Span
    is_accepted: bool
    day: date | None


class UsedIds:
    """`kept_days` is how long an id is sure to be remembered, and None for ever."""

    def __init__(self, archive: Archive, uses: Iterable[Use], payments: Iterable[PaymentFile], kept_days: int | None):
        self._archive, self._kept_days = archive, kept_days
        self._uses: dict[str, list[Use]] = {}
        for use in uses:
            self._uses.setdefault(use.message.msg_id, []).append(use)
        for file in (each for each in payments if each.msg_id in self._uses):
            is_own = file.sender == archive.party and archive.went_through(file)
            span = archive.payments.settled_in(file)
            day = day_of(archive, file.partner or file, file)
            self._uses[file.msg_id].append(Use(file, None, span, is_own or archive.payments.is_settled(file), day))

    def earlier(self, message: Message, answer: Message | None = None) -> bool | None:
        """True if its id was surely used up, False if it may have been, and None if the archive shows no other use.

        Of two accepted messages with one id one is wrong, whichever came first. The later by its date is blamed.
        """
        uses = self._uses.get(message.msg_id, []) if message.msg_id else []
        own = next((each for each in uses if each.message is message and each.answer is answer), None)
        if own is None or len(uses) == 1:
            return None
        others = [each for each in uses[:50] if each is not own and not self._is_its_forward(each.message, message)]
        before = [each for each in others if not own.span.precedes(each.span) or self._is_own_payment(each)]
        if any(each.is_accepted and self._is_kept(each, own) and self._is_first(each, own, uses) for each in before):
            return True
        return False if before else None

    def _is_own_payment(self, use: Use) -> bool:
        """No rule is about a payment's id, so the other message answers for the clash even if it came first."""
        return isinstance(use.message, PaymentFile) and use.message.sender == self._archive.party

    def _is_first(self, other: Use, own: Use, uses: list[Use]) -> bool:
        if other.span.precedes(own.span) or self._is_own_payment(other):
            return True
        is_listed_first = isinstance(other.message, PaymentFile) or (other.span, uses.index(other)) < (
            own.span,
            uses.index(own),
        )
        return is_listed_first if own.is_accepted else own.message.sender != self._archive.party

    def _is_kept(self, other: Use, own: Use) -> bool:
        if self._kept_days is None:
            return True
        return other.day is not None and own.day is not None and abs((own.day - other.day).days) < self._kept_days

    def _is_its_forward(self, one: Message, other: Message) -> bool:
        """ЦОСЕП may forward a camt.091 or camt.092 under its sender's id, and spell it in its own way."""
        if one is other or not (isinstance(one, Letter) and isinstance(other, Letter)) or one.name != other.name:
            return False
        fields = schema_for(self._archive.profile, one.name).fields
        return not any(differences(one.document.element, other.document.element, fields))


def day_of(archive: Archive, *messages: Message | None) -> date | None:
    """By the first of the messages that shows a date. A camt.091 has one only in its id."""
    for message in filter(None, messages):
        if time := message.row.time or message.created:
            return clock.kyiv_date(time.earliest)
        if (parts := archive.profile.message_id.read(message.msg_id)) and parts.day:
            return parts.day
    return None
