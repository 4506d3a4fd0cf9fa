"""`pytest_suite`: from a vendor's arguments to a test function."""

import logging
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path

import pytest

from conformance.adapters.clients.connection import Link, read_headers
from conformance.errors import TargetError, UsageError
from conformance.protocol.replies import ROLES
from conformance.reporting.publishing import report_files
from conformance.reporting.reports_folder import MAIN_FILES, without_old_verdict
from conformance.results.baseline import load_baseline
from conformance.runner.in_process import run_directly
from conformance.runner.plan import make_plan
from conformance.runner.settings import DEFAULT_EXAMPLES, Settings
from conformance.spec.profile import load_profile
from conformance.spec.rules import catalogue
from conformance.spec.world import load_world
from conformance.vendor_pytest.outcomes import report_rule, report_run
from conformance.vendor_pytest.shared_run import Outcome, run_once

File = str | PathLike[str] | None
_WHOLE_RUN = "run"


def pytest_suite(
    target: object,
    *,
    role: str = "hub",
    rules: Sequence[str] = (),
    require: Sequence[str] = (),
    examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    max_size: int | None = None,
    timeout: float = Link.timeout,
    strict: bool = False,
    profile: File = None,
    world: File = None,
    baseline: File = None,
    out: File = None,
    headers: Mapping[str, str] | Sequence[str] = (),
    ca_file: File = None,
    client_cert: File = None,
    client_key: File = None,
    proxy: str | None = None,
    passphrase_env: str | None = None,
) -> Callable[..., None]:
    """A test function, to be given a name that begins with `test_`.

    `target` is an address as `--target` takes it, or a Python adapter object. The suite runs once, when the first
    of the tests does, and writes its reports to `out` if that is given. The other arguments are those of `run`.
    """
    # pytest would print the arguments, and a header among them.
    __tracebackhide__ = True
    if role not in ROLES:
        raise UsageError(f"role must be one of {', '.join(ROLES)}, not {role}")
    if examples < 0 or (max_size is not None and max_size < 2) or not 0 < timeout <= 1e6:
        raise UsageError("examples must be 0 or more, max_size 2 or more, and timeout above 0 and at most 1000000")
    address = target if isinstance(target, str) else f"python:{type(target).__module__}:{type(target).__name__}"
    lines = [f"{name}: {value}" for name, value in headers.items()] if isinstance(headers, Mapping) else _many(headers)
    loaded = load_profile(_path(profile))
    files = _path(ca_file), _path(client_cert), _path(client_key)
    settings = Settings(
        link=Link(address, timeout, read_headers(lines), *files, proxy, passphrase_env),
        profile=loaded,
        roles=(role,),
        rules=_many(rules),
        require=_many(require),
        examples=examples,
        seed=seed,
        max_size=max_size,
        strict=strict,
        world=load_world(Path(world)) if world else None,
        out=_path(out) or Settings.out,
        world_file=_path(world),
        baseline=tuple(load_baseline(Path(baseline), catalogue(loaded))) if baseline else (),
    )
    folder, outcomes = _path(out), list[Outcome]()

    @pytest.mark.parametrize("rule", [*make_plan(settings, None).rules, _WHOLE_RUN])
    def test_rule(rule: str, request: pytest.FixtureRequest) -> None:
        if not outcomes:
            outcomes.append(run_once(request, lambda: _run(settings, None if address is target else target, folder)))
        if rule == _WHOLE_RUN:
            report_run(outcomes[0])
        else:
            report_rule(outcomes[0], rule, folder)

    return test_rule


def _run(settings: Settings, adapter: object, out: Path | None) -> Outcome:
    result = None
    try:
        folder = without_old_verdict(out) if out else None
        if folder:
            folder.claim(MAIN_FILES)
        if settings.gateway:
            logging.getLogger(__name__).warning("%s", settings.gateway.warning)
        result = run_directly(settings, adapter)
        if folder:
            folder.publish(report_files(result, folder.path, "en"))
    except (TargetError, UsageError) as error:
        return Outcome(result, str(error))
    return Outcome(result)


def _path(file: File) -> Path | None:
    return Path(file) if file else None


def _many(words: Sequence[str]) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else tuple(words)
