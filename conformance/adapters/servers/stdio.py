"""A Python adapter behind the protocol, on standard input and output."""

import codecs
import contextlib
import os
import sys
from collections.abc import Iterator
from typing import IO

from conformance.adapters.servers.answering import answer_bytes, unreadable
from conformance.protocol.framing import MAX_BYTES, TOO_LARGE

_SKIP_BYTES = 1024 * 1024


def serve_stdio(adapter: object) -> None:
    """Answer until the input ends, the output closes or Ctrl-C comes."""
    with private_stdio() as (requests, replies), contextlib.suppress(KeyboardInterrupt):
        serve_lines(adapter, requests, replies)


def serve_lines(adapter: object, requests: IO[bytes], replies: IO[bytes]) -> None:
    # Windows reports a closed pipe as EINVAL, so BrokenPipeError would be too narrow.
    with contextlib.suppress(OSError):
        while line := requests.readline(MAX_BYTES + 1):
            if len(line) > MAX_BYTES and not line.endswith(b"\n"):
                while line and not line.endswith(b"\n"):
                    line = requests.readline(_SKIP_BYTES)
                reply = unreadable(TOO_LARGE)
            elif line := line.removeprefix(codecs.BOM_UTF8).strip():
                reply = answer_bytes(adapter, line)
            else:
                continue
            replies.write(reply + b"\n")
            replies.flush()


@contextlib.contextmanager
def private_stdio(*, give_back: bool = True) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
    """Keep the real input and output for the protocol.

    Meanwhile the adapter, its C libraries and its subprocesses read nothing, and what they print goes to stderr.
    """
    stdout = sys.stdout
    stdout.flush()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield requests, replies
    finally:
        with contextlib.suppress(OSError), requests, replies:
            stdout.flush()
            if give_back:
                os.dup2(requests.fileno(), 0)
                os.dup2(replies.fileno(), 1)
