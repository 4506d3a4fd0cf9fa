"""Timing a command, and keeping a server alive for a while."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

SEP = (sys.executable, "-m", "conformance")


@dataclass(frozen=True)
class Row:
    measure: str
    figure: str
    reach: str
    is_reached: bool


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def cost_of(*command: object) -> Cost:
    """Wall time, and the peak resident memory of the process. It must exit 0."""
    began = time.perf_counter()
    child = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak = 0
    # The kernel's own count of a child's peak starts from its parent's, so the peak is read as the child runs.
    while not os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        with open(f"/proc/{child.pid}/status", encoding="ascii") as status:  # noqa: PTH123
            peak = max([peak, *(int(line.split()[1]) for line in status if line.startswith("VmHWM"))])
        time.sleep(0.02)
    seconds = time.perf_counter() - began
    if child.wait():
        raise RuntimeError(f"{command} exited {child.returncode}")
    return Cost(seconds, peak / 1024)


@contextmanager
def serving(*command: str) -> Iterator[str]:
    """A server that prints its address as the last word of its first line of error output."""
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr is not None
            yield server.stderr.readline().split()[-1]
        finally:
            server.terminate()
