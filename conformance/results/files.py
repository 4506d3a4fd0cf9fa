"""Reading results and stored failures, and turning them into JSON."""

from pathlib import Path
from typing import TypeVar

import msgspec

from conformance.errors import UsageError
from conformance.results.records import FORMAT, Result, RuleResult, StoredFailure
from conformance.tables import load

Record = TypeVar("Record")
RESULT_FILE = "result.json"


def to_json(record: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(record), indent=1) + b"\n"


def failure_file(rule: RuleResult) -> str:
    """Where the rule's failure is stored, below the folder of the result."""
    return f"failures/{rule.id}.json"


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
