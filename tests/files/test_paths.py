import gzip
import os
import subprocess
import sys
from pathlib import Path

import pytest
from command_line import COMMAND
from files.samples import BAD, GOOD, HEADER, PACS, bare, findings, statuses, zipped

from conformance.cli.main import main
from conformance.inspection.reading import read
from conformance.spec.schemas import FOLDER


def test_a_message_is_read_under_any_suffix_and_other_files_are_skipped(check):
    messages = {
        "a.txt": BAD,
        "b": GOOD.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        "c.001": GOOD[:-9],
        "d.msg": HEADER + bare(GOOD),
    }
    others = {
        "._a.xml": b"\0\5\26\7",
        "camt.xsd": (FOLDER / "camt.087.xsd").read_bytes(),
        "map.kml": b"<kml><Document/></kml>",
        "page.html": b"<!DOCTYPE html><textarea>" + GOOD,
        "server.log": b"sent " + GOOD,
    }
    report = check(messages | others)
    assert statuses(report) == {"a.txt": "failed", "b": "passed", "c.001": "failed", "d.msg": "passed"}
    assert report["skipped"] == [f"in/{name}" for name in others]


@pytest.mark.parametrize("paths", [["in", "in/a.txt"], ["in/a.txt", "in"]])
def test_a_named_file_is_read_once_even_if_its_folder_would_skip_it(check, paths):
    report = check({"a.txt": b"hello"}, *paths)
    assert (findings(report, "rule"), report["skipped"]) == ([("file.malformed",)], [])


def test_payments_and_camt026_are_listed_as_not_judged(check, capsys):
    unable = PACS.replace(b"pacs.008", b"camt.026").replace(b"FIToFICstmrCdtTrf", b"UblToApply")
    report = check({"a.xml": PACS, "b.xml": unable, "c.xml": GOOD})
    listed = [(each["message"], each["status"]) for each in report["files"]]
    assert (report["exit"], listed) == (
        0,
        [("pacs.008", "not_judged"), ("camt.026", "not_judged"), ("camt.087", "passed")],
    )
    main(["check", "in"])
    out = capsys.readouterr().out
    assert "no rules for them: camt.026 (1), pacs.008 (1)" in out
    assert out.endswith("Files: 3. Passed: 1. Warned: 0. Failed: 0. Not judged: 2.\n")


def test_payments_alone_are_no_pass(check):
    report = check({"a.xml": PACS})
    assert (report["exit"], report["verdict"], "no verdict" in report["error"]) == (3, "no_verdict", True)


def test_a_malformed_payment_fails(check):
    assert statuses(check({"a.xml": PACS + b"\0", "b.xml": PACS[:-1]})) == {"a.xml": "failed", "b.xml": "failed"}


def test_a_file_or_folder_that_cannot_be_opened_does_not_stop_the_rest(check, monkeypatch):
    def refusing(real):
        def opener(path, *arguments, **options):
            if "locked" in str(path):
                raise PermissionError(13, "Permission denied", str(path))
            return real(path, *arguments, **options)

        return opener

    assert check({"locked.xml": GOOD, "locked/a.xml": GOOD, "z.xml": BAD})["exit"] == 1
    monkeypatch.setattr(Path, "open", refusing(Path.open))
    monkeypatch.setattr(os, "scandir", refusing(os.scandir))
    report = check({})
    monkeypatch.undo()
    assert statuses(report) == {"locked.xml": "not_judged", "z.xml": "failed", "locked": "not_judged"}
    assert findings(report, "rule", "found")[0] == ("file.unreadable", "Permission denied")
    assert (report["exit"], report["verdict"]) == (2, "does_not_conform")
    assert "locked.xml: cannot be read, nor can 1 more" in report["error"]


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("in/*.xml", ["a.xml", "b1.xml"]),
        ("in/b?.*", ["b1.xml"]),
        ("in/day [1]/*.xml", ["day [1]/c.xml"]),
        ("in/d*", ["day [1]/c.xml"]),
        ("in/**/?.xml", ["a.xml", "day [1]/c.xml"]),
    ],
)
def test_wildcards_are_expanded(check, pattern, names):
    files = {"a.xml": GOOD, "b1.xml": GOOD, "._a.xml": b"", "day [1]/c.xml": GOOD}
    assert [name.replace("\\", "/") for name in statuses(check(files, pattern))] == names


def test_a_wildcard_that_matches_nothing_is_wrong_usage(check):
    report = check({"a.xml": GOOD}, "in/a.xml", "in/*.zip")
    assert (report["exit"], "nothing matches the wildcard" in report["error"]) == (2, True)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such names")
def test_a_name_that_exists_as_typed_is_no_wildcard(check):
    assert statuses(check({"*.xml": GOOD, "a.xml": BAD}, "in/*.xml")) == {"*.xml": "passed"}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such pipes")
def test_a_pipe_in_a_folder_is_not_waited_for(check, tmp_path):
    (tmp_path / "in").mkdir()
    os.mkfifo(tmp_path / "in" / "pipe.xml")
    assert check({"a.xml": GOOD})["skipped"] == ["in/pipe.xml"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no /dev/stdin")
@pytest.mark.parametrize("data", [BAD, gzip.compress(BAD), zipped({"a.xml": BAD})], ids=["xml", "gzip", "zip"])
def test_a_named_pipe_is_read(data):
    done = subprocess.run([*COMMAND, "check", "/dev/stdin"], input=data, capture_output=True, check=False)
    assert (done.returncode, b":9: error camt091.T012" in done.stdout) == (1, True)


def test_a_file_is_read_only_when_its_turn_comes(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.xml").write_bytes(GOOD)
    items = read([tmp_path])
    assert next(items).document.name == "camt.087"
    (tmp_path / "b.xml").write_bytes(BAD)
    assert next(items).document.name == "camt.091"
