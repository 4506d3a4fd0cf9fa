"""`pytest --pyargs conformance`, and `pytest_suite` under pytest-xdist and TLS."""

import inspect
import json
import shutil
import ssl
import subprocess

import pytest
from command_line import result_in
from machines.vendors import PYTEST, closing, http_hub, run

import pytest_sep_conformance
from conformance import pytest_suite

PLAIN = [*PYTEST, "--pyargs", "conformance", "--sep-examples", "0"]
TWO_SUITES = """
from conformance import pytest_suite

test_deals = pytest_suite({url!r}, rules=["camt091.T031", "camt091.DE1[78]"], examples=0, out="out")
test_requests = pytest_suite({url!r}, rules=["camt087.date"], examples=0)
"""


def test_each_rule_is_a_test_that_fails_as_the_rule_does(tmp_path):
    options = ["--sep-target", "reference:camt091.DE17", "--sep-rules", "camt091.DE1[78]", "--alluredir", "allure"]
    done = run([*PLAIN, *options], tmp_path)
    assert (done.returncode, closing(done)) == (1, "1 failed, 2 passed")
    tests = [json.loads(file.read_bytes()) for file in (tmp_path / "allure").glob("*-result.json")]
    statuses = {test["name"]: test["status"] for test in tests}
    assert (statuses["camt091.DE17"], statuses["camt091.DE18"]) == ("failed", "passed")
    judged = [test for test in tests if test["name"].startswith("camt091.DE1")]
    assert [test["steps"][-1]["attachments"][0]["name"] for test in judged] == ["Sent: camt.091"] * 2


def test_a_required_rule_that_was_not_judged_fails_the_last_test(tmp_path):
    done = run([*PLAIN, "--sep-rules", "camt091.T031", "--sep-require", "camt091.DE17"], tmp_path)
    assert closing(done) == "1 failed, 1 passed"
    assert "No verdict: Required and not judged, because --rules leaves it out: camt091.DE17" in done.stdout


def test_a_wrong_option_is_a_plain_error(tmp_path):
    done = run([*PLAIN, "--sep-rules", "camt091.T31", "--sep-header", "X-Key: hunter2"], tmp_path)
    assert (done.returncode, "Did you mean camt091.T031?" in done.stdout) == (2, True)
    assert ("hunter2" in done.stdout, "UsageError" in done.stdout) == (False, False)


def test_every_argument_of_pytest_suite_has_an_option(pytestconfig):
    assert list(pytest_sep_conformance._OPTIONS) == list(inspect.signature(pytest_suite).parameters)
    assert pytestconfig.pluginmanager.is_registered(pytest_sep_conformance)


@pytest.mark.parametrize(("dist", "said"), [("load", "6 passed"), ("each", "12 passed")])
def test_workers_share_one_run_of_each_suite_and_take_turns(dist, said, tmp_path):
    with http_hub() as (url, seen):
        (tmp_path / "test_own.py").write_text(TWO_SUITES.format(url=url))
        done = run([*PYTEST, "-n", "2", "--dist", dist], tmp_path)
    assert closing(done) == said, done.stdout
    assert [operation for operation, _ in seen].count("hello") == 2
    assert result_in(tmp_path / "out")["verdict"] == "conforms"


def test_a_run_that_cannot_start_takes_the_old_pass_away(tmp_path):
    options = [*PLAIN, "--sep-rules", "camt091.T031", "--sep-out", "out"]
    assert closing(run(options, tmp_path)) == "2 passed"
    assert closing(run([*options, "--sep-target", "stdio:no-such-program"], tmp_path)) == "1 failed, 1 skipped"
    assert not (tmp_path / "out" / "junit.xml").exists()


@pytest.mark.skipif(not shutil.which("openssl"), reason="the openssl command makes the certificate")
def test_the_tls_and_header_options_reach_the_target(tmp_path):
    request = "req -x509 -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=both"
    names = "-addext subjectAltName=IP:127.0.0.1 -keyout both.key -out both.pem"
    subprocess.run(["openssl", *request.split(), *names.split()], cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=tmp_path / "both.pem")
    tls.load_cert_chain(tmp_path / "both.pem", tmp_path / "both.key")
    tls.verify_mode = ssl.CERT_REQUIRED
    files = ["--sep-ca-file", "both.pem", "--sep-client-cert", "both.pem", "--sep-client-key", "both.key"]
    with http_hub(tls=tls) as (url, seen):
        done = run(
            [*PLAIN, "--sep-target", url, "--sep-rules", "camt091.T031", "--sep-header", "X-Key: k", *files], tmp_path
        )
    assert closing(done) == "2 passed", done.stdout
    assert {headers["X-Key"] for _, headers in seen} == {"k"}
