"""Keeping the garbage collector from walking the modules, many times while they load and once more at the exit."""

import atexit
import gc

_USUAL, _RARELY = gc.get_threshold(), (20_000, 2, 3)


def spare() -> None:
    gc.set_threshold(*_RARELY)
    atexit.register(gc.freeze)


def resume() -> None:
    """Once all is loaded. Cases leave much garbage, and rare collections would let a long run's memory grow."""
    if gc.get_threshold() == _RARELY:
        gc.freeze()
        gc.set_threshold(*_USUAL)
