"""A sample of `selftest --family archives`, a bench, and the traffic of the systems that were written blind."""

from dataclasses import replace

import bank
import pytest
import statements_hub
from audit.written import broken
from wire import answer

from conformance.adapters.clients.connection import Link
from conformance.audit import Options, audit, shown_rules, unshown_rules
from conformance.cases import worlds
from conformance.faults.bench import Bench
from conformance.faults.registry import all_faults, all_variants
from conformance.model.hub import ReferenceHub
from conformance.protocol.dispatch import Relay
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.selftest.archives import ARCHIVES, PLAIN, WITH_ALL, attempt, false_alarms, record
from conformance.selftest.recording import Recorder, save, save_index
from conformance.selftest.trials import Trial
from conformance.selftest.unseen import UNSEEN
from conformance.spec.profile import DEFAULT
from conformance.spec.rules import catalogue


class Blind(Relay):
    def relay(self, request):
        return answer(self.inner, request)


def alarms(recordings, role, folder):
    assert recordings
    return [
        found
        for place, each in enumerate(recordings)
        for found in false_alarms(each, role, DEFAULT, folder / str(place), place)
        if found
    ]


@pytest.mark.parametrize(
    ("name", "role", "rules"),
    [
        ("same-headers", "hub", ("camt092.DU01", "camt091.repeated-deal")),
        ("other-breaks", "hub", ("camt053.accounts",)),
        ("depository-one-at-a-time", "depository", ("camt060.depository.repeat",)),
    ],
)
def test_a_lawful_variant_raises_no_alarm_at_any_cut(tmp_path, name, role, rules):
    assert alarms(record(all_variants()[name].make(DEFAULT), role, DEFAULT, rules), role, tmp_path) == []


@pytest.mark.parametrize(
    ("name", "how"),
    [
        ("camt087.id.unique", PLAIN),
        ("camt054.batch", PLAIN),
        ("camt053.duplicate.content", PLAIN),
        ("camt091.DE08", WITH_ALL),
        ("camt087.participant.forward.original-id", PLAIN),
        ("camt060.depository.gap", WITH_ALL),
    ],
)
def test_a_seeded_fault_is_found_under_its_rule(name, how):
    assert attempt(Trial(ARCHIVES, f"audit:seeded:{name}")).note == how


def test_the_traffic_of_a_bench_is_one_archive(tmp_path):
    world = replace(worlds.ORDINARY, now=None)
    recorder = Recorder(Bench(ReferenceHub(), world), DEFAULT, (world, "000000"))
    rules = ("camt087.original.amount", "camt092.DE11", "camt054.duplicate")
    run_directly(
        Settings(Link("reference"), rules=rules, world=world, examples=0, max_size=4), recorder, lambda jobs: jobs[:6]
    )
    [recording] = recorder.recordings
    done = audit(save(recording.messages, tmp_path), "hub")
    assert (done.result.verdict, broken(done)) == ("conforms", {})
    assert "camt087.original.amount" in {rule.id for rule in done.result.with_status("passed")}


@pytest.mark.parametrize(
    ("system", "role", "bug", "rule"),
    [
        (bank.Bank, "participant", "false-reopen-flag-dropped", "camt087.participant.case.copied"),
        (statements_hub.Hub, "hub", "zero-keeps-debit-side", "camt053.balance.sign"),
    ],
)
def test_a_system_that_was_written_blind(tmp_path, system, role, bug, rule):
    assert alarms(record(Blind(system()), role, DEFAULT, [rule]), role, tmp_path / "right") == []
    found = set()
    for place, each in enumerate(record(Blind(system(bug)), role, DEFAULT, [rule])):
        files = save(each.messages, tmp_path / str(place))
        found |= broken(audit(files, each.party, options=Options(index=save_index(each.messages, files)))).keys()
    assert rule in found


@pytest.mark.parametrize("role", ["hub", "participant", "depository"])
def test_each_rule_of_a_role_is_shown_or_has_a_reason(role):
    own = [rule.id for rule in catalogue(DEFAULT).values() if role in rule.roles]
    assert sorted([*shown_rules(role), *unshown_rules(role)]) == sorted(own)
    assert UNSEEN.keys() <= all_faults(DEFAULT).keys()
