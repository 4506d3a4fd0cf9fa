"""One run for all the workers of pytest-xdist, which would otherwise reset a target under each other."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import msgspec
import pytest
from filelock import FileLock

from conformance.reporting.allure_results import allure_evidence
from conformance.reporting.exhibits import Evidence
from conformance.results.files import encodable
from conformance.results.records import Result


@dataclass(frozen=True)
class Outcome:
    """`problem` says why there is no result, or why its reports were not written."""

    result: Result | None
    problem: str = ""

    @cached_property
    def evidence(self) -> dict[str, Evidence]:
        return allure_evidence(self.result, "en") if self.result else {}


def run_once(request: pytest.FixtureRequest, run: Callable[[], Outcome]) -> Outcome:
    """The first worker to come makes the run, and the others wait for its outcome."""
    worker = getattr(request.config, "workerinput", None)
    if worker is None:
        return run()
    folder = request.getfixturevalue("tmp_path_factory").getbasetemp().parent
    suite = f"{worker['testrunuid']} {request.node.parent.nodeid} {request.node.originalname}"
    file = folder / f"sep-conformance-{hashlib.sha256(ascii(suite).encode()).hexdigest()[:32]}.json"
    # One lock for every suite of the session, since two of them may name the same target.
    with FileLock(folder / "sep-conformance.lock"):
        if not file.exists():
            draft = file.with_suffix(".tmp")
            draft.write_bytes(msgspec.json.encode(encodable(run())))
            draft.replace(file)
        return msgspec.json.decode(file.read_bytes(), type=Outcome)
