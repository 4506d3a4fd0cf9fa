"""Writing to a child and reading from it at once, with no call that can block for good."""

import contextlib
import os
import queue
import select
import sys
import threading
from typing import IO, Protocol

_CHUNK = 65536


class Pipes(Protocol):
    @property
    def sending(self) -> bool:
        """Whether some of what was sent has not yet gone into the pipe."""

    def send(self, data: bytes) -> None:
        """Start to write. A child that has closed its input shows up in `receive`, by its silence or its end."""

    def receive(self, seconds: float) -> bytes | None:
        """Go on writing, and return some output: None if there is none yet, and no bytes at its end."""

    def close_input(self) -> None: ...

    def close_output(self) -> None: ...


class ThreadedPipes:
    """For Windows, whose anonymous pipes can only block. Each thread closes its own pipe."""

    def __init__(self, stdin: IO[bytes], stdout: IO[bytes]) -> None:
        self._outgoing: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._incoming: queue.Queue[bytes] = queue.Queue(maxsize=16)
        self._sent = self._written = 0
        self._closed = False
        threading.Thread(target=self._write, args=(stdin,), name="target input", daemon=True).start()
        threading.Thread(target=self._read, args=(stdout,), name="target replies", daemon=True).start()

    @property
    def sending(self) -> bool:
        return self._written < self._sent

    def send(self, data: bytes) -> None:
        self._sent += 1
        self._outgoing.put(data)

    def receive(self, seconds: float) -> bytes | None:
        try:
            return self._incoming.get(timeout=seconds)
        except queue.Empty:
            return None

    def close_input(self) -> None:
        self._outgoing.put(None)

    def close_output(self) -> None:
        self._closed = True
        while self.receive(0) is not None:
            pass

    def _write(self, stdin: IO[bytes]) -> None:
        with contextlib.suppress(OSError), stdin:
            while (data := self._outgoing.get()) is not None:
                rest = memoryview(data)
                while rest:
                    rest = rest[stdin.write(rest) :]
                self._written += 1

    def _read(self, stdout: IO[bytes]) -> None:
        with contextlib.suppress(OSError), stdout:
            while not self._closed and (chunk := stdout.read(_CHUNK)):
                self._incoming.put(chunk)
        self._incoming.put(b"")


if sys.platform == "win32":
    NativePipes = ThreadedPipes
else:

    class NativePipes:
        """Non-blocking pipes in the caller's thread, which spares two thread switches an exchange."""

        def __init__(self, stdin: IO[bytes], stdout: IO[bytes]) -> None:
            self._stdin, self._stdout = stdin, stdout
            self._rest = memoryview(b"")
            os.set_blocking(stdin.fileno(), False)
            os.set_blocking(stdout.fileno(), False)
            self._output, self._either = select.poll(), select.poll()
            self._output.register(stdout, select.POLLIN)
            self._either.register(stdout, select.POLLIN)
            self._either.register(stdin, select.POLLOUT)

        @property
        def sending(self) -> bool:
            return bool(self._rest)

        def send(self, data: bytes) -> None:
            self._rest = memoryview(bytes(self._rest) + data if self._rest else data)
            self._write()

        def receive(self, seconds: float) -> bytes | None:
            (self._either if self._rest else self._output).poll(seconds * 1000)
            if self._rest:
                self._write()
            try:
                return os.read(self._stdout.fileno(), _CHUNK)
            except BlockingIOError:
                return None

        def close_input(self) -> None:
            self._stdin.close()

        def close_output(self) -> None:
            self._stdout.close()

        def _write(self) -> None:
            try:
                self._rest = self._rest[os.write(self._stdin.fileno(), self._rest) :]
            except BlockingIOError:
                pass
            except BrokenPipeError:
                self._rest = memoryview(b"")
