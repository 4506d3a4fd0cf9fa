"""The reference ЦОСЕП: one lawful way through the model, as a Python adapter."""

import itertools
import re
from datetime import UTC, datetime, timedelta

from conformance.errors import UsageError
from conformance.model import answers, camt060, forwarding, notification, pages
from conformance.model.check import Arrival
from conformance.model.header import Header
from conformance.model.periods import Period, period_at
from conformance.model.ruling import Rulebook, Ruling, Violation
from conformance.model.state import HubState, Issued
from conformance.model.statement import Block, Page, Statement
from conformance.protocol.replies import Delivery, Hello, Sent, Settlement
from conformance.spec import clock
from conformance.spec.messages import MESSAGES
from conformance.spec.payment import Payment
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.rules import Level
from conformance.spec.world import World
from conformance.version import __version__

MAX_ADVANCE = timedelta(days=800)

# On any other open point the reference takes the lenient reading. Here it has nothing sure to send.
_STRICT_READINGS = ("camt060.open.old-notification", "camt060.open.other-request")


class ReferenceHub:
    def __init__(self, profile: Profile = DEFAULT) -> None:
        self.profile = profile
        self.rulebook = Rulebook(profile)
        self.state = HubState(World(), datetime.now(UTC))
        self.serials = itertools.count(1)
        self._refusal: list[Violation] = []

    def hello(self) -> Hello:
        operations = ("hello", "reset", "update", "deliver", "settle", "advance", "restart")
        return Hello("reference ЦОСЕП", __version__, ("hub",), tuple(MESSAGES), operations)

    def reset(self, world: World) -> None:
        self.state = HubState(world, world.now or datetime.now(UTC))

    def update(self, world: World) -> None:
        self.state.update(world)

    def restart(self) -> None:
        """All that it knows is in its state, which a restart keeps."""

    def deliver(self, sender: str, xml: bytes) -> Delivery:
        if not re.fullmatch("[0-9]{6}", sender):
            raise UsageError(f"sender must be six digits, not {sender[:40]!r}")
        hub = Arrival(sender, self.state, self.profile)
        ruling = self.rulebook.rule_on(xml, hub)
        violation = self.choose(ruling)
        delivery = self.turn_down(ruling, violation, sender) if violation else Delivery(sent=self.accept(ruling, hub))
        forwarding.remember(ruling, hub, accepted=violation is None)
        return delivery

    def settle(self, payment: Payment) -> Settlement:
        for code in (payment.sender, payment.receiver):
            if self.state.world.participant(code) is None:
                raise UsageError(f"the payment names {code}, which is not a participant in this world")
        is_forwarded = payment.accepted and payment.message != "camt.050"
        forwarded_id = self.new_header().msg_id if is_forwarded else None
        return Settlement(forwarded_id, [self.notify(due, None) for due in self.state.settle(payment, forwarded_id)])

    def advance(self, to: datetime) -> list[Sent]:
        state = self.state
        if not state.now <= to <= state.now + MAX_ADVANCE:
            now = clock.spell(state.now)
            raise UsageError(
                f"the clock is at {now}, and moves only forward, by at most {MAX_ADVANCE.days} days a step"
            )
        sent = []
        while (period := self.period_at(state.now)).end <= to:
            state.now = period.end
            for member in state.world.participants:
                if member.direct:
                    statement = self.cut(self.draw_up(member.id, period))
                    state.statements.setdefault(member.id, []).append(Issued(period.start, period.end, statement))
                    sent += self.send_statement(member.id, statement, None)
        state.now = to
        return sent

    def explain_refusal(self) -> str:
        """Why the last refused message was refused, for the sandbox."""
        return "\n".join(
            f"{each.rule}: line {each.line or 1} {each.path}: found {each.found}; due: {each.due}"
            for each in self._refusal
        )

    def choose(self, ruling: Ruling) -> Violation | None:
        """The one violation to act on: the first in the order of the text."""
        strict = (each for each in ruling.violations if each.rule in _STRICT_READINGS)
        return next(itertools.chain(ruling.certain, strict), None)

    def turn_down(self, ruling: Ruling, violation: Violation, sender: str) -> Delivery:
        if violation.levels[0] is Level.SILENCE:
            return Delivery()
        if violation.levels[0] is Level.REFUSAL or ruling.document is None:
            self._refusal = ruling.violations
            return Delivery(refused=True)
        reason = answers.reason_for(violation.rule, self.profile)
        return Delivery(
            sent=[Sent(sender, answers.rejection(ruling.document, sender, reason, self.new_header(), self.profile))]
        )

    def accept(self, ruling: Ruling, hub: Arrival) -> list[Sent]:
        request = ruling.request
        if not isinstance(request, camt060.ReportingRequest):
            forward = forwarding.forward(ruling, self.new_header(), hub)
            return [Sent(forward.to, forward.message.to_bytes())]
        query = Header(request.msg_id, request.created)
        if found := camt060.notification_for(request, hub):
            return [self.notify(found, query)]
        issued = camt060.statement_for(request, hub)
        return self.send_statement(hub.sender or "", issued.statement, query) if issued else []

    def notify(self, due: notification.Notification, query: Header | None) -> Sent:
        return Sent(due.depository, notification.write(due, self.new_header(), query, self.profile))

    def period_at(self, moment: datetime) -> Period:
        return period_at(moment, self.state.world.statement_hours)

    def draw_up(self, addressee: str, period: Period) -> list[Block]:
        return self.state.ledger.blocks(addressee, period, self.state.world, self.profile)

    def cut(self, blocks: list[Block]) -> Statement:
        return pages.cut(blocks, self.state.world.page_bytes, self.profile)

    def send_statement(self, addressee: str, statement: Statement, query: Header | None) -> list[Sent]:
        # Version 2.5 wants each page to have a time of its own, and version 2.1 wants that of its blocks.
        tick = timedelta(milliseconds=self.profile.statement_version != "2.1")
        count = len(statement.pages)
        return [
            self.send_page(addressee, Page(self.new_header(tick * index), index + 1, index + 1 == count, query, blocks))
            for index, blocks in enumerate(statement.pages)
        ]

    def send_page(self, addressee: str, page: Page) -> Sent:
        return Sent(addressee, pages.write(page, self.profile))

    def new_header(self, later: timedelta = timedelta()) -> Header:
        layout = self.profile.message_id
        msg_id = layout.make(layout.hub, layout.hub_code, clock.kyiv_date(self.state.now), next(self.serials))
        return Header(msg_id, clock.Moment.of(self.state.now + later))
