"""The layout of an exchange folder, and the file operations that both of its sides use."""

import contextlib
import time
from pathlib import Path

from conformance.protocol.framing import MAX_BYTES

SUFFIX = ".json"
_SHORTEST_PAUSE = 0.00005
_LONGEST_PAUSE = 0.05


class Mailbox:
    """A request is `requests/NAME.json`, and its reply is `replies/NAME.json`."""

    def __init__(self, directory: Path) -> None:
        self.requests = directory / "requests"
        self.replies = directory / "replies"

    def create(self) -> None:
        self.requests.mkdir(parents=True, exist_ok=True)
        self.replies.mkdir(exist_ok=True)


def publish(path: Path, data: bytes) -> None:
    """The file appears whole or not at all."""
    draft = path.with_name(f".{path.stem}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except BaseException:
        remove(draft)
        raise


def peek(path: Path) -> bytes | None:
    """A file's bytes, up to one past the limit. None if it is not there. Opening a pipe would block, so none is."""
    if not path.is_file():
        return None
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            return file.read(min(size, MAX_BYTES) + 1)
    except FileNotFoundError:
        return None


def remove(path: Path) -> bool:
    """Whether this call removed the file. Of two sides that try at once, only one succeeds."""
    with contextlib.suppress(OSError):
        path.unlink()
        return True
    return False


def pause(since: float) -> None:
    """Sleep for a tenth of the wait so far: a quick peer is seen at once, and a slow one costs no CPU."""
    time.sleep(min(max((time.monotonic() - since) / 10, _SHORTEST_PAUSE), _LONGEST_PAUSE))
