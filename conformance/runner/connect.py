"""Reaching the target that a run names, and learning what it is."""

from collections.abc import Iterator
from contextlib import contextmanager

from conformance.adapters.clients.address import connect, public_address, redactor
from conformance.adapters.clients.connection import Connection, Link
from conformance.adapters.clients.in_process import InProcess
from conformance.adapters.clients.masking import masked
from conformance.adapters.clients.redaction import public_proxy
from conformance.adapters.clients.target import Target
from conformance.cases import worlds
from conformance.errors import UsageError
from conformance.faults.registry import reference_adapter
from conformance.protocol.replies import Hello
from conformance.results.records import TargetInfo
from conformance.runner.settings import Settings


def _connection(settings: Settings) -> Connection:
    scheme, _, fault = settings.link.address.partition(":")
    if scheme == "reference":
        return InProcess(reference_adapter(settings.profile, next(iter(settings.roles), None), fault or None))
    return connect(settings.link)


@contextmanager
def opened(settings: Settings, adapter: object = None) -> Iterator[Target]:
    """`adapter` is a Python object to use in place of the address."""
    connection = _connection(settings) if adapter is None else InProcess(adapter)
    try:
        yield Target(connection, rate=settings.rate, redact=redactor(settings.link))
    finally:
        connection.close()


def greet(target: Target, settings: Settings) -> Hello:
    hello = target.hello()
    is_hub = "hub" in hello.roles and "hub" in (settings.roles or hello.roles)
    if is_hub and "reset" not in hello.operations and settings.world is None:
        raise UsageError("the target has no operation reset, so give the directory that it holds with --world FILE")
    for role in ("participant", "depository"):
        if role in hello.roles and role in (settings.roles or hello.roles):
            _check_party(hello, settings, role)
    return hello


def _check_party(hello: Hello, settings: Settings, role: str) -> None:
    """A reader of statements holds no directory and need not know who it is. Any other party must."""
    world, can_reset = settings.world or worlds.ORDINARY, "reset" in hello.operations
    if hello.code and not (world.participant(hello.code) or world.depository(hello.code)):
        raise UsageError(
            f"the target's code {hello.code} is not in the world. Give one that lists it with --world FILE"
        )
    if can_reset or set(hello.operations) <= {"hello", "read_page", "validate"}:
        return
    if settings.world is None:
        raise UsageError("the target has no operation reset, so give the directory that it holds with --world FILE")
    if not (world.participant if role == "participant" else world.depository)(hello.code):
        raise UsageError(f"the target has no operation reset, so its reply to hello must give its code as a {role}")


def describe(settings: Settings, hello: Hello | None) -> TargetInfo:
    link = settings.link
    options = {
        "--ca-file": link.ca_file,
        "--client-cert": link.client_cert,
        "--client-key": link.client_key,
        "--passphrase-env": link.passphrase_env,
        "--proxy": public_proxy(link),
        "--timeout": link.timeout != Link.timeout and f"{link.timeout:g}",
        "--rate": settings.rate and f"{settings.rate:g}",
    }
    target = TargetInfo(
        public_address(link),
        headers=[name for name, _ in link.headers],
        options=[str(word) for pair in options.items() if pair[1] for word in pair],
    )
    if hello:
        target.name, target.version = hello.name, hello.version
        target.roles, target.messages, target.operations = (
            masked(list(each), redactor(link)) for each in (hello.roles, hello.messages, hello.operations)
        )
    return target
