"""A Python adapter behind the protocol, as a gateway that exchanges files."""

import contextlib
import sys
import time
from pathlib import Path

from conformance.adapters.servers.answering import answer, unreadable
from conformance.errors import UsageError
from conformance.protocol.folder_layout import SUFFIX, Mailbox, pause, peek, publish, remove
from conformance.protocol.framing import FramingError, read_object

# A request that does not parse may be half-written. It is refused once it has not grown for this long.
PATIENCE_SECONDS = 2.0


def serve_folder(adapter: object, directory: Path) -> None:
    """Answer requests in the order of their names until Ctrl-C comes."""
    gateway = _Gateway(adapter, Mailbox(directory))
    try:
        with contextlib.suppress(KeyboardInterrupt):
            gateway.mailbox.create()
            print(f"watching {gateway.mailbox.requests}", file=sys.stderr, flush=True)
            gateway.run()
    except OSError as error:
        raise UsageError(f"{directory}: cannot be used as an exchange folder: {error.strerror}") from None


class _Gateway:
    def __init__(self, adapter: object, mailbox: Mailbox) -> None:
        self.mailbox = mailbox
        self._adapter = adapter
        self._unfinished: dict[tuple[Path, int], float] = {}

    def run(self) -> None:
        idle_since = time.monotonic()
        while True:
            seen, self._unfinished = self._unfinished, {}
            for path in self._waiting():
                if (reply := self._take(path, seen)) is not None:
                    self._publish(path.name, reply + b"\n")
                    idle_since = time.monotonic()
            pause(idle_since)

    def _waiting(self) -> list[Path]:
        try:
            paths = list(self.mailbox.requests.iterdir())
        except FileNotFoundError:
            self.mailbox.create()
            return []
        return sorted(path for path in paths if path.name.endswith(SUFFIX) and not path.name.startswith("."))

    def _take(self, path: Path, seen: dict[tuple[Path, int], float]) -> bytes | None:
        """The request is removed before it is processed, so that one that was withdrawn is never processed."""
        try:
            data = peek(path)
        except OSError:
            return None
        if data is None:
            return None
        try:
            request = read_object(data)
        except FramingError as error:
            since = self._unfinished[path, len(data)] = seen.get((path, len(data)), time.monotonic())
            return unreadable(str(error)) if time.monotonic() - since >= PATIENCE_SECONDS and remove(path) else None
        return answer(self._adapter, request) if remove(path) else None

    def _publish(self, name: str, reply: bytes) -> None:
        try:
            if not self.mailbox.replies.is_dir():
                self.mailbox.create()
            publish(self.mailbox.replies / name, reply)
        except OSError as error:
            print(f"cannot write the reply to {name!a}: {error.strerror}", file=sys.stderr, flush=True)
