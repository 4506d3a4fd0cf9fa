"""The gateway file, `init` and `doctor`, and the example of the README."""

import ast
import shutil
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from command_line import result_in, sep
from gateways.benches import EXAMPLES, WORLD, example_bank, gateway_file
from gateways.test_silence import UNRULY

from conformance.cli.main import main
from conformance.gateways.carriers.multipart import messages_in
from conformance.gateways.file import load_gateway
from conformance.spec.world import load_world

SECRET = "s3cr3t-of-the-bench"


def test_the_example_bank_gets_its_verdict_with_no_code_of_ours(tmp_path):
    folder = shutil.copytree(
        EXAMPLES / "folder-bank", tmp_path / "банк 1", ignore=shutil.ignore_patterns("*box", "error")
    )
    nodes = list(ast.walk(ast.parse((folder / "bank.py").read_text("utf-8"))))
    imported = {each.module for each in nodes if isinstance(each, ast.ImportFrom)} | {
        name.name for each in nodes if isinstance(each, ast.Import) for name in each.names
    }
    assert {each.partition(".")[0] for each in imported} <= sys.stdlib_module_names
    done = sep(
        "run",
        "--target",
        f"gateway:{folder / 'gateway.toml'}",
        "--world",
        WORLD,
        "--out",
        tmp_path / "out",
        "--examples",
        8,
        "--max-size",
        12,
    )
    assert (done.returncode, done.stderr.splitlines()[0]) == (
        0,
        "This sends payments and other messages to The folder bank. Use it on test systems only.",
    ), done.stdout
    assert " left" in done.stderr
    assert sum(rule["status"] == "passed" for rule in result_in(tmp_path / "out")["rules"]) >= 13


@pytest.mark.parametrize(
    ("carrier", "keys", "named"),
    [
        ("files", {"format": 2}, "format: is 2"),
        ("files", {"format": None}, "format: is missing"),
        ("files", {"role": "bank"}, "role: cannot be"),
        ("files", {"code": 351005}, "code: must be a string"),
        ("files", {"code": "999999"}, "code: 999999 is not listed"),
        ("files", {"messages": ["camt087"]}, "Did you mean camt.087?"),
        ("files", {"messages": []}, "messages: is empty"),
        ("files", {"reply_seconds": "10"}, "reply_seconds: must be a number"),
        ("files", {"reply_seconds": None}, "reply_seconds: is missing"),
        ("files", {"in_flight": 0}, "in_flight: must be from 1"),
        ("files", {"inflight": 5}, "Did you mean in_flight?"),
        ("files", {"start": "bank 'oops"}, "start: ")
        if sys.platform != "win32"
        else ("files", {"start": ""}, "start: "),
        ("files", {}, "files.inbox: there is no folder"),
        ("files", {"own": {"outbox": "./in"}}, "files.outbox: is the same folder as inbox"),
        ("files", {"own": {"inbox": "C:\temp\new"}}, "files.inbox: must be a path"),
        ("files", {"own": {"inbox_name": "{sender}{order}.xml"}}, "files.inbox_name: must be"),
        ("files", {"role": "hub", "own": {"inbox_name": None}}, "files.inbox_name: must hold {sender}"),
        ("poll", {"role": "hub", "own": {"sender_header": None}}, "http.sender_header: is missing"),
        ("poll", {"own": {"callback": "http://127.0.0.1:1/"}}, "http.poll: cannot be given beside callback"),
        ("poll", {"own": {"poll": "http://127.0.0.2:1/"}}, "http.poll: must have the same"),
        ("response", {"own": {"url": f"http://me:{SECRET}/@127.0.0.1/"}}, "http.url: must be a URL"),
        ("response", {"own": {"refused": [200]}}, "http.refused: must be a list of HTTP statuses"),
        ("response", {"own": {"headers": [f"Authorization: {SECRET}"]}}, "http.headers: must be a table"),
        (
            "response",
            {"own": {"headers": {"X-Key": "${NO_SUCH_VARIABLE}"}}},
            "http.headers.X-Key: needs the environment variable NO_SUCH_VARIABLE",
        ),
        ("response", {"own": {"ca_file": "ca.pem"}}, "http.ca_file: there is no file"),
        ("amqp", {"broker": f"http://me:{SECRET}@127.0.0.1/"}, "amqp.url: must be a URL"),
    ],
)
def test_a_wrong_file_exits_2_and_names_the_key(tmp_path, capsys, monkeypatch, carrier, keys, named):
    monkeypatch.setattr("conformance.cli.signals.interrupt_on_request", lambda: None)
    role = "hub" if keys.get("role") == "hub" else "participant"
    file = gateway_file(tmp_path, role, carrier, **{key: value for key, value in keys.items() if key != "role"})
    if keys.get("role") == "bank":
        file.write_text(file.read_text().replace('"participant"', '"bank"'))
    assert main(["doctor", "--target", f"gateway:{file}", "--world", str(WORLD), "--out", str(tmp_path)]) == 2
    said = "".join(capsys.readouterr())
    assert named in said and "gateway.toml" in said and SECRET not in said


def test_secrets_reach_no_report(tmp_path):
    class Echoes(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            body = f"{self.path} {self.headers['Authorization']} {self.headers['X-Key']}".encode()
            self.send_response(500)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Echoes) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        own = {
            "url": f"http://127.0.0.1:{server.server_port}/in?key=q-{SECRET}",
            "headers": {"Authorization": "Bearer ${TOKEN}", "X-Key": f"h-{SECRET}"},
        }
        file = gateway_file(tmp_path, "hub", "response", own=own)
        done = sep(
            "run",
            "--target",
            f"gateway:{file}",
            "--world",
            WORLD,
            "--out",
            tmp_path / "out",
            "--rules",
            "camt091.T031",
            "--examples",
            0,
            env={"TOKEN": f"e-{SECRET}"},
        )
        server.shutdown()
    assert (done.returncode, "HTTP 500" in done.stdout, "***" in done.stdout) == (3, True, True), done.stdout
    texts = [
        done.stdout,
        done.stderr,
        *(each.read_text("utf-8") for each in (tmp_path / "out").rglob("*") if each.is_file()),
    ]
    assert not [text for text in texts if SECRET in text]


@pytest.mark.parametrize("role", ["participant", "depository", "hub"])
@pytest.mark.parametrize("carrier", ["files", "http", "amqp"])
def test_init_writes_files_that_open_and_overwrites_none(tmp_path, monkeypatch, capsys, role, carrier):
    monkeypatch.setattr("conformance.cli.signals.interrupt_on_request", lambda: None)
    words = [
        "init",
        str(tmp_path / "new"),
        "--role",
        role,
        "--carrier",
        carrier,
        *["--code", "123456"] * (role != "hub"),
    ]
    assert main(words) == 0
    gateway, world = load_gateway(tmp_path / "new" / "gateway.toml"), load_world(tmp_path / "new" / "world.json")
    assert (gateway.role, gateway.section) == (role, carrier)
    assert role == "hub" or world.participant("123456") or world.depository("123456")
    assert (main(words), "is there already" in capsys.readouterr().err) == (2, True)


def test_doctor_measures_the_delay(tmp_path):
    done = sep(
        "doctor",
        "--target",
        f"gateway:{example_bank(tmp_path, own={'refused': None})}",
        "--world",
        WORLD,
        "--out",
        tmp_path,
    )
    assert done.returncode == 0, done.stdout
    assert all(each in done.stdout for each in ("the system answers in 0.", "Set files.refused", "The gateway works"))


def test_doctor_says_what_reply_seconds_should_be(tmp_path):
    done = sep(
        "doctor",
        "--target",
        f"gateway:{example_bank(tmp_path, UNRULY, 'always_late')}",
        "--world",
        WORLD,
        "--out",
        tmp_path,
    )
    assert (done.returncode, "the system answers in 2." in done.stdout, "Set reply_seconds = " in done.stdout) == (
        3,
        True,
        True,
    ), done.stdout


@pytest.mark.parametrize(
    ("media", "body", "count"),
    [
        ("application/xml", b"OK", 0),
        ("application/json", b'{"id": 7}', 0),
        ("text/html", b"<!DOCTYPE html><p>Taken<br>", 0),
        ("text/plain", b"<Document/>", 1),
        ("application/xml", b"<Document", 1),
    ],
)
def test_an_acknowledgement_is_no_message(media, body, count):
    assert len(messages_in({"Content-Type": media}, body, None)) == count
