"""Judge message files and sets of statement pages, with no adapter."""

import argparse
import json
import re
from pathlib import Path

from conformance.cli import options as shared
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
        help="a message, or a folder whose *.xml files are read at any depth",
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
    return 0 if view.conforms else 1
