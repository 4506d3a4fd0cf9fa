"""What a failure leaves behind: a small exchange, one cause, and the truth about whether it repeats."""

import base64
from dataclasses import replace

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers

from conformance import Delivery, Sent
from conformance.adapters.clients.connection import Link
from conformance.faults.members import with_part
from conformance.faults.registry import REFERENCES
from conformance.model.hub import ReferenceHub
from conformance.protocol.dispatch import Relay, dispatch
from conformance.results.causes import problems
from conformance.runner.in_process import run_directly
from conformance.runner.search import _without_local_constants
from conformance.runner.settings import Settings

SETTINGS = Settings(Link("reference"), examples=0, max_size=12)


def only_searches(jobs):
    return [job for job in jobs if job.examples]


class RefusesTaxWithAnUltimateParty(ReferenceHub):
    def deliver(self, sender, xml):
        return Delivery(refused=True) if b"TaxRmt" in xml and b"Ultmt" in xml else super().deliver(sender, xml)


def test_a_random_failure_is_shrunk():
    def size(seconds):
        # With the guess confirmed, the failure needs no earlier case beside it to show that the guess is not its cause.
        sure = replace(SETTINGS, profile=replace(SETTINGS.profile, confirm=("guess.structure",)))
        settings = replace(sure, rules=("camt087.accept.assumed-parts",), examples=200, shrink_seconds=seconds)
        (rule,) = run_directly(
            settings, RefusesTaxWithAnUltimateParty(), lambda jobs: [job for job in jobs if "random" in job.id]
        ).rules
        assert [step.request["op"] for step in rule.failure.exchange] == ["reset", "settle", "deliver"]
        return len(base64.b64decode(rule.failure.exchange[-1].request["xml"]))

    assert size(20) <= size(0)
    assert size(20) < 3000


def test_a_state_machines_failure_is_cut_to_the_steps_that_matter():
    settings = replace(
        SETTINGS,
        link=Link("reference:camt087.original.returned"),
        rules=("camt087.original.returned",),
        examples=400,
        shrink_seconds=8,
    )
    (rule,) = run_directly(settings, choose=only_searches).rules
    steps = [step.request.get("payment", {}).get("message", step.request["op"])[:6] for step in rule.failure.exchange]
    assert steps == ["reset", "pacs.0", "pacs.0", "delive"]


class RefusesOnce(ReferenceHub):
    has_refused = False

    def deliver(self, sender, xml):
        if self.has_refused:
            return super().deliver(sender, xml)
        self.has_refused = True
        return Delivery(refused=True)


def test_a_failure_that_does_not_repeat_is_flaky_and_still_fails():
    result = run_directly(replace(SETTINGS, rules=("camt091.accept",)), RefusesOnce())
    (rule,) = result.rules
    assert (result.verdict, rule.failure.flaky, rule.failure.exchange[-1].reply["refused"]) == (
        "does_not_conform",
        True,
        True,
    )


class TiresAfterThreeDeals(ReferenceHub):
    def deliver(self, sender, xml):
        return Delivery(refused=True) if len(self.state.deals) >= 3 else super().deliver(sender, xml)


def test_a_failure_that_needs_earlier_cases_keeps_them_and_is_not_flaky():
    settings = replace(SETTINGS, rules=("camt091.accept",))
    (rule,) = run_directly(settings, TiresAfterThreeDeals()).rules
    assert (rule.failure.flaky, [step.request["op"] for step in rule.failure.exchange]) == (
        False,
        ["reset", *["deliver"] * 4],
    )


class DoesNotEscape(ReferenceHub):
    def deliver(self, sender, xml):
        delivery = super().deliver(sender, xml)
        return replace(delivery, sent=[Sent(each.to, each.xml.replace(b"&amp;", b"&")) for each in delivery.sent])


def test_malformed_output_fails_even_when_an_assumed_field_brought_it_out():
    result = run_directly(replace(SETTINGS, rules=("camt091.forward.content",)), DoesNotEscape())
    assert result.verdict == "does_not_conform"


@pytest.mark.parametrize(
    ("fault", "rules", "cause"),
    [
        ("sides-swapped", "camt091.[DT]*", "camt091.DE08"),
        ("edrpou-one-pass", "camt091.[a-eDT]*", "camt091.T012"),
        ("camt087.field.Mod.Dbtr:forbidden", "camt087.*", "camt087.field.Mod.Dbtr"),
        ("structure-answered", "camt087.field.Case*", "camt087.field.Case"),
        ("returns-hidden", "camt053.*", "camt053.entries"),
    ],
)
def test_one_fault_reads_as_one_problem(fault, rules, cause):
    result = run_directly(replace(SETTINGS, link=Link(f"reference:{fault}"), rules=(rules,), shrink_seconds=0))
    assert [lead.id for lead, _ in problems(result.rules, "failed")] == [cause]


class AnswersNothing(ReferenceHub):
    def deliver(self, sender, xml):
        return Delivery()


def test_silence_towards_a_stranger_passes_no_rule_but_its_own():
    result = run_directly(replace(SETTINGS, rules=("camt091.*",), examples=100), AnswersNothing(), only_searches)
    assert [rule.id for rule in result.rules if rule.status == "passed"] == ["camt091.DE02"]


def test_a_seed_draws_the_same_after_a_vendors_own_property_tests():
    def drawn():
        seen = []

        @seed(1)
        @settings(max_examples=300, derandomize=False)
        @given(st.integers(0, 10**6))
        def note(number):
            seen.append(number)

        with _without_local_constants():
            note()
        return seen

    before = drawn()
    providers.CONSTANTS_CACHE.cache.clear()
    given(st.integers(0, 10**6))(lambda number: None)()
    assert drawn() == before


@pytest.mark.parametrize(("role", "rule"), [("hub", "camt087.output"), ("participant", "camt087.participant.output")])
def test_rejections_that_are_not_xml_break_the_rule_about_output(role, rule):
    class SpoilsRejections(Relay):
        def relay(self, request):
            reply = dispatch(self.inner, request)
            for each in reply.get("sent", ()):
                xml = base64.b64decode(each["xml"])
                each["xml"] = base64.b64encode(xml.replace(b"<ModDtls>", b"<ModDtls>&")).decode()
            return reply

    result = run_directly(
        replace(SETTINGS, roles=(role,), rules=(rule,), shrink_seconds=0),
        SpoilsRejections(REFERENCES[role](SETTINGS.profile)),
        lambda jobs: [job for job in jobs if job.probe.focus.endswith(".amount")],
    )
    assert [(each.status, each.failure.finding.due.en) for each in result.rules] == [("failed", "an XML document")]


def test_a_rule_behind_a_broken_one_says_why_it_was_not_judged():
    rules = ("camt087.participant.uetr", "camt087.participant.reject.reason")
    silent = with_part(REFERENCES["participant"], "reject", lambda *_: [])(SETTINGS.profile)
    result = run_directly(replace(SETTINGS, roles=("participant",), rules=rules, shrink_seconds=0), silent)
    assert [str(each.reason).startswith("a case stopped early") for each in result.with_status("not_run")] == [True]
