"""A run in this process with no pytest of its own, for callers that are already inside one or run thousands."""

import time
from collections.abc import Callable
from datetime import UTC, datetime

from conformance.results.records import Result, Tally
from conformance.suite.opening import describe, greet, opened
from conformance.suite.plan import Job, make_plan
from conformance.suite.runner import Runner
from conformance.suite.settings import Settings
from conformance.suite.summing import Account


def run_directly(
    settings: Settings,
    adapter: object = None,
    choose: Callable[[list[Job]], list[Job]] = list,
    enough: Callable[[Tally], bool] = lambda tally: False,
) -> Result:
    """`choose` picks and orders the jobs, and the run ends at the first tally that is `enough`."""
    started, began = datetime.now(UTC), time.monotonic()
    with opened(settings, adapter) as target:
        hello = greet(target, settings)
        plan = make_plan(settings, hello)
        runner, account = Runner(settings, target, hello, frozenset(plan.rules)), Account(plan)
        for job in choose(plan.jobs):
            account.add(tally := runner.run(job))
            if enough(tally):
                break
    return account.result(settings, describe(settings, hello), started, time.monotonic() - began)
