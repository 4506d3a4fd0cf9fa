"""Faults of the plumbing, made in a proxy that knows XML and the protocol, and nothing of the model."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from lxml import etree

from conformance.protocol.replies import Delivery, Hello, Sent, Settlement
from conformance.spec.payment import Payment
from conformance.spec.world import World

ELEMENT_FAULTS = ("dropped", "first-changed", "last-changed", "cut-short")
MESSAGE_FAULTS = ("lost", "doubled", "misdirected")


@dataclass(frozen=True, order=True)
class Place:
    """An output by what caused it and by its root element, and one element or attribute in it, if `path` is given."""

    cause: str
    message: str
    path: str = ""

    def __str__(self) -> str:
        return f"{self.cause}>{self.message}/{self.path}".rstrip("/")


class Proxy:
    """Passes everything on. A subclass changes what goes in, or what comes out."""

    def __init__(self, inner: Any) -> None:
        self._inner = inner

    def hello(self) -> Hello:
        return self._inner.hello()  # type: ignore[no-any-return]

    def reset(self, world: World) -> None:
        self._inner.reset(self.inward(world))

    def update(self, world: World) -> None:
        self._inner.update(self.inward(world))

    def deliver(self, sender: str, xml: bytes) -> Delivery:
        delivery = self._inner.deliver(sender, xml)
        cause = _name(etree.fromstring(xml)[0]) if delivery.sent else ""
        return Delivery(delivery.refused, self._outward(cause, delivery.sent))

    def settle(self, payment: Payment) -> Settlement:
        settlement = self._inner.settle(self.inward(payment))
        return Settlement(settlement.forwarded_msg_id, self._outward("settle", settlement.sent))

    def advance(self, to: datetime) -> list[Sent]:
        return self._outward("advance", self._inner.advance(to))

    def restart(self) -> None:
        self._inner.restart()

    def inward(self, value: Any) -> Any:
        return value

    def outward(self, place: Place, sent: Sent, root: etree._Element) -> list[Sent]:
        return [sent]

    def _outward(self, cause: str, sent: Sequence[Sent]) -> list[Sent]:
        parsed = ((each, etree.fromstring(each.xml)) for each in sent)
        return [new for each, root in parsed for new in self.outward(Place(cause, _name(root[0])), each, root)]


def _name(element: etree._Element) -> str:
    return element.tag.rpartition("}")[2]


class Surveyor(Proxy):
    """Notes each place that passes, and whether it holds text."""

    def __init__(self, inner: Any) -> None:
        super().__init__(inner)
        self.seen: dict[Place, bool] = {}

    def outward(self, place: Place, sent: Sent, root: etree._Element) -> list[Sent]:
        self.seen[place] = False
        pending = [(child, _name(child)) for child in root[0]]
        for element, path in pending:
            pending += [(child, f"{path}/{_name(child)}") for child in element]
            self.seen[replace(place, path=path)] = len(element) == 0 and bool((element.text or "").strip())
            self.seen |= {replace(place, path=f"{path}/@{name!s}"): True for name in element.attrib}
        return [sent]


class Tamperer(Proxy):
    """Does one thing to one place, each time that it passes. Of several like elements it takes the last."""

    def __init__(self, inner: Any, place: Place, fault: str) -> None:
        super().__init__(inner)
        self._place, self._fault = place, fault

    def outward(self, place: Place, sent: Sent, root: etree._Element) -> list[Sent]:
        if place != replace(self._place, path=""):
            return [sent]
        if not self._place.path:
            elsewhere = Sent("322001" if sent.to != "322001" else "305299", sent.xml)
            return {"lost": [], "doubled": [sent, sent], "misdirected": [elsewhere]}[self._fault]
        path, _, attribute = self._place.path.partition("/@")
        for element in root[0].findall("/".join(f"{{*}}{name}" for name in path.split("/")))[-1:]:
            if self._fault == "dropped" and attribute:
                del element.attrib[attribute]
            elif self._fault == "dropped" and (parent := element.getparent()) is not None:
                parent.remove(element)
            elif attribute:
                element.set(attribute, _spoilt(element.get(attribute, ""), self._fault))
            else:
                element.text = _spoilt(element.text or "", self._fault)
        return [Sent(sent.to, etree.tostring(root))]


def _spoilt(text: str, fault: str) -> str:
    def other(character: str) -> str:
        return str((int(character) + 5) % 10) if character in "0123456789" else "QX"[character == "Q"]

    if fault == "cut-short":
        return text[: len(text) // 2]
    return text and (other(text[0]) + text[1:] if fault == "first-changed" else text[:-1] + other(text[-1]))


class Forgetter(Proxy):
    """Ignores one part of every world, or of every payment."""

    def __init__(self, inner: Any, part: str) -> None:
        super().__init__(inner)
        self._part = part

    def inward(self, value: Any) -> Any:
        forget = IGNORED_PARTS[self._part]
        return forget(value) if self._part.startswith(type(value).__name__.lower()) else value

    def update(self, world: World) -> None:
        if self._part != "update":
            super().update(world)


def _default(name: str, value: object) -> Callable[[Any], Any]:
    return lambda whole: replace(whole, **{name: value})


def _each(name: str, field: str, value: object) -> Callable[[Any], Any]:
    return lambda whole: replace(
        whole, **{name: tuple(replace(each, **{field: value}) for each in getattr(whole, name))}
    )


def _without_blocks(kind: str) -> Callable[[World], World]:
    return lambda world: replace(world, blocks=tuple(block for block in world.blocks if block.kind != kind))


def _without_accounts(kind: str) -> Callable[[World], World]:
    return lambda world: replace(world, forbidden_balance_accounts={**world.forbidden_balance_accounts, kind: ()})


def _ignored_parts() -> Iterator[tuple[str, Callable[[Any], Any]]]:
    yield "update", lambda value: value
    yield "world.now", _default("now", datetime(2025, 3, 4, 8, tzinfo=UTC))
    for name in ("participants", "depositories", "blocks", "statement_hours", "page_bytes", "retention_days"):
        yield f"world.{name}", _default(name, getattr(World, name))
    plain = {
        "kind": "bank",
        "head": None,
        "direct": True,
        "instant": False,
        "balance": Decimal(0),
        "instant_balance": Decimal(0),
    }
    for field, value in plain.items():
        yield f"world.participants.{field}", _each("participants", field, value)
    yield "world.depositories.bic", _each("depositories", "bic", "NBUAUAUXXXX")
    yield "world.blocks.except_nbu", _each("blocks", "except_nbu", False)
    for kind in ("from_depository", "from_all_depositories", "to_participant"):
        yield f"world.blocks.{kind}", _without_blocks(kind)
    for kind in ("bank", "nbu", "treasury"):
        yield f"world.forbidden_balance_accounts.{kind}", _without_accounts(kind)
    for name, mark in (("instant", False), ("dvp", False), ("dvp.always", True), ("to_instant", True)):
        yield f"payment.{name}", _default(name.partition(".")[0], mark)
    yield "payment.transactions.accepted", _each("transactions", "accepted", True)


IGNORED_PARTS = dict(_ignored_parts())
