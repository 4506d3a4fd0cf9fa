"""Texts and ids that a careless store changes, and twins that a careless comparison takes for one."""

import string
from collections.abc import Callable, Mapping
from functools import cache

from hypothesis import strategies as st

_UKRAINIAN = "АаБбВвГгҐґДдЕеЄєЖжЗзИиІіЇїЙйКкЛлМмНнОоПпРрСсТтУуФфХхЦцЧчШшЩщЬьЮюЯя"
_OF_WINDOWS_1251 = string.digits + string.ascii_letters + _UKRAINIAN + " " + string.punctuation + "№«»’–—"
_OTHER_LETTERS = "ŁʼÄé₴ßΩ中"


def _filled(text: str, length: int) -> str:
    return (text * (length // len(text) + 1))[:length]


# Each is given the most characters that its place allows.
KINDS: Mapping[str, Callable[[int], str]] = {
    "leading zeros": lambda most: "000123"[:most],
    "digits at full length": lambda most: _filled("9081726354", most),
    "two-byte letters at full length": lambda most: _filled(_UKRAINIAN, most),
    "double spaces": lambda most: "Р  №   17/b"[:most],
    "markup": lambda most: """<b>&amp;"'</b>]]>&#38;"""[:most],
    "signs that programs read": lambda most: "%s\\n_$1{0}';--,=*?|"[:most],
    "a word for nothing": lambda most: "null"[:most],
    "outer spaces": lambda most: " " + "Лист 7"[: most - 2] + " ",
    "letters outside Windows-1251": lambda most: _OTHER_LETTERS[:most],
}


def numbered(text: str, number: int, most: int) -> str:
    """The text, changed in its middle so that repeats differ. Its ends are what make it awkward."""
    if not number:
        return text
    mark, middle = str(number), len(text) // 2
    return (text[:middle] + mark + text[middle + (len(mark) if len(text) + len(mark) > most else 0) :])[:most]


def twins(most: int = 35) -> Mapping[str, tuple[str, str]]:
    long, digits = _filled("Рахунок-", most - 1), _filled("9081726354", most - 1)
    return {
        "case": ("Inv-7a", "INV-7A"),
        "the case of Ukrainian letters": ("Рах-ї", "рах-Ї"),
        "the last of all characters": (long + "1", long + "2"),
        "the last of many digits": (digits + "1", digits + "2"),
        "the first character": ("1" + long, "2" + long),
        "leading zeros": ("00123", "123"),
        "length": ("INV-1", "INV-11"),
        "a double space": ("A  1", "A 1"),
        "a letter that looks the same": ("CO-1", "СО-1"),
        "an escape": ("A&B", "A&amp;B"),
        "a wildcard": ("INV-71", "INV-_%"),
        "an outer space": ("INV-7 ", "INV-7"),
        "a letter outside Windows-1251": ("INV-Ł", "INV-é"),
    }


@cache
def texts(most: int) -> st.SearchStrategy[str]:
    """They shrink towards "0". None is blank."""
    free = (st.text(letters, min_size=1, max_size=most) for letters in (_OF_WINDOWS_1251, "0 aЇ" + _OTHER_LETTERS))
    known = st.sampled_from(
        [kind(most) for kind in KINDS.values()] + [each for pair in twins(most).values() for each in pair]
    )
    return st.one_of(*free, known).map(lambda text: text[:most] if text[:most].strip() else "0")


ids = texts(35)
