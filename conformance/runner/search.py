"""Driving Hypothesis: one pass that only looks, and a second that shrinks."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
from hypothesis.errors import HypothesisException
from hypothesis.internal.conjecture import providers
from hypothesis.stateful import run_state_machine_as_test

from conformance.cases.machine import CaseRunner
from conformance.cases.probe import Search, Walk
from conformance.spec.profile import Profile


class CounterexampleError(Exception):
    """Tells Hypothesis that this example breaks the rule that is being shrunk."""


class StopSearch(BaseException):
    """Passes through Hypothesis, which would take an `Exception` for a failure."""


def explore(
    probe: Search | Walk, profile: Profile, runner: CaseRunner, number: int, examples: int, *, shrink: bool
) -> None:
    """The same `number` gives the same examples, so a shrinking pass meets the failure that the first pass met."""
    chosen = settings(
        settings.get_profile("default"),
        max_examples=examples,
        stateful_step_count=probe.steps if isinstance(probe, Walk) else 1,
        phases=(Phase.generate, Phase.shrink) if shrink else (Phase.generate,),
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    expected = (CounterexampleError, HypothesisException, ExceptionGroup) if shrink else ()
    with suppress(StopSearch, *expected), _without_local_constants():
        if isinstance(probe, Walk):
            machine = type(probe.machine.__name__, (probe.machine,), {"runner": runner})
            run_state_machine_as_test(seed(number)(machine), settings=chosen)
            return

        @seed(number)
        @chosen
        @given(probe.strategy(profile))
        def holds(drawn: Any) -> None:
            case = runner.open()
            with runner.guard(case):
                probe.play(case, drawn)
            runner.close(case)

        holds()


_OWN_CONSTANTS: dict[object, object] = {}


@contextmanager
def _without_local_constants() -> Iterator[None]:
    """Hypothesis mixes in literals from whichever modules are loaded, and then one seed differs between processes.

    Its cache of them goes too, since a vendor's own property tests may have filled that.
    """
    names = vars(providers)
    if not {"_get_local_constants", "Constants"} <= names.keys():
        yield
        return
    empty = names["Constants"]()
    ours = {"_get_local_constants": lambda: empty, "CONSTANTS_CACHE": _OWN_CONSTANTS}
    theirs = {name: names[name] for name in ours if name in names}
    names.update({name: ours[name] for name in theirs})
    try:
        yield
    finally:
        names.update(theirs)
        _OWN_CONSTANTS.clear()
