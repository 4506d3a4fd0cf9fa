import contextlib
import email
import http.client
import json
import signal
import socket

import pytest
from transports.fakes.adapters import Echo
from transports.launching import Server, posix_only

from conformance.adapters.servers.http import serve_http
from conformance.errors import UsageError


@pytest.fixture
def call(echo_url):
    def call(path, body=None, headers=(), method="POST"):
        with contextlib.closing(http.client.HTTPConnection(echo_url.removeprefix("http://"), timeout=20)) as client:
            client.request(method, path, body, dict(headers))
            response = client.getresponse()
            return response.status, response.headers, response.read()

    return call


@pytest.mark.parametrize("xml", [b"<a/>", b"\xef\xbb\xbf\n<a/>", "<ї/>".encode("utf-16")])
def test_plain_xml_is_delivered(call, xml):
    for path, headers in (("/?sender=300465", {}), ("/", {"X-Sender": "300465"})):
        status, received, body = call(path, xml, headers)
        assert (status, received["X-To"], received["Content-Type"], body) == (200, "300465", "application/xml", xml)


def test_the_content_type_makes_any_bytes_a_message(call):
    assert call("/?sender=300465", b"junk", {"Content-Type": "text/xml; charset=utf-8"})[2] == b"junk"


def test_several_messages_come_as_multipart(call):
    _, headers, body = call("/?sender=300465", b"<two/>")
    parts = email.message_from_bytes(f"Content-Type: {headers['Content-Type']}\r\n\r\n".encode() + body).get_payload()
    assert [(part["X-To"], part.get_payload()) for part in parts] == [("300465", "<a/>"), ("305299", "<b/>")]


@pytest.mark.parametrize(
    ("path", "xml", "status", "text"),
    [
        ("/?sender=300465", b"<none/>", 204, ""),
        ("/?sender=300465", b"<refuse/>", 422, "Немає MsgId"),
        ("/?sender=300465", b"<raise/>", 500, "KeyError"),
        ("/", b"<a/>", 400, "?sender=300465"),
        ("/?sender=%ff", b"<a/>", 400, "six digits"),
    ],
)
def test_other_outcomes_are_readable(call, path, xml, status, text):
    found, _, body = call(path, xml)
    assert found == status
    assert text in body.decode()


def test_get_gives_help(call):
    status, _, body = call("/", method="GET")
    assert status == 200
    assert b"curl" in body
    assert call("/", method="PUT")[0] == 405


@pytest.mark.parametrize(
    ("body", "headers", "status"),
    [
        (b"", {}, 400),
        (b"[" * 100_000, {}, 400),
        (b"", {"Content-Length": "99999999999"}, 413),
        ((b" " * 2**20 for _ in range(65)), {}, 413),
    ],
    ids=["empty", "deep", "announced", "chunked"],
)
def test_an_unreadable_request_gets_a_protocol_error(call, body, headers, status):
    found, _, reply = call("/", body, headers)
    assert (found, json.loads(reply)["id"]) == (status, None)


def test_a_busy_or_impossible_port_is_a_usage_error():
    with socket.create_server(("127.0.0.1", 0)) as busy, pytest.raises(UsageError, match="cannot listen"):
        serve_http(Echo(), "127.0.0.1", busy.getsockname()[1])
    with pytest.raises(UsageError, match="65535"):
        serve_http(Echo(), "127.0.0.1", 70000)


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_server_cleanly(reach, number):
    with Server("http") as server:
        assert server.greeting.startswith("listening on http://127.0.0.1:")
        reach(server.url).hello()
        server.process.send_signal(number)
        assert (server.process.wait(20), server.process.stderr.read()) == (0, "")
