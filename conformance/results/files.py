"""Reading results and stored failures, and turning them into JSON."""

from pathlib import Path
from typing import TypeVar

import msgspec

from conformance.errors import UsageError
from conformance.results.records import FORMAT, Result, RuleResult, StoredFailure
from conformance.tables import load

Record = TypeVar("Record")
RESULT_FILE = "result.json"
FAILURES = "failures"
FINDINGS_TABLE, UNMATCHED_TABLE = AUDIT_TABLES = "findings.csv", "unmatched.csv"


def to_json(record: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(record), indent=1) + b"\n"


def encodable(record: Record) -> Record:
    """UTF-8 has no lone surrogates, which a Python adapter or a file name in another encoding can bring."""
    try:
        msgspec.json.encode(record)
    except UnicodeEncodeError:
        return msgspec.convert(_escaped(msgspec.to_builtins(record)), type(record))
    return record


def _escaped(value: object) -> object:
    if isinstance(value, str):
        return value.encode("utf-8", "backslashreplace").decode()
    if isinstance(value, dict):
        return {_escaped(key): _escaped(each) for key, each in value.items()}
    return [_escaped(each) for each in value] if isinstance(value, list | tuple) else value


def failure_file(rule: RuleResult) -> str:
    """Where the rule's failure is stored, below the folder of the result."""
    return f"{FAILURES}/{rule.id}.json"


def stored_failure(result: Result, rule: RuleResult) -> StoredFailure:
    assert rule.failure is not None
    run = result.run
    return StoredFailure(FORMAT, rule.id, rule.source, rule.text, run.started, run.profile, rule.failure, run.world)


def load_result(path: Path) -> Result:
    return _load(path / RESULT_FILE if path.is_dir() else path, Result, "the result of a run")


def load_failure(path: Path) -> StoredFailure:
    return _load(path, StoredFailure, "a stored failure from a run's failures/ folder")


def _load(path: Path, kind: type[Record], meaning: str) -> Record:
    table = load(path, "json", limit=1 << 30)
    table.require_format(FORMAT)
    try:
        return msgspec.convert(table.data, kind)
    except msgspec.ValidationError as error:
        raise UsageError(f"{path}: is not {meaning}: {error}") from None
