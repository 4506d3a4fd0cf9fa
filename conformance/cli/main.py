"""The `sep-conformance` command. A command's module imports its heavy parts only when it runs."""

import argparse
import codecs
import io
import os
import signal
import sys
from collections.abc import Sequence
from types import FrameType

from conformance.cli import check, doctor, generate, replay, report, rules, run, selftest, serve
from conformance.errors import TargetError, UsageError
from conformance.version import __version__

COMMANDS = (run, check, doctor, replay, serve, generate, rules, report, selftest)
_EXIT_CODES = "Exit codes: 0 conforms, 1 does not conform, 2 wrong usage or configuration, 3 no verdict."


def parser() -> argparse.ArgumentParser:
    description = "A conformance suite for SEP-4. It is not the NBU's, and its report is no official certificate."
    top = argparse.ArgumentParser(prog="sep-conformance", description=description, epilog=_EXIT_CODES)
    top.add_argument("--version", action="version", version=f"sep-conformance {__version__}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.configure(command)
        command.set_defaults(execute=module.execute)
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    _tolerate_any_console()
    options = parser().parse_args(arguments)
    signal.signal(signal.SIGTERM, _interrupt)
    try:
        status: int = options.execute(options)
        sys.stdout.flush()
    except (UsageError, TargetError) as error:
        print(f"sep-conformance: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 3
    except KeyboardInterrupt:
        print("sep-conformance: interrupted", file=sys.stderr)
        return 3
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 3
    return status


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def _tolerate_any_console() -> None:
    """A letter that the console's code page lacks is escaped. The C locale claims ASCII and means UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_c_locale = codecs.lookup(stream.encoding).name == "ascii" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_c_locale else None, errors="backslashreplace")
