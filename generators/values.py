"""Values for a simple type: ordinary ones, and those on each side of each boundary."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

from generators import patterns, texts
from generators.shape import Facets

_LAWFUL = {
    "boolean": ("true", "false", "1", "0"),
    "date": ("2024-02-29", "2025-12-31"),
    "dateTime": ("2024-02-29T23:59:59", "2025-03-04T10:00:00.123+02:00", "2025-03-04T00:00:00Z"),
    "time": ("00:00:00", "23:59:59"),
    "gYear": ("2025", "1999"),
    "gYearMonth": ("2025-03", "2025-12"),
    "base64Binary": ("0YfQsA==", "AA=="),
    "hexBinary": ("00", "FF"),
}
_UNLAWFUL = {
    "boolean": ("True", "2", "так"),
    "date": ("2025-02-29", "2025-13-01", "04.03.2025", "2025-03-04T10:00:00"),
    "dateTime": ("2025-02-29T10:00:00", "2025-03-04T25:00:00", "2025-03-04", "2025-03-04 10:00:00", "2025-03-04T10:00"),
    "time": ("25:00:00", "10:00"),
}


def ordinary(facets: Facets, rng: Random) -> str:
    if facets.codes:
        return rng.choice(facets.codes)
    if facets.pattern:
        return patterns.matching(facets.pattern, rng)
    if facets.base == "decimal":
        places = min(2, _places(facets))
        size = rng.randint(1, min(9, facets.total_digits or 9))
        return f"{(facets.floor or 0) + Decimal(rng.randrange(1, 10**size)).scaleb(-places):f}"
    if facets.base in ("date", "dateTime"):
        day = date(2024, 1, 1) + timedelta(days=rng.randrange(366))
        return str(day) if facets.base == "date" else f"{day}T{rng.randrange(5, 24):02}:{rng.randrange(60):02}:00"
    if facets.base in _LAWFUL:
        return rng.choice(_LAWFUL[facets.base][:2])
    return texts.fitted(texts.sentence(rng), facets.min_length or 1, facets.max_length or 140)


def inside(facets: Facets) -> dict[str, str]:
    """Lawful values at the boundaries, by name."""
    if facets.codes:
        return {f"code {code}": code for code in facets.codes}
    if facets.pattern:
        return {f"match {text}": text for text in patterns.extremes(facets.pattern)}
    if facets.base == "decimal":
        step, floor, total = _step(facets), facets.floor or Decimal(0), facets.total_digits or 18
        return {
            "least": f"{floor if facets.floor_allowed else floor + step:f}",
            "all fraction digits": f"{floor + 1 + step:f}",
            "all digits": f"{Decimal('9' * total).scaleb(-_places(facets)):f}",
        }
    if facets.base in _LAWFUL:
        return {f"value {text}": text for text in _LAWFUL[facets.base]}
    lengths = {"shortest": facets.min_length or 1, "longest": facets.max_length or 140}
    return {name: texts.of_length(length) for name, length in lengths.items()}


def outside(facets: Facets) -> dict[str, str]:
    """Values one step past the boundaries, by name."""
    past = {"empty": ""}
    if facets.codes:
        code = facets.codes[0]
        wrong = ("ZZZZ"[: len(code)], code.swapcase(), code[:-1], code + " ")
        return past | {f"wrong code {text!r}": text for text in wrong if text and text not in facets.codes}
    if facets.pattern:
        return past | {f"wrong pattern {text!r}": text for text in patterns.near_misses(facets.pattern)}
    if facets.base == "decimal":
        return past | _wrong_numbers(facets)
    if facets.base in _UNLAWFUL:
        return past | {f"wrong value {text}": text for text in _UNLAWFUL[facets.base]}
    if facets.min_length and facets.min_length > 1:
        past["too short"] = texts.of_length(facets.min_length - 1)
    if facets.max_length:
        past["too long"] = texts.of_length(facets.max_length + 1)
    return past


def _wrong_numbers(facets: Facets) -> dict[str, str]:
    wrong = {"comma": "10,50", "exponent": "1E2"}
    if facets.floor is not None:
        wrong["below the least"] = f"{facets.floor - _step(facets) * facets.floor_allowed:f}"
        wrong["negative"] = f"{facets.floor - 10:f}"
    if facets.fraction_digits is not None:
        wrong["too many fraction digits"] = f"{1 + _step(facets) / 10:f}"
    if facets.total_digits is not None:
        wrong["too many digits"] = f"{Decimal('1' * (facets.total_digits + 1)).scaleb(-_places(facets)):f}"
    return wrong


def _places(facets: Facets) -> int:
    return 2 if facets.fraction_digits is None else facets.fraction_digits


def _step(facets: Facets) -> Decimal:
    return Decimal(1).scaleb(-_places(facets))
