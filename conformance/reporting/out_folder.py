"""The folder of `--out`. A run replaces what an earlier run wrote there, and never touches anything else."""

import hashlib
import json
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from conformance.errors import UsageError

MANIFEST = ".sep-conformance.json"


class OutFolder:
    """A manifest lists each file that was written, with its digest. A file that has changed since is the user's.

    `recognise` names the files of an earlier run in a folder that has lost its manifest.
    An `optional` file is left out if its name is taken.
    """

    def __init__(
        self, path: Path, recognise: Callable[[Path], Iterable[str]] = lambda path: (), optional: Collection[str] = ()
    ) -> None:
        self.path = path
        self._optional = optional
        self._recognised: dict[str, list[str]] = {}
        if not os.path.lexists(path / MANIFEST):
            for name in recognise(path):
                with suppress(OSError):
                    self._recognised[name] = [_digest((path / name).read_bytes())]

    def withdraw(self, spare: str) -> None:
        """Remove what earlier runs wrote, but for the folder to `spare`. This needs no free space."""
        recorded, stuck = self._recorded(), []
        for name in recorded:
            try:
                if Path(name).parts[0] != spare and self._is_ours(name, recorded):
                    self._remove_or_empty(self.path / name)
            except OSError as error:
                stuck.append(f"{self.path / name}: {error.strerror}")
        if self._recognised:
            self.claim(())
        if stuck:
            raise UsageError(f"--out: cannot remove the last run's {stuck[0]}. Close it, or give another folder")

    def claim(self, names: Iterable[str]) -> None:
        """Refuse before the work starts if the folder cannot be written, or one of these names is taken."""
        recorded = self._recorded()
        try:
            self._replace(self.path / MANIFEST, self._manifest(recorded))
        except OSError as error:
            raise UsageError(f"--out: cannot write to {self.path}: {error.strerror}. Give another folder") from None
        for name in (name for name in names if name not in self._optional):
            file = self.path / name
            blockers = [each for each in file.parents if each.is_file()]
            if blockers or (os.path.lexists(file) and not self._is_ours(name, recorded)):
                taken = blockers[0] if blockers else file
                raise UsageError(
                    f"{taken} was not written by sep-conformance, or has changed since. Move it, or give another --out"
                )

    def publish(self, files: Mapping[str, bytes], keep: Collection[str] = ()) -> list[Path]:
        """Write the files in order, then clear away what is left of earlier runs, but for the names to `keep`.

        A file whose name turns out to be taken is written beside it, and those paths are returned.
        """
        recorded = self._recorded()
        ours = {name for name in recorded if self._is_ours(name, recorded)}
        taken = {name for name in self._optional if os.path.lexists(self.path / name)} - ours
        files = {name: content for name, content in files.items() if name not in taken}
        moved: dict[str, str] = {}
        for name in files:
            free, count = name, 0
            while os.path.lexists(self.path / free) and free not in ours:
                count += 1
                free = Path(name).with_stem(f"{Path(name).stem}.new{count}").as_posix()
            moved[name] = free
        digests = {moved[name]: [_digest(content)] for name, content in files.items()}
        kept = {name: recorded[name] for name in ours}
        try:
            # Both the old and the new content count as ours while the files are being replaced.
            both = {name: kept.get(name, []) + digests.get(name, []) for name in kept | digests}
            self._replace(self.path / MANIFEST, self._manifest(both))
            for name, content in files.items():
                self._replace(self.path / moved[name], content)
            for name in ours - set(digests) - set(keep):
                self._remove(self.path / name)
            self._replace(
                self.path / MANIFEST, self._manifest({name: kept[name] for name in keep if name in kept} | digests)
            )
        except OSError as error:
            raise UsageError(f"--out: cannot write {error.filename2 or self.path}: {error.strerror}") from None
        self._recognised = {}
        return [self.path / free for name, free in moved.items() if free != name]

    def _recorded(self) -> dict[str, list[str]]:
        try:
            files = self._recognised or json.loads((self.path / MANIFEST).read_bytes())["files"]
            return {
                name: list(each)
                for name, each in files.items()
                if Path(name).parts and not Path(name).anchor and ".." not in Path(name).parts
            }
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return {}

    def _is_ours(self, name: str, recorded: Mapping[str, list[str]]) -> bool:
        """An empty file is one that `withdraw` could not remove."""
        file = self.path / name
        return (
            name in recorded
            and not file.is_symlink()
            and file.is_file()
            and _digest(file.read_bytes()) in (*recorded[name], _digest(b""))
        )

    def _remove_or_empty(self, file: Path) -> None:
        """Windows may still let a file be emptied while another program has it open."""
        try:
            self._remove(file)
        except OSError:
            with suppress(OSError):
                file.write_bytes(b"")
            raise

    def _remove(self, file: Path) -> None:
        file.unlink()
        with suppress(OSError):
            if file.parent != self.path:
                file.parent.rmdir()

    @staticmethod
    def _manifest(files: Mapping[str, list[str]]) -> bytes:
        return json.dumps({"format": 1, "files": files}).encode()

    @staticmethod
    def _replace(file: Path, content: bytes) -> None:
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_name(f".{os.getpid()}.sep-conformance.tmp")
        try:
            draft.write_bytes(content)
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]
