"""The payments of an archive: which were settled, which transactions were rejected, and which were returned."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from conformance.audit.archive.messages import PaymentFile, StatusFile, digest_of_uetrs, pack, unpack
from conformance.audit.archive.times import Span
from conformance.spec.payment import Payment, Transaction

_DUPLICATE = ("DU01", "DUPL", "AM05")


class Payments:
    """`passed_on` has, by the id of a payment that `party` received, the one in which it sent it to the next agent.

    Those never reach ЦОСЕП, so they are not among `files`.
    """

    def __init__(
        self, files: list[PaymentFile], statuses: Iterable[StatusFile], receipts: Iterable[str], hub: str, party: str
    ) -> None:
        """`receipts` are the ids that a camt.025 turns down, which is how a camt.050 is rejected."""
        self._hub, self._rejected = hub, set[str]()
        self.passed_on = _passed_on(files, hub, party)
        onward = set(self.passed_on.values())
        self.files = [each for each in files if each not in onward and each.sender and hub in (each.sender, each.to)]
        self._by_id: dict[str, list[PaymentFile]] = {}
        for file in self.files:
            self._by_id.setdefault(file.msg_id, []).append(file)
        by_payment: defaultdict[str, list[StatusFile]] = defaultdict(list)
        for status in statuses:
            by_payment[status.report.original_id].append(status)
        for msg_id, own in by_payment.items():
            self._apply(self.with_id(msg_id), own)
        for transfers in map(self.with_id, receipts):
            if len(transfers) == 1 and transfers[0].name == "camt.050" and not transfers[0].copies:
                transfers[0].accepted = b""
        self._pair()
        self.returns = self._by_transaction((each for each in self.files if each.name == "pacs.004"), "uetr")
        self.for_deals = self._by_transaction((each for each in self.files if each.dvp), "end_to_end_id")

    def with_id(self, msg_id: str) -> list[PaymentFile]:
        return self._by_id.get(msg_id, [])

    def is_settled(self, file: PaymentFile) -> bool:
        """Only ЦОСЕП's own word shows it: a payment that it refused leaves no message."""
        return bool(file.accepted) and (file.sender == self._hub or file.partner is not None or file.has_status)

    def settled_in(self, file: PaymentFile) -> Span:
        forward = file if file.sender == self._hub else file.partner
        if forward is None:
            return file.span
        written = forward.partner.row.time if forward.partner else None
        return Span(min(written.earliest, forward.span.earliest), forward.span.latest) if written else forward.span

    def shared_ids(self) -> list[PaymentFile]:
        """The payments whose id another has too, unless a pacs.002 turned one of them down."""
        return [files[-1] for msg_id, files in self._by_id.items() if len(files) > 1 and msg_id not in self._rejected]

    def _apply(self, files: list[PaymentFile], statuses: list[StatusFile]) -> None:
        """Of two payments with one id, a pacs.002 does not say which it rejects, so neither counts as settled."""
        self._rejected.update(each.report.original_id for each in statuses if each.report.rejects_all)
        if len(files) != 1:
            return
        file = files[0]
        reports = [each.report for each in statuses if not _may_be_for_a_copy(each, file, statuses)]
        file.has_status = any(each.rejected or each.rejects_all or each.settles for each in reports)
        if any(each.rejected or each.rejects_all for each in reports):
            kept = [item for item in unpack(file.accepted) if not any(each.rejects(item.uetr) for each in reports)]
            file.accepted, file.uetrs_digest = pack(kept), digest_of_uetrs(kept)

    def _pair(self) -> None:
        """A forward holds the accepted transactions of one payment, and keeps both agents."""
        if all(each.sender == self._hub for each in self.files):
            return
        alike: defaultdict[int, list[PaymentFile]] = defaultdict(list)
        for file in (each for each in self.files if each.accepted):
            alike[hash((file.name, file.instructing, file.instructed, file.uetrs_digest))].append(file)
        for files in alike.values():
            if len(files) == 2 and (files[0].sender == self._hub) != (files[1].sender == self._hub):
                files[0].partner, files[1].partner = files[1], files[0]

    @staticmethod
    def _by_transaction(files: Iterable[PaymentFile], key: str) -> dict[str, list[PaymentFile]]:
        found: dict[str, list[PaymentFile]] = {}
        for file in files:
            for value in {getattr(item, key) for item in unpack(file.accepted)}:
                found.setdefault(value, []).append(file)
        return found


def _may_be_for_a_copy(status: StatusFile, file: PaymentFile, statuses: list[StatusFile]) -> bool:
    """A payment that is sent twice is turned down once, and the archive counts the two as one message."""
    report = status.report
    turns_down = report.rejects_all or report.rejected >= {item.uetr for item in unpack(file.transactions)}
    is_contradicted = any(each.report.settles for each in statuses if each is not status)
    return turns_down and (is_contradicted or report.reason in _DUPLICATE or len(file.copies) > len(status.copies))


@lru_cache(maxsize=8)
def _transactions(every: bytes, accepted: bytes) -> tuple[Transaction, ...]:
    kept = {item.uetr for item in unpack(accepted)}
    return tuple(Transaction(*item, accepted=item.uetr in kept) for item in unpack(every))


def as_payment(file: PaymentFile) -> Payment:
    transactions = _transactions(file.transactions, file.accepted)
    return Payment(
        file.name, file.msg_id, file.instructing, file.instructed, transactions, file.instant, file.dvp, file.to_instant
    )


def _passed_on(files: list[PaymentFile], hub: str, party: str) -> dict[str, PaymentFile]:
    for_others = (
        each for each in files if (each.sender, each.instructed) == (hub, party) and each.agent not in ("", party)
    )
    received = {(each.name, each.uetrs_digest): each for each in for_others}
    own = (each for each in files if each.sender == party != hub and (each.name, each.uetrs_digest) in received)
    return {received[each.name, each.uetrs_digest].msg_id: each for each in own}
