"""Files as users stored them with format 1. Every later release must open them whole, so they are never edited."""

import json
import shutil
import tomllib
from dataclasses import astuple
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from command_line import sep, statuses

from conformance.cases.fresh_periods import FreshPeriods
from conformance.cases.worlds import ORDINARY
from conformance.gateways.file import load_gateway
from conformance.model.periods import period_at
from conformance.results.files import load_failure, load_result, to_json
from conformance.sandbox.folder import Folder
from conformance.sandbox.hub import SandboxHub
from conformance.spec.profile import load_profile
from conformance.spec.world import load_world

SAMPLES = Path(__file__).with_name("1")


def is_within(stored, opened):
    """A later release may add fields, and may lose none."""
    if isinstance(stored, dict):
        return all(
            key == "format" or (key in opened and is_within(value, opened[key])) for key, value in stored.items()
        )
    if isinstance(stored, list):
        return len(stored) == len(opened) and all(map(is_within, stored, opened))
    return stored == opened


def test_a_profile_keeps_every_setting():
    stored = tomllib.loads((SAMPLES / "profile.toml").read_text("utf-8"))
    profile = load_profile(SAMPLES / "profile.toml")
    assert is_within(stored | {"schemas": {"camt.029": str(SAMPLES / "own.xsd")}}, profile.to_json())


def test_a_world_keeps_every_field():
    world = load_world(SAMPLES / "world.json")
    assert is_within(json.loads((SAMPLES / "world.json").read_bytes()), world.to_json())
    assert world.now == datetime(2026, 3, 10, 8, tzinfo=UTC)
    assert world.participant("300465").balance == Decimal("1000.50")


def test_a_baseline_sets_its_failure_aside(tmp_path):
    options = ("--rules", "camt091.DE17", "--examples", 0, "--baseline", SAMPLES / "baseline.toml", "--out", tmp_path)
    assert sep("run", "--target", "reference:camt091.DE17", *options).returncode == 0
    assert statuses(tmp_path) == {"camt091.DE17": "known"}


def test_a_result_opens_whole_and_gives_its_reports(tmp_path):
    file = SAMPLES / "result.json"
    assert is_within(json.loads(file.read_bytes()), json.loads(to_json(load_result(file))))
    assert sep("report", file, "--out", tmp_path).returncode == 1
    assert statuses(tmp_path) == {"camt091.T002": "failed", "camt091.DE18": "passed"}
    assert "camt091.T002" in (tmp_path / "summary.html").read_text("utf-8")


def test_a_stored_failure_opens_whole_and_replays():
    file = SAMPLES / "failure.json"
    assert is_within(json.loads(file.read_bytes()), json.loads(to_json(load_failure(file))))
    assert sep("replay", file, "--target", "reference:camt091.T002").returncode == 1
    assert sep("replay", file, "--target", "reference").returncode == 0
    assert "required: --target" in sep("replay", file).stderr


def test_a_gateway_file_keeps_every_key(monkeypatch):
    monkeypatch.setenv("BENCH_TOKEN", "abc")
    files, http, amqp = (load_gateway(SAMPLES / f"gateway{name}.toml") for name in ("", "-http", "-amqp"))
    assert (files.name, files.role, files.code, files.messages) == (
        "Core banking 4.2",
        "participant",
        "351005",
        ("camt.087", "pacs.008"),
    )
    assert (files.reply_seconds, files.in_flight, files.start, files.actions.address) == (
        10,
        50,
        ("my-bank", "--test"),
        "stdio:my-actions",
    )
    assert astuple(files.carrier) == (
        SAMPLES / "inbox",
        SAMPLES / "outbox",
        SAMPLES / "error",
        "{order}_{message}.xml",
        "{to}_*.xml",
    )
    assert astuple(http.carrier)[1:7] == (
        "poll",
        "https://bench.example/mailbox/{to}",
        0.5,
        (400, 422),
        "X-Sender",
        "X-To",
    )
    link = http.carrier.link
    assert (link.address, link.headers, link.proxy, link.passphrase_env) == (
        "https://bench.example/in",
        (("Authorization", "Bearer abc"),),
        "http://proxy.example:3128",
        "KEY_PASSPHRASE",
    )
    assert (amqp.carrier.link.address, *astuple(amqp.carrier)[1:5]) == (
        "amqp://bench.example/sep",
        "sep",
        "in",
        "out",
        "dead",
    )


def test_the_periods_that_a_bench_has_had_stay_used(tmp_path):
    periods = FreshPeriods(Path(shutil.copy(SAMPLES / "gateway.periods.json", tmp_path)), (2001, 2002))
    (fresh,) = periods.instead_of([period_at(datetime(2025, 3, 4, tzinfo=UTC), 24)], 24, same_hours=False).values()
    assert (fresh.start, fresh.number) == (datetime(2002, 12, 30, 22, tzinfo=UTC), 365)


def test_a_sandboxs_record_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(SandboxHub, "tick", lambda hub: pytest.fail("opening a record must not move its clock"))
    hub = SandboxHub(Folder(Path(shutil.copytree(SAMPLES / "record", tmp_path / "record")), None, None, ORDINARY))
    assert (hub.folder.systems, [each.id for each in hub.world.participants]) == (["322001"], ["305299", "322001"])
    (settled,) = hub.reference.state.payments.values()
    assert settled.forwarded_id.encode() in (SAMPLES / "record" / "000002-pacs.008.xml").read_bytes()
    assert [each.kind for each in hub.topics.entries.values() if each.is_waiting] == ["camt.087"]
