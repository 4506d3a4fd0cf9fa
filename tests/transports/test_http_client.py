import base64
import socket
import threading

import pytest
from transports.fakes import http_servers as fakes
from transports.launching import HELLO, deliver

from conformance.adapters.clients import web
from conformance.errors import TargetDeclinedError, TargetError, TargetTimeoutError, UsageError


@pytest.fixture(autouse=True)
def generous_timers(monkeypatch):
    """A busy machine must not decide which connection a request takes."""
    monkeypatch.setattr(web, "MAX_IDLE_SECONDS", 60.0)
    monkeypatch.setattr(web, "_TRIAL_SECONDS", 0.25)


@pytest.mark.parametrize(
    ("behaviour", "connections"),
    [
        (fakes.answers, 1),
        (fakes.answers_in_chunks, 1),
        (fakes.speaks_http_1_0, 5),
        (fakes.announces_close, 5),
        (fakes.closes_unannounced, 5),
    ],
)
def test_a_connection_is_kept_where_the_server_keeps_it(reach, raw_server, behaviour, connections):
    server = raw_server(behaviour)
    target = reach(server.url)
    for _ in range(5):
        assert target.ask(HELLO) == {}
    assert (server.connections, len(server.requests)) == (connections, 5)


def test_a_close_while_idle_is_seen_before_sending(reach, raw_server):
    closed = threading.Event()

    def closes_after_two(sock, body):
        fakes.answers(sock, body)
        if len(server.requests) == 2:
            sock.shutdown(socket.SHUT_RDWR)
            closed.set()
        return True

    server = raw_server(closes_after_two)
    target = reach(server.url)
    target.ask(HELLO)
    target.ask(HELLO)
    assert closed.wait(10)
    target.ask(HELLO)
    assert (server.connections, len(server.requests)) == (2, 3)


def test_a_dropped_request_is_not_sent_again(reach, raw_server):
    server = raw_server(fakes.drops_second_request)
    target = reach(server.url)
    target.ask(HELLO)
    with pytest.raises(TargetError, match=r"dropped the connection.*not sent again"):
        target.ask(HELLO)
    target.ask(HELLO)
    assert [request["id"] for _, _, request in server.requests] == [1, 2, 3]


def test_headers_and_credentials_are_sent_and_proxies_ignored(reach, raw_server, monkeypatch):
    server, proxy = raw_server(fakes.answers), raw_server(fakes.answers)
    monkeypatch.setenv("http_proxy", proxy.url)
    reach(f"http://bank:p%40ss@{server.authority}/шлюз?a=1", headers=(("X-Key", "k"), ("accept", "*/*"))).ask(HELLO)
    line, headers, _ = server.requests[0]
    assert line == "POST /%D1%88%D0%BB%D1%8E%D0%B7?a=1 HTTP/1.1"
    assert headers["Authorization"] == "Basic " + base64.b64encode(b"bank:p@ss").decode()
    assert (headers["Host"], headers["X-Key"], headers.get_all("Accept")) == (server.authority, "k", ["*/*"])
    assert not proxy.connections


def test_a_redirect_is_not_followed(reach, raw_server):
    elsewhere = raw_server(fakes.answers)
    server = raw_server(fakes.says(fakes.response(b"", 307, f"Location: {elsewhere.url}\r\n")))
    with pytest.raises(TargetError, match=r"HTTP 307.*not followed"):
        reach(server.url).ask(HELLO)
    assert not elsewhere.connections


def test_a_protocol_error_under_any_status_is_passed_on(reach, raw_server):
    server = raw_server(fakes.says(fakes.response(b'{"id": 1, "error": "no reset here"}', 500)))
    with pytest.raises(TargetDeclinedError, match="no reset here"):
        reach(server.url).ask(HELLO)


@pytest.mark.parametrize(
    ("behaviour", "text"),
    [
        (fakes.says(fakes.response(b"<h1>down</h1>", 503)), "HTTP 503 Service Unavailable: '<h1>down"),
        (fakes.says(fakes.response(b'{"id": 1}', 500)), "HTTP 500"),
        (fakes.says(fakes.response(b'{"error": "Not Found"}', 404)), "HTTP 404"),
        (fakes.says(fakes.response(b"<html>")), "is not JSON"),
        (fakes.says(fakes.response(b'{"id": 9}')), "has id 9"),
        (fakes.says(b"220 mail ready\r\n"), "not valid HTTP: '220 mail"),
        (fakes.says(b"HTTP/1.1 200 OK\r\nContent-Length: 99999999999\r\n\r\n"), "limit of 64 MiB"),
        (fakes.says(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n-5\r\nabc"), "hello"),
        (fakes.cuts_body_short, "cut short"),
        (fakes.floods, "limit of 64 MiB"),
    ],
)
def test_a_broken_reply_is_named(reach, raw_server, behaviour, text):
    with pytest.raises(TargetError, match=text) as caught:
        reach(raw_server(behaviour).url).ask(HELLO)
    assert caught.type is TargetError


@pytest.mark.parametrize("behaviour", [fakes.hangs, fakes.drips_headers, fakes.drips_body])
def test_the_deadline_is_for_the_whole_exchange(reach, raw_server, behaviour):
    with pytest.raises(TargetTimeoutError):
        reach(raw_server(behaviour).url, 0.2).ask(HELLO)


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_deadline_covers_writing_and_the_handshake(reach, scheme):
    with socket.create_server(("127.0.0.1", 0)) as deaf, pytest.raises(TargetTimeoutError):
        reach(f"{scheme}://127.0.0.1:{deaf.getsockname()[1]}/", 0.2).ask(deliver(b"x" * 12_000_000))


def test_a_port_with_no_server_cannot_be_reached(reach):
    with socket.socket() as reserved, pytest.raises(TargetError, match="cannot connect"):
        reserved.bind(("127.0.0.1", 0))
        reach(f"http://127.0.0.1:{reserved.getsockname()[1]}/", 3.0).ask(HELLO)


@pytest.mark.parametrize("header", [("X Key", "hunter2"), ("X-Key", "hunter2\r\nX: 1"), ("Content-Length", "5")])
def test_a_bad_header_is_refused_without_its_value(reach, echo_url, header):
    with pytest.raises(UsageError) as caught:
        reach(echo_url, headers=(header,))
    assert "hunter2" not in str(caught.value)
