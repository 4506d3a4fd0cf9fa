import shutil
import subprocess

import pytest
from transports.fakes.adapters import Echo
from transports.launching import Server

from conformance.adapters.servers.http import serve_http
from conformance.errors import TargetError, UsageError

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="the openssl command makes the certificates")


@pytest.fixture(scope="module")
def pki(tmp_path_factory):
    directory = tmp_path_factory.mktemp("pki")

    def openssl(line):
        subprocess.run(["openssl", *line.split()], cwd=directory, check=True, capture_output=True)

    def new(name):
        return f"req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key"

    (directory / "leaf.ext").write_text("subjectAltName=IP:127.0.0.1\n")
    for name in ("ca", "stranger"):
        openssl(f"{new(name)} -x509 -days 2 -out {name}.pem")
    for serial, name in enumerate(("server", "client"), 1):
        openssl(f"{new(name)} -out {name}.csr")
        signer = f"-CA ca.pem -CAkey ca.key -set_serial {serial}"
        openssl(f"x509 -req -in {name}.csr {signer} -days 2 -extfile leaf.ext -out {name}.pem")
    openssl("pkey -in client.key -aes128 -passout pass:word -out locked.key")
    return directory


@pytest.fixture(scope="module")
def url(pki):
    with Server("http", pki / "server.pem", pki / "server.key", pki / "ca.pem") as server:
        yield server.url


def options(pki, *names):
    keys = ("ca_file", "client_cert", "client_key")
    return {key: pki / name for key, name in zip(keys, names, strict=False) if name}


def test_both_sides_prove_who_they_are(reach, url, pki):
    target = reach(url, **options(pki, "ca.pem", "client.pem", "client.key"))
    assert url.startswith("https://")
    assert target.hello() == target.hello() == target.hello()


@pytest.mark.parametrize(
    ("names", "text"),
    [
        ((), "not trusted.*--ca-file"),
        (("stranger.pem", "client.pem", "client.key"), "not trusted"),
        (("ca.pem",), "--client-cert"),
        (("ca.pem", "stranger.pem", "stranger.key"), "--client-cert"),
    ],
)
def test_a_side_that_cannot_is_turned_away(reach, url, pki, names, text):
    with pytest.raises(TargetError, match=text):
        reach(url, **options(pki, *names)).hello()


def test_the_host_name_is_checked(reach, url, pki):
    with pytest.raises(TargetError, match="not trusted"):
        reach(url.replace("127.0.0.1", "localhost"), **options(pki, "ca.pem", "client.pem", "client.key")).hello()


@pytest.mark.parametrize(
    ("names", "text"),
    [
        (("missing.pem",), r"missing\.pem: cannot be read"),
        (("leaf.ext",), "no CA certificate"),
        ((None, "client.pem"), "private key"),
        ((None, None, "client.key"), "needs --client-cert"),
        ((None, "client.pem", "server.key"), "not the key"),
        ((None, "client.pem", "locked.key"), "encrypted"),
    ],
)
def test_a_bad_file_is_a_usage_error(reach, url, pki, names, text):
    with pytest.raises(UsageError, match=text):
        reach(url, **options(pki, *names))


def test_tls_options_are_never_silently_unused(reach, echo_url, pki):
    with pytest.raises(UsageError, match="https"):
        reach(echo_url, ca_file=pki / "ca.pem")
    with pytest.raises(UsageError, match="needs --cert"):
        serve_http(Echo(), "127.0.0.1", 0, client_ca=pki / "ca.pem")
