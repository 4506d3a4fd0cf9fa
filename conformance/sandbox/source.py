"""A message's text, line by line, with each finding on its line."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from conformance.language.phrases import printable
from conformance.spec.document import MalformedError, as_utf8, parse
from conformance.spec.finding import Finding

_WIDEST = 200
_MOST_LINES, _AROUND, _MOST_CHARACTERS = 600, 20, 2000


@dataclass(frozen=True)
class Line:
    """A `number` of None stands for lines that are left out."""

    number: int | None
    text: str
    findings: Sequence[Finding] = ()


def lines_of(xml: bytes, findings: Sequence[Finding]) -> list[Line]:
    """A message that is written on one long line is indented first, and its findings are then placed by their paths."""
    with suppress(MalformedError):
        xml = as_utf8(xml)
    texts, places = (
        re.split("\r\n|\r|\n", xml.decode("utf-8", "replace").rstrip()),
        [each.line or 1 for each in findings],
    )
    with suppress(MalformedError):
        if max(map(len, texts)) > _WIDEST and len(texts) < xml.count(b"</") / 4:
            indented = parse(xml).pretty()
            document, texts = parse(indented.encode()), indented.split("\n")
            places = [document.line(re.sub(r"\[\d+\]|/?@.*", "", each.path)) or 1 for each in findings]
    by_line: defaultdict[int, list[Finding]] = defaultdict(list)
    for place, finding in zip(places, findings, strict=True):
        by_line[min(place, len(texts))].append(finding)
    near = (number for place in list(by_line)[:_AROUND] for number in range(place - _AROUND, place + _AROUND))
    shown = sorted({*range(1, _MOST_LINES), *near, *by_line, len(texts)} & set(range(1, len(texts) + 1)))
    lines = []
    for before, number in zip([0, *shown], shown, strict=False):
        lines += [Line(None, "…")] * (number > before + 1)
        text = texts[number - 1]
        lines.append(
            Line(
                number,
                printable(text[:_MOST_CHARACTERS]) + "…" * (len(text) > _MOST_CHARACTERS),
                by_line.get(number, ()),
            )
        )
    return lines
