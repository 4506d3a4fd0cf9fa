import contextlib
import shutil
import ssl
import subprocess
import tempfile

import pytest
from transports.fakes import http_servers as fakes
from transports.fakes.adapters import Echo
from transports.fakes.pki import PASSPHRASE, server_context
from transports.launching import HELLO, Server

from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.redaction import redactor
from conformance.adapters.servers.http import serve_http
from conformance.adapters.tls import check_server_files, client_context
from conformance.errors import NotSentError, TargetError, UsageError


@pytest.fixture(scope="module")
def url(pki):
    """The server knows only the root, so a client must send the issuing CA too."""
    with Server("http", pki / "server.pem", pki / "server.key", pki / "root.pem") as server:
        yield server.url


@pytest.fixture(autouse=True)
def passphrases(monkeypatch):
    monkeypatch.setenv("RIGHT", PASSPHRASE)
    monkeypatch.setenv("WRONG", "hunter2-wrong")
    monkeypatch.setenv("LONG", "hunter2" * 300)


def options(pki, ca=None, cert=None, key=None, passphrase_env=None):
    files = {"ca_file": ca, "client_cert": cert, "client_key": key}
    return {option: pki / name for option, name in files.items() if name} | {"passphrase_env": passphrase_env}


@pytest.mark.parametrize(
    "names",
    [
        ("client.pem", "client.key"),
        ("client.pem", "client.key", "RIGHT"),
        ("client.pem", "locked.key", "RIGHT"),
        ("client.p7b", "locked-old.key", "RIGHT"),
        ("client.pem", "locked.der", "RIGHT"),
        ("client.pem", "key.der"),
        ("leaf.der", "key.der"),
        ("backwards.pem",),
        ("client.pfx", None, "RIGHT"),
        ("legacy.pfx", None, "RIGHT"),
        ("pfx-named.pem",),
    ],
    ids=str,
)
def test_both_sides_prove_who_they_are(reach, url, pki, names):
    # With no chain in its own file, the client takes the issuing CA from the CA file.
    target = reach(url, **options(pki, "ca.der" if names[0] == "leaf.der" else "root.pem", *names))
    assert url.startswith("https://")
    assert target.hello() == target.hello()


@pytest.mark.skipif(not shutil.which("openssl"), reason="only the openssl command writes RC2")
def test_the_rc2_export_of_an_old_windows_is_read(reach, url, pki, monkeypatch):
    line = "pkcs12 -export -legacy -in client.pem -inkey client.key -passout pass:word -out rc2.pfx"
    if subprocess.run(["openssl", *line.split()], cwd=pki, capture_output=True).returncode:
        pytest.skip("this openssl has no legacy ciphers")
    monkeypatch.setenv("RIGHT", "word")
    reach(url, **options(pki, "root.pem", "rc2.pfx", None, "RIGHT")).hello()


@pytest.mark.parametrize(
    "name",
    ["ca.pem", "ca.der", "ca.p12", "bundle.pem", "bundle.der", "bundle.p7b", "bundle.p7c", "utf16.pem", "trusted.pem"],
)
def test_the_issuing_ca_is_enough_in_any_format(reach, url, pki, name):
    reach(url, **options(pki, name, "client.pem", "client.key")).hello()


def test_a_key_is_on_disk_only_encrypted_and_only_while_it_is_loaded(pki, tmp_path, monkeypatch):
    seen, load = [], ssl.SSLContext.load_cert_chain

    def watch(*arguments):
        seen.extend(file.read_text() for file in tmp_path.rglob("*.*"))
        load(*arguments)

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(ssl.SSLContext, "load_cert_chain", watch)
    client_context(pki / "ca.pem", pki / "client.pfx", None, "RIGHT")
    assert [text.count("PRIVATE KEY") for text in seen] == [text.count("ENCRYPTED PRIVATE KEY") for text in seen] == [2]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("names", "kind", "text"),
    [
        ((), NotSentError, "not trusted.*--ca-file"),
        (("stranger.pem", "client.pem", "client.key"), NotSentError, "not trusted"),
        (("ca.pem",), TargetError, "--client-cert"),
        (("ca.pem", "stranger.pem", "stranger.key"), TargetError, "--client-cert"),
    ],
)
def test_a_side_that_cannot_is_turned_away(reach, url, pki, names, kind, text):
    with pytest.raises(kind, match=text):
        reach(url, **options(pki, *names)).hello()


@pytest.mark.parametrize("version", [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3])
def test_a_handshake_that_the_server_refuses_has_sent_nothing(reach, pki, version):
    context = server_context(pki)
    context.verify_mode, context.maximum_version = ssl.CERT_REQUIRED, version
    server = fakes.RawServer(fakes.answers, context)
    with contextlib.closing(server), pytest.raises(NotSentError, match="--client-cert"):
        reach(server.url, ca_file=pki / "ca.pem").ask(HELLO)


def test_the_host_name_is_checked(reach, url, pki):
    with pytest.raises(TargetError, match="not trusted"):
        reach(url.replace("127.0.0.1", "localhost"), **options(pki, "ca.pem", "client.pem", "client.key")).hello()


@pytest.mark.parametrize(
    ("names", "text"),
    [
        (("missing.pem",), r"missing\.pem: cannot be read"),
        (("notes.txt",), r"notes\.txt: holds no CA certificate"),
        (("empty",), "no CA certificate"),
        (("key.der",), "no CA certificate"),
        (("damaged.pem",), "damaged"),
        (("ca.pem", "client.pem"), r"client\.pem: holds no private key"),
        (("ca.pem", "ca.p12"), "no private key"),
        (("ca.pem", "leaf.der", "leaf.der"), "no private key"),
        (("ca.pem", "client.key"), "holds no certificate"),
        (("ca.pem", None, "client.key"), "needs its client certificate"),
        (("ca.pem", "client.pem", "server.key"), r"server\.key: is not the key"),
        (("ca.pem", "client.pem", "locked.key"), r"locked\.key: .*encrypted.*environment variable"),
        (("ca.pem", "client.pem", "locked.der"), "encrypted"),
        (("ca.pem", "client.pfx"), "encrypted"),
        (("ca.pem", "client.pem", "locked.key", "WRONG"), "WRONG does not open"),
        (("ca.pem", "client.pem", "locked.key", "LONG"), "LONG does not open"),
        (("ca.pem", "client.pfx", None, "WRONG"), r"client\.pfx: .*WRONG does not open"),
        (("ca.pem", "client.pfx", None, "NO_SUCH_NAME"), "NO_SUCH_NAME .*not set"),
        (("ca.pem", "client.pfx", None, "hunter2"), "its name, not its value"),
        ((None, None, None, "RIGHT"), "needs a client certificate"),
    ],
)
def test_a_bad_file_is_a_usage_error(reach, pki, names, text):
    with pytest.raises(UsageError, match=text) as caught:
        reach("https://127.0.0.1/", **options(pki, *names))
    assert "hunter2" not in str(caught.value)
    assert " --" not in str(caught.value)


def test_the_passphrase_is_a_secret():
    assert redactor(Link("https://bench/", passphrase_env="RIGHT"))(f"bad {PASSPHRASE}.") == "bad ***."


def test_tls_options_are_never_silently_unused(reach, echo_url, pki):
    for option in ({"ca_file": pki / "ca.pem"}, {"passphrase_env": "RIGHT"}):
        with pytest.raises(UsageError, match="https"):
            reach(echo_url, **option)
    with pytest.raises(UsageError, match="needs --cert"):
        serve_http(Echo(), "127.0.0.1", 0, client_ca=pki / "ca.pem")


@pytest.mark.parametrize(("key", "text"), [("locked.key", "encrypted"), ("key.der", "PEM"), ("server.key", "not the")])
def test_the_server_takes_only_a_plain_pem_pair(pki, key, text):
    with pytest.raises(UsageError, match=text):
        check_server_files(pki / "client.pem", pki / key, None)
