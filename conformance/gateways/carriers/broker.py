"""A connection to an AMQP broker, for either end of the queues. pika is an optional extra."""

import logging
import math
import warnings
from contextlib import suppress
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from conformance.adapters.tls import client_context
from conformance.errors import TargetError, UsageError
from conformance.gateways.file import Amqp, GatewayFile

if TYPE_CHECKING:
    from pika.adapters.blocking_connection import BlockingChannel

_LEAST_SECONDS = 5


class Broker:
    def __init__(self, gateway: GatewayFile, amqp: Amqp) -> None:
        try:
            import pika
            from pika.credentials import ExternalCredentials
            from pika.exceptions import AMQPError
        except ImportError:
            problem = 'needs the package pika. Install the suite with its extra, in a clone: pip install ".[amqp]"'
            raise UsageError(f"{gateway.path}: amqp: {problem}") from None
        # Its log is a traceback for each attempt, and holds the URL.
        logging.getLogger("pika").disabled = True
        logging.getLogger("pika").setLevel(logging.CRITICAL + 1)
        # What replaces it in pika 2 is not in the releases that most users have.
        warnings.filterwarnings("ignore", "BlockingConnection is deprecated")
        self._pika, self._gateway, self._redact = pika, gateway, gateway.redactor()
        self.errors: tuple[type[Exception], ...] = (AMQPError, OSError, TargetError, UsageError)
        self._connection: Any = None
        link, seconds = amqp.link, max(_LEAST_SECONDS, math.ceil(gateway.reply_seconds))
        try:
            self._parameters = parameters = pika.URLParameters(link.address)
            if link.address.lower().startswith("amqps"):
                context = client_context(link.ca_file, link.client_cert, link.client_key, link.passphrase_env)
                parameters.ssl_options = pika.SSLOptions(context, parameters.host)
        except (UsageError, ValueError, TypeError, IndexError, SyntaxError) as error:
            key = "amqp" if isinstance(error, UsageError) else "amqp.url"
            raise UsageError(f"{gateway.path}: {key}: {self._redact(str(error))}") from None
        if link.client_cert and not urlsplit(link.address).username:
            parameters.credentials = ExternalCredentials()
        parameters.heartbeat = parameters.blocked_connection_timeout = parameters.stack_timeout = seconds

    def connect(self) -> "BlockingChannel":
        """Raises `UsageError` if the broker turns the user away, and `TargetError` if it cannot be reached."""
        self.close()
        try:
            self._connection = self._pika.BlockingConnection(self._parameters)
            channel: BlockingChannel = self._connection.channel()
        except Exception as error:  # pika's connector has errors of its own, with no common base.
            where = f"{self._parameters.host}:{self._parameters.port}"
            if any(word in repr(error) for word in ("ACCESS_REFUSED", "NOT_ALLOWED")):
                problem = f"the broker at {where} refuses the user, the password or the virtual host"
                raise UsageError(f"{self._gateway.path}: amqp.url: {problem}") from None
            raise TargetError(f"cannot connect to the broker at {where}: {self.cause(error)}") from None
        return channel

    def properties(self, message_id: str, header: str | None, code: str) -> Any:
        headers = {header: code} if header else None
        return self._pika.BasicProperties(
            content_type="application/xml", message_id=message_id, headers=headers, delivery_mode=2
        )

    def wait(self, seconds: float) -> None:
        self._connection.process_data_events(seconds)

    def cause(self, error: Exception) -> str:
        inner: Any = error.args[0] if error.args and isinstance(error.args[0], Exception) else error
        inner = getattr(inner, "exception", inner)
        return self._redact(getattr(inner, "strerror", None) or getattr(inner, "reply_text", None) or repr(inner))[:300]

    def close(self) -> None:
        connection, self._connection = self._connection, None
        with suppress(Exception):
            connection.close()


def header_of(properties: Any, name: str | None) -> str | None:
    value = (properties.headers or {}).get(name)
    return value.decode("latin-1") if isinstance(value, bytes) else None if value is None else str(value)
