"""Credentials that a target repeats reach no file, and the replay command asks for them by name."""

import base64
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from command_line import COMMAND, result_in, sep
from machines.vendors import ONE_RULE, http_hub
from transports.launching import command

from conformance.adapters.clients.connection import Link
from conformance.reporting.replay_command import replay_command
from conformance.runner.connect import describe
from conformance.runner.settings import Settings
from reports import runs

TOKEN = "hunter2-" + "0123456789" * 12
HEADER = f"Authorization: Bearer {TOKEN}"


def in_a_field(row, headers):
    return row | {"debug": [{"headers": headers}]}


def as_a_key(row, headers):
    return row | {headers["Authorization"]: True}


def in_the_message(row, headers):
    xml = base64.b64decode(row["xml"]) + f"<!-- {headers['Authorization']} -->".encode()
    return row | {"xml": base64.b64encode(xml).decode()}


def in_place_of_the_addressee(row, headers):
    return row | {"to": [headers["Authorization"]]}


def all_text(folder):
    text = "".join(file.read_text("utf-8") for file in folder.rglob("*") if file.is_file())
    return text + "".join(str(base64.b64decode(each)) for each in re.findall(r'"xml": "([\w+/=]*)"', text))


@pytest.mark.parametrize("echo", [in_a_field, as_a_key, in_the_message, in_place_of_the_addressee])
def test_an_echo_inside_sent_is_masked(echo, tmp_path):
    def amend(reply, headers):
        return reply | {"sent": [echo(row, headers) for row in reply.get("sent", ())]}

    with http_hub("camt091.T031", amend) as (url, _):
        link = ("--target", url, "--header", HEADER)
        done = sep("run", *link, *ONE_RULE, "--rules", "camt091.DE17", "--out", tmp_path)
        again = sep("replay", tmp_path / "failures" / "camt091.T031.json", *link, "--show")
    assert "hunter2" not in all_text(tmp_path) + done.stdout + again.stdout + again.stderr
    assert "***" in all_text(tmp_path / "failures")
    assert echo is in_place_of_the_addressee or any(rule["sample"] for rule in result_in(tmp_path)["rules"])


def test_a_header_with_the_value_of_a_judged_field_fails_no_correct_system(tmp_path):
    with http_hub() as (url, _):
        done = sep("run", "--target", url, "--header", "X-Bank: 300465", *ONE_RULE, "--out", tmp_path)
    assert done.returncode == 0


def test_the_printed_replay_command_works_in_a_shell(tmp_path):
    with http_hub("camt091.T031") as (url, seen):
        target = f"{url}?key=hunter2-key"
        done = sep("run", "--target", target, "--header", HEADER, "--timeout", 45, *ONE_RULE, "--out", tmp_path)
        (line,) = re.findall(r"Replay: +sep-conformance (.*)", done.stdout)
        assert ("hunter2" in line, line.endswith("--timeout 45")) == (False, True)
        seen.clear()
        secrets = {"SEP_TARGET": target, "SEP_AUTHORIZATION": f"Bearer {TOKEN}"}
        again = subprocess.run(f"{command(*COMMAND)} {line}", shell=True, env=os.environ | secrets, capture_output=True)
    assert (again.returncode, b"Reproduced" in again.stdout) == (1, True)
    assert {headers["Authorization"] for _, headers in seen} == {f"Bearer {TOKEN}"}
    assert "hunter2" not in json.dumps(result_in(tmp_path))


def test_the_replay_command_keeps_the_tls_files_and_tells_twin_headers_apart():
    result = runs.failing()
    files = [Path(name) for name in ("ca.pem", "me.pem", "me.key")]
    result.target = describe(Settings(Link("https://bench/", 10, (("X-Key", "1"), ("x_key", "2")), *files)), None)
    line = replay_command(result, runs.rule_of(result, runs.BROKEN), Path("reports"))
    assert line.endswith("--ca-file ca.pem --client-cert me.pem --client-key me.key")
    assert re.findall(r"SEP_\w+", line) == ["SEP_X_KEY", "SEP_X_KEY_2"]


def test_the_replay_command_keeps_the_proxy_without_its_password():
    result, lines = runs.failing(), []
    for proxy in ("http://proxy:3128", "me:hunter2@proxy:3128"):
        result.target = describe(Settings(Link("https://bench/", proxy=proxy, passphrase_env="KEY_PASS")), None)
        lines.append(replay_command(result, runs.rule_of(result, runs.BROKEN), Path("reports")))
    assert lines[0].endswith("--passphrase-env KEY_PASS --proxy http://proxy:3128")
    assert re.search(r'--proxy "[$%]SEP_PROXY%?"$', lines[1])
    assert "hunter2" not in repr(result.target)
