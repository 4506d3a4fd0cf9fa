"""Texts in English and Ukrainian. A result keeps both, so that any report can be rendered in either."""

import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from conformance.language.lookalikes import is_invisible, misleading

LANGUAGES = ("en", "uk")
_MAX_NAMED = 3


@dataclass(frozen=True)
class Phrase:
    en: str
    uk: str

    def __str__(self) -> str:
        return self.en

    def in_language(self, language: str) -> str:
        return self.uk if language == "uk" else self.en


def say(template: str, /, **values: object) -> Phrase:
    """Fill a template. Its Ukrainian form is in `locale/`, keyed by the English one, which must be a literal."""
    ukrainian = {name: value.uk if isinstance(value, Phrase) else value for name, value in values.items()}
    return Phrase(template.format(**values), translations().get(template, template).format(**ukrainian))


def verbatim(value: object) -> Phrase:
    """A value that reads the same in both languages."""
    return value if isinstance(value, Phrase) else Phrase(str(value), str(value))


def quoted(text: str | None) -> Phrase:
    """A value for a finding, with the names of any characters in it that would mislead the eye."""
    return with_characters(_in_quotes(text), text) if text else say("nothing")


def quoted_code(text: str | None) -> Phrase:
    """The same, for a value that must be ASCII, so that any other character is named."""
    return with_characters(_in_quotes(text), text, ascii_is_due=True) if text else say("nothing")


def _in_quotes(text: str) -> Phrase:
    if len(text) > 60:
        return say("{start}… ({count} characters)", start=repr(text[:40]), count=len(text))
    return verbatim(repr(text))


def with_characters(shown: Phrase, text: str, *, ascii_is_due: bool = False) -> Phrase:
    """`shown`, and after it the first invisible and look-alike characters of `text`, each named once."""
    places: dict[str, int] = {}
    for place in misleading(text, ascii_is_due=ascii_is_due):
        places.setdefault(text[place], place + 1)
    named = [
        say("character {place} is {name}", place=place, name=character_name(character))
        for character, place in list(places.items())[:_MAX_NAMED]
    ]
    return listed([shown, listed(named, ", ")], ": ") if named else shown


def character_name(character: str) -> Phrase:
    """Such as `Cyrillic Е (U+0415)`. A rare character goes by its name in Unicode."""
    name = unicodedata.name(character, "")
    known = {
        " ": say("a no-break space"),
        "­": say("a soft hyphen"),
        "​": say("a zero-width space"),
        "﻿": say("a byte-order mark"),
        "CYRILLIC": say("Cyrillic {letter}", letter=character),
        "GREEK": say("Greek {letter}", letter=character),
        "LATIN": say("Latin {letter}", letter=character),
    }
    unnamed = say("an invisible character") if is_invisible(character) else character
    words = known.get(character) or known.get(name.partition(" ")[0]) or name or unnamed
    return listed([verbatim(words), verbatim(f"(U+{ord(character):04X})")], " ")


def listed(phrases: list[Phrase], separator: str = "; ") -> Phrase:
    return Phrase(separator.join(each.en for each in phrases), separator.join(each.uk for each in phrases))


@cache
def translations() -> dict[str, str]:
    files = sorted((Path(__file__).parent / "locale").glob("*.toml"))
    return {key: text for file in files for key, text in tomllib.loads(file.read_text("utf-8")).items()}


def printable(text: str) -> str:
    """Words from a file or a target must not steer the terminal, or make a report's XML ill formed."""
    return "".join(each if each.isprintable() or each in "\n\t" else ascii(each)[1:-1] for each in text)
