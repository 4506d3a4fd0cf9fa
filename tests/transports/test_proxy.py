import argparse
import base64
import contextlib
import socket

import pytest
from transports.fakes import http_servers as fakes
from transports.fakes.pki import server_context
from transports.fakes.proxy import Proxy
from transports.launching import HELLO

from conformance.adapters.clients import web
from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.redaction import public_proxy
from conformance.cli import options
from conformance.errors import NotSentError, TargetError, TargetTimeoutError, UsageError

TOKEN = base64.b64encode(b"BANK\\me:hunter2@pw").decode()
LOGIN = "BANK\\me:hunter2%40pw"


@pytest.fixture
def start():
    with contextlib.ExitStack() as stack:
        yield lambda server: stack.enter_context(contextlib.closing(server))


def test_plain_http_is_forwarded(reach, start):
    server, proxy = start(fakes.RawServer(fakes.answers)), start(Proxy(f"Basic {TOKEN}"))
    assert reach(f"http://u:p@{server.authority}/sep?a=1", proxy=f"{LOGIN}@{proxy.authority}").ask(HELLO) == {}
    ((line, headers),) = proxy.requests
    assert (line, headers["Host"]) == (f"POST {server.url}sep?a=1 HTTP/1.1", server.authority)


@pytest.mark.parametrize("in_url", [True, False])
def test_https_goes_through_one_tunnel_and_each_side_sees_only_its_own_secret(reach, start, pki, monkeypatch, in_url):
    monkeypatch.setattr(web, "MAX_IDLE_SECONDS", 60.0)
    monkeypatch.setattr(web, "_TRIAL_SECONDS", 0.0)
    server, proxy = start(fakes.RawServer(fakes.answers, server_context(pki))), start(Proxy(f"Basic {TOKEN}"))
    given = (("X-Key", "k"),) if in_url else (("X-Key", "k"), ("proxy-authorization", f"Basic {TOKEN}"))
    address = f"http://{LOGIN}@{proxy.authority}" if in_url else proxy.url
    target = reach(server.url, proxy=address, ca_file=pki / "ca.pem", headers=given)
    assert target.ask(HELLO) == target.ask(HELLO) == {}
    ((line, headers),) = proxy.requests
    assert (line, headers["X-Key"]) == (f"CONNECT {server.authority} HTTP/1.1", None)
    line, headers, _ = server.requests[1]
    assert (line, headers["X-Key"], headers["Proxy-Authorization"]) == ("POST / HTTP/1.1", "k", None)


def test_the_certificate_is_checked_inside_a_tunnel(reach, start, pki):
    server, proxy = start(fakes.RawServer(fakes.answers, server_context(pki))), start(Proxy())
    with pytest.raises(NotSentError, match="not trusted"):
        reach(server.url.replace("127.0.0.1", "localhost"), proxy=proxy.url, ca_file=pki / "ca.pem").ask(HELLO)


@pytest.mark.parametrize(("scheme", "kind"), [("http", TargetError), ("https", NotSentError)])
def test_a_wrong_password_is_named_and_not_shown(reach, start, scheme, kind):
    proxy = start(Proxy("Basic other"))
    with pytest.raises(kind, match=r"HTTP 407.*--proxy") as caught:
        reach(f"{scheme}://{proxy.authority}/", proxy=f"http://{LOGIN}@{proxy.authority}").ask(HELLO)
    assert not any(secret in str(caught.value) for secret in ("hunter2", TOKEN))


@pytest.mark.parametrize(
    ("fault", "kind", "text"),
    [
        (fakes.says(fakes.response(b"", 403)), TargetError, "the proxy answered HTTP 403"),
        (fakes.says(b"220 mail ready\r\n"), TargetError, "not valid HTTP"),
        (fakes.says(b""), TargetError, "closed"),
        (fakes.drips_headers, TargetTimeoutError, "within"),
    ],
)
def test_a_tunnel_that_fails_has_sent_nothing(reach, start, pki, fault, kind, text):
    proxy = start(Proxy(fault=fault))
    timeout = 0.1 if kind is TargetTimeoutError else 20
    with pytest.raises(kind, match=f"through the proxy.*{text}") as caught:
        reach(f"https://{proxy.authority}/", timeout, proxy=proxy.url, ca_file=pki / "ca.pem").ask(HELLO)
    assert isinstance(caught.value, NotSentError)


def test_a_proxy_that_is_down_is_not_bypassed(reach, start):
    server = start(fakes.RawServer(fakes.answers))
    with socket.socket() as reserved, pytest.raises(NotSentError, match="through the proxy"):
        reserved.bind(("127.0.0.1", 0))
        reach(server.url, 0.2, proxy=f"127.0.0.1:{reserved.getsockname()[1]}").ask(HELLO)
    assert not server.connections


@pytest.mark.parametrize(
    "proxy",
    ["socks5://u:hunter2@h", "https://u:hunter2@h", "u:1/hunter2@h", "u:hunter2#x@h", "u:hunter2@h:x", "h/proxy.pac"],
)
def test_a_bad_proxy_is_refused_without_its_password(reach, proxy):
    with pytest.raises(UsageError, match="proxy's URL") as caught:
        reach("http://127.0.0.1/", proxy=proxy)
    assert "hunter2" not in f"{caught.value} {public_proxy(Link('', proxy=proxy))}"


def test_the_command_line_gives_the_proxy_and_the_variable():
    parser = argparse.ArgumentParser()
    options.add_target(parser, required=False)
    link = options.link(parser.parse_args(["--proxy", "h:1", "--passphrase-env", "NAME"]))
    assert link == Link("reference", proxy="h:1", passphrase_env="NAME")
