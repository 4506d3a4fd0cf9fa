import signal
import subprocess
import sys
import threading

import pytest
from transports.launching import FAKES, HELLO, command, deliver, is_gone, posix_only, program

from conformance.adapters.clients import stdio
from conformance.adapters.processes import child
from conformance.adapters.processes.pipes import NativePipes, ThreadedPipes
from conformance.adapters.processes.tail import TAIL_BYTES
from conformance.errors import TargetError, TargetTimeoutError


@pytest.fixture(autouse=True)
def short_grace(monkeypatch):
    monkeypatch.setattr(stdio, "GRACE_SECONDS", 0.3)
    monkeypatch.setattr(child, "_TERMINATE_SECONDS", 0.1)


@pytest.fixture(params=[NativePipes, ThreadedPipes], ids=["native", "threaded"])
def fake(request, reach, monkeypatch):
    """Windows's pipes are plain threads, so they are tried on every platform."""
    monkeypatch.setattr(stdio, "NativePipes", request.param)
    return lambda name, timeout=20.0: reach("stdio:" + program(name), timeout)


def test_blank_lines_crlf_and_a_bom_are_tolerated(fake):
    target = fake("writes_like_windows")
    assert target.ask(HELLO) == target.ask(deliver(b"x" * 1_000_000))


def test_a_crash_gives_the_exit_code_and_the_error_output(fake):
    target = fake("crashes")
    with pytest.raises(TargetError, match="exit code 42 before it answered hello"):
        target.ask(HELLO)
    assert target.error_output() == "out of cheese\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        pytest.param("dies_by_signal", "SIGKILL", marks=posix_only),
        pytest.param("closes_stdout", "closed its output", marks=posix_only),
        ("logs_to_stdout", "'INFO starting'.*logs belong on stderr"),
        ("floods_stdout", "limit of 64 MiB"),
        ("answers_wrong_id", "has id 2"),
    ],
)
def test_a_broken_target_is_named(fake, name, text):
    with pytest.raises(TargetError, match=text):
        fake(name).ask(HELLO)


@pytest.mark.parametrize("name", ["hangs", "floods_blank_lines"])
def test_a_target_that_never_answers_times_out(fake, name):
    with pytest.raises(TargetTimeoutError):
        fake(name, 0.2).ask(HELLO)


def test_the_timeout_covers_writing(fake):
    with pytest.raises(TargetTimeoutError, match="not reading its input"):
        fake("hangs", 0.2).ask(deliver(b"x" * 2_000_000))


def test_a_missing_line_end_is_pointed_out(reach):
    with pytest.raises(TargetTimeoutError, match="no line end"):
        reach("stdio:" + program("omits_line_end"), 1.0).ask(HELLO)


def test_a_flood_of_stderr_leaves_its_tail(reach):
    target = reach("stdio:" + program("floods_stderr"))
    target.ask(HELLO)
    assert target.error_output().endswith("noise\nthe last words\n")
    assert len(target.error_output()) <= TAIL_BYTES


def test_a_missing_program_is_found_out_at_the_first_exchange(reach):
    target = reach("stdio:no-such-adapter --flag")
    with pytest.raises(TargetError, match="no-such-adapter was not found"):
        target.ask(HELLO)


def test_a_file_that_is_no_program_cannot_start(reach, tmp_path):
    (tmp_path / "notes.txt").write_text("text")
    with pytest.raises(TargetError, match="cannot start"):
        reach("stdio:" + command(tmp_path / "notes.txt")).ask(HELLO)


def test_a_program_beside_python_needs_no_path(reach, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    name = sys.executable.replace("\\", "/").rpartition("/")[2]
    assert reach("stdio:" + command(name, FAKES / "programs.py", "answers")).ask(HELLO)


@posix_only
def test_restart_kills_a_target_that_ignores_sigterm(fake):
    target = fake("ignores_sigterm")
    first = target.ask(HELLO)["pid"]
    target.connection.restart()
    assert is_gone(first)
    assert target.ask(HELLO)["pid"] != first


@posix_only
def test_close_kills_a_grandchild(fake):
    target = fake("leaves_grandchild")
    target.ask(HELLO)
    target.connection.close()
    assert is_gone(int(target.error_output()))


@posix_only
def test_a_crash_is_seen_though_a_grandchild_holds_the_pipe(fake):
    target = fake("crashes_leaving_grandchild")
    with pytest.raises(TargetError, match="exit code 3"):
        target.ask(HELLO)
    assert is_gone(int(target.error_output()))


@posix_only
def test_ctrl_c_during_close_still_kills(reach, monkeypatch):
    monkeypatch.setattr(stdio, "GRACE_SECONDS", 30.0)
    target = reach("stdio:" + program("ignores_sigterm"))
    pid = target.ask(HELLO)["pid"]
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.1, signal.pthread_kill, (threading.get_ident(), signal.SIGUSR1)).start()
            target.connection.close()
    finally:
        signal.signal(signal.SIGUSR1, previous)
    assert is_gone(pid)


@posix_only
def test_a_target_that_was_never_closed_dies_at_exit():
    script = (
        "import sys; from conformance.adapters.clients.address import connect, Link;"
        "print(connect(Link(sys.argv[1])).exchange({'id': 1})['pid'])"
    )
    pid = subprocess.check_output([sys.executable, "-c", script, "stdio:" + program("ignores_sigterm")], timeout=30)
    assert is_gone(int(pid))
