"""Texts in English and Ukrainian. A result keeps both, so that any report can be rendered in either."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "uk")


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
    if not text:
        return say("nothing")
    if len(text) > 60:
        return say("{start}… ({count} characters)", start=repr(text[:40]), count=len(text))
    return verbatim(repr(text))


def listed(phrases: list[Phrase], separator: str = "; ") -> Phrase:
    return Phrase(separator.join(each.en for each in phrases), separator.join(each.uk for each in phrases))


@cache
def translations() -> dict[str, str]:
    files = sorted((Path(__file__).parent / "locale").glob("*.toml"))
    return {key: text for file in files for key, text in tomllib.loads(file.read_text("utf-8")).items()}


def printable(text: str) -> str:
    """Words from a file or a target must not steer the terminal, or make a report's XML ill formed."""
    return "".join(each if each.isprintable() or each in "\n\t" else ascii(each)[1:-1] for each in text)
