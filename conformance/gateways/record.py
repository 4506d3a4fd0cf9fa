"""A folder of messages with an index, which `audit` reads."""

import os
import re
from datetime import UTC, datetime
from pathlib import Path

from conformance.spec import clock

INDEX = "index.csv"
_NUMBERED = re.compile(r"([0-9]+)-.*\.xml")


class Record:
    """Numbers go on from those in the folder. With `durable`, a message is on the disk when `keep` returns."""

    def __init__(self, folder: Path, *, durable: bool = False) -> None:
        self.folder = folder
        self._durable = durable
        folder.mkdir(parents=True, exist_ok=True)
        numbers = (int(found[1]) for each in folder.iterdir() if (found := _NUMBERED.fullmatch(each.name)))
        self.count = max(numbers, default=0)
        self._index = (folder / INDEX).open("ab", buffering=0)
        if not self._index.tell():
            self._index.write(b"file,time,from,to\n")

    def keep(self, xml: bytes, kind: str, sender: str | None, to: str | None, at: datetime | None = None) -> str:
        """Gives the file's name."""
        self.count += 1
        name = f"{self.count:06}-{kind or 'other'}.xml"
        with (self.folder / name).open("xb", buffering=0) as file:
            rest = memoryview(xml)
            while rest:
                rest = rest[file.write(rest) :]
            if self._durable:
                os.fsync(file.fileno())
        codes = [each if re.fullmatch("[0-9]{6}", each or "") else "" for each in (sender, to)]
        self._index.write(f"{name},{clock.spell(at or datetime.now(UTC))},{codes[0]},{codes[1]}\n".encode())
        if self._durable:
            os.fsync(self._index.fileno())
        return name

    def close(self) -> None:
        self._index.close()
