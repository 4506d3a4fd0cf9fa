"""Reaching the target that a run names, and learning what it is."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from conformance.adapters.clients.address import connect, is_url, public_address
from conformance.adapters.clients.connection import Connection, Link
from conformance.adapters.clients.in_process import InProcess
from conformance.adapters.clients.masking import masked
from conformance.adapters.clients.redaction import public_proxy
from conformance.adapters.clients.target import Target
from conformance.cases import worlds
from conformance.cases.fresh_periods import FreshPeriods
from conformance.cases.gateway_session import GatewaySession
from conformance.cases.session import Session
from conformance.errors import UsageError
from conformance.faults.registry import reference_adapter
from conformance.gateways.file import GatewayFile
from conformance.gateways.gateway import Gateway
from conformance.protocol.replies import Hello
from conformance.results.records import TargetInfo
from conformance.runner.settings import Settings
from conformance.scenarios.pings import pings

TRAFFIC = "traffic"


def _connection(settings: Settings) -> Connection:
    scheme, _, fault = settings.link.address.partition(":")
    if settings.gateway:
        return _gateway(settings, settings.gateway)
    if scheme == "reference":
        return InProcess(reference_adapter(settings.profile, next(iter(settings.roles), None), fault or None))
    return connect(settings.link)


def _gateway(settings: Settings, file: GatewayFile) -> Gateway:
    if settings.link != Link(settings.link.address, settings.link.timeout):
        raise UsageError(f"headers, certificates and a proxy for a gateway belong in its file, {file.path}")
    if settings.roles and file.role not in settings.roles:
        raise UsageError(f"{file.path}: role: is {file.role}, and the run asks for {settings.roles[0]}")
    if settings.world is None and not file.actions:
        raise UsageError("a gateway needs the directory that the system holds. Give it with --world FILE")
    world = settings.world or worlds.ORDINARY
    if file.code and not (world.participant if file.role == "participant" else world.depository)(file.code):
        raise UsageError(f"{file.path}: code: {file.code} is not listed as a {file.role} in the world of --world")
    return Gateway(file, settings.profile, world, settings.out / TRAFFIC, settings.link.timeout)


@contextmanager
def opened(settings: Settings, adapter: object = None) -> Iterator[Target]:
    """`adapter` is a Python object to use in place of the address."""
    connection = _connection(settings) if adapter is None else InProcess(adapter)
    try:
        yield Target(connection, rate=settings.rate, redact=settings.redact)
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
    if (hello.in_flight or 1) > 1 and not (settings.gateway or is_url(settings.link.address)):
        hello = replace(hello, in_flight=1)
    if hello.one_inbox and "reset" not in hello.operations and not (settings.gateway or settings.world_file):
        raise UsageError("the target has one inbox, so give a world with --world FILE. Used periods are kept beside it")
    prepare(target, hello, settings)
    return hello


def prepare(target: Target, hello: Hello, settings: Settings) -> None:
    """A gateway learns how to ask whether its system is listening."""
    if isinstance(gateway := target.connection, Gateway):
        target.late = gateway.traffic.late
        gateway.use_pings(list(pings(new_session(target, hello, settings, gateway.file.role))))
        gateway.wait_until_started()


def new_session(target: Target, hello: Hello, settings: Settings, role: str) -> Session:
    kind = GatewaySession if isinstance(target.connection, Gateway) else Session
    session = kind(target, hello, settings.profile, role, settings.world)
    if hello.one_inbox:
        beside = settings.gateway.path if settings.gateway else settings.world_file
        file = beside.with_suffix(".periods.json") if beside and "reset" not in hello.operations else None
        session.periods = FreshPeriods(file, settings.profile.statement_years)
    return session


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
            masked(list(each), settings.redact) for each in (hello.roles, hello.messages, hello.operations)
        )
    return target
