"""The facts of a run, as the properties file that Allure shows on its first page."""

from conformance.language.phrases import printable, say
from conformance.reporting.explanation import DISCLAIMER, verdict_line
from conformance.reporting.particulars import particulars
from conformance.results.records import Result


def environment(result: Result, language: str) -> bytes:
    rows = [(say("Verdict"), verdict_line(result)), *particulars(result), (say("Note"), DISCLAIMER)]
    lines = ("=".join(_property(each.in_language(language)) for each in row) + "\n" for row in rows)
    return "".join(lines).encode("ascii")


def _property(text: str) -> str:
    """Java's escapes, which read the same whichever encoding a release of Allure assumes."""
    units = printable(text.replace("\n", "; ")).encode("utf-16-be")
    codes = (int.from_bytes(units[at : at + 2]) for at in range(0, len(units), 2))
    return "".join(chr(code) if code < 128 and chr(code).isalnum() else f"\\u{code:04x}" for code in codes)
