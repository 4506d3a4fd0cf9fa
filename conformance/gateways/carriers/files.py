"""Two folders: the suite writes into the system's inbox, and takes from its outbox."""

import os
import re
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from conformance.errors import UsageError
from conformance.gateways.carriers.carrier import Listener, Parcel
from conformance.gateways.errors import StoppedError
from conformance.gateways.file import Files, GatewayFile
from conformance.language.phrases import Phrase, say
from conformance.protocol.folder_layout import peek, publish, remove
from conformance.spec.document import MalformedError, parse

# A file that is not whole XML is taken as it is once it has not grown for this many times reply_seconds.
_STILL = 3
_TRIES = 5
# Listing a folder is cheap, and asking for each file's size and time is not.
_SECONDS_BETWEEN_RECHECKS = 1.0


def name_pattern(template: str) -> re.Pattern[str]:
    """The code of {to} or {sender} is the pattern's group."""
    pattern = re.sub(r"\\\{(?:to|sender)\\\}", "([0-9]{6})", re.escape(template))
    return re.compile(re.sub(r"\\\*|\\\{\w+\\\}", ".*", pattern), re.IGNORECASE)


@dataclass
class _Unfinished:
    size: int
    first_seen: float
    grew: float


class FolderReader:
    """The whole files of a folder that another program writes to."""

    def __init__(self, folder: Path, patience: float) -> None:
        self._folder, self._patience = folder, patience
        self._unfinished: dict[str, _Unfinished] = {}
        self._passed: dict[str, tuple[int, int] | None] = {}
        self._rechecked = 0.0

    def names(self, suffix: str = ".xml") -> list[str]:
        """In order, without those that were passed over and have not changed since."""
        names = {each for each in _listing(self._folder) if each.lower().endswith(suffix) and each[0] != "."}
        rechecks = time.monotonic() - self._rechecked > _SECONDS_BETWEEN_RECHECKS
        self._rechecked = time.monotonic() if rechecks else self._rechecked
        self._unfinished = {name: each for name, each in self._unfinished.items() if name in names}
        self._passed = {
            name: mark
            for name, mark in self._passed.items()
            if name in names and not (rechecks and mark != self._mark(name))
        }
        return sorted(names - self._passed.keys())

    def read(self, name: str) -> bytes | None:
        """None while the file is half written, or locked by its writer."""
        now, xml = time.monotonic(), None
        with suppress(OSError, MalformedError):
            if (xml := peek(self._folder / name)) is None:
                return None
            parse(xml)
            self._unfinished.pop(name, None)
            return xml
        size = -1 if xml is None else len(xml)
        seen = self._unfinished.setdefault(name, _Unfinished(size, now, now))
        seen.size, seen.grew = size, now if size != seen.size else seen.grew
        if now - seen.grew < self._patience:
            return None
        del self._unfinished[name]
        if xml is None:
            self.pass_over(name)
        return xml

    def pass_over(self, name: str) -> None:
        self._passed[name] = self._mark(name)

    def unfinished_since(self) -> float:
        return min((each.first_seen for each in self._unfinished.values()), default=float("inf"))

    def _mark(self, name: str) -> tuple[int, int] | None:
        with suppress(OSError):
            status = (self._folder / name).stat()
            return status.st_size, status.st_mtime_ns
        return None


class FileCarrier:
    def __init__(self, gateway: GatewayFile, files: Files) -> None:
        self._gateway, self._files = gateway, files
        self._run = f"{datetime.now(UTC):%Y%m%d%H%M%S%f}"[:17] + secrets.token_hex(2)
        self._outbox = FolderReader(files.outbox, _STILL * gateway.reply_seconds)
        self._addressee = name_pattern(files.outbox_name) if files.outbox_name else None
        self._sent: dict[str, int] = {}
        self._lying: dict[str, int] = {}
        self._stuck: dict[str, bytes] = {}
        self._has_taken = False
        # A folder that never appears may be a slip of the pen, and must not turn each refusal into a silence.
        self.sees_refusals = False

    def open(self) -> None:
        for key, folder in (("inbox", self._files.inbox), ("outbox", self._files.outbox)):
            with suppress(OSError):
                if self._gateway.start:
                    folder.mkdir(parents=True, exist_ok=True)
            if not folder.is_dir():
                raise UsageError(f"{self._gateway.path}: files.{key}: there is no folder {folder}")

    def send(self, parcel: Parcel) -> None:
        order = f"{self._run}-{parcel.number:08}"
        name = self._files.inbox_name.format(order=order, sender=parcel.sender, message=parcel.kind or "other")
        try:
            _publish(self._files.inbox / name, parcel.xml)
        except OSError as error:
            reason = say("cannot write into {folder}: {why}", folder=self._files.inbox, why=error.strerror)
            raise StoppedError(reason) from None
        self._sent[name] = self._lying[name] = parcel.number

    def look(self, listener: Listener) -> float:
        began = time.monotonic()
        try:
            self._look_in_the_inbox(listener)
            self._look_for_refusals(listener)
            self._look_in_the_outbox(listener)
        except OSError as error:
            # A network share comes and goes.
            listener.interrupted(say("cannot read {folder}: {why}", folder=error.filename, why=error.strerror))
            return 0.0
        return min(began, self._outbox.unfinished_since())

    def advice(self) -> Phrase:
        if not self._has_taken:
            return say("Nothing takes the files from {folder}. Is the system running?", folder=self._files.inbox)
        return say("Check that the system is running, and writes its answers to {folder}", folder=self._files.outbox)

    def close(self) -> None:
        """What nothing has taken is withdrawn, so that a system which starts later gets no old payments."""
        for name in list(self._lying):
            remove(self._files.inbox / name)
        for name in self._stuck:
            remove(self._files.outbox / name)

    def _look_in_the_inbox(self, listener: Listener) -> None:
        if lying := list(self._lying):
            there = set(_listing(self._files.inbox))
            for name in (each for each in lying if each not in there):
                self._has_taken = True
                listener.taken(self._lying.pop(name))

    def _look_for_refusals(self, listener: Listener) -> None:
        if (folder := self._files.refused) is None:
            return
        with suppress(FileNotFoundError):
            names = _listing(folder)
            self.sees_refusals = True
            for name in (each for each in names if each in self._sent):
                listener.refused(self._sent.pop(name))
                remove(folder / name)

    def _look_in_the_outbox(self, listener: Listener) -> None:
        for name in self._outbox.names():
            if (xml := self._outbox.read(name)) is None:
                continue
            found = self._addressee.fullmatch(name) if self._addressee else None
            if self._stuck.pop(name, None) != xml and not listener.offer(xml, found[1] if found else None):
                self._outbox.pass_over(name)
            elif not remove(self._files.outbox / name):
                # Windows keeps a file for as long as its writer has it open.
                self._stuck[name] = xml


def _publish(path: Path, xml: bytes) -> None:
    """On Windows a virus scanner holds a new file for a moment. A file that was not renamed has not been sent."""
    for _ in range(_TRIES):
        with suppress(PermissionError):
            return publish(path, xml)
        time.sleep(0.05)
    return publish(path, xml)


def _listing(folder: Path) -> list[str]:
    return os.listdir(folder)  # noqa: PTH208 (it runs a hundred times a second, and paths cost more than names)
