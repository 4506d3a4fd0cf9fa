"""Every request to stop is taken as Ctrl-C, so that a run writes what it has."""

import signal
from types import FrameType

_REQUESTS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


def interrupt_on_request() -> None:
    for number in _REQUESTS:
        # Under nohup, a hang-up is meant to be ignored.
        if number == signal.SIGTERM or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)


def finish_undisturbed() -> None:
    """Writing the reports takes a moment, and an impatient second Ctrl-C would lose them."""
    for number in (signal.SIGINT, *_REQUESTS):
        signal.signal(number, _pass_over)


def _interrupt(number: int, frame: FrameType | None) -> None:
    # `timeout` sends its signal twice, and the second must not break off the cleaning up.
    for each in _REQUESTS:
        signal.signal(each, _pass_over)
    raise KeyboardInterrupt


def _pass_over(number: int, frame: FrameType | None) -> None:
    """Unlike SIG_IGN, a handler is not inherited by a target."""
