"""Render the reports of a result again, or merge shards into one verdict."""

import argparse
from pathlib import Path

from conformance.cli import options as shared
from conformance.cli import streams
from conformance.errors import UsageError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results",
        nargs="*",
        type=Path,
        metavar="RESULT",
        help="a result.json or its folder, or one for each shard (default: reports)",
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where the reports go (default: beside a single result, else reports)"
    )
    parser.add_argument("--allure", action="store_true", help="also build allure-report.html; needs Allure 2 on PATH")
    shared.add_require(parser)
    shared.add_language(parser)


def execute(options: argparse.Namespace) -> int:
    from conformance.reporting.allure_page import PAGE, allure_page, find_allure
    from conformance.reporting.console import summary
    from conformance.reporting.publishing import report_files
    from conformance.reporting.reports_folder import reports_folder, without_old_verdict
    from conformance.results.files import AUDIT_TABLES, RESULT_FILE, load_result
    from conformance.results.merging import merge
    from conformance.results.scope import check_globs, known_rules
    from conformance.results.verdict import conclude

    paths = [
        path / RESULT_FILE if path.is_dir() else path for path in options.results or [options.out or Path("reports")]
    ]
    out = options.out or (paths[0].parent if len(paths) == 1 else Path("reports"))
    is_in_place = any(path.resolve() == (out / RESULT_FILE).resolve() for path in paths)
    # Shards that cannot be merged must not leave an earlier pass where their verdict was to go.
    folder = without_old_verdict(out) if not is_in_place and (options.out or len(paths) > 1) else reports_folder(out)
    if len({path.resolve() for path in paths}) < len(paths):
        raise UsageError("the same result is given twice. Give each shard once")
    result = merge({path: load_result(path) for path in paths})
    if options.require:
        check_globs("--require", options.require, [*known_rules(result), *(rule.id for rule in result.rules)])
        result.run.require += [glob for glob in options.require if glob not in result.run.require]
        conclude(result)
    files = report_files(result, out, options.lang)
    if is_in_place and len(paths) > 1:
        raise UsageError(f"{out} holds one of the shards. Give another --out, so that the shard is not lost")
    if is_in_place:
        del files[RESULT_FILE]
    allure = find_allure() if options.allure else None
    folder.claim([*files, PAGE] if allure else files)
    if allure:
        files = {PAGE: allure_page(allure, files)} | files
    folder.publish(files, keep=[RESULT_FILE, *AUDIT_TABLES] * is_in_place)
    streams.tell(summary(result, out, options.lang, pages=[PAGE] if allure else []))
    return result.verdict.exit_code
