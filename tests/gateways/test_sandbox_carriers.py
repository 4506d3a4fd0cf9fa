"""The sandbox reaches the reference bank over HTTP and AMQP. The sandbox's own tests have the folders."""

import time

import pytest
from command_line import result_in, sep
from gateways.benches import CODES, WORLD, gateway_file
from sandbox.tester import sandbox


@pytest.mark.parametrize("carrier", ["response", "callback", "poll", "amqp"])
def test_a_bank_gets_its_mail_and_is_judged(tmp_path, request, carrier):
    broker = f"amqp://127.0.0.1:{request.getfixturevalue('broker_port')}/" if carrier == "amqp" else None
    file, code = gateway_file(tmp_path, carrier=carrier, serve=["--bench"], broker=broker), CODES["participant"]
    with sandbox(tmp_path / "record", "--gateway", file, "--world", WORLD) as served:
        assert [served.press(each, code, "amount").status for each in ("payment", "faulty-request")] == [204, 204]
        end = time.monotonic() + 60
        while len(list(served.record.glob("*camt.029.xml"))) < 2:
            assert time.monotonic() < end
            time.sleep(0.05)
    assert sep("audit", served.record, "--as", code, "--out", tmp_path / "out").returncode == 0
    passed = {rule["id"] for rule in result_in(tmp_path / "out")["rules"] if rule["status"] == "passed"}
    assert "camt087.participant.amount" in passed
