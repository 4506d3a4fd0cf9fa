"""Typed access to a JSON or TOML table, with errors that name the file, the key and the mend."""

import codecs
import difflib
import json
import re
import tomllib
from collections.abc import Collection, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from conformance.errors import UsageError

T = TypeVar("T")
REQUIRED: Any = object()
MAX_FILE_BYTES = 8 * 1024 * 1024

_KINDS = {str: "a string", int: "a whole number", bool: "true or false", list: "a list", dict: "a table"}
_CODE = re.compile(r"[0-9]{6}")
_AMOUNT = re.compile(r"-?[0-9]{1,18}(\.[0-9]{1,2}0{0,8})?")


class Table:
    """One table of a file or a request. A strict one refuses unknown keys; the protocol ignores them."""

    def __init__(self, data: object, source: str, *, strict: bool = True, prefix: str = "") -> None:
        if not isinstance(data, dict):
            where = f"{source}: {prefix.rstrip('.')}" if prefix else source
            raise UsageError(f"{where}: must be a table of keys and values, not {_show(data)}")
        self.data: Mapping[str, Any] = data
        self.source = source
        self.strict = strict
        self._prefix = prefix

    def fail(self, key: str, problem: str) -> NoReturn:
        raise UsageError(f"{self.source}: {self._prefix}{key}: {problem}")

    def allow(self, *keys: str) -> "Table":
        for key in self.data if self.strict else ():
            if key not in keys:
                self.fail(key, f"unknown key. {suggestion(key, keys)}")
        return self

    def require_format(self, newest: int, *, default: int = REQUIRED) -> None:
        if "format" not in self.data and default is REQUIRED:
            self.fail("format", f"is missing. Add it, with the value {newest}")
        found = self.get("format", int, default)
        if not 1 <= found <= newest:
            self.fail("format", f"is {found}, and this release reads format {newest}. Upgrade sep-conformance")

    def get(self, key: str, kind: type[T], default: Any = REQUIRED) -> T:
        value = self.data.get(key)
        if value is None:
            if default is REQUIRED:
                self.fail(key, f"is missing. Give {_KINDS.get(kind, 'a ' + kind.__name__)}")
            return default  # type: ignore[no-any-return]
        if type(value) is not kind:
            self.fail(key, f"must be {_KINDS.get(kind, 'a ' + kind.__name__)}, not {_show(value)}")
        return value

    def number(self, key: str, low: int, high: int, default: int = REQUIRED) -> int:
        value = self.get(key, int, default)
        if not low <= value <= high:
            self.fail(key, f"must be from {low} to {high}, not {value}")
        return value

    def choice(self, key: str, choices: Collection[str], default: str = REQUIRED) -> str:
        value = self.get(key, str, default)
        if value not in choices:
            self.fail(key, f"cannot be {_show(value)}. {suggestion(value, choices)}")
        return value

    def matching(self, key: str, pattern: re.Pattern[str], meaning: str, default: Any = REQUIRED) -> str:
        value = self.get(key, str, default)
        if value is not default and not pattern.fullmatch(value):
            self.fail(key, f"must be {meaning}, not {_show(value)}")
        return value

    def code(self, key: str, default: Any = REQUIRED) -> str:
        return self.matching(key, _CODE, 'six digits in a string, such as "300465"', default)

    def amount(self, key: str, default: str = REQUIRED) -> Decimal:
        return Decimal(self.matching(key, _AMOUNT, 'an amount in a string, such as "10.50"', default))

    def time(self, key: str) -> datetime:
        text = self.get(key, str)
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            moment = None
        if moment is None or moment.tzinfo is None or not 1970 <= moment.year <= 9000:
            self.fail(key, f'must be a time with an offset, such as "2025-03-04T10:00:00+02:00", not {_show(text)}')
        return moment.astimezone(UTC)

    def strings(self, key: str, default: Any = ()) -> tuple[str, ...]:
        values = self.get(key, list, default)
        if not all(isinstance(value, str) for value in values):
            self.fail(key, f"must be a list of strings, not {_show(values)}")
        return tuple(values)

    def table(self, key: str, default: Any = None) -> "Table":
        return self._inner(self.get(key, dict, {} if default is None else default), key)

    def tables(self, key: str, default: Any = ()) -> list["Table"]:
        return [self._inner(item, f"{key}[{index}]") for index, item in enumerate(self.get(key, list, default))]

    def _inner(self, data: object, key: str) -> "Table":
        return Table(data, self.source, strict=self.strict, prefix=f"{self._prefix}{key}.")


def suggestion(word: str, choices: Collection[str]) -> str:
    close = difflib.get_close_matches(word[:100], list(choices), n=1)
    if close:
        return f"Did you mean {close[0]}?"
    return f"Choose from: {', '.join(choices)}" if len(choices) <= 20 else "It is like none that is known"


def load(path: Path, syntax: str, limit: int = MAX_FILE_BYTES) -> Table:
    """Read a `json` or `toml` file, with or without the byte-order mark that Windows editors write."""
    try:
        with path.open("rb") as file:
            raw = file.read(min(limit, max(path.stat().st_size, MAX_FILE_BYTES)) + 1)
    except OSError as error:
        raise UsageError(f"{path}: cannot be read: {error.strerror}") from None
    if len(raw) > limit:
        raise UsageError(f"{path}: is larger than the limit of {limit >> 20} MiB")
    try:
        text = raw.decode("utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
        return Table(json.loads(text) if syntax == "json" else tomllib.loads(text), str(path))
    except UnicodeDecodeError as error:
        raise UsageError(f"{path}: is not UTF-8 (byte {error.start}). Save it as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path}: is not valid {syntax.upper()}: {error}") from None


def _show(value: object) -> str:
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (ValueError, RecursionError):
        text = type(value).__name__
    return text if len(text) <= 80 else text[:77] + "..."
