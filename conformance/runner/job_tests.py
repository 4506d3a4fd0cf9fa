"""The jobs of `sep-conformance run`, as pytest schedules them. Its result gives the verdict, not these tests."""

from conformance.runner.plan import Job
from conformance.runner.pytest_plugin import Worker


def test_job(worker: Worker, job: Job) -> None:
    """Witnesses, a property or a state machine. What it finds goes to the result, which gives the verdict."""
    worker.run(job)


def test_more_cases(worker: Worker, turn: int) -> None:
    """A slice of `--max-time`."""
    worker.search_on(turn)
