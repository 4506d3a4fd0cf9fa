"""A connection to an adapter object that lives in this process."""

from conformance.protocol.dispatch import dispatch
from conformance.protocol.wire import Json


class InProcess:
    def __init__(self, adapter: object) -> None:
        self._adapter = adapter

    def exchange(self, request: Json) -> Json:
        return dispatch(self._adapter, request)

    def restart(self) -> None:
        """An object has no process to restart."""

    def close(self) -> None:
        """Whoever made the object owns it."""

    def error_output(self) -> str:
        return ""
