"""The end of a stream, kept in bounded memory by a thread that never lets the writer block."""

import contextlib
import threading
from typing import IO

from conformance.adapters.processes.decoding import decode_output

TAIL_BYTES = 16 * 1024


class Tail:
    """Owns the stream, and closes it when it ends."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._kept = b""
        self._cut = False
        self._thread = threading.Thread(target=self._drain, args=(stream,), name="target output", daemon=True)
        self._thread.start()

    def wait_for_end(self, seconds: float) -> bool:
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def text(self) -> str:
        # What the target wrote just before its reply may still be in the pipe.
        self.wait_for_end(0.05)
        text = decode_output(self._kept)
        if self._cut:
            # The cut may have halved a secret, and half a secret cannot be recognised.
            text = text.partition("\n")[2] or text[len(text) // 2 :]
        return text

    def _drain(self, stream: IO[bytes]) -> None:
        with stream, contextlib.suppress(OSError):
            while chunk := stream.read(65536):
                joined = self._kept + chunk
                self._cut |= len(joined) > TAIL_BYTES
                self._kept = joined[-TAIL_BYTES:]
