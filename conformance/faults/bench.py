"""The reference ЦОСЕП as a test bench: a world that stays, a clock that runs, and no way to wipe it."""

from dataclasses import replace
from datetime import UTC, datetime

from conformance.model.hub import ReferenceHub
from conformance.protocol.replies import Delivery, Hello, Settlement
from conformance.spec.payment import Payment
from conformance.spec.world import World


class Bench:
    def __init__(self, hub: ReferenceHub, world: World) -> None:
        self._hub = hub
        self.explain_refusal = hub.explain_refusal
        hub.reset(replace(world, now=None))

    def hello(self) -> Hello:
        hello = self._hub.hello()
        messages = [message for message in hello.messages if message != "camt.053"]
        return replace(hello, messages=messages, operations=("hello", "deliver", "settle"))

    def deliver(self, sender: str, xml: bytes) -> Delivery:
        self._hub.state.now = datetime.now(UTC)
        return self._hub.deliver(sender, xml)

    def settle(self, payment: Payment) -> Settlement:
        self._hub.state.now = datetime.now(UTC)
        return self._hub.settle(payment)
