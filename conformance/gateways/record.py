"""A folder of messages with an index, which `audit` reads."""

import os
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from conformance.spec import clock

INDEX = "index.csv"
HEADER = b"file,time,from,to\n"
NUMBERED = re.compile(r"([0-9]+)-[\w.]+\.xml")
# Readers of archives pass over a name that begins so.
UNREAD = "._"


class Passing(NamedTuple):
    """A message on its way. A code that is not known is None."""

    xml: bytes
    kind: str
    sender: str | None
    to: str | None
    at: datetime | None = None


class Record:
    """Numbers go on from those in the folder.

    A `durable` one is on the disk when `keep` returns, and can be read while it grows.
    """

    def __init__(self, folder: Path, *, durable: bool = False) -> None:
        self.folder = folder
        self._durable = durable
        folder.mkdir(parents=True, exist_ok=True)
        found = (NUMBERED.fullmatch(each.name.removeprefix(UNREAD)) for each in folder.iterdir())
        self._count = max((int(each[1]) for each in found if each), default=0)
        self._index = (folder / INDEX).open("ab")
        if not self._index.tell():
            self._index.write(HEADER)
            self._index.flush()

    def keep(self, messages: Sequence[Passing]) -> list[str]:
        """Gives the files' names. The index gets all of them or none."""
        names = [f"{self._count + place:06}-{each.kind or 'other'}.xml" for place, each in enumerate(messages, start=1)]
        self._count += len(names)
        lines = []
        for name, each in zip(names, messages, strict=True):
            self._write(name, each.xml)
            codes = [code if re.fullmatch("[0-9]{6}", code or "") else "" for code in (each.sender, each.to)]
            lines.append(f"{name},{clock.spell(each.at or datetime.now(UTC))},{codes[0]},{codes[1]}\n")
        if self._durable and os.name == "posix":
            folder = os.open(self.folder, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
        self._index.write("".join(lines).encode())
        self._index.flush()
        if self._durable:
            os.fsync(self._index.fileno())
        return names

    def close(self) -> None:
        self._index.close()

    def _write(self, name: str, xml: bytes) -> None:
        draft = self.folder / (UNREAD * self._durable + name)
        with draft.open("xb") as file:
            file.write(xml)
            if self._durable:
                file.flush()
                os.fsync(file.fileno())
        if self._durable:
            draft.replace(self.folder / name)
