"""Cases that are under way together, on one state of the target."""

import json
from dataclasses import dataclass

from conformance.protocol.wire import Json

# What these do, or what they ask about, is not one case's alone.
_ALONE = ("advance", "update", "restart", "last_number", "reconcile", "ask_statement")


class PostponedError(Exception):
    """The case must begin again: after the reset that `start` names, or alone if that is None."""

    def __init__(self, start: str | None = None) -> None:
        super().__init__(start)
        self.start = start


@dataclass
class Company:
    """`start` names the reset that its cases share. The first of them sends it."""

    start: str | None = None
    is_reset: bool = False

    def needs(self, reset: Json, *, live: bool) -> bool:
        """Whether the reset has yet to be sent. A case that needs another is postponed."""
        start = json.dumps(reset | {"world": reset["world"] | ({"now": None} if live else {})}, sort_keys=True)
        self.start = self.start or start
        if start != self.start:
            raise PostponedError(start)
        is_first, self.is_reset = not self.is_reset, True
        return is_first


def must_be_alone(request: Json, history: list[Json]) -> bool:
    """A second payment of a deal shows whether notifications are numbered in a row."""
    if request.get("payment", {}).get("dvp"):
        return any(each.get("payment", {}).get("dvp") for each in history)
    return request["op"] in _ALONE
