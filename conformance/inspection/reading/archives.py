"""The members of a ZIP archive, and the limits on what any archive may unpack to."""

import posixpath
import struct
import zlib
from collections import Counter
from collections.abc import Iterator
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from conformance.language.phrases import Phrase, printable, say
from conformance.spec.document import MAX_BYTES

MAX_NESTING = 3
MAX_RATIO = 200
MAX_UNPACKED = 4 << 30
MAX_MEMBERS = 200_000
# A ZIP is read from its end, so one inside another archive is held in memory.
MAX_INNER = 64 << 20

_HAS_PASSWORD = 0x1
_NAME_IS_UTF8 = 0x800
_UNICODE_PATH = 0x7075


class LimitError(Exception):
    """An archive is past a limit. Nothing more of the outermost archive is read."""

    def __init__(self, reason: Phrase) -> None:
        super().__init__(reason.en)
        self.reason = reason


class Allowance:
    """What one file on disk may still unpack to, with all the archives inside it."""

    def __init__(self, packed: int) -> None:
        self._packed = packed
        self._bytes = self._members = 0

    def spend(self, size: int, members: int = 0) -> None:
        self._bytes += size
        self._members += members
        check_members(self._members)
        if self._bytes > MAX_UNPACKED:
            raise LimitError(
                say("an archive that unpacks to more than the limit of {limit} GiB", limit=MAX_UNPACKED >> 30)
            )
        if self._bytes > max(MAX_BYTES, MAX_RATIO * self._packed):
            raise LimitError(
                say("an archive that unpacks to more than the limit of {limit} times its size", limit=MAX_RATIO)
            )


def check_members(count: int) -> None:
    if count > MAX_MEMBERS:
        raise LimitError(say("an archive with more than the limit of {limit} files", limit=MAX_MEMBERS))


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise LimitError(say("archives nested deeper than the limit of {limit}", limit=MAX_NESTING))


def check_inner(data: bytes) -> None:
    """Before `ZipFile` makes an object for each record of the directory."""
    if len(data) > MAX_INNER:
        raise LimitError(say("more than the limit of {limit} MiB for an archive inside another", limit=MAX_INNER >> 20))
    check_members(data.count(b"PK\1\2"))


def members(archive: ZipFile, allowance: Allowance) -> Iterator[tuple[str, ZipInfo]]:
    """Each file under a name of its own. The stated sizes can be trusted, since `ZipFile` never reads past them."""
    files = [each for each in archive.infolist() if each.file_size or not each.filename.endswith(("/", "\\"))]
    allowance.spend(sum(each.file_size for each in files), len(files))
    seen: Counter[str] = Counter()
    for member in files:
        name = printable(_name(member).replace("\\", "/")).replace("\n", "\\n")
        seen[name] += 1
        stem, suffix = posixpath.splitext(name)
        yield name if seen[name] == 1 else f"{stem} ({seen[name]}){suffix}", member


def why_closed(member: ZipInfo) -> Phrase | None:
    """`ZipFile` unpacks bzip2 and LZMA with no bound on memory, so those are not read."""
    if member.flag_bits & _HAS_PASSWORD:
        return say("it has a password. Unpack the archive first")
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        return say("it is not packed with Deflate. Unpack the archive first")
    return None


def _name(member: ZipInfo) -> str:
    """With no flag, macOS and Linux write UTF-8, and Windows writes its DOS code page."""
    if member.flag_bits & _NAME_IS_UTF8:
        return member.orig_filename
    raw = member.orig_filename.encode("cp437")
    try:
        return (_unicode_path(member.extra, raw) or raw).decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp866")


def _unicode_path(extra: bytes, raw: bytes) -> bytes | None:
    """cp866 has no і or ґ, so archivers for Windows put the true name in an extra field."""
    while len(extra) >= 4:
        kind, length = struct.unpack("<HH", extra[:4])
        if kind == _UNICODE_PATH and extra[4:9] == struct.pack("<BL", 1, zlib.crc32(raw)):
            return extra[9 : 4 + length]
        extra = extra[4 + length :]
    return None
