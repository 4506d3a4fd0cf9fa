"""`stdio:COMMAND`: a child process that reads one request a line and writes one reply a line."""

import codecs
from collections.abc import Callable, Sequence

from conformance.adapters.clients.deadline import Deadline, allowed
from conformance.adapters.processes.child import Child, describe_exit
from conformance.adapters.processes.pipes import NativePipes, Pipes
from conformance.errors import TargetError, TargetTimeoutError
from conformance.protocol.framing import MAX_BYTES, TOO_LARGE, FramingError, excerpt, read_object, write_object
from conformance.protocol.wire import Json

GRACE_SECONDS = 1.0
_GLANCE_SECONDS = 0.1
_HINT = "Standard output is for replies only, one JSON object a line; logs belong on stderr"


class StdioConnection:
    """The process starts with the first exchange. A failed exchange ends it, since it is then out of step."""

    def __init__(self, words: Sequence[str], timeout: float, redact: Callable[[str], str] = str) -> None:
        self._words = words
        self._timeout = timeout
        self._redact = redact
        self._child: Child | None = None
        self._pipes: Pipes | None = None
        self._buffer = bytearray()

    def exchange(self, request: Json) -> Json:
        data = write_object(request) + b"\n"
        if self._child is None or self._pipes is None:
            self._child = Child(self._words, self._redact, converses=True)
            assert self._child.process.stdin and self._child.process.stdout
            self._pipes = NativePipes(self._child.process.stdin, self._child.process.stdout)
        try:
            self._pipes.send(data)
            return self._reply(self._child, self._pipes, str(request.get("op")))
        except BaseException:
            self._stop(grace=0.0)
            raise

    def restart(self) -> None:
        self.close()

    def close(self) -> None:
        self._stop(GRACE_SECONDS)

    def error_output(self) -> str:
        return self._redact(self._child.tail.text()) if self._child else ""

    def _reply(self, child: Child, pipes: Pipes, op: str) -> Json:
        try:
            line = self._next_line(child, pipes, op)
        except TimeoutError:
            raise TargetTimeoutError(self._silence(pipes, op)) from None
        try:
            return read_object(line)
        except FramingError as error:
            raise TargetError(f"the reply to {op} {error}: {excerpt(line, self._redact)}. {_HINT}") from None

    def _next_line(self, child: Child, pipes: Pipes, op: str) -> bytes:
        deadline = Deadline(self._timeout)
        buffer = self._buffer
        searched = 0
        while True:
            end = buffer.find(b"\n", searched)
            if end >= 0:
                line = bytes(buffer[:end])
                del buffer[: end + 1]
                if line.removeprefix(codecs.BOM_UTF8).strip():
                    return line
                buffer[:] = buffer.lstrip()
                searched = 0
                continue
            searched = len(buffer)
            if searched > MAX_BYTES:
                raise TargetError(f"the reply to {op} {TOO_LARGE}: {excerpt(buffer, self._redact)}. {_HINT}")
            chunk = pipes.receive(min(deadline.left(), _GLANCE_SECONDS))
            # A grandchild can hold the pipe open after the target has died.
            if chunk is None and child.process.poll() is not None:
                chunk = pipes.receive(_GLANCE_SECONDS) or b""
            if chunk == b"":
                raise TargetError(self._ending(child, op))
            buffer += chunk or b""

    def _silence(self, pipes: Pipes, op: str) -> str:
        text = f"the target did not answer {op} within {allowed(self._timeout):g} s"
        if pipes.sending:
            return f"{text}: it is not reading its input"
        if self._buffer.strip():
            return f"{text}: it wrote {excerpt(self._buffer, self._redact)} and no line end"
        return f"{text}. It must flush its output after each reply"

    def _ending(self, child: Child, op: str) -> str:
        code = child.wait(GRACE_SECONDS)
        text = f"the target {'closed its output' if code is None else describe_exit(code)} before it answered {op}"
        if self._buffer.strip():
            text += f". It wrote {excerpt(self._buffer, self._redact)} and no line end"
        return text

    def _stop(self, grace: float) -> None:
        pipes, self._pipes = self._pipes, None
        self._buffer = bytearray()
        if self._child is None or pipes is None:
            return
        try:
            pipes.close_input()
            self._child.stop(grace)
        finally:
            self._child.kill()
            pipes.close_output()
