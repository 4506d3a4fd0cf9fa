"""Each role over each carrier, with answers delayed, reordered and doubled.

CI takes one role for each carrier and few cases. SEP_CONFORMANCE_WHOLE=1 takes every pair and every rule.
"""

import os
from random import Random

import pytest
from command_line import stdio
from gateways.benches import gateway_file, run, with_status

from conformance.adapters.clients.connection import Link
from conformance.faults.registry import all_faults
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.spec.profile import DEFAULT
from conformance.spec.rules import catalogue

IS_WHOLE = bool(os.environ.get("SEP_CONFORMANCE_WHOLE"))
CARRIERS = ("files", "response", "callback", "poll", "amqp")
ROLES = ("hub", "participant", "depository")
SOME = (
    ("files", "hub"),
    ("response", "participant"),
    ("callback", "depository"),
    ("poll", "hub"),
    ("amqp", "participant"),
)
PAIRS = [(carrier, role) for carrier in CARRIERS for role in ROLES] if IS_WHOLE else SOME
UNRULY = ("--delay", 0.02, "--jitter", 0.1, "--doubled")
# A Depository's cases wait in turn, so each second is paid for many times.
SECONDS = (
    {"hub": 4, "participant": 3, "depository": 0.6} if IS_WHOLE else {"hub": 2, "participant": 1.5, "depository": 0.6}
)
FEW_RULES = {
    "hub": ("camt087.original.accepted", "camt087.id.unique", "camt091.xml", "camt092.DE11", "camt054.duplicate"),
    "participant": (
        "camt087.participant.returned",
        "camt087.participant.form",
        "camt092.participant.answer",
        "camt053.participant.pages",
    ),
    "depository": ("camt060.depository.repeat", "camt091.depository.answer"),
}
FEW_FAULTS = {
    "hub": ("camt091.T012", "camt087.forward.original-id"),
    "participant": ("camt087.participant.amount", "camt092.participant.send.content"),
    "depository": ("camt060.depository.gap",),
}


@pytest.fixture
def broker(request, carrier):
    return f"amqp://127.0.0.1:{request.getfixturevalue('broker_port')}/" if carrier == "amqp" else None


def witnesses_of(*rules):
    return lambda jobs: [job for job in jobs if job.probe.focus.startswith(rules) and not job.examples][:3]


def a_tenth_of_the_fields(jobs):
    return [job for place, job in enumerate(jobs) if ".field." not in job.probe.focus or place % 10 == 0]


@pytest.mark.parametrize(("carrier", "role"), PAIRS)
def test_the_reference_passes(tmp_path, carrier, role, broker):
    file = gateway_file(
        tmp_path, role, carrier, serve=["--bench", *UNRULY], actions=True, broker=broker, reply_seconds=SECONDS[role]
    )
    if IS_WHOLE:
        result = run(file, choose=a_tenth_of_the_fields)
    else:
        result = run(
            file,
            *FEW_RULES[role],
            choose=lambda jobs: (
                [job for rule in FEW_RULES[role] for job in witnesses_of(rule)(jobs)]
                + [job for job in jobs if "each_duplicate" in job.id]
            ),
        )
    assert (with_status(result, "failed", "warned", "error"), result.stopped) == ({}, None)
    assert len(with_status(result, "passed")) >= len(FEW_RULES[role])
    assert any("came again" in str(note) for note in result.notes)


def faults(carrier, role):
    if not IS_WHOLE:
        return [FEW_FAULTS[role][CARRIERS.index(carrier) > 2]]
    own = [each for each in all_faults(DEFAULT).values() if each.role == role and each.rule in catalogue(DEFAULT)]
    # Their stray bytes name no case, and test_silence has what a gateway makes of that.
    own = [each for each in own if not each.rule.endswith(".output")]
    fields, others = ([each.name for each in own if (".field." in each.rule) == wanted] for wanted in (True, False))
    rng = Random(f"{carrier} {role}")
    return rng.sample(others, 4) + rng.sample(fields, min(1, len(fields)))


@pytest.mark.parametrize(("carrier", "role", "fault"), [(*pair, fault) for pair in PAIRS for fault in faults(*pair)])
def test_a_seeded_fault_gets_the_same_rule_as_over_stdio(tmp_path, carrier, role, fault, broker):
    rule, tallies = all_faults(DEFAULT)[fault].rule, []
    direct = Settings(
        Link(stdio("--fault", fault), timeout=60), rules=(rule,), examples=0, max_size=12, shrink_seconds=0
    )
    over_stdio = run_directly(direct, enough=lambda tally: tallies.append(tally) or rule in tally.failures)
    seconds = 0.6 if rule.startswith("camt053") and role == "hub" else SECONDS[role]
    file = gateway_file(
        tmp_path,
        role,
        carrier,
        serve=["--fault", fault, *UNRULY],
        actions=True,
        broker=broker,
        reply_seconds=seconds,
        code={"participant": "300465" if "blocks" in rule else "351005", "depository": "100024"}.get(role),
    )
    result = run(
        file,
        rule,
        world=None,
        examples=0,
        choose=lambda jobs: [job for job in jobs if job.probe.id == tallies[-1].probe],
    )
    assert rule in with_status(over_stdio, "failed", "warned")
    assert [each.status for each in result.rules if each.id == rule] == [
        each.status for each in over_stdio.rules if each.id == rule
    ], with_status(result, "error", "not_run")
