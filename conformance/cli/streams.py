"""Standard output and error, which may be in any code page, full, or closed."""

import codecs
import io
import os
import sys
from contextlib import suppress
from typing import TextIO


def prepare() -> None:
    """A letter that the console's code page lacks is escaped. The C locale claims ASCII and means UTF-8."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", encoding="utf-8", errors="replace"))
        elif isinstance(stream, io.TextIOWrapper):
            is_c_locale = codecs.lookup(stream.encoding).name == "ascii" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_c_locale else None, errors="backslashreplace")


def tell(text: str) -> None:
    """Print words that the reports hold too, so that their loss changes no exit code."""
    try:
        print(text, flush=True)
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            complain(f"cannot write to standard output: {error.strerror}")


def complain(text: object) -> None:
    with suppress(OSError):
        print(f"sep-conformance: {text}", file=sys.stderr, flush=True)


def finish() -> None:
    """Python flushes both streams as it exits, and replaces the exit code if it cannot."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            _abandon(stream)


def _abandon(stream: TextIO) -> None:
    nothing = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nothing, stream.fileno())
    os.close(nothing)
