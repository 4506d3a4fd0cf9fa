"""The command as a user runs it, in a process of its own."""

import json
import os
import shlex
import subprocess
import sys

COMMAND = [sys.executable, "-m", "conformance"]


def sep(*arguments, env=None, cwd=None, encoding="utf-8"):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding=encoding,
        env=os.environ | (env or {}),
        cwd=cwd,
        timeout=300,
        check=False,
    )
    assert "Traceback" not in done.stderr + done.stdout, done.stderr + done.stdout
    return done


def stdio(*arguments):
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return "stdio:" + join([*COMMAND, "serve", "--stdio", *map(str, arguments)])


def result_in(out):
    return json.loads((out / "result.json").read_bytes())


def statuses(out):
    return {rule["id"]: rule["status"] for rule in result_in(out)["rules"]}
