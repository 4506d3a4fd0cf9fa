"""List and explain the rules."""

import argparse
import json

from conformance.cli import options as shared
from conformance.errors import UsageError
from conformance.protocol.replies import ROLES

_EXPLAINED = 6


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "globs", nargs="*", metavar="GLOB", help="rule ids or globs, such as camt091.T002 or 'camt053.*'"
    )
    parser.add_argument("--role", choices=ROLES, help="only the rules of this role")
    parser.add_argument("--json", action="store_true", help="for programs")
    shared.add_profile(parser)
    shared.add_language(parser)


def execute(options: argparse.Namespace) -> int:
    from conformance.language.phrases import say, verbatim
    from conformance.reporting.explanation import BASES, as_text
    from conformance.spec.profile import load_profile
    from conformance.spec.rules import ANNEX_CODES, catalogue, select
    from conformance.tables import suggestion

    known, language = catalogue(load_profile(options.profile)), options.lang
    for glob in options.globs:
        if not select(known, [glob]):
            raise UsageError(f"no rule matches {glob}. {suggestion(glob, known)}")
    rules = [
        known[name] for name in select(known, options.globs or ["*"]) if options.role in (None, *known[name].roles)
    ]
    if options.json:
        fields = ("id", "message", "roles", "basis", "section", "iso", "code")
        rows = [
            {key: getattr(rule, key) for key in fields}
            | {key: getattr(rule, key).in_language(language) for key in ("source", "text")}
            for rule in rules
        ]
        print(json.dumps({"format": 1, "rules": rows}, indent=1))
        return 0
    for rule in rules:
        codes = f"{rule.iso} {rule.code}" if rule.code else ""
        if len(rules) > _EXPLAINED:
            cells = (
                rule.id,
                BASES[rule.basis].in_language(language),
                f"§{rule.section}",
                codes,
                rule.text.in_language(language),
            )
            print("{:<36} {:<8} {:<11} {:<9} {}".format(*cells))
        else:
            lines = [(say("Rule"), rule.text), (say("Source"), rule.source), (say("Basis"), BASES[rule.basis])]
            print(
                rule.id, as_text(lines + [(say("Codes"), verbatim(codes))] * bool(codes), language, "  "), "", sep="\n"
            )
    pairs = {(rule.message, rule.code) for rule in rules if rule.code}
    total = say(
        "{count} rules. {pairs} of {all} message and code pairs of the annex of checks.",
        count=len(rules),
        pairs=len(pairs),
        all=ANNEX_CODES,
    )
    if len(rules) > _EXPLAINED:
        total = total if pairs else say("{count} rules.", count=len(rules))
        print("\n" + total.in_language(language))
    return 0
