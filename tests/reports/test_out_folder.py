import json
import os
from pathlib import Path

import pytest

from conformance.errors import UsageError
from conformance.reporting.out_folder import MANIFEST, OutFolder


def contents(folder: Path) -> dict[str, bytes]:
    files = [each for each in folder.rglob("*") if each.is_file() and each.name != MANIFEST]
    return {each.relative_to(folder).as_posix(): each.read_bytes() for each in files}


def test_it_clears_its_own_stale_files_and_no_others(tmp_path: Path) -> None:
    OutFolder(tmp_path).publish({"a.json": b"1", "gone/b.json": b"1", "shared/c.json": b"1", "edited": b"1"})
    (tmp_path / "shared/mine").write_bytes(b"mine")
    (tmp_path / "edited").write_bytes(b"mine")
    OutFolder(tmp_path).publish({"a.json": b"2"})
    assert contents(tmp_path) == {"a.json": b"2", "shared/mine": b"mine", "edited": b"mine"}
    assert not (tmp_path / "gone").exists()


@pytest.mark.parametrize("name", ["taken", "taken/below"])
def test_a_name_that_is_taken_is_refused_before_the_run(tmp_path: Path, name: str) -> None:
    (tmp_path / "taken").write_bytes(b"mine")
    with pytest.raises(UsageError, match="was not written by sep-conformance"):
        OutFolder(tmp_path).claim([name])


def test_a_name_taken_during_the_run_moves_the_report_aside(tmp_path: Path) -> None:
    folder = OutFolder(tmp_path)
    folder.claim(["a.json"])
    (tmp_path / "a.json").write_bytes(b"mine")
    assert folder.publish({"a.json": b"1"}) == [tmp_path / "a.new1.json"]
    assert contents(tmp_path) == {"a.json": b"mine", "a.new1.json": b"1"}


@pytest.mark.skipif(os.name == "nt", reason="a link needs a privilege on Windows")
def test_a_link_in_place_of_its_file_is_the_users(tmp_path: Path) -> None:
    out = tmp_path / "out"
    OutFolder(out).publish({"a": b"1"})
    (out / "a").rename(tmp_path / "kept")
    (out / "a").symlink_to(tmp_path / "kept")
    OutFolder(out).publish({"a": b"2"})
    assert (out / "a").is_symlink()
    assert (tmp_path / "kept").read_bytes() == b"1"


def test_a_manifest_cannot_name_a_file_outside_the_folder(tmp_path: Path) -> None:
    out = tmp_path / "out"
    OutFolder(out).publish({"a": b"1"})
    digests = json.loads((out / MANIFEST).read_bytes())["files"]["a"]
    (tmp_path / "mine").write_bytes(b"1")
    (out / MANIFEST).write_text(json.dumps({"files": {"../mine": digests, str(tmp_path / "mine"): digests}}))
    OutFolder(out).publish({})
    assert (tmp_path / "mine").exists()


def test_a_write_that_fails_halfway_leaves_whole_files(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    OutFolder(tmp_path).publish({"first": b"old", "second": b"old"})
    write = Path.write_bytes

    def fill_the_disk(file: Path, content: bytes) -> int:
        if content == b"too much":
            write(file, content[:3])
            raise OSError(28, "No space left on device")
        return write(file, content)

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(UsageError, match="No space left"):
        OutFolder(tmp_path).publish({"first": b"new", "second": b"too much"})
    assert contents(tmp_path) == {"first": b"new", "second": b"old"}
    OutFolder(tmp_path).publish({"third": b"1"})
    assert contents(tmp_path) == {"third": b"1"}
