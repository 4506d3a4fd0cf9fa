"""What careless storage does to a value of each type."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from conformance.spec import clock, money

Loss = Callable[[str], str]
CAP = 999
# Changes every value grossly. Where even that goes unseen, the place has no effect, and a finer loss is no fault.
CONTROL = "control"


class Kind(NamedTuple):
    """`name` is text, code, id, money, time, count or list. `most` bounds a text or a list."""

    name: str
    most: int | None = None


def _as_number(text: str) -> str:
    return str(int(text)) if re.fullmatch("[0-9]+", text) else text


def _through_a_float(text: str) -> str:
    return f"{float(text):.0f}" if re.fullmatch("[1-9][0-9]+", text) else text


def of_text(most: int) -> Mapping[str, Loss]:
    return {
        "cut-by-a-character": lambda text: text[: most - 1],
        "cut-at-bytes": lambda text: text.encode()[:most].decode(errors="ignore"),
        "trimmed": lambda text: text.strip() or text,
        "spaces-squeezed": lambda text: re.sub("  +", " ", text),
        "case-folded": str.upper,
        "read-as-a-number": _as_number,
        "windows-1251": lambda text: text.encode("cp1251", "replace").decode("cp1251"),
        **({"read-as-a-float": _through_a_float} if most > 17 else {}),
        **({"unescaped-twice": lambda text: text.replace("&amp;", "&")} if most > 8 else {}),
    }


def _of_amount(change: Callable[[Decimal], Decimal]) -> Loss:
    def lose(text: str) -> str:
        value = money.amount(text)
        changed = value and change(value)
        return text if not changed or changed == value else f"{changed:.2f}"

    return lose


def _of_time(change: Loss) -> Loss:
    return lambda text: change(text) if clock.readings(text) else text


def _at_winters_offset(text: str) -> str:
    return clock.spell(clock.readings(text)[0])[:-6] + "+02:00"


def _of_count(change: Callable[[int], int]) -> Loss:
    return lambda text: str(change(int(text))) if re.fullmatch("[1-9][0-9]*", text) else text


OF_MONEY: Mapping[str, Loss] = {
    "float": _of_amount(lambda value: Decimal(f"{float(value):.2f}")),
    "32-bits": _of_amount(lambda value: value % Decimal(2**32).scaleb(-2)),
    "kopecks-through-a-float": _of_amount(lambda value: Decimal(int(float(value) * 100)).scaleb(-2)),
}
_FIXED: Mapping[str, Mapping[str, Loss]] = {
    "code": {"read-as-a-number": _as_number, CONTROL: lambda text: text[::-1]},
    "id": {"last-character-lost": lambda text: text[:-1] + "0", CONTROL: lambda text: text[:-12] + "7" * 12},
    "money": {**OF_MONEY, CONTROL: _of_amount(lambda value: value + 1)},
    "time": {
        "whole-seconds": _of_time(lambda text: re.sub(r"\.[0-9]+", "", text)),
        "fixed-offset": _of_time(_at_winters_offset),
        "offset-ignored": _of_time(lambda text: re.sub(r"(Z|[+-]\d\d:\d\d)$", "", text)),
        CONTROL: _of_time(lambda text: clock.spell(clock.readings(text)[0] - 400 * clock.DAY)),
    },
    "count": {
        "one-byte": _of_count(lambda count: (count - 1) % 255 + 1),
        "three-digits": _of_count(lambda count: (count - 1) % CAP + 1),
        CONTROL: _of_count(lambda count: count + 1),
    },
}


@cache
def losses_of(kind: Kind) -> Mapping[str, Loss]:
    if kind.name == "text":
        return {**of_text(kind.most or 140), CONTROL: lambda text: "X"}
    return _FIXED.get(kind.name, {})


def caps_of(kind: Kind) -> Mapping[str, int]:
    """The highest cap is the hardest to see, so it stands for the lower ones."""
    return {"capped": kind.most - 1 if kind.most else CAP, CONTROL: 1} if kind.name == "list" else {}
