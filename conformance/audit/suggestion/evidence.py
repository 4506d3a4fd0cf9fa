"""A setting, and how many messages speak for it."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Setting(NamedTuple):
    """`table` is empty at the top of the file. `value` is None where the messages contradict each other.

    `confirms` are the assumed rules and guesses that this evidence decides.
    """

    table: str
    key: str
    value: str | None
    evidence: int
    confirms: tuple[str, ...] = ()


def agreed(table: str, key: str, values: Iterable[str], confirms: tuple[str, ...] = ()) -> list[Setting]:
    """Every message must say the same."""
    counts = Counter(values)
    if len(counts) > 1:
        return [Setting(table, key, None, counts.total())]
    return [Setting(table, key, value, count, confirms) for value, count in counts.items()]


def prevailing(values: Iterable[T], total: int) -> T | None:
    """For what members write, where a few faulty messages must not hide the rule."""
    return next((value for value, count in Counter(values).most_common(1) if 4 * count >= 3 * total), None)
