"""A broken target never gets a pass and never hangs the run, and an interrupted run leaves a result and no process."""

import os
import shlex
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from command_line import COMMAND, result_in, sep, statuses

RULES = [
    "--max-size",
    "12",
    "--rules",
    "camt087.date",
    "camt091.T031",
    "camt091.DE1[78]",
    "camt091.DE0[57]",
    "camt091.H026",
    "camt053.totals",
    "--examples",
    "0",
]


def broken(way, folder):
    return "stdio:" + shlex.join([sys.executable, str(Path(__file__).with_name("broken_hub.py")), way, str(folder)])


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.1)
    return False


def nothing_is_left(folder):
    return wait_until(lambda: not any(map(is_alive, (folder / "pids").read_text().split())))


@pytest.mark.parametrize(
    ("way", "cause"),
    [
        ("crashes", "out of memory"),
        ("cannot-restart", "could not be restarted"),
        ("hangs", "broke or hung 3 times"),
        ("floods", "MiB"),
        ("drops", "Stopped early"),
        ("garbage", "Stopped early"),
        ("wrong-id", "has id 0"),
        ("wrong-types", "sent[0].to"),
        ("declines", "not today"),
    ],
)
def test_a_broken_target_gets_no_verdict(way, cause, tmp_path):
    done = sep("run", "--target", broken(way, tmp_path), *RULES, "--timeout", 3, "--out", tmp_path / "out")
    assert (done.returncode, cause in done.stdout) == (3, True), done.stdout
    result = result_in(tmp_path / "out")
    assert statuses(tmp_path / "out")["camt087.date"] == "passed"
    assert "passed" not in {rule["status"] for rule in result["rules"] if rule["message"] == "camt.091"}
    first = next(rule for rule in result["rules"] if rule["status"] == "error")
    assert first["failure"]["exchange"][-1]["request"]["op"] == "deliver"
    delivered = (tmp_path / "delivered").read_text().split()
    assert len(delivered) == len(set(delivered)), "a message was sent twice"
    assert nothing_is_left(tmp_path)


def test_a_target_that_crashes_once_is_restarted_and_still_gets_no_pass(tmp_path):
    done = sep("run", "--target", broken("crashes-once", tmp_path), *RULES, "--out", tmp_path / "out")
    assert done.returncode == 3
    assert sorted(statuses(tmp_path / "out").values()) == ["error", *["passed"] * 7]


def test_a_server_that_drops_every_connection_gets_no_verdict(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=lambda: server.accept()[0].close(), daemon=True).start()
        done = sep("run", "--target", f"http://127.0.0.1:{server.getsockname()[1]}", "--out", tmp_path)
    assert (done.returncode, set(statuses(tmp_path).values())) == (3, {"not_run"})


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(
    ("number", "workers", "to_group"),
    [(signal.SIGINT, 1, True), (signal.SIGTERM, 1, False), (signal.SIGINT, 2, True), (signal.SIGTERM, 2, False)],
)
def test_an_interrupted_run_leaves_a_partial_result_and_no_process(number, workers, to_group, tmp_path):
    arguments = [
        "run",
        "--target",
        broken("hangs", tmp_path),
        *RULES,
        "--timeout",
        "500",
        "--workers",
        str(workers),
        "--out",
        tmp_path / "out",
    ]
    run = subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    assert wait_until((tmp_path / "hanging").exists)
    (os.killpg if to_group else os.kill)(run.pid, number)
    output = run.communicate(timeout=60)[0]
    result = result_in(tmp_path / "out")
    assert (run.returncode, "Traceback" in output) == (3, False), output
    assert (result["verdict"], result["stopped"]["en"]) == ("no_verdict", "the run was interrupted")
    assert workers > 1 or statuses(tmp_path / "out")["camt087.date"] == "passed"
    assert nothing_is_left(tmp_path)
