"""The protocol reader and writer: bytes to one JSON object and back, with the same limits on every transport."""

import codecs
import json
import math
import re
from collections.abc import Callable
from typing import Any, NoReturn

from conformance.protocol.wire import Json

MAX_BYTES = 64 * 1024 * 1024
MAX_VALUES = 1_000_000
MAX_DEPTH = 64
MAX_DIGITS = 100
TOO_LARGE = f"is larger than the limit of {MAX_BYTES >> 20} MiB"

_TOO_DEEP = f"is nested deeper than the limit of {MAX_DEPTH} levels"
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")
_SURROGATE = re.compile("[\ud800-\udfff]")


class FramingError(Exception):
    """The bytes are not one JSON object. The text continues "the request" or "the reply"."""


def read_object(data: bytes) -> Json:
    if len(data) > MAX_BYTES:
        raise FramingError(TOO_LARGE)
    # Parsed, `[{},{},…]` takes 25 times its size, so the values are counted first.
    if len(data) > MAX_VALUES and sum(map(data.count, (b",", b"[", b"{"))) > MAX_VALUES:
        raise FramingError(f"has more than the limit of {MAX_VALUES:,} values")
    try:
        text = data.removeprefix(codecs.BOM_UTF8).decode("utf-8")
        value = _DECODER.decode(text)
    except UnicodeDecodeError as error:
        raise FramingError(f"is not UTF-8 (byte {error.start})") from None
    except ValueError as error:
        raise FramingError(f"is not JSON ({error})") from None
    except RecursionError:
        raise FramingError(_TOO_DEEP) from None
    except MemoryError:
        raise FramingError("does not fit in memory") from None
    if not isinstance(value, dict):
        raise FramingError("is JSON, but not an object")
    if data.count(b"[") + data.count(b"{") > MAX_DEPTH or _SURROGATE_ESCAPE.search(text):
        _inspect(value)
    return value


def write_object(value: Json) -> bytes:
    """One line of ASCII with no line end, so that it survives a reader with the wrong code page."""
    text = _ENCODER.encode(value)
    if _SURROGATE_ESCAPE.search(text):
        text = _ENCODER.encode(json.loads(json.dumps(value, ensure_ascii=False).encode("utf-8", "replace")))
    return text.encode("ascii")


def excerpt(data: bytes | bytearray, redact: Callable[[str], str] = str) -> str:
    """The start of some output, quoted. It is redacted before it is cut, or half a secret would be left."""
    text = redact(data[:65536].decode("utf-8", "replace")).strip()
    return repr(text[:200]) + ("..." if len(text) > 200 else "")


def _inspect(root: Json) -> None:
    level: list[Any] = [root]
    for _ in range(MAX_DEPTH):
        items = [item for node in level for item in ((*node, *node.values()) if isinstance(node, dict) else node)]
        if any(isinstance(item, str) and not item.isascii() and _SURROGATE.search(item) for item in items):
            raise FramingError("has a string with half of a surrogate pair")
        level = [item for item in items if isinstance(item, dict | list)]
        if not level:
            return
    raise FramingError(_TOO_DEEP)


def _whole(text: str) -> int:
    if len(text.lstrip("-")) > MAX_DIGITS:
        raise FramingError(f"has a number longer than the limit of {MAX_DIGITS} digits")
    return int(text)


def _fraction(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise FramingError("has a number that is out of range")
    return value


def _constant(name: str) -> NoReturn:
    raise FramingError(f"is not JSON ({name} is not a JSON value)")


_DECODER = json.JSONDecoder(parse_int=_whole, parse_float=_fraction, parse_constant=_constant)
_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False)
