"""The suite inside a vendor's own pytest: one test a rule."""

import warnings
from collections.abc import Callable, Sequence
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import allure
import pytest

from conformance.adapters.clients.connection import Link
from conformance.errors import TargetError, UsageError
from conformance.protocol.replies import ROLES
from conformance.reporting.explanation import as_text, details, headline
from conformance.reporting.out_folder import OutFolder
from conformance.reporting.publishing import report_files
from conformance.results.baseline import load_baseline
from conformance.results.records import Result, Status, Verdict
from conformance.runner.in_process import run_directly
from conformance.runner.plan import make_plan
from conformance.runner.settings import DEFAULT_EXAMPLES, Settings
from conformance.spec.profile import load_profile
from conformance.spec.rules import catalogue
from conformance.spec.world import load_world

File = str | PathLike[str] | None
_WHOLE_RUN = "run"


def pytest_suite(
    target: object,
    *,
    role: str = "hub",
    rules: Sequence[str] = (),
    examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    timeout: float = Link.timeout,
    strict: bool = False,
    profile: File = None,
    world: File = None,
    baseline: File = None,
    out: File = None,
) -> Callable[[str], None]:
    """A test function, to be given a name that begins with `test_`.

    `target` is an address as `--target` takes it, or a Python adapter object. The suite runs once, when the first
    of the tests does, and writes its reports to `out` if that is given. The other arguments are those of `run`.
    """
    if role not in ROLES:
        raise UsageError(f"role must be one of {', '.join(ROLES)}, not {role}")
    loaded = load_profile(Path(profile) if profile else None)
    settings = Settings(
        link=Link(
            target if isinstance(target, str) else f"python:{type(target).__module__}:{type(target).__name__}", timeout
        ),
        profile=loaded,
        roles=(role,),
        rules=(rules,) if isinstance(rules, str) else tuple(rules),
        examples=examples,
        seed=seed,
        strict=strict,
        world=load_world(Path(world)) if world else None,
        baseline=tuple(load_baseline(Path(baseline), catalogue(loaded))) if baseline else (),
    )
    folder = Path(out) if out else None

    @cache
    def outcome() -> Result | str:
        try:
            result = run_directly(settings, None if isinstance(target, str) else target)
            if folder:
                OutFolder(folder).publish(report_files(result, folder, "en"))
        except (TargetError, UsageError) as error:
            return str(error)
        return result

    @pytest.mark.xdist_group("sep-conformance")
    @pytest.mark.parametrize("rule", [*make_plan(settings, None).rules, _WHOLE_RUN])
    def test_rule(rule: str) -> None:
        _report(outcome(), rule, folder)

    return test_rule


def _report(result: Result | str, name: str, out: Path | None) -> None:
    """The last test stands for the run as a whole, so that one with no verdict is never green."""
    if isinstance(result, str):
        if name == _WHOLE_RUN:
            pytest.fail(f"No verdict: {result}", pytrace=False)
        pytest.skip("the run could not start")
    if name == _WHOLE_RUN:
        if result.verdict is Verdict.NO_VERDICT:
            pytest.fail(f"No verdict: {result.stopped or result.scope}", pytrace=False)
        return
    rule = next(each for each in result.rules if each.id == name)
    labels: Any = allure.dynamic
    labels.title(rule.id)
    labels.feature(rule.message)
    labels.description(f"{rule.text}\n\n{rule.source}")
    explained = f"{rule.id}: {headline(rule)}\n{as_text(details(result, rule, out), 'en')}"
    if rule.status in (Status.FAILED, Status.ERROR):
        pytest.fail(explained, pytrace=False)
    elif rule.status is Status.KNOWN:
        pytest.xfail(rule.known.reason if rule.known else "")
    elif rule.status is Status.NOT_RUN:
        pytest.skip(str(rule.reason))
    elif rule.status is Status.WARNED:
        warnings.warn(explained, stacklevel=1)
