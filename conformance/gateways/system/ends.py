"""The system's end of the folders and of the queues."""

import itertools
import secrets
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from conformance.errors import TargetError, UsageError
from conformance.gateways.carriers.broker import Broker, header_of
from conformance.gateways.carriers.files import FolderReader, name_pattern
from conformance.gateways.file import Amqp, Files, GatewayFile
from conformance.gateways.system.outgoing import Outgoing
from conformance.protocol.folder_layout import publish, remove
from conformance.protocol.replies import Delivery

# Gets the sender's code, if the carrier gives one, and the message.
Take = Callable[[str | None, bytes], Delivery]
PAUSE_SECONDS = 0.005
_SECONDS_BETWEEN_TRIES = 0.3
_MOST_AT_ONCE = 20


def serve_files(gateway: GatewayFile, files: Files, take: Take, outgoing: Outgoing, patience: float = 0.0) -> None:
    """A file that is not whole XML is taken once it has not grown for `patience` seconds."""
    try:
        for folder in filter(None, (files.inbox, files.outbox, files.refused)):
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"{gateway.path}: files: cannot make {error.filename}: {error.strerror}") from None
    print(f"watching {files.inbox}", file=sys.stderr, flush=True)
    inbox, senders = FolderReader(files.inbox, patience), name_pattern(files.inbox_name)
    names = (f"{run}-{number:08}" for run in [secrets.token_hex(4)] for number in itertools.count(1))

    def send_all() -> None:
        while sent := outgoing.next():
            name = (files.outbox_name or "*.xml").replace("{to}", sent.to if sent.to.isdigit() else "_")
            publish(files.outbox / (name.replace("*", next(names)) if "*" in name else name), sent.xml)

    while True:
        for name in inbox.names(suffix=""):
            if (xml := inbox.read(name)) is not None:
                found = senders.fullmatch(name) if senders.groups else None
                delivery = take(found[1] if found else None, xml)
                with suppress(OSError):
                    if delivery.refused and files.refused:
                        (files.inbox / name).replace(files.refused / name)
                remove(files.inbox / name)
                for sent in delivery.sent:
                    outgoing.add(sent)
                send_all()
        send_all()
        time.sleep(PAUSE_SECONDS)


def serve_queues(gateway: GatewayFile, amqp: Amqp, take: Take, outgoing: Outgoing) -> None:
    """It declares the queues, and connects again when the broker drops."""
    broker, has_connected = Broker(gateway, amqp), False

    def on_message(channel: Any, method: Any, properties: Any, body: bytes) -> None:
        delivery = take(header_of(properties, amqp.sender_header), body)
        for sent in delivery.sent:
            outgoing.add(sent)
        if delivery.refused and amqp.refused:
            channel.basic_publish("", amqp.refused, body, properties)
        channel.basic_ack(method.delivery_tag)

    while True:
        try:
            channel = broker.connect()
            for name in filter(None, (amqp.inbox, amqp.outbox, amqp.refused)):
                channel.queue_declare(name, durable=True)
            if amqp.exchange:
                channel.exchange_declare(amqp.exchange, durable=True)
                channel.queue_bind(amqp.inbox, amqp.exchange)
            channel.basic_qos(prefetch_count=_MOST_AT_ONCE)
            channel.basic_consume(amqp.inbox, on_message)
            print(f"consuming {amqp.inbox}", file=sys.stderr, flush=True)
            has_connected = True
            while True:
                broker.wait(PAUSE_SECONDS)
                while sent := outgoing.next():
                    properties = broker.properties(secrets.token_hex(8), amqp.addressee_header, sent.to)
                    channel.basic_publish("", amqp.outbox, sent.xml, properties)
        except broker.errors as error:
            if not has_connected:
                raise (
                    error if isinstance(error, TargetError | UsageError) else TargetError(broker.cause(error))
                ) from None
            time.sleep(_SECONDS_BETWEEN_TRIES)
