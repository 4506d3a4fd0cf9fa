"""The sandbox's folder: its record, and all else that a restart needs."""

import csv
import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from conformance.errors import UsageError
from conformance.gateways.record import INDEX, NUMBERED, UNREAD
from conformance.protocol.folder_layout import publish
from conformance.spec import clock
from conformance.spec.profile import DEFAULT, Profile, read_profile
from conformance.spec.world import FORMAT as WORLD_FORMAT
from conformance.spec.world import World, load_world
from conformance.tables import REQUIRED, load

FORMAT = 1
SETTINGS, WORLD, TAKEN = "sandbox.json", "world.json", "taken.jsonl"


class Row(NamedTuple):
    file: str
    at: datetime
    sender: str
    to: str


class Folder:
    """`systems` are the codes that a real system has used. The reference plays all others.

    A record goes on with the world and the profile that it began with, since its state follows from them.
    """

    def __init__(self, path: Path, world: World | None, profile: Profile | None, example: World) -> None:
        self.path = path
        self.systems: list[str] = []
        self._lock = FileLock(path / ".sandbox.lock", timeout=0, thread_local=False)
        try:
            if (
                path.exists()
                and not (path / SETTINGS).exists()
                and any(each.name[0] != "." and each.name != WORLD for each in path.iterdir())
            ):
                raise UsageError(f"--record: {path} has other files in it. Give a new folder, or an earlier record")
            path.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
            if (path / SETTINGS).exists():
                self._open(world, profile)
            else:
                self._begin(replace(world or example, now=None), profile or DEFAULT)
        except Timeout:
            raise UsageError(f"--record: another sandbox is using {path}. Stop it, or give another folder") from None
        except OSError as error:
            raise UsageError(f"--record: cannot use {path}: {error.strerror}") from None

    def add_system(self, code: str) -> None:
        if code not in self.systems:
            self.systems = [*self.systems, code]
            self._save()

    def rows(self) -> Iterator[Row]:
        """What a crash left half done was never answered, and is set aside first."""
        index = self.path / INDEX
        whole = index.read_bytes() if index.exists() else b""
        if whole and not whole.endswith(b"\n"):
            publish(index, whole := whole[: whole.rfind(b"\n") + 1])
        lines = list(csv.reader(whole.decode("utf-8-sig", "replace").splitlines()))[1:]
        rows = [self._row(cells, place) for place, cells in enumerate(lines, start=2)]
        listed = {row.file for row in rows}
        for file in [each for each in self.path.iterdir() if NUMBERED.fullmatch(each.name) and each.name not in listed]:
            file.replace(file.with_name(UNREAD + file.name))
        yield from rows

    def read(self, name: str) -> bytes:
        try:
            return (self.path / name).read_bytes()
        except OSError as error:
            raise UsageError(
                f"{self.path / name}: is in the record's index, and cannot be read: {error.strerror}"
            ) from None

    def taken(self) -> set[str]:
        file = self.path / TAKEN
        return {line.strip('"') for line in file.read_text("ascii", "replace").split()} if file.exists() else set()

    def note_taken(self, name: str) -> None:
        with (self.path / TAKEN).open("a", encoding="ascii") as file:
            file.write(f'"{name}"\n')

    def close(self) -> None:
        self._lock.release()

    def _row(self, cells: list[str], line: int) -> Row:
        at = clock.instant(cells[1]) if len(cells) == len(Row._fields) else None
        if at is None or not NUMBERED.fullmatch(cells[0]):
            raise UsageError(
                f"{self.path / INDEX}: line {line} is not as the sandbox wrote it. Mend it, or begin a new record"
            )
        return Row(cells[0], at, cells[2], cells[3])

    def _begin(self, world: World, profile: Profile) -> None:
        self.world, self.profile = world, profile
        self.started = datetime.now(UTC).replace(microsecond=0)
        if (self.path / WORLD).exists() and replace(
            load_world(self.path / WORLD), now=None
        ).to_json() != world.to_json():
            raise UsageError(
                f"--record: {self.path / WORLD} is another world. Give it with --world, or give a new folder"
            )
        if not (self.path / WORLD).exists():
            publish(self.path / WORLD, _json({"format": WORLD_FORMAT} | world.to_json()))
        self._save()

    def _open(self, world: World | None, profile: Profile | None) -> None:
        table = load(self.path / SETTINGS, "json").allow("format", "started", "systems", "profile")
        table.require_format(FORMAT)
        self.world = replace(load_world(self.path / WORLD), now=None)
        self.started, self.systems = table.time("started"), list(table.strings("systems"))
        self.profile = read_profile(table.table("profile", REQUIRED), self.path)
        differences = (
            ("world", world and replace(world, now=None).to_json() != self.world.to_json()),
            ("profile", profile and profile.to_json() != self.profile.to_json()),
        )
        for name in (name for name, differs in differences if differs):
            raise UsageError(
                f"--{name}: the record in {self.path} began with another. Leave it out, or give a new folder"
            )

    def _save(self) -> None:
        settings = {"started": clock.spell(self.started), "systems": self.systems, "profile": self.profile.to_json()}
        publish(self.path / SETTINGS, _json({"format": FORMAT} | settings))


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, indent=1).encode() + b"\n"
