"""Judge message files and sets of statement pages, with no adapter."""

import argparse
import json
import re
import sys
from pathlib import Path

from conformance.cli import options as shared
from conformance.errors import UsageError
from conformance.spec.messages import STATEMENT_VERSIONS


def _code(text: str) -> str:
    if not re.fullmatch("[0-9]{6}", text):
        raise argparse.ArgumentTypeError(f"must be six digits, not {text}")
    return text


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        nargs="+",
        type=Path,
        metavar="PATH",
        help="a message, a ZIP or gzip archive, a folder that is read at any depth, or a name with * or ?",
    )
    add("--json", action="store_true", help="for programs")
    shared.add_world(parser, "JSON file with the hub's directory and, in now, its time, so that more rules are judged")
    add("--sender", type=_code, metavar="CODE", help="the authenticated sender of the messages")
    add(
        "--statement-version", choices=STATEMENT_VERSIONS, help="hold statements to this version (default: work it out)"
    )
    add("--strict", action="store_true", help="assumed rules fail a file instead of warning")
    shared.add_profile(parser)
    shared.add_language(parser)


def execute(options: argparse.Namespace) -> int:
    from conformance.inspection.files import inspect
    from conformance.inspection.statement_set import Expectations
    from conformance.inspection.views import View
    from conformance.language.phrases import printable
    from conformance.spec.profile import load_profile
    from conformance.spec.world import load_world
    from conformance.tables import load

    profile = load_profile(options.profile)
    world = load_world(options.world) if options.world else None
    # A default of the world file is no ground for a finding.
    stated = load(options.world, "json").data if options.world else {}
    expected = Expectations(options.statement_version, world, stated.get("page_bytes"), stated.get("statement_hours"))
    view = View(inspect(options.paths, profile, expected, options.sender), profile, options.strict, options.lang)
    print(json.dumps(view.as_json(), indent=1) if options.json else printable(view.as_text()))
    sys.stdout.flush()
    if unreadable := view.unreadable:
        others = f", nor can {len(unreadable) - 1} more" * (len(unreadable) > 1)
        raise UsageError(printable(f"{unreadable[0]}: cannot be read{others}. The other files were checked"))
    if (verdict := view.verdict) == "no_verdict":
        print("sep-conformance: no verdict: the suite has no rules for any of these messages", file=sys.stderr)
        return 3
    return 0 if verdict == "conforms" else 1
