"""`folder:DIR`: one file a request and one a reply, for gateways that exchange files."""

import codecs
import itertools
import secrets
import time
from datetime import UTC, datetime
from pathlib import Path

from conformance.adapters.clients.deadline import allowed
from conformance.errors import TargetError, TargetTimeoutError
from conformance.protocol.folder_layout import SUFFIX, Mailbox, pause, peek, publish, remove
from conformance.protocol.framing import MAX_BYTES, FramingError, excerpt, read_object, write_object
from conformance.protocol.wire import Json


class FolderConnection:
    """No name is ever used twice, so a file of another run is never read and never removed."""

    def __init__(self, directory: Path, timeout: float) -> None:
        self._mailbox = Mailbox(directory)
        self._timeout = timeout
        self._run = f"{datetime.now(UTC):%Y%m%d%H%M%S}-{secrets.token_hex(6)}"
        self._numbers = itertools.count(1)
        self._created = False

    def exchange(self, request: Json) -> Json:
        name = f"{self._run}-{next(self._numbers):09}{SUFFIX}"
        asked, answered = self._mailbox.requests / name, self._mailbox.replies / name
        try:
            self._send(asked, write_object(request))
            reply = self._await(asked, answered, str(request.get("op")))
        finally:
            remove(asked)
        remove(answered)
        return reply

    def restart(self) -> None:
        """The gateway is not ours to restart, but its folders may have to be made again."""
        self._created = False

    def close(self) -> None:
        """No request outlives its exchange."""

    def error_output(self) -> str:
        return ""

    def _send(self, path: Path, data: bytes) -> None:
        try:
            if not self._created:
                self._mailbox.create()
                self._created = True
            publish(path, data + b"\n")
        except OSError as error:
            raise TargetError(f"cannot write a request into {path.parent}: {error.strerror}") from None

    def _await(self, asked: Path, answered: Path, op: str) -> Json:
        start = time.monotonic()
        problem = ""
        while True:
            last_look = time.monotonic() - start >= allowed(self._timeout)
            try:
                if (data := peek(answered)) is not None:
                    return read_object(data)
            except OSError as error:
                # Windows locks a file for as long as its writer has it open.
                problem = f"cannot be read: {error.strerror}"
            except FramingError as error:
                problem = f"{error}: {excerpt(data or b'')}"
                if not _may_be_unfinished(data or b""):
                    raise TargetError(f"the reply to {op} in {answered} {problem}") from None
            if last_look:
                raise TargetTimeoutError(self._silence(asked, answered, op, problem))
            pause(start)

    def _silence(self, asked: Path, answered: Path, op: str, problem: str) -> str:
        text = f"the target did not answer {op} within {allowed(self._timeout):g} s"
        if problem:
            return f"{text}: {answered} {problem}"
        if remove(asked):
            return f"{text}: nothing took the request from {asked.parent}, and it is withdrawn. Is the gateway running?"
        return f"{text}: it took the request, but did not write {answered}"


def _may_be_unfinished(data: bytes) -> bool:
    """A writer that sets the file's length first leaves zero bytes where it has not yet written."""
    start = data.removeprefix(codecs.BOM_UTF8).lstrip()[:1]
    return len(data) <= MAX_BYTES and (start in (b"", b"{", b"\0") or codecs.BOM_UTF8.startswith(data))
