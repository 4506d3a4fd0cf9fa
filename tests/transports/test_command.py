import sys
import tempfile
from pathlib import Path

import pytest
from transports.launching import is_gone, posix_only, program

from conformance.adapters.clients.command import MAX_REASON
from conformance.errors import TargetDeclinedError, TargetError, TargetTimeoutError
from conformance.protocol.wire import write_xml


def validate(xml=b"<good/>", message="camt.087"):
    return {"op": "validate", "xml": write_xml(xml), "message": message}


def test_hello_declares_a_validator(reach):
    hello = reach("command:" + program("hangs", "{}")).hello()
    assert (hello.name, hello.version, hello.roles) == (Path(sys.executable).name, "", ("validator",))
    assert (hello.operations, len(hello.messages)) == (("hello", "validate"), 8)


def test_the_exit_code_is_the_verdict_and_no_file_is_left(reach, tmp_path, monkeypatch):
    directory = tmp_path / "with space; and $sign"
    directory.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(directory))
    target = reach("command:" + program("validates", "{message}", "--file={}"))
    assert target.ask(validate()) == {"valid": True, "reason": ""}
    assert target.ask(validate(b"<bad/>")) == {"valid": False, "reason": "message.xml: not a camt.087"}
    assert not list(directory.iterdir())


@pytest.mark.parametrize("request_", [{"op": "reset"}, {"op": "validate"}, validate(message="--help")])
def test_a_bad_request_is_declined(reach, request_):
    with pytest.raises(TargetDeclinedError):
        reach("command:" + program("validates", "{message}", "{}")).ask(request_)


@pytest.mark.parametrize(
    ("line", "text"),
    [
        (program("exits_with", 126, "{}"), "exit code 126"),
        (program("exits_with", 127, "{}"), "exit code 127"),
        pytest.param(program("dies_by_signal", "{}"), "SIGKILL", marks=posix_only),
        ("no-such-validator {}", "not found"),
    ],
    ids=["126", "127", "signal", "missing"],
)
def test_a_breakdown_is_not_a_no(reach, line, text):
    with pytest.raises(TargetError, match=text):
        reach("command:" + line).ask(validate())


@pytest.mark.parametrize("name", ["hangs", "floods_stdout"])
def test_a_program_that_never_ends_times_out(reach, name):
    target = reach("command:" + program(name, "{}"), 0.2)
    with pytest.raises(TargetTimeoutError):
        target.ask(validate())
    assert len(target.error_output()) < 10 * MAX_REASON


@posix_only
def test_a_grandchild_neither_holds_up_the_verdict_nor_survives(reach):
    reply = reach("command:" + program("leaves_grandchild", "{}")).ask(validate())
    assert reply["valid"]
    assert is_gone(int(reply["reason"]))
