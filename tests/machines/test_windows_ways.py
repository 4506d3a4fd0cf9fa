"""Batch files and code pages."""

import os
import sys

import pytest
from command_line import sep
from machines.vendors import ONE_RULE
from transports.launching import command

from conformance.adapters.processes.decoding import decode_output

windows_only = pytest.mark.skipif(os.name != "nt", reason="needs cmd.exe: make test-windows")
WORDS = "Помилка: немає з'єднання з базою даних"


@windows_only
def test_a_batch_file_that_lacks_its_program_gives_no_verdict(tmp_path):
    (tmp_path / "check.bat").write_text("@no-such-java -jar check.jar %1\n@exit /b %errorlevel%\n")
    done = sep("run", "--target", "command:check.bat {}", "--rules", "camt091.accept", "--examples", 0, cwd=tmp_path)
    assert (done.returncode, "9009, which means that a program was not found" in done.stdout) == (3, True), done.stdout


@windows_only
def test_a_path_with_no_extension_finds_the_batch_file(tmp_path):
    (folder := tmp_path / "build" / "bin").mkdir(parents=True)
    (folder / "adapter").write_text("#!/bin/sh\n")
    (folder / "adapter.bat").write_text(f"@{command(sys.executable)} -m conformance serve --stdio\n")
    done = sep("run", "--target", "stdio:build/bin/adapter", *ONE_RULE, "--timeout", 60, cwd=tmp_path)
    assert done.returncode == 0, done.stdout


@windows_only
def test_check_expands_the_wildcard_that_cmd_leaves_alone(tmp_path):
    (tmp_path / "inbox").mkdir()
    for name in ("first.xml", "second.xml", "third.txt"):
        (tmp_path / "inbox" / name).write_text("<Document")
    done = sep("check", "inbox\\*.xml", cwd=tmp_path, encoding="latin-1")
    assert [name in done.stdout for name in ("first.xml", "second.xml", "third.txt")] == [True, True, False]


def test_error_output_in_cp1251_is_readable(tmp_path):
    (tmp_path / "hub.py").write_text(f"import os; os.write(2, {WORDS.encode('cp1251')!r})")
    target = "stdio:" + command(sys.executable, "hub.py")
    assert WORDS in sep("run", "--target", target, *ONE_RULE, cwd=tmp_path, env={"PYTHONIOENCODING": "utf-8"}).stdout


def test_each_line_is_read_in_its_own_code_page():
    lines = {"cp866": "Не удается найти указанный файл.", "cp1251": WORDS.upper(), "utf-8": WORDS}
    assert decode_output(b"\r\n".join(text.encode(page) for page, text in lines.items())) == "\n".join(lines.values())


def test_utf_8_that_was_cut_at_both_ends_stays_utf_8():
    assert WORDS[1:-1] in decode_output(WORDS.encode()[1:-1])
