"""A target's process, which never outlives its owner and leaves no descendants."""

import atexit
import contextlib
import signal
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

from conformance.adapters.processes.command_line import find_program
from conformance.adapters.processes.process_group import CREATION_FLAGS, ProcessGroup
from conformance.adapters.processes.tail import Tail
from conformance.errors import TargetError

_TERMINATE_SECONDS = 0.5
_REAP_SECONDS = 2.0
_FIRST_WINDOWS_FAULT = 0xC0000000

_living: set["Child"] = set()


class Child:
    """One that `converses` has pipes for input and output. Any other gets no input, and all it says is its `tail`."""

    def __init__(
        self, words: Sequence[str], redact: Callable[[str], str], *, converses: bool, folder: Path | None = None
    ) -> None:
        try:
            self.process = subprocess.Popen(
                [_beside(words[0], folder) or find_program(words[0]) or words[0], *words[1:]],
                bufsize=0,
                cwd=folder,
                stdin=subprocess.PIPE if converses else subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE if converses else subprocess.STDOUT,
                start_new_session=True,
                creationflags=CREATION_FLAGS,
            )
        except (OSError, ValueError) as error:
            raise TargetError(f"the program {redact(words[0])} {_why_not(words[0], error)}") from None
        self._group = ProcessGroup(self.process.pid)
        _living.add(self)
        stream = self.process.stderr or self.process.stdout
        assert stream is not None
        self.tail = Tail(stream)

    def wait(self, seconds: float) -> int | None:
        """The exit code, or None if the process still runs."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
        return self.process.returncode

    def stop(self, grace: float = 0.0) -> None:
        """Let the process end by itself for `grace` seconds, then ask it to, then kill its whole group."""
        if self not in _living:
            return
        try:
            if self.wait(grace) is None:
                self._group.terminate()
                self.wait(_TERMINATE_SECONDS)
        finally:
            self.kill()

    def kill(self) -> None:
        # Only once: the id of a group that has ended may be given to a stranger.
        if self in _living:
            self._group.kill()
            _living.discard(self)
            self.process.kill()
            self.wait(_REAP_SECONDS)


def _beside(program: str, folder: Path | None) -> str | None:
    return find_program(str(folder / program)) if folder and Path(program).name != program else None


def crashed(code: int) -> bool:
    return code < 0 or code >= _FIRST_WINDOWS_FAULT


def describe_exit(code: int) -> str:
    if code >= _FIRST_WINDOWS_FAULT:
        return f"crashed with exit code 0x{code:X}"
    if code >= 0:
        return f"ended with exit code {code}"
    name = next((known.name for known in signal.Signals if known == -code), str(-code))
    return f"was killed by signal {name} (exit code {code})"


def _why_not(program: str, error: Exception) -> str:
    if not isinstance(error, FileNotFoundError):
        return f"cannot start: {getattr(error, 'strerror', None) or error}"
    if find_program(program):
        return "cannot start: the interpreter that it names does not exist"
    if Path(program).name == program and Path(program).is_file():
        return f"was not found on PATH. For the file in this directory, write ./{program}"
    return "was not found. Check its name and PATH; the command runs with no shell"


@atexit.register
def kill_children() -> None:
    """Kill every target that this process started and has not stopped."""
    for child in list(_living):
        child.kill()
