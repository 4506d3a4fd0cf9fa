"""Reading paths into named documents, from files as they come: in folders, archives and envelopes.

This is for files only. What a target sends in a run goes straight to `parse`, which unwraps nothing.
"""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from conformance.inspection.reading.contents import read_file
from conformance.inspection.reading.items import Item, Malformed, NamedDocument, Skipped, Unreadable
from conformance.inspection.reading.paths import File, gather

__all__ = ["Item", "Malformed", "NamedDocument", "Skipped", "Unreadable", "read"]


def read(paths: Iterable[Path], progress: Callable[[int, int], None] | None = None) -> Iterator[Item]:
    """What the paths hold, with one file in memory at a time. Every file gives at least one item.

    A path that names nothing raises `UsageError` before the first item. No file raises anything.
    `progress` is told, after each item, how many files on disk are done and how many there are.
    """
    files = gather(paths)
    for done, each in enumerate(files):
        for item in read_file(each) if isinstance(each, File) else [each]:
            yield item
            del item  # Its tree must not stay in memory beside the next one.
            if progress:
                progress(done, len(files))
