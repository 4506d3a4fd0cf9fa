"""Judge recorded traffic as one bank, one Depository or the hub."""

import argparse
import sys
from contextlib import suppress
from pathlib import Path
from time import monotonic

from conformance.cli import options as shared
from conformance.cli import signals, streams
from conformance.errors import UsageError

_SETTINGS = ("page_bytes", "statement_hours", "retention_days")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        nargs="+",
        type=Path,
        metavar="PATH",
        help="a message, a ZIP or gzip archive, a folder that is read at any depth, or a name with * or ?",
    )
    add("--as", dest="party", required=True, metavar="CODE", help="the code of the bank or Depository to judge, or hub")
    add("--role", choices=("participant", "depository"), help="what that code is (default: work it out)")
    add(
        "--index",
        type=Path,
        metavar="FILE",
        help="CSV of file,time,from,to (default: index.csv at the top of a folder)",
    )
    add("--from-start", action="store_true", help="nothing came before the archive, as on a new test bench")
    add("--to-end", action="store_true", help="no answer was still on its way when the archive ended")
    add("--suggest-profile", type=Path, metavar="FILE", help="write the settings that the hub's own messages show")
    add("--mask", action="store_true", help="hide customers' names, accounts, codes and texts in the reports")
    add("--rules", action="extend", nargs="+", default=[], metavar="GLOB", help="only these rules; may be repeated")
    shared.add_require(parser)
    shared.add_profile(parser)
    shared.add_world(parser, "JSON file with the hub's directory, so that more is judged")
    add("--baseline", type=Path, metavar="FILE", help="TOML file of known failures")
    add("--strict", action="store_true", help="assumed rules fail the audit instead of warning")
    add(
        "--out",
        type=Path,
        default=Path("reports"),
        metavar="DIR",
        help="where the result and the reports go (default: reports)",
    )
    shared.add_language(parser)


def execute(options: argparse.Namespace) -> int:
    from conformance.audit import Options, audit
    from conformance.audit.suggestion.profile_file import check_free, write_suggestion
    from conformance.audit.tables import table_files
    from conformance.reporting.console import summary
    from conformance.reporting.publishing import report_files
    from conformance.reporting.reports_folder import MAIN_FILES, without_old_verdict
    from conformance.results.baseline import load_baseline
    from conformance.results.files import AUDIT_TABLES
    from conformance.results.records import Verdict
    from conformance.spec.profile import load_profile
    from conformance.spec.rules import catalogue
    from conformance.spec.world import load_world
    from conformance.tables import load

    out = without_old_verdict(options.out)
    profile = load_profile(options.profile)
    world = load_world(options.world) if options.world else None
    asked = Options(
        role=options.role,
        index=options.index,
        rules=tuple(options.rules),
        require=tuple(options.require),
        baseline=tuple(load_baseline(options.baseline, catalogue(profile))) if options.baseline else (),
        strict=options.strict,
        mask=options.mask,
        from_start=options.from_start,
        to_end=options.to_end,
        unstated=frozenset(_SETTINGS) - set(load(options.world, "json").data if world else ()),
    )
    out.claim((*MAIN_FILES, *AUDIT_TABLES))
    if options.suggest_profile:
        check_free(options.suggest_profile)
    progress = _Progress(options.lang)
    done = audit(options.paths, options.party, profile, world, asked, progress)
    result = done.result
    if options.suggest_profile:
        note = write_suggestion(options.suggest_profile, options.paths, options.party, profile, world, asked, progress)
        result.notes.append(note)
    signals.finish_undisturbed()
    progress.clear()
    streams.tell(summary(result, options.out, options.lang))
    try:
        for moved in out.publish(table_files(done, options.lang) | report_files(result, options.out, options.lang)):
            streams.complain(f"a file of yours was in the way, so this one has another name: {moved}")
    except UsageError as error:
        streams.complain(f"the reports were not written. {error}")
        return 1 if result.verdict is Verdict.DOES_NOT_CONFORM else 2
    return result.verdict.exit_code


class _Progress:
    """After two seconds: one line that is rewritten on a terminal, or a line now and then in a log."""

    def __init__(self, language: str) -> None:
        self._language, self._is_terminal = language, sys.stderr.isatty()
        self._next, self._messages = monotonic() + 2, 0

    def __call__(self, done: int, total: int) -> None:
        from conformance.language.phrases import say

        self._messages += 1
        if monotonic() >= self._next:
            self._next = monotonic() + (0.2 if self._is_terminal else 5)
            line = say(
                "{percent:>3}%  messages read: {count}", percent=100 * done // total, count=self._messages
            ).in_language(self._language)
            self._show(line + ("\r" if self._is_terminal else "\n"))

    def clear(self) -> None:
        if self._is_terminal:
            self._show(" " * 60 + "\r")

    def _show(self, text: str) -> None:
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)
