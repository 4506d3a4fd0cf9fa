"""The payments of an archive: which were settled, which transactions were rejected, and which were returned."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from conformance.audit.archive.messages import PaymentFile, StatusFile, digest_of_uetrs, pack, unpack
from conformance.audit.archive.times import Span
from conformance.spec.payment import Payment, Transaction


class Payments:
    """`passed_on` has, by the id of a payment that `party` received, the one in which it sent it to the next agent.

    Those never reach ЦОСЕП, so they are not among `files`.
    """

    def __init__(self, files: list[PaymentFile], statuses: Iterable[StatusFile], hub: str, party: str) -> None:
        self._hub = hub
        self.passed_on = _passed_on(files, hub, party)
        onward = set(self.passed_on.values())
        self.files = [each for each in files if each not in onward and each.sender and hub in (each.sender, each.to)]
        self._by_id: dict[str, list[PaymentFile]] = {}
        for file in self.files:
            self._by_id.setdefault(file.msg_id, []).append(file)
        for status in statuses:
            self._apply(status)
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

    def _apply(self, status: StatusFile) -> None:
        """Of two payments with one id, a pacs.002 does not say which it rejects, so neither counts as settled."""
        files, report = self.with_id(status.report.original_id), status.report
        for file in files:
            file.has_status = len(files) == 1 and bool(report.rejected or report.rejects_all)
            if file.has_status:
                file.accepted = pack(each for each in unpack(file.accepted) if not report.rejects(each.uetr))
                file.uetrs_digest = digest_of_uetrs(unpack(file.accepted))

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
