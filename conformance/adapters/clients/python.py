"""`python:module:name`: an adapter in a child process, where its hangs, exits and crashes cannot reach the suite."""

import sys
from collections.abc import Callable

from conformance.adapters.clients.stdio import StdioConnection
from conformance.adapters.servers import python_host
from conformance.errors import TargetError, UsageError
from conformance.protocol.wire import Json


class HostedConnection(StdioConnection):
    """Only the child imports the module, so a name that does not exist is a `UsageError` of the first exchange."""

    def __init__(self, location: str, timeout: float, redact: Callable[[str], str] = str) -> None:
        module, _, name = location.partition(":")
        if not all(module.split(".")) or {"/", "\\"} & set(module) or not all(map(str.isidentifier, name.split("."))):
            raise UsageError(
                f"python:{redact(location)} must be python:module:name, such as python:my_bank.adapter:Hub"
            )
        # With -P, a file in the current directory cannot shadow a module that the host itself needs.
        super().__init__([sys.executable, "-P", "-m", python_host.__name__, module, name], timeout, redact)

    def exchange(self, request: Json) -> Json:
        reply = super().exchange(request)
        for key, error in ((python_host.WRONG_ADDRESS, UsageError), (python_host.BROKEN_ADAPTER, TargetError)):
            if key in reply:
                self.close()
                raise error(self._redact(reply[key]))
        return reply
