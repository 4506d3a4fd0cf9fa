"""Starting the fakes, and seeing that they are gone."""

import shlex
import subprocess
import sys
import time
from pathlib import Path

import pytest

from conformance.protocol.wire import write_xml

FAKES = Path(__file__).parent / "fakes"
HELLO = {"op": "hello", "protocol": 1}

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def command(*words):
    return (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)([str(word) for word in words])


def program(name, *arguments):
    return command(sys.executable, "-S", FAKES / "programs.py", name, *arguments)


def deliver(xml):
    return {"op": "deliver", "sender": "300465", "xml": write_xml(xml)}


def eventually(condition):
    end = time.monotonic() + 10
    while not (result := condition()) and time.monotonic() < end:
        time.sleep(0.005)
    return result


def is_gone(pid):
    """A zombie counts: in a container nothing may reap an orphan."""

    def ended():
        if not Path("/proc/self").exists():
            state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
            return state.strip()[:1] in ("", "Z")
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
        except OSError:
            return True

    return eventually(ended)


class Server:
    """The tiny adapter behind one of the project's servers, in a process of its own."""

    def __init__(self, *arguments):
        self.process = subprocess.Popen(
            [sys.executable, FAKES / "server.py", *arguments], stderr=subprocess.PIPE, encoding="utf-8"
        )
        self.greeting = self.process.stderr.readline().strip()
        self.url = self.greeting.removeprefix("listening on ")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()
