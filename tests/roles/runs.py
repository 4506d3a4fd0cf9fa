"""Short runs of the suite against an adapter in this process."""

from conformance.adapters.clients.connection import Link
from conformance.results.records import Result, RuleResult, Status
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.spec.profile import DEFAULT, Profile


def settings(role: str, *rules: str, profile: Profile = DEFAULT, address: str = "reference", **more) -> Settings:
    return Settings(
        Link(address), profile, (role,), rules, **{"examples": 20, "shrink_seconds": 0, "max_size": 12} | more
    )


def run(role: str, *rules: str, adapter: object = None, **more) -> Result:
    return run_directly(settings(role, *rules, **more), adapter)


def row(result: Result, rule: str) -> RuleResult:
    return next(each for each in result.rules if each.id == rule)


def not_passed(result: Result) -> dict[str, str]:
    return {each.id: each.status for each in result.rules if each.status is not Status.PASSED}
