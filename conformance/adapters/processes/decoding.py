"""What a program printed, as text. On Windows that is seldom UTF-8."""

import codecs
import locale
import re

# Windows's code pages for Ukraine: that of programs, and that of the console.
_CYRILLIC_PAGES = ("cp1251", "cp866")
_WORD = re.compile("[а-яіїєґА-ЯІЇЄҐ]{2,}")


def decode_output(output: bytes) -> str:
    """Line by line, because a batch file and the program that it starts each have their own code page."""
    return "\n".join(map(_line, output.replace(b"\r\n", b"\n").split(b"\n")))


def _line(line: bytes) -> str:
    try:
        # A character that is still on its way is left out.
        return codecs.getincrementaldecoder("utf-8")().decode(line)
    except UnicodeDecodeError:
        pass
    damaged = line.decode("utf-8", "replace")
    if sum(not each.isascii() for each in damaged) > 2 * damaged.count("\ufffd"):
        return damaged
    best = max((line.decode(page, "replace") for page in _CYRILLIC_PAGES), key=_letters_in_words)
    return best if _letters_in_words(best) else line.decode(locale.getencoding(), "replace")


def _letters_in_words(text: str) -> int:
    return sum(map(len, _WORD.findall(text)))
