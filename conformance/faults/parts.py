"""Reference hubs with one part replaced."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any

from conformance.model import camt060
from conformance.model.check import Arrival, Check, Checklist, Holds, Needs
from conformance.model.header import Header
from conformance.model.hub import ReferenceHub
from conformance.model.ruling import CHECKLISTS, Rulebook, Ruling, Violation
from conformance.protocol.replies import Delivery, Sent, Settlement
from conformance.spec.document import Document, parse
from conformance.spec.payment import Payment
from conformance.spec.profile import Profile

Test = Callable[[Any, Arrival], Holds]
Maker = Callable[[Profile], ReferenceHub]


class ObligingHub(ReferenceHub):
    """Where a check is gone and a camt.060 names nothing, it sends the latest thing that it has."""

    def choose(self, ruling: Ruling) -> Violation | None:
        return next(iter(ruling.certain), None)

    def accept(self, ruling: Ruling, hub: Arrival) -> list[Sent]:
        sent, request = super().accept(ruling, hub), ruling.request
        if sent or not isinstance(request, camt060.ReportingRequest):
            return sent
        query, sender = Header(request.msg_id, request.created), hub.sender or ""
        if self.state.notifications:
            return [self.notify(replace(list(self.state.notifications.values())[-1], depository=sender), query)]
        return [
            page
            for issued in self.state.statements.get(sender, [])[-1:]
            for page in self.send_statement(sender, issued.statement, query)
        ]


def with_checks(
    change: Callable[[str, list[Check[Any]]], list[Check[Any]]], kind: type[ReferenceHub] = ReferenceHub
) -> Maker:
    """`change` is given each message's name and checks."""

    def make(profile: Profile) -> ReferenceHub:
        hub = kind(profile)
        hub.rulebook = Rulebook(
            profile,
            {name: Checklist(checklist.read, change(name, checklist.checks)) for name, checklist in CHECKLISTS.items()},
        )
        return hub

    return make


def without_check(rule: str) -> Maker:
    return with_checks(lambda name, checks: [check for check in checks if check.rule != rule], ObligingHub)


def with_other_check(rule: str, holds: Test) -> Maker:
    return with_checks(
        lambda name, checks: [replace(each, holds=holds) if each.rule == rule else each for each in checks]
    )


def with_extra_check(rule: str, holds: Test) -> Maker:
    """One more check, which answers as `rule` does."""
    extra = Check(rule, "", Needs.NOTHING, holds)
    return with_checks(lambda name, checks: [*checks, *[extra] * rule.startswith(name.replace(".", ""))])


Rework = Callable[[ReferenceHub, str, list[Sent]], list[Sent]]


def with_outputs(rework: Rework, base: Maker = ReferenceHub) -> Maker:
    """`rework` is given the hub, the sender or the operation that caused the messages, and the messages."""

    def make(profile: Profile) -> ReferenceHub:
        hub = base(profile)
        deliver, settle, advance = hub.deliver, hub.settle, hub.advance

        def delivering(sender: str, xml: bytes) -> Delivery:
            delivery = deliver(sender, xml)
            return replace(delivery, sent=rework(hub, sender, list(delivery.sent)))

        def settling(payment: Payment) -> Settlement:
            settlement = settle(payment)
            return replace(settlement, sent=rework(hub, "settle", list(settlement.sent)))

        def advancing(to: datetime) -> list[Sent]:
            return rework(hub, "advance", advance(to))

        vars(hub).update(deliver=delivering, settle=settling, advance=advancing)
        return hub

    return make


def with_edit(message: str, edit: Callable[[Document], object], base: Maker = ReferenceHub) -> Maker:
    """Every outgoing message of one kind, or of any for "", is edited on its way."""

    def edited(sent: Sent) -> Sent:
        document = parse(sent.xml)
        if message not in ("", document.name):
            return sent
        edit(document)
        return Sent(sent.to, document.to_bytes())

    return with_outputs(lambda hub, cause, sent: [edited(each) for each in sent], base)


def with_routing(message: str, route: Callable[[ReferenceHub, str, Sent], list[Sent]]) -> Maker:
    def rework(hub: ReferenceHub, cause: str, sent: list[Sent]) -> list[Sent]:
        return [
            new for each in sent for new in (route(hub, cause, each) if parse(each.xml).name == message else [each])
        ]

    return with_outputs(rework)


def with_method(name: str, wrap: Callable[..., Any], base: Maker = ReferenceHub) -> Maker:
    """`wrap` is given the hub, the method that it replaces, and that method's arguments."""

    def make(profile: Profile) -> ReferenceHub:
        hub = base(profile)
        inner = getattr(hub, name)
        setattr(hub, name, lambda *arguments: wrap(hub, inner, *arguments))
        return hub

    return make
