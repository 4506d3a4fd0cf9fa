"""Faults and lawful variants of a Depository."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from conformance.faults.fault import Fault, Variant
from conformance.faults.members import Maker, is_prefixed, putting, with_bytes, with_message, with_part
from conformance.model import camt091
from conformance.protocol.replies import Delivery, Sent
from conformance.roles.depository import Notice
from conformance.roles.depository import ReferenceDepository as Reference
from conformance.spec import clock

_Take = Callable[[Notice], list[Sent]]


def _instead(name: str, method: Callable[..., Any]) -> Maker:
    return with_part(Reference, name, lambda adapter, inner, *arguments: method(adapter, *arguments))


def _by_amount(own: Reference, notice: Notice) -> str | None:
    return next(
        (deal for deal, amount in own.deals.items() if amount == notice.amount and not own.payments[deal]), None
    )


def _roughly(own: Reference, notice: Notice) -> str | None:
    return notice.end_to_end_id if float(own.deals.get(notice.end_to_end_id, 0)) == float(notice.amount) else None


def _unprefixed(own: Reference, inner: Callable[[str, bytes], Delivery], sender: str, xml: bytes) -> Delivery:
    return Delivery(refused=True) if is_prefixed(xml) else inner(sender, xml)


def _idle_on_31_december(own: Reference, inner: Callable[[int], list[Sent]], number: int) -> list[Sent]:
    return [] if f"{clock.kyiv_date(own.now):%m%d}" == "1231" else inner(number)


_FAULTS: dict[str, tuple[str, Maker]] = {
    "camt091.depository.send": (
        "gives another BIC",
        with_message(Reference, "start_deal", putting(camt091.BIC, "XXXXUAUKXXX")),
    ),
    "camt091.depository.send.structure": (
        "adds an element",
        with_bytes(Reference, "start_deal", "</ReqHdr>", "<Note>1</Note></ReqHdr>"),
    ),
    "camt091.depository.send.content": (
        "swaps the payer and the payee",
        with_part(
            Reference, "start_deal", lambda own, inner, deal: inner(replace(deal, payer=deal.payee, payee=deal.payer))
        ),
    ),
    "camt091.depository.send.content:one-security": (
        "lists only the first security",
        with_part(
            Reference, "start_deal", lambda own, inner, deal: inner(replace(deal, securities=deal.securities[:1]))
        ),
    ),
    "camt091.depository.answer": (
        "takes a camt.092 for the end of every deal",
        _instead("is_rejected", lambda own, deal: bool(own.rejected)),
    ),
    "camt054.depository.match": ("matches by amount alone", _instead("match", _by_amount)),
    "camt054.depository.amount": ("matches by id alone", _instead("match", lambda own, notice: notice.end_to_end_id)),
    "camt054.depository.amount:float": ("compares amounts as floats", _instead("match", _roughly)),
    "camt054.depository.order": (
        "takes a lower number for a duplicate",
        _instead("is_new", lambda own, notice: notice.number > max(own.numbers[notice.year], default=0)),
    ),
    "camt054.depository.duplicate": ("counts every notification", _instead("is_new", lambda own, notice: True)),
    "camt054.depository.duplicate:originals": (
        "counts every original",
        with_part(Reference, "is_new", lambda own, inner, notice: inner(notice) or not notice.query),
    ),
    "camt054.depository.recovered": (
        "counts no duplicate",
        with_part(Reference, "is_new", lambda own, inner, notice: inner(notice) and not notice.query),
    ),
    "camt054.depository.spelling": ("cannot read a prefix", with_part(Reference, "deliver", _unprefixed)),
    "camt054.depository.new-year": (
        "remembers numbers without their year",
        _instead("is_new", lambda own, notice: all(notice.number not in held for held in own.numbers.values())),
    ),
    "camt060.depository.send": ("asks for camt.053", with_bytes(Reference, "ask", ">camt.054", ">camt.053")),
    "camt060.depository.send.structure": (
        "uses another namespace",
        with_bytes(Reference, "ask", 'xmlns="', 'xmlns="urn:example:'),
    ),
    "camt060.depository.gap": ("asks for no gap", _instead("missing", lambda own: [])),
    "camt060.depository.gap:first-only": (
        "asks for one gap only",
        with_part(Reference, "missing", lambda own, inner: inner()[:1]),
    ),
    "camt060.depository.gap:not-the-first": (
        "does not miss number 1",
        with_part(Reference, "missing", lambda own, inner: [number for number in inner() if number > 1]),
    ),
    "camt060.depository.probe": ("never asks past the last number", _instead("probe", lambda own, number: [])),
    "camt060.depository.repeat": ("asks past the last number once", _instead("probe_further", lambda own, notice: [])),
    "camt060.depository.stop": (
        "asks on after a denial",
        _instead("on_denial", lambda own: own.probe(own.last_number() + 2)),
    ),
    "camt060.depository.stop:same-number": (
        "asks again for a number that is denied",
        _instead("on_denial", lambda own: own.probe(own.last_number() + 1)),
    ),
    "camt060.depository.year-end": (
        "closes the year without asking",
        with_part(Reference, "probe", _idle_on_31_december),
    ),
    "camt060.depository.year-end:counts-on": (
        "counts on from the year before",
        _instead("held", lambda own: set().union(*own.numbers.values())),
    ),
}


def depository_faults() -> Iterator[Fault]:
    for name, (text, make) in _FAULTS.items():
        yield Fault(name, name.partition(":")[0], text, make, "depository")


class _OneAtATime(Reference):
    def reconcile(self) -> list[Sent]:
        return self.probe(min(self.missing(), default=self.last_number() + 1))

    def probe_further(self, notice: Notice) -> list[Sent]:
        return self.reconcile()


def _eagerly(own: Reference, inner: _Take, notice: Notice) -> list[Sent]:
    before = set(own.missing())
    return inner(notice) + [own.ask(number) for number in own.missing() if number not in before]


def _after_the_gaps(own: Reference, inner: Callable[[str], int], deal: str) -> int:
    return 0 if own.missing() and vars(own).get("places", {}).get(deal, 0) > own.missing()[0] else inner(deal)


def _noting_places(own: Reference, inner: _Take, notice: Notice) -> list[Sent]:
    vars(own).setdefault("places", {})[notice.end_to_end_id] = notice.number
    return inner(notice)


def depository_variants() -> Iterator[Variant]:
    in_turn = with_part(with_part(Reference, "take", _noting_places), "count_payments", _after_the_gaps)
    for name, text, make in (
        ("one-at-a-time", "has one camt.060 open at a time", _OneAtATime),
        ("eager", "asks for a gap as soon as it sees one", with_part(Reference, "take", _eagerly)),
        ("in-turn", "holds a notification back until those before it have come", in_turn),
        (
            "once-a-deal",
            "counts at most one payment a deal",
            with_part(Reference, "count_payments", lambda _, count, deal: min(count(deal), 1)),
        ),
    ):
        yield Variant(f"depository-{name}", text, make, ("*.depository",), "depository")
