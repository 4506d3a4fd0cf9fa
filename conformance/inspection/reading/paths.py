"""From the paths that a user typed to the files that they stand for."""

import glob
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from conformance.errors import UsageError
from conformance.inspection.reading.items import Skipped, Unreadable
from conformance.language.phrases import verbatim


@dataclass(frozen=True)
class File:
    """`is_named` if the user gave the file itself, and not a folder with it."""

    name: str
    is_named: bool


def gather(paths: Iterable[Path]) -> list[File | Skipped | Unreadable]:
    """Each file once, however many paths and links lead to it."""
    found: dict[str, File | Skipped | Unreadable] = {}
    for path in [match for typed in paths for match in _expand(typed)]:
        for each in _walk(path) if path.is_dir() else [File(str(path), is_named=True)]:
            real = os.path.realpath(each.name)
            if real not in found or _claim(each) > _claim(found[real]):
                found[real] = each
    return list(found.values())


def _claim(each: File | Skipped | Unreadable) -> tuple[bool, bool]:
    """Of two ways to one file, the one that is surer to read it wins."""
    return isinstance(each, File) and each.is_named, isinstance(each, File) and each.name.lower().endswith(".xml")


def _expand(path: Path) -> list[Path]:
    """Windows shells leave wildcards to the program. There, brackets are ordinary characters of a name."""
    if os.path.exists(path):  # noqa: PTH110 - Path.exists raises for a name that is too long
        return [path]
    if not {"*", "?"} & set(str(path)):
        raise UsageError(f"{path}: there is no such file or folder")
    try:
        matches = sorted(glob.glob(str(path).replace("[", "[[]"), recursive=True))  # noqa: PTH207 - may be absolute
    except ValueError:
        matches = []
    if not matches:
        raise UsageError(f"{path}: there is no such file or folder: nothing matches the wildcard")
    return [Path(match) for match in matches]


def _walk(top: Path) -> Iterator[File | Skipped | Unreadable]:
    errors: list[OSError] = []
    for folder, inner, names in sorted(os.walk(top, onerror=errors.append)):
        links = [name for name in inner if os.path.islink(Path(folder, name))]  # noqa: PTH114 - never raises
        for path in (Path(folder, name) for name in sorted(names + links)):
            # Opening a pipe or a device could wait for ever.
            is_special = os.path.exists(path) and not os.path.isfile(path)  # noqa: PTH110, PTH113 - they never raise
            yield Skipped(str(path)) if is_special else File(str(path), is_named=False)
    for error in errors:
        yield Unreadable(str(error.filename), verbatim(error.strerror))
