"""Playing many cases at once: together where fresh ids keep them apart, and alone where they share state."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from conformance.adapters.clients.turns import Turns
from conformance.cases.case import Case, DivergedError
from conformance.cases.company import Company, PostponedError
from conformance.cases.parties import UnreachableError
from conformance.cases.probe import Scenario
from conformance.cases.session import Session
from conformance.spec import clock

_GLANCE_SECONDS = 0.02


@dataclass(eq=False)
class Play:
    """One case to play, in a session like `session`. `then` gets it once it is over, with `case` and `error` set."""

    name: str
    focus: str
    scenario: Scenario
    session: Session
    then: Callable[["Play"], None]
    patient: bool = False
    case: Case | None = None
    error: Exception | None = None
    seconds: float = 0.0
    is_concluded: bool = False


class Crowd:
    """No more cases are begun once it `should_stop`. `size` is the length of the longest list in a case."""

    def __init__(self, turns: Turns, size: int, should_stop: Callable[[], object]) -> None:
        self._turns, self._size, self._should_stop = turns, size, should_stop
        self._played: deque[Play] = deque()
        self._later: defaultdict[str | None, list[Play]] = defaultdict(list)

    def play(self, plays: Iterable[Play]) -> None:
        self._together(deque(plays), Company(), self._turns.width)
        while start := next(filter(None, self._later), None):
            self._hand_over(wait=True)
            self._together(deque(self._later.pop(start)), Company(start), self._turns.width)
        self._together(deque(self._later.pop(None, ())), None, 1)
        self._hand_over(wait=True)

    def _together(self, waiting: deque[Play], company: Company | None, width: int) -> None:
        def work() -> None:
            while waiting and not self._should_stop():
                if not self._play(play := waiting.popleft(), company):
                    waiting.append(play)

        threads = [self._turns.start(work) for _ in range(min(width, len(waiting)))]
        while threads := [each for each in threads if each.is_alive()]:
            with self._turns.aside():
                threads[0].join(_GLANCE_SECONDS)
            self._hand_over(wait=False)

    def _play(self, play: Play, company: Company | None) -> bool:
        """False if Kyiv's midnight came meanwhile, since nobody can say on which day the target took each step."""
        session, began = play.session.another(), time.perf_counter()
        session.company, session.patient = company, play.patient
        case, error = Case(session, play.focus, play.name, self._size), None
        try:
            play.scenario(case)
        except PostponedError as postponed:
            self._later[postponed.start].append(play)
            return True
        except Exception as raised:  # The thread that counts the cases decides what it means.
            error = raised
        if _met_midnight(case):
            return False
        play.is_concluded = False
        play.case, play.error, play.seconds = case, error, time.perf_counter() - began
        if session.claims_messages() and not company:
            _conclude(play)
        self._played.append(play)
        return True

    def _hand_over(self, *, wait: bool) -> None:
        while self._played and (wait or (self._played[0].case and self._played[0].case.session.is_over())):
            _conclude(play := self._played.popleft())
            play.then(play)


def _conclude(play: Play) -> None:
    assert play.case is not None
    was_concluded, play.is_concluded = play.is_concluded, True
    try:
        if not was_concluded:
            play.case.session.conclude(play.case.card)
    except Exception as error:  # As above.
        if play.error is None or isinstance(play.error, DivergedError) or not isinstance(error, UnreachableError):
            play.error = error


def _met_midnight(case: Case) -> bool:
    began = case.steps[0].at if case.steps and case.session.live else None
    margin = timedelta(seconds=case.profile.clock_tolerance_seconds)
    return began is not None and clock.kyiv_date(began) != clock.kyiv_date(datetime.now(UTC) + margin / 2)
