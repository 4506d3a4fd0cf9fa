"""One case's steps over a gateway: their order, and how long each is waited for."""

import time
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from datetime import datetime

from conformance.gateways.errors import GatewayError, LateError, OutOfReachError
from conformance.gateways.gateway import Gateway
from conformance.gateways.replies import reply_to
from conformance.gateways.steps import WRITTEN, Plan, message_ticket, ticket_for
from conformance.gateways.tickets import CaseTraffic, Ticket
from conformance.language.phrases import say
from conformance.protocol.exchange import Step
from conformance.protocol.wire import Json
from conformance.spec.world import World, read_world
from conformance.tables import Table

# On Windows, only a wait with an end lets Ctrl-C through.
_GLANCE_SECONDS = 0.25
# The message that goes to the system before each of these actions, if the gateway lists it.
_ENCLOSED = {"read_page": "camt.053", "refuse_deal": "camt.091", "amend": "camt.026"}
# The kind of message that each of these may bring, and that names no case.
CLAIMS = {"ask_statement": "camt.060", "last_number": "camt.060", "reconcile": "camt.060", "advance": "camt.053"}


class Dialogue:
    """`aside` lets other cases work while this one waits.

    A message that needs no answer is not waited for until a step comes that builds on it.
    """

    def __init__(
        self,
        gateway: Gateway,
        case: CaseTraffic,
        world: World,
        now: datetime | None,
        aside: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self.case = case
        self._gateway, self._traffic, self._aside = gateway, gateway.traffic, aside
        self._plan = Plan(gateway.file, gateway.profile, world, gateway.offered, now)
        self._unawaited: list[Ticket] = []

    def send(self, step: Step, before: Callable[[], None], patience: int) -> Ticket:
        """Returns when the case can go on. `before` is called once the earlier steps have had their time."""
        request, operation = Table(step.request, "the request", strict=False), step.request["op"]
        self._claim(operation)
        if "payment" in step.request and (doubt := self._gateway.doubted.get(step.request["payment"]["message"])):
            raise GatewayError(doubt)
        ticket = ticket_for(step, self.case, self._plan)
        is_awaited = not self._can_go_on_at_once(ticket)
        if is_awaited:
            self._wait_for_earlier_steps()
            before()
        if "xml" in step.request and _ENCLOSED.get(operation) in self._gateway.file.messages:
            self._send_enclosed(step)
        while rival := self._traffic.rival_of(ticket):
            self._wait([rival], is_own=False)
        self._traffic.send(ticket)
        if ticket.xml is None:
            self._act(ticket, patience)
        if operation == "advance":
            self._plan.now = request.time("to")
        elif operation == "update":
            self._plan.world = read_world(request.table("world"))
        elif is_awaited:
            self._wait([ticket])
        else:
            self._unawaited.append(ticket)
        return ticket

    def reply(self, ticket: Ticket, *, is_last: bool) -> Json:
        """The last step so far gets the messages that name no step."""
        with self._traffic.lock:
            if is_last:
                ticket.got += self.case.loose
                self.case.loose.clear()
            return reply_to(ticket, self._gateway, self._plan)

    def wait_for_more(self, ticket: Ticket, had: int) -> bool:
        """Whether anything more comes in the step's time. A burst of messages is let come to its end."""

        def count() -> int:
            return len(ticket.got) + len(self.case.loose) + ticket.refused

        self._wait([ticket], until=lambda each: each.over or count() > had)
        seen, pause = had, min(self._traffic.seconds / 5, 0.02 * len(self.case.tickets))
        while count() > seen and not ticket.over:
            seen = count()
            with self._aside():
                time.sleep(pause)
        return count() > had

    def is_over(self) -> bool:
        return bool(self._traffic.stopped or self.case.late) or all(each.over for each in self.case.tickets)

    def wait_until_over(self) -> None:
        self._wait(self.case.tickets, until=lambda each: each.over)

    def wait_for_all_cases(self) -> None:
        """Nothing may be under way when the system is wiped."""
        self._wait(self._traffic.unsettled(), is_own=False)

    def check(self, tickets: Iterable[Ticket]) -> None:
        if self.case.late:
            raise LateError(self.case.late)
        for ticket in tickets:
            if ticket.error:
                raise ticket.error
            if self._traffic.stopped and not ticket.over:
                raise self._traffic.stopped

    def _claim(self, operation: str) -> None:
        role, kind = self._gateway.file.role, CLAIMS.get(operation)
        if kind == "camt.053" and role != "hub":
            kind = None
        self.case.claims.update([kind] if kind else ["camt.060"] * (role == "depository" and operation == "deliver"))

    def _can_go_on_at_once(self, ticket: Ticket) -> bool:
        """After a denial, a Depository may wrongly go on asking, and that has to be answered to be seen."""
        if self._gateway.file.role == "depository":
            return ticket.kind in ("camt.054", "duplicate")
        return ticket.quiet and ticket.xml is not None and ticket.kind != "camt.050"

    def _wait_for_earlier_steps(self) -> None:
        earlier = list(self._unawaited)
        self._wait(earlier)
        for ticket in earlier if earlier == self._unawaited else ():
            self.reply(ticket, is_last=False)
        self._unawaited = [each for each in self._unawaited if each.is_waiting]

    def _send_enclosed(self, step: Step) -> None:
        ticket = message_ticket(step, self.case, self._plan, self._gateway.hub_code)
        self._traffic.send(ticket)
        self._wait([ticket])
        if step.request["op"] == "read_page":
            return
        if ticket.refused or ticket.answered:
            message = _ENCLOSED[step.request["op"]]
            raise OutOfReachError(
                say("the system did not take a {message} ({how})", message=message, how=say("sent back"))
            )

    def _act(self, ticket: Ticket, patience: int) -> None:
        with self._aside():
            self._gateway.carry_out(ticket, patience)
        operation, is_hub = ticket.step.request["op"], self._gateway.file.role == "hub"
        is_paying = is_hub and ticket.step.request.get("payment", {}).get("dvp")
        if not (operation in WRITTEN or is_paying or operation == "reconcile" or (operation == "advance" and is_hub)):
            self._traffic.end(ticket)

    def _wait(
        self,
        tickets: Iterable[Ticket],
        until: Callable[[Ticket], bool] = lambda ticket: not ticket.is_waiting,
        *,
        is_own: bool = True,
    ) -> None:
        for ticket in list(tickets):
            if not until(ticket):
                with self._aside():
                    while not (until(ticket) or self._traffic.stopped or self.case.late):
                        ticket.news.wait(_GLANCE_SECONDS)
                        ticket.news.clear()
            if not until(ticket) and self._traffic.stopped:
                raise self._traffic.stopped
            if is_own and (ticket.error or self.case.late):
                self.check([ticket])
