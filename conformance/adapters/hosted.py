"""`python:module:name`: an adapter in a child process, where its hangs, exits and crashes cannot reach the suite."""

import sys
from collections.abc import Callable

from conformance.adapters import host
from conformance.adapters.stdio import StdioConnection
from conformance.adapters.wire import Json
from conformance.spec.errors import TargetError, UsageError


class HostedConnection(StdioConnection):
    """Only the child imports the module, so a name that does not exist is a `UsageError` of the first exchange."""

    def __init__(self, location: str, timeout: float, redact: Callable[[str], str] = str) -> None:
        module, _, name = location.partition(":")
        if not all(module.split(".")) or {"/", "\\"} & set(module) or not all(map(str.isidentifier, name.split("."))):
            raise UsageError(
                f"python:{redact(location)} must be python:module:name, such as python:my_bank.adapter:Hub"
            )
        # With -P, a file in the current directory cannot shadow a module that the host itself needs.
        super().__init__([sys.executable, "-P", "-m", host.__name__, module, name], timeout, redact)

    def exchange(self, request: Json) -> Json:
        reply = super().exchange(request)
        for key, error in ((host.WRONG_ADDRESS, UsageError), (host.BROKEN_ADAPTER, TargetError)):
            if key in reply:
                self.close()
                raise error(self._redact(reply[key]))
        return reply
