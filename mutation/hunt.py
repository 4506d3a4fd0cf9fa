"""Running the suite against one mutant, the jobs most likely to see it first."""

import signal
import sys
import time
from dataclasses import dataclass, replace
from types import FrameType
from typing import Any

from conformance.adapters.clients.connection import Link
from conformance.results.records import Status, Tally
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.selftest.trials import SHORT
from conformance.spec.profile import DEFAULT
from mutation import twin
from mutation.mutants import Mutant

_BASE = Settings(Link("reference"), shrink_seconds=0, max_size=SHORT)
# The default run, and the parts of the model that only another profile reaches.
RUNS = (
    _BASE,
    replace(_BASE, profile=DEFAULT.for_statements("2.1"), rules=("camt053.*",)),
    replace(
        _BASE,
        profile=replace(DEFAULT, reasons={"camt087.date": "TST1", "camt060.number": "TST2"}),
        rules=("*.reject.code",),
        examples=0,
    ),
)
_SECONDS_A_JOB = 20
_QUICK_SECONDS = 1.5


@dataclass(frozen=True)
class Reach:
    """The lines of the model that one probe runs, and how long it takes."""

    run: int
    probe: str
    seconds: float
    lines: frozenset[tuple[str, int]]


def survey() -> list[Reach]:
    reaches, lines = [], set[tuple[str, int]]()

    def trace(frame: FrameType, event: str, argument: Any) -> Any:
        if not frame.f_code.co_filename.startswith(twin.NAME):
            return None
        lines.add((frame.f_code.co_filename.partition("/")[2], frame.f_lineno))
        return trace

    for number, settings in enumerate(RUNS):
        hub, began = twin.load_hub({})(settings.profile), time.process_time()

        def note(tally: Tally, run: int = number) -> bool:
            nonlocal began
            assert not tally.failures, "the model must pass before it is mutated"
            reaches.append(Reach(run, tally.probe, (time.process_time() - began) / 2, frozenset(lines)))
            lines.clear()
            began = time.process_time()
            return False

        sys.settrace(trace)
        run_directly(settings, hub, enough=note)
        sys.settrace(None)
    return reaches


def likely(mutant: Mutant, reaches: list[Reach]) -> list[Reach]:
    """As many of the probes that run the changed lines as fit in a moment, logical rules first."""
    lines = {(mutant.module, line) for line in mutant.lines}
    # Lines that no probe runs are those of start-up, which every probe depends on, or are never run.
    reaching = [each for each in reaches if each.lines & lines] or reaches
    chosen, seconds = [], 0.0
    for reach in sorted(reaching, key=lambda each: (".field." in each.probe, each.seconds)):
        seconds += reach.seconds
        if seconds < _QUICK_SECONDS or not chosen:
            chosen.append(reach)
    return chosen


class _Stuck(BaseException):
    pass


def _give_up(number: int, frame: FrameType | None) -> None:
    raise _Stuck


def fate(mutant: Mutant, reaches: list[Reach]) -> str:
    """failed, warned, error, no verdict, hung or survived."""
    signal.signal(signal.SIGVTALRM, _give_up)

    stopped: list[bool] = []

    def enough(tally: Tally) -> bool:
        signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_A_JOB)
        stopped.append(bool(tally.blocked))
        return bool(tally.failures or tally.error or tally.blocked)

    try:
        for number, settings in enumerate(RUNS):
            order = {reach.probe: place for place, reach in enumerate(reaches) if reach.run == number}
            if not order:
                continue
            signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_A_JOB / 4)
            hub = twin.load_hub({mutant.module: mutant.source()})(settings.profile)
            result = run_directly(
                settings,
                hub,
                lambda jobs, at=order: sorted(
                    (job for job in jobs if job.probe.id in at), key=lambda job: at[job.probe.id]
                ),
                enough,
            )  # type: ignore[misc]
            for status in (Status.FAILED, Status.WARNED, Status.ERROR):
                if result.with_status(status):
                    return str(status)
            if any(stopped):
                return "no verdict"
    except _Stuck:
        return "hung"
    except Exception:
        return "error"
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return "survived"
