"""The options of `pytest --pyargs conformance`.

Every pytest in the environment loads this. So it imports nothing of the suite, and lives outside the package
`conformance`, whose name a vendor's own folder may have taken.
"""

import importlib.util
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

# Each is the argument of `pytest_suite` that has its name.
_OPTIONS: dict[str, dict[str, Any]] = {
    "target": {"metavar": "T", "help": "the system to test, as `run --target` takes it (default: reference)"},
    "role": {"metavar": "ROLE", "help": "hub, participant, depository or validator (default: hub)"},
    "rules": {"metavar": "GLOB", "action": "append", "help": "only these rules; may be repeated"},
    "require": {"metavar": "GLOB", "action": "append", "help": "fail unless these rules were judged; may be repeated"},
    "examples": {"metavar": "N", "type": int, "help": "size of the random search (default: 200)"},
    "seed": {"metavar": "N", "type": int, "help": "seed of the random search (default: 0)"},
    "max_size": {"metavar": "N", "type": int, "help": "the longest list or history in a case, for a slow bench"},
    "timeout": {"metavar": "S", "type": float, "help": "seconds to wait for each reply (default: 10)"},
    "strict": {"action": "store_true", "help": "assumed rules fail instead of warning"},
    "profile": {"metavar": "FILE", "help": "TOML file with your values of the assumed settings"},
    "world": {"metavar": "FILE", "help": "JSON file with the directory that the target already has"},
    "baseline": {"metavar": "FILE", "help": "TOML file of known failures"},
    "out": {"metavar": "DIR", "help": "also write the suite's own reports here"},
    "headers": {"metavar": "'NAME: VALUE'", "action": "append", "help": "HTTP header; may be repeated"},
    "ca_file": {"metavar": "FILE", "help": "PEM or DER file of the CA behind the target's certificate"},
    "client_cert": {"metavar": "FILE", "help": "the client certificate: PEM, DER or PKCS#12"},
    "client_key": {"metavar": "FILE", "help": "PEM or DER file of its key, if that is apart"},
    "proxy": {"metavar": "URL", "help": "HTTP proxy, as http://[user:password@]host:port"},
    "passphrase_env": {"metavar": "NAME", "help": "environment variable with the key's passphrase"},
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("sep-conformance", "SEP-4 conformance, with --pyargs conformance")
    for name, option in _OPTIONS.items():
        flag = "header" if name == "headers" else name.replace("_", "-")
        group.addoption(f"--sep-{flag}", dest=f"sep_{name}", default=None, **option)


def arguments(config: pytest.Config) -> dict[str, Any]:
    """Those of `pytest_suite` that the command line gives."""
    return {name: value for name in _OPTIONS if (value := config.getoption(f"sep_{name}")) is not None}


def pytest_configure(config: pytest.Config) -> None:
    """`--pyargs conformance` would collect the vendor's own tests, and pass with no rule run."""
    if arguments(config) and (clash := _clash()):
        raise pytest.UsageError(clash)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report() -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
    report = yield
    if report.failed and "conformance" in report.longreprtext and (clash := _clash()):
        report.longrepr = f"{report.longreprtext}\n\n{clash}"
    return report


def _clash() -> str | None:
    spec = importlib.util.find_spec("conformance")
    if spec is None or spec.origin is None:
        return None
    origin = Path(spec.origin).resolve()
    if origin.parent == (Path(__file__).parents[1] / "conformance").resolve():
        return None
    return (
        f"sep-conformance: {origin.parent if spec.submodule_search_locations else origin} hides the suite's package, "
        "which is also named conformance. Rename yours, or use the command `sep-conformance run`, which it cannot hide."
    )
