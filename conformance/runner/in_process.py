"""A run in this process with no pytest of its own, for callers that are already inside one or run thousands."""

import time
from collections.abc import Callable
from datetime import UTC, datetime

from conformance.results.records import Result, Tally
from conformance.runner.connect import describe, greet, opened
from conformance.runner.gateway_run import gateway_notes
from conformance.runner.jobs import Runner
from conformance.runner.overlapping import OverlappingRunner, overlaps
from conformance.runner.plan import Job, make_plan
from conformance.runner.settings import Settings
from conformance.runner.totals import Totals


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
        runner, totals, notes = Runner(settings, target, hello, frozenset(plan.rules)), Totals(plan), []
        if overlaps(target, hello):
            OverlappingRunner(settings, target, hello, totals, lambda done, total, cases, broken: None).run(
                choose(plan.jobs)
            )
            notes = gateway_notes(target)
        else:
            for job in choose(plan.jobs):
                totals.add(tally := runner.run(job))
                if enough(tally):
                    break
    result = totals.result(settings, describe(settings, hello), started, time.monotonic() - began)
    result.notes += notes
    return result
