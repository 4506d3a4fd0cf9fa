"""Reports or a console that cannot be written never turn a verdict into another."""

import errno
import os
import subprocess
from pathlib import Path

import pytest
from command_line import COMMAND, result_in, sep
from machines.vendors import ONE_RULE

from conformance.reporting.out_folder import MANIFEST
from conformance.reporting.reports_folder import reports_folder
from reports import runs

# The disk fills up at the first file whose content has the given word.
FULL_DISK = f"""
import pathlib, sys
from conformance.cli.main import main
write = pathlib.Path.write_bytes
def until_full(file, content):
    if sys.argv[1].encode() in content:
        raise OSError({errno.ENOSPC}, "No space left on device")
    return write(file, content)
pathlib.Path.write_bytes = until_full
sys.exit(main(sys.argv[2:]))
"""


@pytest.fixture
def passed(tmp_path):
    """The reports of a run that conformed."""
    reports_folder(tmp_path / "out").publish(runs.rendered(runs.passing()))
    return tmp_path / "out"


def files_in(folder):
    return {each.relative_to(folder).as_posix() for each in folder.rglob("*") if each.is_file()} - {MANIFEST}


def on_a_full_disk(word, *arguments):
    words = [COMMAND[0], "-c", FULL_DISK, word, "run", *ONE_RULE, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("target", "code", "verdict"), [("reference:camt091.T031", 1, "Does not conform"), ("reference", 2, "Conforms")]
)
def test_the_verdict_is_printed_though_the_reports_cannot_be_written(target, code, verdict, passed):
    done = on_a_full_disk("camt091.T031", "--target", target, "--out", passed)
    assert (done.returncode, f"Verdict: {verdict}" in done.stdout) == (code, True)
    assert "the reports were not written" in done.stderr
    assert "No space left" in done.stderr
    assert [name for name in files_in(passed) if "-attachment." not in name] == []


def test_a_disk_that_is_full_from_the_start_keeps_no_old_pass(passed):
    assert (on_a_full_disk("", "--out", passed).returncode, files_in(passed)) == (2, set())


@pytest.mark.parametrize("command", [["run", "--profile", "nowhere.toml"], ["report", "no-shard-1", "no-shard-2"]])
@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_run_that_cannot_start_keeps_no_old_pass(command, has_manifest, passed):
    (passed / "notes.txt").write_text("mine")
    if not has_manifest:
        (passed / MANIFEST).unlink()
    assert (sep(*command, "--out", passed).returncode, files_in(passed)) == (2, {"notes.txt"})


def test_stored_failures_wait_for_the_next_result(tmp_path):
    reports_folder(tmp_path).publish(runs.rendered(runs.failing()))
    assert sep("run", "--rules", "no-such-rule", "--out", tmp_path).returncode == 2
    assert files_in(tmp_path) == {f"failures/{runs.BROKEN}.json"}
    assert sep("run", *ONE_RULE, "--out", tmp_path).returncode == 0
    assert not (tmp_path / "failures").exists()


@pytest.mark.skipif(os.name != "nt", reason="only Windows keeps an open file from being removed")
def test_a_report_that_is_open_is_named_and_holds_no_old_pass(passed):
    with (passed / "junit.xml").open("rb"):
        done = sep("run", *ONE_RULE, "--out", passed)
    assert (done.returncode, "junit.xml" in done.stderr, "Close it" in done.stderr) == (2, True, True)
    assert (files_in(passed), (passed / "junit.xml").read_bytes()) == ({"junit.xml"}, b"")
    assert sep("run", *ONE_RULE, "--out", passed).returncode == 0


def test_reports_that_lost_their_hidden_file_are_rendered_again(tmp_path):
    reports_folder(tmp_path).publish(runs.rendered(runs.failing()))
    before = files_in(tmp_path)
    (tmp_path / MANIFEST).unlink()
    (tmp_path / "allure-results" / "mine-result.json").write_text('{"historyId": "1", "fullName": "mine"}')
    assert sep("report", tmp_path, "--lang", "uk", encoding="latin-1").returncode == 1
    assert 'lang="uk"' in (tmp_path / "summary.html").read_text("utf-8")
    assert "allure-results/mine-result.json" in files_in(tmp_path)
    assert len(files_in(tmp_path)) == len(before) + 1


def test_a_users_own_junit_is_still_theirs_with_no_hidden_file(passed):
    (passed / MANIFEST).unlink()
    (passed / "junit.xml").write_text("<testsuites/>")
    assert (sep("report", passed).returncode, (passed / "junit.xml").read_text()) == (2, "<testsuites/>")


def test_the_executor_file_of_a_ci_stays(passed):
    (executor := passed / "allure-results" / "executor.json").write_text('{"name": "Jenkins"}')
    assert sep("report", passed).returncode == 0
    assert [file.read_text() for file in executor.parent.glob("executor*")] == ['{"name": "Jenkins"}']


@pytest.fixture(params=["closed pipe", "full"])
def nowhere(request):
    if request.param == "closed pipe":
        reading, descriptor = os.pipe()
        os.close(reading)
    elif os.name != "nt" and Path("/dev/full").exists():
        descriptor = os.open("/dev/full", os.O_WRONLY)
    else:
        pytest.skip("there is no /dev/full")
    yield descriptor
    os.close(descriptor)


@pytest.mark.parametrize("lost", ["stdout", "stderr"])
def test_a_lost_console_does_not_change_the_verdict(nowhere, lost, tmp_path):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | {lost: nowhere}
    done = subprocess.run([*COMMAND, "run", *ONE_RULE, "--out", tmp_path], **streams, check=False)
    assert (done.returncode, result_in(tmp_path)["verdict"]) == (0, "conforms")
    assert b"Error" not in (done.stdout or done.stderr)


def test_a_listing_that_is_lost_is_no_success_and_no_traceback(nowhere):
    done = subprocess.run([*COMMAND, "rules", "camt091.T031"], stdout=nowhere, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, b"Error" in done.stderr) == (3, False)
