"""A bank and a statements hub that were written from the NBU texts and the docs alone, and their bugs."""

import sys
from pathlib import Path

import pytest
from roles.runs import run, settings

from conformance.runner.in_process import run_directly

HERE = Path(__file__).parent


def address(system, *options):
    return " ".join([f'stdio:"{sys.executable}" "{HERE / system}.py"', *options])


@pytest.mark.parametrize(("system", "role"), [("bank", "participant"), ("statements_hub", "hub")])
def test_a_correct_system_conforms_with_no_warning(system, role):
    result = run(role, address=address(system))
    assert (result.verdict, result.with_status("warned")) == ("conforms", [])


@pytest.mark.parametrize(
    ("system", "role", "bug", "rule"),
    [
        ("bank", "participant", "route-cached-by-sender", "camt087.participant.forward"),
        ("bank", "participant", "statement-key-without-year", "camt053.participant.new-year"),
        ("statements_hub", "hub", "archive-keyed-by-week-year", "camt053.duplicate.sent"),
        ("statements_hub", "hub", "duplicate-paginated-anew", "camt053.duplicate.content"),
    ],
)
def test_a_bug_fails_its_rule(system, role, bug, rule):
    own = settings(role, rule, address=address(system, "--bug", bug), examples=0)
    assert run_directly(own, enough=lambda tally: rule in tally.failures).verdict == "does_not_conform"
