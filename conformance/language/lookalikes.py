"""Finding the characters that a reader cannot see, or takes for others."""

import re
import unicodedata
from collections.abc import Iterator

# Cyrillic and Greek letters that pass for Latin letters or digits, then dashes and quotes that pass for ASCII's.
_LIKE_ASCII = frozenset("АВСЕНІЈКМОРЅТХУЗасеіјорѕхуΑΒΕΖΗΙΚΜΝΟΡΤΥΧον‐‑‒–—−‘’ʼ“”")
# These count as printable, and leave no mark of their own.
_BLANK = re.compile("[\u034f\u115f\u1160\u2800\u3164\ufe00-\ufe0f\uffa0]")
_WORD = re.compile(r"[^\W\d_]+")
_SEARCHED = 10_000


def is_invisible(character: str) -> bool:
    return character not in "\t\r\n" and (not character.isprintable() or bool(_BLANK.match(character)))


def misleading(text: str, *, ascii_is_due: bool = False) -> list[int]:
    """The places of such characters. Ordinary Ukrainian has none, unless only ASCII is due where it stands."""
    text = text[:_SEARCHED]
    if text.isascii() and text.isprintable():
        return []
    invisible = {place for place, each in enumerate(text) if is_invisible(each)}
    foreign = {place for place, each in enumerate(text) if not each.isascii()} - invisible
    if not ascii_is_due and not all(_is_like_ascii(text[place]) for place in foreign):
        foreign = set(_strangers(text))
    return sorted(invisible | foreign)


def _is_like_ascii(character: str) -> bool:
    plain = unicodedata.normalize("NFKC", character)
    return character in _LIKE_ASCII or character.isdecimal() or (len(plain) == 1 and plain.isascii())


def _strangers(text: str) -> Iterator[int]:
    """In each word that mixes Latin and Cyrillic letters, those of the alphabet that has fewer."""
    for word in _WORD.finditer(text):
        places = range(*word.span())
        latin = [place for place in places if text[place].isascii()]
        cyrillic = [place for place in places if "\u0400" <= text[place] <= "\u04ff"]
        yield from min(cyrillic, latin, key=len)
