"""What an archive shows of the payments, deals and ids that came before one request."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter, PaymentFile
from conformance.audit.archive.payments import as_payment
from conformance.audit.archive.times import ANY_TIME, FAR_AHEAD, Span
from conformance.audit.judging.identifiers import UsedIds
from conformance.audit.judging.pairing import Exchange
from conformance.audit.judging.recollection import Recollection, checks_needing
from conformance.inspection.notification_audit import END_TO_END as PAID_DEAL
from conformance.model import camt087, camt091, camt092
from conformance.model.check import Needs
from conformance.model.ruling import CHECKLISTS
from conformance.model.state import Deal, HubState, IdUse, Settled
from conformance.spec import clock
from conformance.spec.payment import Payment
from conformance.spec.world import World

_OF_THE_PAYMENT = {check.rule for check in camt087.CHECKLIST.checks if check.rule.startswith("camt087.original.")}
_OF_THE_DEAL = {f"camt092.{code}" for code in ("DE10", "DE11", "DE12", "DE13", "DE16")}
_OF_THE_PAST = {name: checks_needing(Needs.HISTORY, checklist.checks) for name, checklist in CHECKLISTS.items()}
_FOR_EVER = 36500


class History:
    """`is_own` is for a member's view of its own state, in which nothing is forgotten and all that it sent counts.

    `ids` and `refusals` are filled once the requests have been paired with their answers.
    """

    def __init__(self, archive: Archive, *, is_own: bool) -> None:
        self._archive, self._is_own = archive, is_own
        self.ids: UsedIds | None = None
        self.refusals: defaultdict[str, list[Exchange]] = defaultdict(list)
        kept = _FOR_EVER if is_own else archive.stated("retention_days")
        self._worlds = [
            replace(archive.directory, retention_days=days if kept is None else kept) for days in (_FOR_EVER, 1)
        ]
        self._lacking = Needs.NOTHING if archive.world else Needs.WORLD
        self._starts = _by_text(archive.letters("camt.091"), camt091.END_TO_END)
        self._notices = _by_text(archive.letters("camt.054"), PAID_DEAL)

    def note_refusals(self, exchanges: Iterable[Exchange]) -> None:
        for exchange in (each for each in exchanges if each.request.name == "camt.092"):
            self.refusals[exchange.request.document.text(camt092.END_TO_END)].append(exchange)

    def payment_of(self, msg_id: str, *, received: bool = False) -> PaymentFile | None:
        """As its sender wrote it or, if `received`, as its receiver got it."""
        files = [
            each for each in self._archive.payments.with_id(msg_id) if (each.sender == self._archive.hub) == received
        ]
        return files[0] if len(files) == 1 else None

    def deal_of(self, end_to_end_id: str) -> Letter | None:
        """The camt.091 that reached the payer's bank, if the archive shows just one."""
        starts = self._starts.get(end_to_end_id, [])
        forwards = [each for each in starts if each.sender == self._archive.hub]
        reached = forwards or (starts if self._archive.role == "participant" else [])
        is_whole = len(starts) > len(forwards) or self._archive.role != "hub"
        return reached[0] if len(reached) == 1 and is_whole else None

    def depository_of(self, end_to_end_id: str) -> str:
        senders = {each.sender for each in self._starts.get(end_to_end_id, ())} - {self._archive.hub}
        return senders.pop() if len(senders) == 1 else ""

    def recall(self, exchange: Exchange, sender: str, span: Span, *, received: bool = False) -> Recollection:
        """`received` is for a camt.087 as the agent gets it from ЦОСЕП."""
        request = exchange.request
        payment = self.payment_of(request.document.text(camt087.ORIGINAL_ID), received=received)
        if payment and not request.row.time and exchange.is_accepted is not False:
            # A request cannot be older than its payment, whatever time it gives.
            floor = self._archive.payments.settled_in(payment).earliest
            span = Span(max(span.earliest, floor), max(span.latest, floor))
        window = span.widened(self._archive.tolerance) if request.row.time else span
        claimed = min(max(request.created.earliest, window.earliest), window.latest) if request.created else window[0]
        least, most = (_state(world, window) for world in self._worlds)
        lacking = self._lacking | (Needs.NOTHING if sender else Needs.SENDER)
        known = Recollection(sender, least, most, sorted({*window, claimed}), lacking)
        if not self._archive.extent.from_start or self.ids is None:
            known.doubted |= _OF_THE_PAST[request.name]
        self._recall_id(exchange, known)
        if request.name == "camt.087":
            self._recall_payment(exchange, payment, span, known)
        elif request.name == "camt.092":
            self._recall_deal(exchange, span, known)
        elif request.name == "camt.091":
            known.doubted.discard("camt091.open.repeated-deal")
            others = self._starts[request.document.text(camt091.END_TO_END)]
            if any(each not in exchange.messages and not span.precedes(each.span) for each in others):
                known.doubted.add("camt091.open.repeated-deal")
        return known

    def _recall_id(self, exchange: Exchange, known: Recollection) -> None:
        request = exchange.request
        is_used = self.ids.earlier(request, exchange.answer) if self.ids else None
        if is_used is not None or request.copies:
            # Whether the use is still remembered has been settled already.
            known.most.ids[request.msg_id] = IdUse(FAR_AHEAD, accepted=True)
        if is_used and exchange.is_sure:
            known.least.ids[request.msg_id] = IdUse(FAR_AHEAD, accepted=True)

    def _recall_payment(self, exchange: Exchange, file: PaymentFile | None, span: Span, known: Recollection) -> None:
        archive, document = self._archive, exchange.request.document
        original_id, uetr = document.text(camt087.ORIGINAL_ID), document.text(camt087.UETR)
        adopted = exchange.answer.document.text(camt087.ORIGINAL_ID) if exchange.answer else ""
        if not (file and file.partner):
            known.unshown.add("camt087.forward.original-id")
        if file is None:
            if not archive.extent.from_start or len(archive.payments.with_id(original_id)) > 1:
                known.unknown |= _OF_THE_PAYMENT
                nothing = Payment("", original_id, "", "", ())
                known.most.payments[original_id] = Settled(nothing, span.earliest, adopted)
            return
        settled_in = archive.payments.settled_in(file)
        for state, at in ((known.least, settled_in.latest), (known.most, settled_in.earliest)):
            state.payments[original_id] = Settled(
                as_payment(file), at, file.partner.msg_id if file.partner else adopted
            )
        if not (settled_in.precedes(span) and archive.payments.is_settled(file)):
            known.doubted.add("camt087.original.message")
        for each in archive.payments.returns.get(uetr, ()):
            is_own = self._is_own and archive.party in (each.sender, each.to)
            returned_in = each.span if is_own else archive.payments.settled_in(each)
            counts = is_own and archive.went_through(each) if self._is_own else archive.payments.is_settled(each)
            known.most.returned.update([uetr] * (not span.precedes(returned_in)))
            known.least.returned.update([uetr] * (counts and returned_in.precedes(span)))

    def _recall_deal(self, exchange: Exchange, span: Span, known: Recollection) -> None:
        archive, deal_id = self._archive, exchange.request.document.text(camt092.END_TO_END)
        start, starts = self.deal_of(deal_id), self._starts.get(deal_id, [])
        if not starts and archive.extent.from_start:
            return
        depository = self.depository_of(deal_id) if start else ""
        sent_to = self._payer_of(start) if start else ""
        deadline = clock.Moment(start.document.text(camt091.DEADLINE) if start else "")
        known.unknown |= {"camt092.DE16"} if not (depository and archive.world) else set()
        known.unknown |= {"camt092.DE13"} if not sent_to or not known.sender else set()
        known.unknown |= {"camt092.DE10", "camt092.DE12"} if not deadline.readings else set()
        known.unknown |= _OF_THE_DEAL if starts and not start else set()
        known.unshown |= {"camt092.forward.receiver"} if not depository else set()
        known.doubted -= {"camt092.DE12", "camt092.DE13"}
        if start and start.sender != archive.hub:
            known.doubted |= _OF_THE_DEAL
        elif not (start and start.span.precedes(span)):
            known.doubted |= _OF_THE_DEAL if len(starts) > 2 else {"camt092.DE10"}
        closings = list(self._closings(deal_id, exchange, span))
        for state, is_closed in ((known.least, any(closings)), (known.most, bool(closings))):
            state.deals[deal_id] = Deal(depository, sent_to, deadline, is_closed)

    def _payer_of(self, start: Letter) -> str:
        """The direct participant that got the camt.091, if that is known."""
        world = self._archive.world
        if start.row.to not in ("", self._archive.hub):
            return start.row.to
        return world.direct_participant(start.document.text(camt091.PAYER.agent)) if world else ""

    def _closings(self, deal_id: str, own: Exchange, span: Span) -> Iterable[bool]:
        """For each refusal or payment that may have closed the deal before, whether it surely did."""
        archive, refusals = self._archive, self.refusals.get(deal_id, [])
        own_place = refusals.index(own) if own in refusals else len(refusals)
        for place, other in enumerate(refusals):
            other_span = self.span_of(other)
            is_itself = other is own or (other.request is own.request and own not in refusals)
            if not is_itself and not span.precedes(other_span):
                is_first = (other_span, place) < (span, own_place) or not own.is_accepted
                is_twin = other.request.msg_id == own.request.msg_id and self._is_own
                closes = bool(other.is_accepted) and camt092.status_of(other.request.document) == "RJCT"
                yield closes and not is_twin and is_first
        for file in archive.payments.for_deals.get(deal_id, ()):
            if not span.precedes(file.span):
                is_own = self._is_own and file.sender == archive.party
                yield is_own and file.span.precedes(span) and archive.went_through(file)
        for notice in self._notices.get(deal_id, ()):
            if not span.precedes(notice.span) and not notice.document.has("GrpHdr/OrgnlBizQry"):
                yield not self._is_own

    def span_of(self, exchange: Exchange) -> Span:
        """When the request was dealt with. A member is held only to its own clock, or to the index."""
        request, answer = exchange.request, exchange.answer
        if self._is_own or answer is None:
            return request.span
        return Span(request.row.time.earliest, answer.span.latest) if request.row.time else _trusted(answer)


def _trusted(answer: Letter) -> Span:
    """A forwarded camt.092 may keep its sender's time."""
    is_kept = answer.name == "camt.092" and not answer.row.time and answer.span != ANY_TIME
    return Span(answer.span.earliest, answer.span.latest + 2 * clock.DAY) if is_kept else answer.span


def _state(world: World, window: Span) -> HubState:
    """With no ledger, which would open an account for every participant."""
    state = HubState(World(), window.earliest)
    state.world = world
    return state


def _by_text(letters: Iterable[Letter], path: str) -> dict[str, list[Letter]]:
    found: dict[str, list[Letter]] = {}
    for letter in letters:
        found.setdefault(letter.document.text(path), []).append(letter)
    return found
