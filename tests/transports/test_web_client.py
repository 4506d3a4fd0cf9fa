import contextlib
import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from transports.fakes import http_servers as fakes

from conformance.adapters.clients import web
from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.http import HttpConnection
from conformance.errors import NotSentError, TargetError, TargetTimeoutError, UsageError

BODY = b'{"id": 1}'


@pytest.fixture
def client(monkeypatch):
    monkeypatch.setattr(web, "MAX_IDLE_SECONDS", 60.0)
    monkeypatch.setattr(web, "_TRIAL_SECONDS", 0.0)
    with contextlib.ExitStack() as stack:

        def client(address, timeout=20.0, kind=web.WebClient, **options):
            return stack.enter_context(contextlib.closing(kind(Link(address, timeout, **options))))

        yield client


@pytest.mark.parametrize("statuses", [[100], [102], [103], [103, 100, 102, 199]], ids=str)
def test_an_interim_response_is_not_the_answer(client, raw_server, statuses):
    def hints_first(sock, body):
        for status in statuses:
            sock.sendall(b"HTTP/1.1 %d Wait\r\nLink: </a.css>\r\n\r\n" % status)
        return fakes.answers(sock, body)

    server = raw_server(hints_first)
    reaching = client(server.url)
    for body in (BODY, b'{"id": 2}'):
        response = reaching.request("POST", body)
        assert (response.status, response.body, "link" in response.headers) == (200, body, False)
    assert server.connections == 1


def test_interim_responses_do_not_put_the_deadline_off(client, raw_server):
    def never_ends(sock, body):
        while True:
            sock.sendall(b"HTTP/1.1 102 Processing\r\n\r\n")

    with pytest.raises(TargetTimeoutError, match="did not answer the page within") as caught:
        client(raw_server(never_ends).url, 0.2).request("POST", BODY, what="the page")
    assert not isinstance(caught.value, NotSentError)


def test_any_status_is_returned_with_its_headers(client, raw_server):
    server = raw_server(fakes.says(fakes.response(b"no", 404, "X-To: 300465\r\n")))
    response = client(server.url).request("GET")
    assert (response.status, response.headers["x-to"], response.body) == (404, "300465", b"no")
    assert ("path" in web.advice(404), web.advice(500)) == (True, "")


@pytest.mark.parametrize("headers", [b"", b"Transfer-Encoding: chunked\r\n"])
def test_a_204_has_no_body_to_wait_for(client, raw_server, headers):
    server = raw_server(lambda sock, body: not sock.sendall(b"HTTP/1.1 204 No Content\r\n%b\r\n" % headers))
    reaching = client(server.url, 3)
    assert [reaching.request("GET").body for _ in range(2)] == [b"", b""]
    assert server.connections == 1


def test_the_headers_of_the_link_win_and_the_url_stays_in_its_origin(client, raw_server):
    server = raw_server(fakes.answers)
    reaching = client(server.url, headers=(("content-type", "text/xml"), ("X-Key", "ключ"), ("X-Key", "2")))
    reaching.request("PUT", BODY, {"Content-Type": "application/xml", "X-Sender": "1"}, url=f"{server.url}in?a=1")
    line, headers, _ = server.requests[0]
    assert (line, headers.get_all("Content-Type"), headers["X-Sender"]) == ("PUT /in?a=1 HTTP/1.1", ["text/xml"], "1")
    assert [value.encode("latin-1").decode() for value in headers.get_all("X-Key")] == ["ключ", "2"]
    with pytest.raises(UsageError, match="origin"):
        reaching.request("GET", url=raw_server(fakes.answers).url)


def test_malformed_headers_put_no_secret_in_the_log(client, raw_server, caplog):
    server = raw_server(fakes.says(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\nno colon\r\n\r\n"))
    client(f"{server.url}?key=hunter2").request("GET")
    assert "hunter2" not in caplog.text


@pytest.mark.parametrize("rest", [b"", b"5\r\nab", b"zz\r\n"])
def test_a_broken_chunk_is_an_error_and_the_request_was_sent(client, raw_server, rest):
    server = raw_server(fakes.says(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n" + rest))
    with pytest.raises(TargetError, match=r"cut short|no valid size") as caught:
        client(server.url).request("GET")
    assert caught.type is TargetError


def test_the_deadline_covers_a_look_up_that_requests_share(client, monkeypatch):
    asked, release = [], threading.Event()
    monkeypatch.setattr(socket, "getaddrinfo", lambda host, *_, **__: asked.append(host) or (release.wait(20) and []))
    reaching = client("http://bench.invalid/", 0.05)
    for _ in range(2):
        with pytest.raises(TargetTimeoutError) as caught:
            reaching.request("GET")
        assert isinstance(caught.value, NotSentError)
    release.set()
    assert len(asked) <= 1


def test_threads_get_their_own_replies_and_one_failure_spares_the_rest(client, raw_server):
    threads = 20
    together, failed = threading.Barrier(threads, timeout=20), threading.Event()

    def drops_one(sock, body):
        together.wait()
        return json.loads(body)["id"] != 0 and failed.wait(20) and fakes.answers(sock, body)

    def ask(number):
        try:
            return connection.exchange({"id": number})["id"]
        except TargetError:
            failed.set()

    server = raw_server(drops_one)
    connection = client(server.url, kind=HttpConnection)
    with ThreadPoolExecutor(threads) as pool:
        assert list(pool.map(ask, range(threads))) == [None, *range(1, threads)]
        assert list(pool.map(ask, range(1, threads + 1))) == list(range(1, threads + 1))
    assert (server.connections, len(server.requests)) == (threads + 1, 2 * threads)


def test_a_close_lets_a_request_finish_and_does_not_keep_its_connection(client, raw_server):
    server = raw_server(lambda sock, body: reaching.close() or fakes.answers(sock, body))
    reaching = client(server.url)
    assert [reaching.request("POST", BODY).body for _ in range(2)] == [BODY, BODY]
    assert server.connections == 2
