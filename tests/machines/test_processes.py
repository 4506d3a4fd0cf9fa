"""No target outlives the suite, however the suite ends."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest
from command_line import COMMAND, result_in
from machines.vendors import ONE_RULE, PYTEST
from transports.launching import command, posix_only

PATIENCE = 60


@contextmanager
def hanging(words, folder):
    """Gives the suite's process once its target hangs. Afterwards the target and its child must be gone."""
    with ExitStack() as stack:
        server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        server.settimeout(PATIENCE)
        hub = command(sys.executable, "-S", Path(__file__).with_name("hanging_hub.py"), server.getsockname()[1])
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        suite = subprocess.Popen([*words, f"stdio:{hub}"], cwd=folder, start_new_session=True, **quiet)
        stack.callback(suite.kill)
        lifelines = [stack.enter_context(server.accept()[0]) for _ in ("target", "child")]
        yield suite
        suite.wait(PATIENCE)
        for lifeline in lifelines:
            lifeline.settimeout(PATIENCE)
            with suppress(ConnectionResetError):
                assert lifeline.recv(1) == b""


def run(workers):
    return [*COMMAND, "run", *ONE_RULE, "--timeout", "500", "--workers", str(workers), "--target"]


@posix_only
@pytest.mark.parametrize(("name", "workers"), [("SIGTERM", 2), ("SIGHUP", 1), ("SIGHUP", 2)])
def test_a_signal_to_the_whole_group_leaves_a_result_and_no_target(name, workers, tmp_path):
    # Ignored signals are inherited, and these tests may themselves run under nohup.
    previous = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    try:
        with hanging(run(workers), tmp_path) as suite:
            # As `timeout` does it.
            os.kill(suite.pid, getattr(signal, name))
            os.killpg(suite.pid, getattr(signal, name))
    finally:
        signal.signal(signal.SIGHUP, previous)
    assert (suite.returncode, result_in(tmp_path / "reports")["stopped"]["en"]) == (3, "the run was interrupted")


@pytest.mark.parametrize("workers", [1, 2])
def test_a_suite_that_is_killed_leaves_no_target(workers, tmp_path):
    with hanging(run(workers), tmp_path) as suite:
        suite.kill()


def test_a_vendors_pytest_that_is_terminated_leaves_no_target(tmp_path):
    options = ["--pyargs", "conformance", "--sep-rules", "camt091.T031", "--sep-timeout", "500", "--sep-target"]
    with hanging([*PYTEST, *options], tmp_path) as suite:
        suite.terminate()
