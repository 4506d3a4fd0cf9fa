"""The releases on which the cases of a seed depend."""

import platform
from contextlib import suppress
from functools import cache
from importlib import metadata

_LIBRARIES = ("hypothesis", "faker", "python-stdnum", "xmlschema", "lxml")


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found
