"""The seam between the suite and a transport."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from conformance.errors import UsageError
from conformance.protocol.wire import Json


@dataclass(frozen=True)
class Link:
    """How to reach a target. `headers` and a password in `address` or `proxy` are secrets, and never reach a report.

    `passphrase_env` names the environment variable with the passphrase of the key or the PKCS#12 file: a secret too.
    """

    address: str
    timeout: float = 10.0
    headers: tuple[tuple[str, str], ...] = ()
    ca_file: Path | None = None
    client_cert: Path | None = None
    client_key: Path | None = None
    proxy: str | None = None
    passphrase_env: str | None = None


def proxy_url(proxy: str) -> str:
    """Windows shows a proxy as `host:port`, with no scheme."""
    return proxy if re.match(r"[A-Za-z][A-Za-z0-9+.-]*://", proxy) else f"http://{proxy}"


def read_headers(lines: Iterable[str]) -> tuple[tuple[str, str], ...]:
    headers = []
    for place, line in enumerate(lines, start=1):
        name, colon, value = line.partition(":")
        if not colon or not name.strip():
            # The text is left out, because it may be a secret.
            raise UsageError(f"--header number {place} must be written as 'Name: value'")
        headers.append((name.strip(), value.strip()))
    return tuple(headers)


class Connection(Protocol):
    """One request out, one JSON object back."""

    def exchange(self, request: Json) -> Json:
        """Send the request once, never twice. Raises `TargetError` when no JSON object comes back in time."""

    def restart(self) -> None:
        """Drop the process or socket, so that the next exchange starts on a new one."""

    def close(self) -> None:
        """Leave no process or socket behind. Safe to call twice."""

    def error_output(self) -> str:
        """The end of what the target wrote to its error stream, if the transport has one."""
