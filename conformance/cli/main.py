"""The `sep-conformance` command. A command's module imports its heavy parts only when it runs."""

import argparse
import sys
from collections.abc import Sequence

from conformance.cli import (
    audit,
    check,
    collector,
    doctor,
    generate,
    init,
    replay,
    report,
    rules,
    run,
    selftest,
    serve,
    signals,
    streams,
)
from conformance.errors import TargetError, UsageError
from conformance.version import __version__

COMMANDS = (run, check, audit, init, doctor, replay, serve, generate, rules, report, selftest)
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
    streams.prepare()
    if arguments is None:
        collector.spare()
    try:
        options = parser().parse_args(arguments)
        signals.interrupt_on_request()
        status: int = options.execute(options)
        sys.stdout.flush()
    except (UsageError, TargetError) as error:
        streams.complain(error)
        return 2 if isinstance(error, UsageError) else 3
    except KeyboardInterrupt:
        streams.complain("interrupted")
        return 3
    except BrokenPipeError:
        return 3
    except OSError as error:
        # A full disk, or a closed pipe on Windows. Exit code 1 would blame the target.
        streams.complain(f"cannot read or write: {error}")
        return 3
    finally:
        streams.finish()
    return status
