import contextlib
import io
import json
import subprocess
import sys

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from transports.fakes.adapters import Echo
from transports.launching import FAKES, program

from conformance.adapters.servers.stdio import serve_lines
from conformance.protocol.dispatch import OPERATIONS
from conformance.protocol.framing import MAX_BYTES, MAX_DEPTH, FramingError, read_object, write_object

HELLO = b'{"id": "last", "op": "hello"}\n'
CAP = "import resource; resource.setrlimit(resource.RLIMIT_AS, (512 << 20, 512 << 20))\n"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")

values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text('0A=\n"ї\ud800', max_size=6),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3),
    max_leaves=4,
)
requests = st.fixed_dictionaries(
    {"op": st.sampled_from(sorted(OPERATIONS)) | values}, optional=dict.fromkeys(("id", "sender", "xml"), values)
).map(lambda request: json.dumps(request).encode())
tokens = [b"{", b"}", b"[" * 70, b"]" * 70, b'"id":', b'"\\ud800"', b",", b"9" * 5000, b"1e999", b"\xef\xbb\xbf", b"\n"]
any_bytes = st.binary() | requests | st.lists(st.sampled_from(tokens)).map(b"".join)


@seed(1)
@settings(database=None, deadline=None, max_examples=300)
@given(any_bytes)
def test_no_bytes_break_the_reader_or_the_serving_loop(data):
    with contextlib.suppress(FramingError):
        value = read_object(data)
        assert read_object(write_object(value)) == value
    output = io.BytesIO()
    serve_lines(Echo(), io.BytesIO(data + b"\n" + HELLO), output)
    replies = [read_object(line) for line in output.getvalue().splitlines()]
    assert all("id" in reply for reply in replies)
    assert replies[-1]["id"] == "last"


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"\xff", "not UTF-8"),
        (b"{} {}", "not JSON"),
        (b"[]", "not an object"),
        (b'{"id": NaN}', "NaN"),
        (b'{"id": 1e999}', "out of range"),
        (b'{"id": ' + b"9" * 101 + b"}", "100 digits"),
        (b'{"id": ["\\uD800"]}', "surrogate"),
        (b'{"\\udc00": 1}', "surrogate"),
        (b'{"id":' + b"[" * MAX_DEPTH + b"]" * MAX_DEPTH + b"}", "deeper"),
        (b"[" * 100_000, "deeper"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_reader_says_what_is_wrong(data, text):
    with pytest.raises(FramingError, match=text):
        read_object(data)


def test_what_is_within_the_limits_is_read():
    assert read_object(b'{"a": "\\ud83d\\ude00", "b": "\\\\ud800"}') == {"a": "😀", "b": "\\ud800"}
    assert read_object(b'{"id":' + b"[" * (MAX_DEPTH - 1) + b"]" * (MAX_DEPTH - 1) + b"}")


def test_a_closed_output_ends_the_server_quietly():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, FAKES / "server.py", "stdio"], **pipes) as server:
        server.stdout.close()
        server.stdin.write(HELLO)
        server.stdin.flush()
        assert (server.wait(20), server.stderr.read()) == (0, b"")


@linux_only
def test_the_server_refuses_over_limit_input_in_512_mb():
    script = CAP + "from adapters import Echo; from conformance.adapters.servers.stdio import *; serve_stdio(Echo())"
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", script], cwd=FAKES, **pipes) as server:
        for _ in range(600):
            server.stdin.write(b"x" * 2**20)
        server.stdin.write(b'\n{"id": [' + b"{}," * (MAX_BYTES // 4) + b"{}]}\n")
        server.stdin.write('{"id": 1, "x": "😀'.encode() + b"x" * (MAX_BYTES - 100) + b'"}\n')
        too_long, too_many, too_wide, last = map(json.loads, server.communicate(HELLO, 30)[0].splitlines())
    assert "limit of 64 MiB" in too_long["error"]
    assert "1,000,000 values" in too_many["error"]
    assert "error" in too_wide
    assert (last["id"], server.returncode) == ("last", 0)


@linux_only
def test_the_client_refuses_a_flood_in_512_mb():
    script = CAP + "import sys; from conformance.adapters.clients.address import connect, Link\n"
    script += "connect(Link(sys.argv[1])).exchange({'id': 1, 'op': 'hello'})"
    address = "stdio:" + program("floods_stdout")
    result = subprocess.run([sys.executable, "-c", script, address], capture_output=True, text=True, timeout=30)
    assert "TargetError: the reply to hello is larger than the limit" in result.stderr
