"""Random camt.087 cases a second, against Hypothesis's own floor and against Schemathesis."""

import re
import statistics
import sys
import time
from collections.abc import Iterator

from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import fuzzed_api
from benchmarks.processes import SEP, Row, serving
from conformance.adapters.clients.connection import Link
from conformance.model.hub import ReferenceHub
from conformance.protocol.replies import Delivery
from conformance.runner.in_process import run_directly
from conformance.runner.plan import Job
from conformance.runner.settings import Settings

EXAMPLES = 500
ROUNDS = 5


def _random_camt087(jobs: list[Job]) -> list[Job]:
    return [job for job in jobs if job.id.startswith(("camt087.accept", "camt087/mutated")) and job.examples]


def _cases_a_second(address: str, seed: int) -> float:
    """Valid and mutated messages, each generated, sent after its payment, and judged."""
    result = run_directly(Settings(Link(address), examples=EXAMPLES, seed=seed), choose=_random_camt087)
    assert not result.with_status("failed", "warned", "error")  # type: ignore[arg-type]
    return result.cases / result.run.seconds


def _floor() -> float:
    count = 0

    @settings(max_examples=4 * EXAMPLES, database=None, deadline=None)
    @given(st.integers())
    def draw(number: int) -> None:
        nonlocal count
        count += 1

    began = time.perf_counter()
    draw()
    return count / (time.perf_counter() - began)


class _Counting(ReferenceHub):
    def __init__(self) -> None:
        super().__init__()
        self.messages: list[bytes] = []

    def deliver(self, sender: str, xml: bytes) -> Delivery:
        self.messages.append(re.sub(rb"[0-9a-f-]{31,}", b"", xml))
        return super().deliver(sender, xml)


def rows() -> Iterator[Row]:
    counting = _Counting()
    run_directly(Settings(Link("reference"), examples=EXAMPLES), counting, _random_camt087)
    distinct = f"{len(set(counting.messages)):,} of {len(counting.messages):,} distinct, ids aside"
    floors = (statistics.harmonic_mean([_floor() for _ in range(4)]) for _ in range(ROUNDS))
    pairs = [(floor, _cases_a_second("reference", seed)) for seed, floor in enumerate(floors)]
    floor, own = (statistics.median(each) for each in zip(*pairs, strict=True))
    figure = f"{own / floor:.2f} ({own:,.0f} against {floor:,.0f} a second; {distinct})"
    yield Row("Random camt.087 cases, to the one-integer floor", figure, "0.15 or more", own / floor >= 0.15)
    with serving(*SEP, "serve", "--http", "0") as url:
        over_http = statistics.median(_cases_a_second(url, seed) for seed in range(3))
    with serving(sys.executable, "-m", "benchmarks.fuzzed_api") as url:
        theirs, different, count = fuzzed_api.fuzz(url)
    figure = (
        f"{over_http / theirs:.1f} ({over_http:,.0f} against {theirs:.1f} a second; "
        f"{different} of its {count} distinct)"
    )
    yield Row("The same over loopback HTTP, to Schemathesis", figure, "30 or more", over_http / theirs >= 30)
