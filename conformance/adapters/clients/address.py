"""From a target's address to a connection. Each transport is imported only when it is asked for."""

from pathlib import Path

from conformance.adapters.clients.connection import Connection, Link
from conformance.adapters.clients.redaction import public_address, redactor
from conformance.adapters.processes.command_line import split_command
from conformance.errors import UsageError

__all__ = ["FORMS", "connect", "is_url", "public_address", "redactor", "shares_state"]

FORMS = (
    "reference",
    "stdio:COMMAND",
    "http://HOST:PORT/PATH",
    "https://HOST:PORT/PATH",
    "python:module:name",
    "folder:DIR",
    "gateway:FILE",
    "command:COMMAND with {} for the file",
)


def connect(link: Link) -> Connection:
    """Check the address and its files. Nothing starts, and nothing is reached, before the first exchange."""
    kind, colon, rest = link.address.partition(":")
    if is_url(link.address):
        from conformance.adapters.clients.http import HttpConnection

        return HttpConnection(link, redactor(link))
    if link.proxy:
        raise UsageError("a proxy needs an http:// or https:// target")
    if kind == "stdio" and colon:
        from conformance.adapters.clients.stdio import StdioConnection

        return StdioConnection(split_command(rest), link.timeout, redactor(link))
    if kind == "python" and colon:
        from conformance.adapters.clients.python import HostedConnection

        return HostedConnection(rest, link.timeout, redactor(link))
    if kind == "command" and colon:
        from conformance.adapters.clients.command import CommandConnection

        return CommandConnection(split_command(rest), link.timeout, redactor(link))
    if kind == "folder" and rest:
        from conformance.adapters.clients.folder import FolderConnection

        try:
            return FolderConnection(Path(rest).expanduser().absolute(), link.timeout)
        except RuntimeError:
            raise UsageError(f"{link.address}: there is no such home directory") from None
    raise UsageError(f"the target {public_address(link)!r} has no known form. Write one of: {', '.join(FORMS)}")


def shares_state(address: str) -> bool:
    """Whether several workers with this address would all reach one instance of the target."""
    return is_url(address) or address.startswith(("folder:", "gateway:"))


def is_url(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))
