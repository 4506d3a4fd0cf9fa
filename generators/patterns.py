"""Texts that match a pattern, and texts that miss it by one step."""

import re
import string
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from random import Random
from re import _parser  # type: ignore[attr-defined]
from typing import Any

_ALPHABET = string.digits + string.ascii_uppercase + string.ascii_lowercase + "+-()./_ "
# Each is just outside some class that SEP uses. The last two are an Arabic-Indic digit and a Cyrillic letter.
_OUTSIDERS = ("05c", "gGA-", "٣А")
_UNBOUNDED = 12


@dataclass(frozen=True)
class Run:
    """Between `least` and `most` characters from one set."""

    characters: str
    least: int
    most: int


@cache
def _runs(pattern: str, longest: bool) -> tuple[Run, ...]:
    return tuple(_flatten(_parser.parse(pattern), longest))


def _flatten(items: Any, longest: bool) -> Iterator[Run]:
    for operator, argument in items:
        name = str(operator)
        if name == "SUBPATTERN":
            yield from _flatten(argument[3], longest)
        elif name == "BRANCH":
            yield from _flatten(argument[1][-1 if longest else 0], longest)
        elif name.endswith("_REPEAT"):
            least, most, inner = argument
            most = most if most < _parser.MAXREPEAT else least + _UNBOUNDED
            runs = list(_flatten(inner, longest))
            if len(runs) == 1 and runs[0].least == runs[0].most == 1:
                yield Run(runs[0].characters, least, most)
            else:
                yield from runs * (most if longest else least)
        else:
            yield Run(_members(name, argument), 1, 1)


def _members(operator: str, argument: Any) -> str:
    if operator == "LITERAL":
        return chr(argument)
    if operator != "IN":
        return "."
    if str(argument[0][0]) == "NEGATE":
        return "".join(each for each in _ALPHABET if each not in _members("IN", argument[1:]))
    members = ""
    for kind, value in argument:
        if str(kind) == "RANGE":
            members += "".join(map(chr, range(value[0], min(value[1], value[0] + 64) + 1)))
        else:
            members += chr(value) if str(kind) == "LITERAL" else string.digits
    return members


def matching(pattern: str, rng: Random) -> str:
    runs = _runs(pattern, rng.random() < 0.5)
    return "".join("".join(rng.choices(run.characters, k=rng.randint(run.least, run.most))) for run in runs)


def extremes(pattern: str) -> list[str]:
    """The shortest match from the first character of each set, and the longest from the last."""
    shortest = "".join(run.characters[0] * run.least for run in _runs(pattern, False))
    longest = "".join(run.characters[-1] * run.most for run in _runs(pattern, True))
    return list(dict.fromkeys((shortest, longest)))


def near_misses(pattern: str) -> list[str]:
    """For each run of characters: one too few, one too many, and one from just outside its set."""
    misses = []
    for longest in (False, True):
        runs = _runs(pattern, longest)
        parts = [run.characters[-1] * (run.most if longest else run.least) for run in runs]
        for place, run in enumerate(runs):
            part = parts[place]
            if longest:
                changes = [part + run.characters[-1], *[part[:-1] + "_"] * (place == len(runs) - 1)]
            else:
                outsiders = (next((each for each in group if each not in run.characters), "") for group in _OUTSIDERS)
                changes = [part[:-1], *(each + part[1:] for each in outsiders if each)]
                changes += [part.swapcase()]
            misses += ["".join([*parts[:place], change, *parts[place + 1 :]]) for change in changes]
        misses.append("".join(parts) + " " if longest else " " + "".join(parts))
        if longest:
            misses.append("".join(parts)[:-1])
    return [miss for miss in dict.fromkeys(misses) if miss and not re.fullmatch(pattern, miss, re.ASCII)]
