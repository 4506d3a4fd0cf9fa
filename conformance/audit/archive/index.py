"""The CSV index of an archive: when each file passed, from whom and to whom."""

import codecs
import csv
import io
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from conformance.audit.archive.times import Span, span_of
from conformance.errors import UsageError
from conformance.language.phrases import printable

NAME = "index.csv"
COLUMNS = ("file", "time", "from", "to")
_CODE = re.compile("(?:[0-9]{6})?")
_INSIDE = re.compile(r"(?:#[0-9]+|![^!]*)$")


class Row(NamedTuple):
    """What the index leaves empty is None, or an empty code."""

    time: Span | None = None
    sender: str = ""
    to: str = ""


NO_ROW = Row()


class Index:
    def __init__(self, files: Iterable[Path]) -> None:
        self.files = list(files)
        self._rows: dict[str, Row] = {}
        self._used: set[str] = set()
        for file in self.files:
            for name, row in _rows(file):
                self._rows.setdefault(_key(os.path.join(file.parent, name.replace("\\", "/"))), row)  # noqa: PTH118

    def row(self, name: str) -> Row:
        """A row for an archive, or for a file with several documents, stands for all that is in it."""
        if not self._rows:
            return NO_ROW
        key = _key(name)
        while key not in self._rows and (outer := _INSIDE.sub("", key)) != key:
            key = outer
        self._used.add(key)
        return self._rows.get(key, NO_ROW)

    def check_used(self) -> None:
        if len(self._rows) > 1 and self._used.isdisjoint(self._rows):
            first = next(iter(self._rows))
            raise UsageError(
                printable(
                    f"{self.files[0]}: names none of the files to audit. Its first is {first}. "
                    "A path starts from the index's own folder"
                )
            )

    def absent(self) -> list[str]:
        """The files that it lists and that were never asked for."""
        return [name for name in self._rows if name not in self._used]


def find_index(paths: Iterable[Path], given: Path | None) -> Index:
    beside = (path / NAME for path in paths)
    return Index([given] if given else [file for file in beside if os.path.isfile(file)])  # noqa: PTH113 - never raises


def _key(name: str) -> str:
    return os.path.normcase(os.path.abspath(name))  # noqa: PTH100 - a member of an archive is no path


def _rows(file: Path) -> Iterator[tuple[str, Row]]:
    text = _text(file)
    first = text.partition("\n")[0]
    if "\n" not in text and ",".join(COLUMNS).startswith(first.strip()):
        return
    # Excel with Ukrainian settings writes semicolons.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=";" if first.count(";") > first.count(",") else ",")
    unfinished = 0 if text.endswith("\n") else text.count("\n") + 1
    try:
        header = [name.strip().lower() for name in next(reader)]
        if not set(COLUMNS) <= set(header):
            raise ValueError(f"the first line must name the columns {','.join(COLUMNS)}")
        places = [header.index(name) for name in COLUMNS]
        for cells in filter(any, reader):
            if len(cells) <= max(places):
                raise ValueError(f"has {len(cells)} of the {len(header)} columns")
            yield _row(*(cells[place].strip() for place in places))
    except (ValueError, csv.Error) as error:
        if reader.line_num != unfinished or unfinished == 1:
            raise UsageError(printable(f"{file}: line {reader.line_num}: {error}")) from None


def _row(name: str, time: str, sender: str, to: str) -> tuple[str, Row]:
    span = span_of(time.replace(" ", "T", 1))
    if time and span is None:
        raise ValueError(f"time must be like 2025-03-04T10:00:00+02:00, or empty, not {time[:40]!r}")
    for column, code in (("from", sender), ("to", to)):
        if not _CODE.fullmatch(code):
            raise ValueError(f"{column} must be six digits, or empty, not {code[:40]!r}")
    if not name or "\0" in name:
        raise ValueError("file must name a file")
    return name, Row(span, sender, to)


def _text(file: Path) -> str:
    try:
        raw = file.read_bytes()
    except OSError as error:
        raise UsageError(f"{file}: cannot be read: {error.strerror}") from None
    is_wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        # A half-written line may end inside a letter, which this decoder holds back.
        return codecs.getincrementaldecoder("utf-16" if is_wide else "utf-8-sig")().decode(raw)
    except UnicodeDecodeError:
        return raw.decode("cp1251", "replace")
