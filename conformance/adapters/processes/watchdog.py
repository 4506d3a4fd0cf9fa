"""A program that kills the process groups which its parent leaves behind, however the parent ends.

It reads `+ID` when a group starts and `-ID` when one has been killed. Its input ends when the parent does.
"""

import contextlib
import os
import signal
import sys

if __name__ == "__main__" and sys.platform != "win32":
    # A supervisor may send these to every process of a job at once.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    groups: set[int] = set()
    for line in sys.stdin.buffer:
        (groups.add if line.startswith(b"+") else groups.discard)(int(line[1:]))
    for group in groups:
        with contextlib.suppress(OSError):
            os.killpg(group, signal.SIGKILL)
