"""AMQP: the suite publishes to the system's inbox, and consumes its outbox."""

import secrets
import time
from collections import OrderedDict, deque
from functools import partial
from typing import Any

from conformance.errors import TargetError, UsageError
from conformance.gateways.carriers.broker import Broker, header_of
from conformance.gateways.carriers.carrier import Listener, Parcel
from conformance.gateways.errors import StoppedError
from conformance.gateways.file import Amqp, GatewayFile
from conformance.language.phrases import Phrase, say, verbatim

_SECONDS_BETWEEN_TRIES = 0.3
_MOST_SENT_A_LOOK = 50
_REMEMBERED = 20_000


class AmqpCarrier:
    """Other people's messages are held and never acknowledged, so the broker has them again when the run ends."""

    def __init__(self, gateway: GatewayFile, amqp: Amqp) -> None:
        self.sees_refusals = bool(amqp.refused)
        self._gateway, self._amqp = gateway, amqp
        self._broker = Broker(gateway, amqp)
        self._run = secrets.token_hex(8)
        self._channel: Any = None
        self._parcels: deque[Parcel] = deque()
        self._deliveries: deque[tuple[str, int, Any, bytes]] = deque()
        self._sent: OrderedDict[str, tuple[int, int]] = OrderedDict()
        self._problem = ""
        self._looked = 0.0

    def open(self) -> None:
        """A system that the suite starts may have yet to declare its queues."""
        try:
            self._connect()
        except (TargetError, UsageError):
            if not self._gateway.start:
                raise

    def send(self, parcel: Parcel) -> None:
        self._parcels.append(parcel)

    def look(self, listener: Listener) -> float:
        began = time.monotonic()
        try:
            if self._channel is None:
                self._connect()
            self._publish(listener)
            self._broker.wait(0)
            if not self._channel.is_open or len(self._channel.consumer_tags) < 1 + self.sees_refusals:
                raise ConnectionError("the broker has closed the channel, or deleted a queue")
            while self._deliveries:
                self._take(listener, *self._deliveries.popleft())
        except StoppedError:
            raise
        except self._broker.errors as error:
            if self._channel is not None:
                listener.interrupted(say("the broker dropped the connection: {why}", why=self._broker.cause(error)))
            is_ours = isinstance(error, TargetError | UsageError)
            self._channel, self._problem = None, str(error) if is_ours else self._broker.cause(error)
            time.sleep(_SECONDS_BETWEEN_TRIES)
            return self._looked
        self._looked = began
        return began

    def advice(self) -> Phrase:
        if self._problem:
            return verbatim(self._problem)
        return say(
            "Check that the system consumes {inbox}, and publishes to {outbox}",
            inbox=self._amqp.inbox,
            outbox=self._amqp.outbox,
        )

    def close(self) -> None:
        self._broker.close()

    def _connect(self) -> None:
        amqp, channel, key = self._amqp, self._broker.connect(), "exchange" if self._amqp.exchange else "inbox"
        self._deliveries.clear()
        try:
            if amqp.exchange:
                channel.exchange_declare(amqp.exchange, passive=True)
            else:
                channel.queue_declare(amqp.inbox, passive=True)
            for key, name in (("outbox", amqp.outbox), ("refused", amqp.refused)):
                if name:
                    channel.basic_consume(name, partial(self._note_delivery, key))
            channel.confirm_delivery()
        except self._broker.errors as error:
            cause = self._broker.cause(error)
            self._broker.close()
            if getattr(error, "reply_code", None) in (403, 404):
                raise UsageError(f"{self._gateway.path}: amqp.{key}: {cause}") from None
            raise TargetError(cause) from None
        self._channel, self._problem = channel, ""

    def _note_delivery(self, key: str, channel: Any, method: Any, properties: Any, body: bytes) -> None:
        self._deliveries.append((key, method.delivery_tag, properties, body))

    def _publish(self, listener: Listener) -> None:
        amqp = self._amqp
        for _ in range(min(len(self._parcels), _MOST_SENT_A_LOOK)):
            parcel, sent = self._parcels.popleft(), time.monotonic()
            name = f"{self._run}-{parcel.number}"
            self._sent[name] = parcel.number, hash(parcel.xml)
            if len(self._sent) > _REMEMBERED:
                self._sent.popitem(last=False)
            properties = self._broker.properties(name, amqp.sender_header, parcel.sender)
            try:
                self._channel.basic_publish(amqp.exchange, amqp.inbox, parcel.xml, properties, mandatory=True)
            except self._broker.errors as error:
                if type(error).__name__ == "UnroutableError":
                    raise StoppedError(
                        say("no queue takes what is sent to amqp.inbox, {name}", name=amqp.inbox)
                    ) from None
                why = self._broker.cause(error)
                listener.failed(parcel.number, say("the broker did not confirm the message: {why}", why=why))
                raise
            listener.taken(parcel.number, sent=sent)

    def _take(self, listener: Listener, key: str, tag: int, properties: Any, body: bytes) -> None:
        if key == "outbox":
            is_ours = listener.offer(body, header_of(properties, self._amqp.addressee_header))
        elif name := self._name_of(properties.message_id, body):
            listener.refused(self._sent.pop(name)[0])
            is_ours = True
        else:
            is_ours = str(properties.message_id).startswith(self._run)
        if is_ours:
            self._channel.basic_ack(tag)

    def _name_of(self, message_id: str | None, body: bytes) -> str | None:
        """A dead letter keeps its id. A copy that the system publishes may keep only its bytes."""
        if str(message_id).startswith(self._run):
            return message_id if message_id in self._sent else None
        return next((name for name, (_, digest) in reversed(self._sent.items()) if digest == hash(body)), None)
