"""What adapters of the JSON protocol get from gateways: cases that overlap, late answers, and one inbox."""

import json
import threading
import time
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from gateways.benches import WORLD
from roles.runs import not_passed, row, run, settings

from conformance.faults.registry import reference_adapter
from conformance.model.hub import ReferenceHub
from conformance.protocol.dispatch import dispatch
from conformance.protocol.replies import Delivery, Hello
from conformance.roles.participant import ReferenceParticipant
from conformance.runner.in_process import run_directly
from conformance.spec.profile import DEFAULT
from conformance.spec.world import load_world

RULES = "camt087.participant"


@pytest.fixture
def served():
    """Gives the address of an adapter that declares in_flight, and the most requests that it had at once."""
    servers = []

    def serve(adapter):
        lock, now, most = threading.Lock(), [], [0]

        class Handler(BaseHTTPRequestHandler):
            protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

            def do_POST(self):
                request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                now.append(self)
                most[0] = max(most[0], len(now))
                time.sleep(0.003)
                with lock:
                    reply = dispatch(adapter, request) | ({"in_flight": 8} if request["op"] == "hello" else {})
                now.remove(self)
                body = json.dumps(reply).encode()
                self.send_response(200)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        servers.append(
            server := type("Server", (ThreadingHTTPServer,), {"request_queue_size": 64})(("127.0.0.1", 0), Handler)
        )
        threading.Thread(target=server.serve_forever, daemon=True).start()
        return f"http://127.0.0.1:{server.server_port}/", most

    yield serve
    for server in servers:
        server.shutdown()
        server.server_close()


def without_fields(jobs):
    return [job for job in jobs if ".field." not in job.id]


def test_cases_overlap_and_those_that_share_state_still_pass(served):
    address, most = served(ReferenceHub())
    result = run_directly(
        settings(
            "hub", "camt091.AI01", "camt092.DE1*", "camt054.number", "camt060.number", address=address, examples=4
        ),
        choose=without_fields,
    )
    assert (not_passed(result), 1 < most[0] <= 16) == ({}, True)


@pytest.mark.parametrize("fault", ["camt054.number", "camt092.DE11", "camt091.AI01"])
def test_a_fault_is_found_while_cases_overlap(served, fault):
    address, _ = served(reference_adapter(DEFAULT, "hub", fault))
    assert (
        row(run_directly(settings("hub", fault, address=address, examples=0), choose=without_fields), fault).status
        == "failed"
    )


class SlowNowAndThen(ReferenceParticipant):
    """Its glue gives up on every so-manyth answer, and finds that in the outbox after the next message."""

    def __init__(self, every):
        super().__init__()
        self.every, self.count, self.left = every, 0, []

    def deliver(self, sender, xml):
        delivery, (late, self.left) = super().deliver(sender, xml), (self.left, [])
        self.count += bool(delivery.sent)
        if delivery.sent and self.count % self.every == 0:
            self.left = list(delivery.sent)
        return Delivery(delivery.refused, [*late, *([] if self.left else delivery.sent)])


@pytest.mark.parametrize("every", [1, 23])
def test_a_correct_bank_behind_hasty_glue_fails_no_rule(monkeypatch, every):
    monkeypatch.setattr("conformance.runner.jobs._SECONDS_FOR_A_LATE_ANSWER", 0)
    rules = [f"{RULES}.{name}" for name in ("accept", "forward", "reject", "message", "uetr", "returned", "form")]
    result = run("participant", *rules, adapter=SlowNowAndThen(every), examples=0)
    errors = [rule for rule in result.rules if rule.status == "error"]
    assert (result.verdict, result.with_status("failed", "warned")) == ("no_verdict", [])
    assert errors and all("came late" in str(rule.failure.finding.found) for rule in errors)


class NeverWiped:
    """A reader with one store, in which the first content of a statement stays for good."""

    def __init__(self, fault=None):
        self.inner, self.inboxes = reference_adapter(DEFAULT, "participant", fault), set()

    def hello(self):
        return Hello("reader", "1", ["participant"], ["camt.053"], ["hello", "read_page"], one_inbox=True)

    def read_page(self, inbox, xml):
        self.inboxes.add(inbox)
        return self.inner.read_page("the only one", xml)


def on_a_bench(tmp_path, reader, *rules, **more):
    return run(
        "participant",
        *rules,
        adapter=reader,
        world=load_world(WORLD),
        world_file=tmp_path / "bench.json",
        examples=4,
        **more,
    )


def test_a_reader_that_cannot_be_wiped_passes_twice_in_one_inbox(tmp_path):
    reader = NeverWiped()
    counts = []
    for _ in range(2):
        assert not_passed(on_a_bench(tmp_path, reader, "camt053.participant.*")) == {}
        counts.append(
            sum(
                row["to"] - row["from"] + 1 for row in json.loads((tmp_path / "bench.periods.json").read_text())["used"]
            )
        )
    assert counts[1] == 2 * counts[0] > 600


@pytest.mark.parametrize("rule", ["new-year", "order", "copies", "incomplete"])
def test_a_fault_of_such_a_reader_is_found(tmp_path, rule):
    rule = f"camt053.participant.{rule}"
    assert row(on_a_bench(tmp_path, NeverWiped(rule), rule), rule).status == "failed"


def test_periods_that_are_used_up_are_not_used_again(tmp_path):
    used = [{"year": year, "from": 1, "to": 366} for year in (2001, 2002)]
    (tmp_path / "bench.periods.json").write_text(json.dumps({"format": 1, "used": used}))
    result = on_a_bench(
        tmp_path, NeverWiped(), "camt053.participant.whole", profile=replace(DEFAULT, statement_years=(2001, 2002))
    )
    assert (result.verdict, "statement_years" in str(result.rules[0].reason)) == ("no_verdict", True)
