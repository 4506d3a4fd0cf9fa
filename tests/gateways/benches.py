"""Gateway files, with a reference or the example bank behind them."""

import json
import os
import shlex
import socket
import subprocess
import sys
from pathlib import Path

from command_line import COMMAND

from conformance.adapters.clients.connection import Link
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.spec.world import load_world

EXAMPLES = Path(__file__).parents[2] / "examples"
WORLD = EXAMPLES / "world.json"
CODES = {"participant": "351005", "depository": "100024", "hub": None}
MESSAGES = {
    "participant": ["camt.087", "camt.029", "camt.026", "camt.091", "camt.092", "camt.025", "camt.060", "camt.053"],
    "depository": ["camt.091", "camt.092", "camt.054", "camt.060", "camt.025"],
    "hub": ["camt.087", "camt.029", "camt.091", "camt.092", "camt.025", "camt.054", "camt.060", "camt.053"],
}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def command(*words):
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)([str(word) for word in words])


def carrier_table(carrier, role, broker=None):
    """`carrier` is files, amqp, or the way of HTTP's answers: response, callback or poll."""
    if carrier == "files":
        names = {"inbox_name": "{order}_{sender}.xml", "outbox_name": "{to}_*.xml"} if role == "hub" else {}
        return "files", {"inbox": "in", "outbox": "out", "refused": "error", **names}
    headers = {"sender_header": "X-Sender", "addressee_header": "X-To"} if role == "hub" else {}
    if carrier == "amqp":
        queues = {key: f"{key}-{os.urandom(4).hex()}" for key in ("inbox", "outbox", "refused")}
        return "amqp", {"url": broker, **queues, **headers}
    url = f"http://127.0.0.1:{free_port()}"
    back = {"callback": f"http://127.0.0.1:{free_port()}/answers", "poll": f"{url}/outbox"}
    return "http", {"url": f"{url}/in", "refused": [422], **headers} | (
        {carrier: back[carrier]} if carrier in back else {}
    )


def gateway_file(
    folder, role="participant", carrier="files", *, serve=None, actions=False, broker=None, own=None, **keys
):
    """`serve` are the options of a reference that the suite starts. `own` changes the carrier's table, and None removes a key."""
    section, table = carrier_table(carrier, role, broker)
    top = {"format": 1, "role": role, "code": CODES[role], "messages": MESSAGES[role], "reply_seconds": 1}
    if serve is not None:
        top["start"] = command(*COMMAND, "serve", "--gateway", "gateway.toml", "--world", WORLD, *serve)
    tables = {"": top | keys, section: table | (own or {})}
    if actions:
        tables["actions"] = {"adapter": f"http://127.0.0.1:{free_port()}/"}
    lines = []
    for name, rows in tables.items():
        lines += [f"[{name}]"] * bool(name) + [
            f"{key} = {_toml(value)}" for key, value in rows.items() if value is not None
        ]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "gateway.toml").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / "gateway.toml"


def example_bank(folder, script=None, *arguments, **keys):
    """The example's gateway, with its bank or a test's own kind of it started by the suite."""
    start = command(sys.executable, script or EXAMPLES / "folder-bank" / "bank.py", *(arguments or [0.02]))
    own = {"inbox": "inbox", "outbox": "outbox"} | keys.pop("own", {})
    return gateway_file(folder, own=own, **{"code": "322001", "messages": ["camt.087"], "start": start} | keys)


def run(file, *rules, choose=list, **more):
    more = {"examples": 4, "max_size": 12, "world": load_world(WORLD), "out": file.parent / "reports"} | more
    return run_directly(Settings(Link(f"gateway:{file}"), rules=rules, **more), choose=choose)


def with_status(result, *statuses):
    return {
        rule.id: str(rule.failure.finding.found if rule.failure else rule.reason)
        for rule in result.rules
        if rule.status in statuses
    }


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {json.dumps(each)}" for key, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)
