"""The tables of an audit as CSV, which a spreadsheet opens with its letters right and runs nothing from."""

import csv
import io
from collections.abc import Iterable, Iterator
from dataclasses import fields

from conformance.audit.auditing import Audit
from conformance.language.phrases import printable
from conformance.results.files import FINDINGS_TABLE, UNMATCHED_TABLE
from conformance.results.records import Unmatched

_LIKE_A_FORMULA = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def table_files(done: Audit, language: str) -> dict[str, bytes]:
    names = [each.name for each in fields(Unmatched)]
    head = ("side", "file", "line", "rule", "guess", "path", "due", "found")
    return {
        FINDINGS_TABLE: _csv(head, _findings(done, language)),
        UNMATCHED_TABLE: _csv(names, ([getattr(row, name) for name in names] for row in done.unmatched)),
    }


def _findings(done: Audit, language: str) -> Iterator[Iterable[object]]:
    for side, by_file in (("own", done.findings), ("other", done.apart_findings)):
        for file, findings in by_file.items():
            for each in findings:
                words = (phrase.in_language(language) for phrase in (each.due, each.found))
                yield side, file, each.line, each.rule, each.guess, each.path, *words
    for file, reason in done.not_judged.items():
        yield "not_judged", file, None, "", "", "", "", reason.in_language(language)


def _csv(head: Iterable[str], rows: Iterable[Iterable[object]]) -> bytes:
    """Excel with Ukrainian settings splits a line at semicolons, so what follows one is guarded as a cell is."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(head)
    writer.writerows([";".join(map(_as_text, _cell(each).split(";"))) for each in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    return text if text.isprintable() else printable(text).replace("\n", "\\n").replace("\t", "\\t")


def _as_text(cell: str) -> str:
    return f"'{cell}" if cell.lstrip(' "').startswith(_LIKE_A_FORMULA) else cell
