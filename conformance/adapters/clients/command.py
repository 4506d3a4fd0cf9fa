"""`command:COMMAND`: any program that says yes or no to one file by its exit code, in the validator role."""

import re
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from conformance.adapters.clients.deadline import Deadline
from conformance.adapters.processes.child import Child, crashed, describe_exit
from conformance.errors import TargetError, TargetTimeoutError, UsageError
from conformance.protocol.replies import PROTOCOL
from conformance.protocol.wire import Json, read_xml
from conformance.tables import Table

MESSAGES = ("camt.025", "camt.029", "camt.053", "camt.054", "camt.060", "camt.087", "camt.091", "camt.092")
OPERATIONS = ("hello", "validate")
MAX_REASON = 2000

_FILE = "message.xml"
_MESSAGE = re.compile(r"[a-z]{4}\.[0-9]{3}")
# The codes of a POSIX shell, and that of cmd.exe.
_NOT_A_VERDICT = {126: "a program cannot be run", 127: "a program was not found", 9009: "a program was not found"}
_GLANCE_SECONDS = 0.02


class CommandConnection:
    def __init__(self, words: Sequence[str], timeout: float, redact: Callable[[str], str] = str) -> None:
        if not any("{}" in word for word in words[1:]):
            raise UsageError('a command: target needs {} where the file goes, such as "command:mytool {}"')
        self._words = words
        self._timeout = timeout
        self._redact = redact
        self._name = redact(Path(words[0]).name)
        self._output = ""

    def exchange(self, request: Json) -> Json:
        try:
            table = Table(request, "request", strict=False)
            reply = self._hello() if table.choice("op", OPERATIONS) == "hello" else self._validate(table)
        except UsageError as error:
            reply = {"error": str(error)}
        return {"id": request.get("id")} | reply

    def restart(self) -> None:
        """Each message gets a new process."""

    def close(self) -> None:
        """No process outlives its exchange."""

    def error_output(self) -> str:
        return self._output

    def _hello(self) -> Json:
        return {
            "protocol": PROTOCOL,
            "name": self._name,
            "version": "",
            "roles": ["validator"],
            "messages": list(MESSAGES),
            "operations": list(OPERATIONS),
        }

    def _validate(self, request: Table) -> Json:
        xml = read_xml(request)
        message = ""
        if any("{message}" in word for word in self._words):
            message = request.matching("message", _MESSAGE, 'a message name, such as "camt.087"')
        try:
            with tempfile.TemporaryDirectory(prefix="sep-conformance-", ignore_cleanup_errors=True) as directory:
                file = Path(directory, _FILE)
                file.write_bytes(xml)
                code = self._run(file, message)
        except OSError as error:
            raise TargetError(f"cannot write a temporary file for {self._name}: {error}") from None
        if crashed(code):
            raise TargetError(f"{self._name} {describe_exit(code)}")
        if code in _NOT_A_VERDICT:
            raise TargetError(f"{self._name} {describe_exit(code)}, which means that {_NOT_A_VERDICT[code]}")
        reason = self._output.strip()[-MAX_REASON:]
        return {"valid": code == 0, "reason": reason or (f"exit code {code}" if code else "")}

    def _run(self, file: Path, message: str) -> int:
        deadline = Deadline(self._timeout)
        words = [word.replace("{message}", message).replace("{}", str(file)) for word in self._words]
        child = Child(words, self._redact, converses=False)
        try:
            while (code := child.process.poll()) is None:
                # The end of the output wakes us at once, whereas a timed wait for a process polls.
                if child.tail.wait_for_end(min(deadline.left(), _GLANCE_SECONDS)):
                    child.wait(deadline.left())
        except TimeoutError:
            raise TargetTimeoutError(f"{self._name} did not finish within {self._timeout:g} s") from None
        finally:
            child.stop()
            # Without the random directory, the same message gives the same reason in every run.
            self._output = self._redact(child.tail.text().replace(str(file), _FILE))
        return code
