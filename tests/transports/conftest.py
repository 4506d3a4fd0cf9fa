import contextlib

import pytest
from transports.fakes.http_servers import RawServer
from transports.launching import Server

from conformance.adapters.clients.address import connect, redactor
from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.target import Target


@pytest.fixture
def reach():
    """Makes a `Target` from an address, and closes it after the test."""
    with contextlib.ExitStack() as stack:

        def reach(address, timeout=20.0, **options):
            link = Link(address, timeout, **options)
            return Target(stack.enter_context(contextlib.closing(connect(link))), redact=redactor(link))

        yield reach


@pytest.fixture
def raw_server():
    with contextlib.ExitStack() as stack:
        yield lambda behaviour: stack.enter_context(contextlib.closing(RawServer(behaviour)))


@pytest.fixture(scope="session")
def pki(tmp_path_factory):
    from transports.fakes.pki import write_files

    write_files(directory := tmp_path_factory.mktemp("pki"))
    return directory


@pytest.fixture(scope="session")
def echo_url():
    with Server("http") as server:
        yield server.url
