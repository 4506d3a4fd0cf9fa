"""What `pytest --pyargs conformance` collects: one test a rule, for the target that `--sep-target` names."""

from collections.abc import Callable
from typing import Any

import pytest

import pytest_sep_conformance
from conformance.errors import UsageError
from conformance.vendor_pytest.suite import pytest_suite

_SUITE = pytest.StashKey[Callable[..., None]]()


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    """The options exist only now, so this is where the suite is made and lends its parameters."""
    config = metafunc.config
    if not config.pluginmanager.is_registered(pytest_sep_conformance):
        raise pytest.Collector.CollectError("the options of the suite are missing. Add: -p pytest_sep_conformance")
    given: dict[str, Any] = {"target": "reference"} | pytest_sep_conformance.arguments(config)
    try:
        config.stash[_SUITE] = pytest_suite(**given)
    except UsageError as error:
        raise pytest.Collector.CollectError(f"sep-conformance: {error}") from None
    (mark,) = vars(config.stash[_SUITE])["pytestmark"]
    metafunc.parametrize(*mark.args)


def test_rule(rule: str, request: pytest.FixtureRequest) -> None:
    request.config.stash[_SUITE](rule, request)
