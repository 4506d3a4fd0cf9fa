import pytest
from gateways.rabbitmq import is_installed, rabbitmq


@pytest.fixture(scope="session")
def broker_port(tmp_path_factory):
    if not is_installed():
        pytest.skip("Debian's rabbitmq-server is not installed")
    with rabbitmq(tmp_path_factory.mktemp("rabbitmq")) as port:
        yield port
