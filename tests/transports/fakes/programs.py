"""Programs named for their fault: `programs.py NAME [ARGUMENT…]`."""

import json
import os
import signal
import subprocess
import sys
import time

out = sys.stdout.buffer


def answers(spell=lambda reply: reply + b"\n", shift=0):
    for line in sys.stdin.buffer:
        out.write(spell(json.dumps({"id": json.loads(line)["id"] + shift, "pid": os.getpid()}).encode()))
        out.flush()


def writes_like_windows():
    answers(lambda reply: b"\xef\xbb\xbf\r\n\r\n\xef\xbb\xbf" + reply + b"\r\n\r\n")


def answers_wrong_id():
    answers(shift=1)


def omits_line_end():
    answers(lambda reply: reply)


def crashes():
    sys.stdin.readline()
    print("out of cheese", file=sys.stderr)
    sys.exit(42)


def dies_by_signal(*_):
    os.kill(os.getpid(), signal.SIGKILL)


def hangs(*_):
    time.sleep(60)


def closes_stdout():
    os.close(1)
    hangs()


def logs_to_stdout(*words):
    print("INFO starting", *words, flush=True)
    answers()


def floods_stdout(*_):
    while True:
        out.write(b"x" * 65536)


def floods_blank_lines():
    while True:
        out.write(b"\n" * 65536)


def floods_stderr():
    for _ in range(600):
        sys.stderr.buffer.write(b"noise\n" * 200_000)
    print("the last words", file=sys.stderr, flush=True)
    answers()


def ignores_sigterm():
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    answers()
    hangs()


def leaves_grandchild(*_):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    print(subprocess.Popen([sys.executable, "-S", __file__, "hangs"]).pid, file=sys.stderr, flush=True)
    answers()


def crashes_leaving_grandchild():
    print(subprocess.Popen([sys.executable, "-S", __file__, "hangs"]).pid, file=sys.stderr, flush=True)
    sys.exit(3)


def exits_with(code, *_):
    sys.exit(int(code))


def validates(message, option):
    path = option.removeprefix("--file=")
    with open(path, "rb") as file:  # noqa: PTH123
        if file.read() != b"<good/>":
            sys.exit(f"{path}: not a {message}")


globals()[sys.argv[1]](*sys.argv[2:])
