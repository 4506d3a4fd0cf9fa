"""What one file holds, told by its first bytes: XML, an archive of further files, or something else."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, cast
from zipfile import BadZipFile, ZipFile

from conformance.inspection.reading import archives
from conformance.inspection.reading.envelopes import documents, mentions_a_message
from conformance.inspection.reading.items import Item, Malformed, Skipped, Unreadable
from conformance.inspection.reading.paths import File
from conformance.language.phrases import say, verbatim
from conformance.spec.document import MAX_BYTES, marked_encoding

_HEAD = 1024
_CHUNK = 1 << 20
_SUFFIXES = (".xml", ".zip", ".gz")
_OTHER_ARCHIVES = {
    "7z": re.compile(rb"7z\xbc\xaf"),
    "RAR": re.compile(rb"Rar!\x1a"),
    "bzip2": re.compile(rb"BZh[1-9]1AY"),
    "xz": re.compile(rb"\xfd7zXZ"),
    "tar": re.compile(rb"[^<].{256}ustar", re.DOTALL),
}
# All that `zipfile` and `gzip` raise for bad bytes.
_DAMAGE = (BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError)


@dataclass(frozen=True)
class _Source:
    """A file, or a member of an archive, with `depth` archives around it.

    What `is_named` by the user must hold a message. What `is_due` is named, or has the suffix of XML or of an archive.
    The rest is skipped unless its content shows a message. What `must_open` is reported if it cannot be read.
    """

    name: str
    is_named: bool
    is_due: bool
    must_open: bool
    depth: int = 0

    def member(self, name: str) -> "_Source":
        """A spreadsheet is a ZIP of *.xml too, so suffixes count only in an archive that is due itself."""
        is_due = self.is_due and name.lower().endswith(_SUFFIXES)
        return _Source(f"{self.name}!{name}", False, is_due, self.must_open, self.depth + 1)


def read_file(file: File) -> Iterator[Item]:
    is_due = file.is_named or file.name.lower().endswith(_SUFFIXES)
    source = _Source(file.name, file.is_named, is_due, must_open=is_due)
    size = os.path.getsize(file.name) if os.path.isfile(file.name) else 0  # noqa: PTH113, PTH202 - a pipe has none
    try:
        yield from _read(source, partial(_open, file.name), archives.Allowance(size))
    except archives.LimitError as error:
        yield Malformed(file.name, error.reason)


def _open(name: str) -> IO[bytes]:
    return Path(name).open("rb")


def _read(source: _Source, opened: Callable[[], IO[bytes]], allowance: archives.Allowance) -> Iterator[Item]:
    if _is_from_macos(source):
        yield Skipped(source.name)
        return
    try:
        with opened() as stream:
            head = stream.read(_HEAD)
            if head.startswith((b"PK\3\4", b"PK\5\6")):
                yield from _unless_empty(source, _zip(source, head, stream, allowance))
            elif head.startswith(b"\x1f\x8b"):
                yield from _gzip(source, head, stream, allowance)
            else:
                yield from _plain(source, head, stream)
    except (*_DAMAGE, OSError) as error:
        if not source.must_open:
            yield Skipped(source.name)
        elif isinstance(error, _DAMAGE) or source.depth:
            yield Malformed(
                source.name, say("a damaged archive: {why}", why=str(error)[:200] or say("it is cut short"))
            )
        else:
            yield Unreadable(source.name, verbatim(error.strerror or error))


def _is_from_macos(source: _Source) -> bool:
    """macOS keeps the attributes of `x` in `._x`."""
    last = re.split(r"[/\\!]" if source.depth else r"[/\\]", source.name)[-1]
    return last.startswith("._") and not source.is_named


def _plain(source: _Source, head: bytes, stream: IO[bytes]) -> Iterator[Item]:
    packer = next((name for name, mark in _OTHER_ARCHIVES.items() if mark.match(head)), None)
    if packer and source.is_due:
        yield Unreadable(source.name, say("it is packed with {packer}. Unpack it first", packer=packer))
    elif source.is_due:
        yield from documents(source.name, _rest(head, stream, MAX_BYTES))
    elif _begins_like_xml(head) and mentions_a_message(data := _rest(head, stream, MAX_BYTES)):
        yield from documents(source.name, data)
    else:
        yield Skipped(source.name)


def _begins_like_xml(head: bytes) -> bool:
    start = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff\u00a0 \t\r\n").lower()
    return start.startswith("<") and not start.startswith(("<!doctype html", "<html"))


def _zip(source: _Source, head: bytes, stream: IO[bytes], allowance: archives.Allowance) -> Iterator[Item]:
    archives.check_nesting(source.depth + 1)
    if source.depth or not stream.seekable():
        stream = _in_memory(head, stream)
    with ZipFile(stream) as archive:
        for name, member in archives.members(archive, allowance):
            inner = source.member(name)
            if reason := archives.why_closed(member):
                is_missed = inner.must_open and not _is_from_macos(inner)
                yield Unreadable(inner.name, reason) if is_missed else Skipped(inner.name)
            else:
                yield from _read(inner, partial(archive.open, member), allowance)


def _gzip(source: _Source, head: bytes, stream: IO[bytes], allowance: archives.Allowance) -> Iterator[Item]:
    """The one member has the archive's name without `.gz`, and is as much a message as the archive is."""
    archives.check_nesting(source.depth + 1)
    if stream.seekable():
        stream.seek(0)
    else:
        stream = _in_memory(head, stream)
    name = re.sub(r"(?i)\.gz$", "", re.split(r"[/\\!]", source.name)[-1])
    inner = source.member(name)
    if source.is_named:
        inner = replace(inner, is_named=True, is_due=True)
    unpacked = _Counted(gzip.GzipFile(fileobj=stream), allowance)
    yield from _read(inner, lambda: cast("IO[bytes]", unpacked), allowance)


class _Counted(io.BufferedIOBase):
    """gzip states no size that can be trusted, so its bytes are counted as they come."""

    def __init__(self, stream: gzip.GzipFile, allowance: archives.Allowance) -> None:
        self._stream, self._allowance = stream, allowance

    def read(self, size: int | None = -1) -> bytes:
        data = self._stream.read(size)
        self._allowance.spend(len(data))
        return data


def _unless_empty(source: _Source, items: Iterator[Item]) -> Iterator[Item]:
    """An archive with no message in it is one item, and not one for each member."""
    skipped: list[Skipped] = []
    for item in items:
        if not isinstance(item, Skipped):
            yield from skipped
            yield item
            del item  # Its tree must not stay in memory beside the next one.
            yield from items
            return
        skipped.append(item)
    yield Malformed(source.name, say("an archive with no message in it")) if source.is_named else Skipped(source.name)


def _in_memory(head: bytes, stream: IO[bytes]) -> IO[bytes]:
    archives.check_inner(data := _rest(head, stream, archives.MAX_INNER))
    return io.BytesIO(data)


def _rest(head: bytes, stream: IO[bytes], limit: int) -> bytes:
    """All the bytes, or enough to show that they are past the limit."""
    chunks, size = [head], len(head)
    while size <= limit and (chunk := stream.read(_CHUNK)):
        chunks.append(chunk)
        size += len(chunk)
    return b"".join(chunks)
