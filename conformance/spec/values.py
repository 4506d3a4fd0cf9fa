"""The facets of a simple type: whether a text meets them, and how to say what they ask."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from conformance.language.phrases import Phrase, listed, say

_XS = "{http://www.w3.org/2001/XMLSchema}"
_DECIMAL = re.compile(r"[+-]?(?:([0-9]+)(?:\.([0-9]*))?|\.([0-9]+))")


@dataclass(frozen=True)
class ValueType:
    base: str
    primitive: Any
    shortest: int | None = None
    longest: int | None = None
    patterns: tuple[tuple[str, re.Pattern[str]], ...] = ()
    codes: tuple[str, ...] = ()
    total_digits: int | None = None
    fraction_digits: int | None = None
    at_least: Decimal | None = None
    above: Decimal | None = None

    def allows(self, text: str) -> bool:
        if self.base != "string":
            text = text.strip(" \t\r\n")
            if not (
                self._allows_decimal(text)
                if self.base == "decimal"
                else len(text) < 100 and _parses(self.primitive, text)
            ):
                return False
        return (
            (self.shortest or 0) <= len(text)
            and (self.longest is None or len(text) <= self.longest)
            and (not self.codes or text in self.codes)
            and (not self.patterns or any(compiled.match(text) for _, compiled in self.patterns))
        )

    def _allows_decimal(self, text: str) -> bool:
        found = _DECIMAL.fullmatch(text)
        if not found:
            return False
        whole, fraction = (found[1] or "").lstrip("0"), (found[2] or found[3] or "").rstrip("0")
        return (
            (self.total_digits is None or len(whole + fraction) <= self.total_digits)
            and (self.fraction_digits is None or len(fraction) <= self.fraction_digits)
            and (self.at_least is None or Decimal(text) >= self.at_least)
            and (self.above is None or Decimal(text) > self.above)
        )

    def describe(self) -> Phrase:
        if self.codes:
            return say("one of {codes}", codes=", ".join(self.codes))
        if self.patterns:
            return say("text that matches {pattern}", pattern=" | ".join(source for source, _ in self.patterns))
        if self.base == "string":
            return say("text of {least} to {most} characters", least=self.shortest or 0, most=self.longest or "∞")
        parts = [say("a value of type xs:{base}", base=self.base)]
        if self.above is not None:
            parts.append(say("above {bound}", bound=self.above))
        if self.at_least is not None:
            parts.append(say("not below {bound}", bound=self.at_least))
        if self.total_digits is not None:
            parts.append(say("at most {count} digits", count=self.total_digits))
        if self.fraction_digits is not None:
            parts.append(say("at most {count} after the point", count=self.fraction_digits))
        return listed(parts, ", ")


@lru_cache(maxsize=4096)
def _parses(primitive: Any, text: str) -> bool:
    try:
        return text.isascii() and bool(primitive.is_valid(text))
    except (ValueError, OverflowError):
        return False


def read_value_type(simple: Any) -> ValueType:
    """From an `xmlschema` simple type."""
    primitive = getattr(simple, "primitive_type", simple)

    def facet(name: str) -> Any:
        found = simple.get_facet(_XS + name)
        return None if found is None else found.value

    patterns = simple.get_facet(_XS + "pattern") if primitive.local_name == "string" else None
    is_decimal = primitive.local_name == "decimal"
    return ValueType(
        base=primitive.local_name,
        primitive=primitive,
        shortest=simple.min_length,
        longest=simple.max_length,
        patterns=tuple(zip(patterns.regexps, patterns.patterns, strict=True)) if patterns else (),
        codes=tuple(map(str, simple.enumeration or ())),
        total_digits=facet("totalDigits"),
        fraction_digits=facet("fractionDigits"),
        at_least=facet("minInclusive") if is_decimal else None,
        above=facet("minExclusive") if is_decimal else None,
    )
