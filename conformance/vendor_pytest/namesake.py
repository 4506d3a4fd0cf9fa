"""Sharing a process with a vendor's project that has a package `generators` of its own."""

import importlib.machinery
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

_NAME = "generators"


@contextmanager
def own_generators() -> Iterator[None]:
    """Inside, the name is the suite's package. Afterwards it is as it was, and the suite keeps what it imported."""
    spec = importlib.machinery.PathFinder.find_spec(_NAME, [str(Path(__file__).parents[2])])
    assert spec and spec.loader
    if getattr(sys.modules.get(_NAME), "__file__", None) == spec.origin:
        yield
        return
    theirs = _unload()
    try:
        sys.modules[_NAME] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[_NAME])
        yield
    finally:
        _unload()
        sys.modules.update(theirs)


def _unload() -> dict[str, ModuleType]:
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] == _NAME}
