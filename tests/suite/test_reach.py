"""How far a run looks, and that each kind of awkward value catches a fault."""

from dataclasses import replace

import pytest
from roles.runs import row, run, settings

from conformance.adapters.clients.target import Target
from conformance.cases.probe import Witnesses
from conformance.faults.mechanical.losses import Kind
from conformance.faults.mechanical.places import Loser, Place
from conformance.faults.mechanical.stores import store_faults
from conformance.faults.members import with_part
from conformance.faults.registry import REFERENCES
from conformance.model.check import Arrival
from conformance.model.hub import ReferenceHub
from conformance.protocol.replies import Delivery, Sent
from conformance.runner.in_process import run_directly
from conformance.spec.profile import DEFAULT

LONG = ("transactions", "entries", "pages", "blocks", "duplicate_pages", "ids")
FLOORS = {
    "hub": dict.fromkeys((*LONG, "kept_statements", "repeats", "securities", "number"), 1000)
    | {"page_bytes": 990_000, "id_bytes": 70, "kopecks": 2**53, "days": 28, "restarts": 1},
    "participant": dict.fromkeys((*LONG, "repeats"), 1000)
    | {"page_bytes": 900_000, "id_bytes": 70, "kopecks": 2**53, "days": 28, "restarts": 1},
    "depository": dict.fromkeys(("securities", "number", "gaps", "ids"), 1000)
    | {"kopecks": 2**53, "days": 28, "restarts": 1},
}


@pytest.mark.parametrize("role", FLOORS)
def test_witnesses_of_the_default_run_reach_every_floor(role):
    def without_fields(jobs):
        return [job for job in jobs if ".field." not in job.id]

    result = run_directly(settings(role, examples=0, max_size=None), choose=without_fields)
    assert {
        name: result.reach.get(name, 0) for name, floor in FLOORS[role].items() if result.reach.get(name, 0) < floor
    } == {}
    assert result.with_status("failed", "warned", "error") == []


def test_ten_times_the_examples_reach_further():
    def reach(examples):
        own = settings("hub", "camt091.DE17", examples=examples, max_size=None)
        return run_directly(own, choose=lambda jobs: [job for job in jobs if "many" in job.id]).reach["securities"]

    assert reach(2000) > 3 * reach(200) > 3000


def test_a_capped_run_says_so():
    result = run("depository", "camt091.depository.send", max_size=40, examples=0)
    assert (result.reach["securities"], result.run.max_size) == (40, 40)
    assert "40" in str(result.scope)


def losing(role, place, kind, loss):
    way, operation, message, path = place.split(":")
    return Loser(REFERENCES[role](DEFAULT), Place(way, operation, message, path, kind), loss)


def of_a_store(role, name):
    return next(each for each in store_faults() if (each.role, each.name) == (role, name)).make(DEFAULT)


def checking_nothing_of_a_pacs009():
    def deliver(bank, inner, sender, xml):
        return Delivery() if b"pacs.009" in xml else inner(sender, xml)

    return with_part(REFERENCES["participant"], "deliver", deliver)(DEFAULT)


def refusing(what):
    def deliver(hub, inner, sender, xml):
        return Delivery(refused=True) if what in xml else inner(sender, xml)

    return with_part(ReferenceHub, "deliver", deliver)(DEFAULT)


ROWS = {
    "size": ("depository", "camt054.depository.*", lambda: of_a_store("depository", "deals:capped")),
    "texts": (
        "participant",
        "camt053.participant.entries",
        lambda: losing(
            "participant", "out:read_page::blocks/bookings/end_to_end_id", Kind("text", 35), "read-as-a-number"
        ),
    ),
    "money": (
        "hub",
        "camt053.totals",
        lambda: losing("hub", "out:advance:camt.053:Stmt/TxsSummry/TtlCdtNtries/Sum", Kind("money"), "float"),
    ),
    "time": (
        "hub",
        "camt091.DE07",
        lambda: losing("hub", "in:deliver:camt.091:ReqHdr/SttlmDt/DtTm", Kind("time"), "fixed-offset"),
    ),
    "history": ("hub", "camt087.id.unique", lambda: of_a_store("hub", "state.ids:lost-at-each-restart")),
    "every kind": ("participant", "camt087.participant.amount", checking_nothing_of_a_pacs009),
    "a schema location": ("hub", "camt087.xml.spelling", lambda: refusing(b"schemaLocation")),
    "a byte-order mark": ("hub", "camt087.xml.spelling", lambda: refusing(b"\xef\xbb\xbf")),
    "hour 24": ("hub", "camt087.xml.spelling", lambda: refusing(b"T24:00:00")),
}


@pytest.mark.parametrize("name", ROWS)
def test_witnesses_alone_catch_a_fault_of_each_kind(name):
    role, rule, make = ROWS[name]
    own = settings(role, rule, examples=0, max_size=None if name == "size" else 12)

    def is_sure(tally):
        return any(not each.finding.guess for each in tally.failures.values())

    assert run_directly(own, make(), enough=is_sure).verdict == "does_not_conform"


def test_a_large_failure_shrinks_to_the_least_size_that_fails():
    def deliver(hub, inner, sender, xml):
        return Delivery(refused=True) if xml.count(b"<OthrId>") > 12 else inner(sender, xml)

    result = run(
        "hub",
        "camt091.DE17",
        adapter=with_part(ReferenceHub, "deliver", deliver)(DEFAULT),
        max_size=None,
        examples=0,
        shrink_seconds=60,
    )
    assert row(result, "camt091.DE17").failure.case.endswith("(size 13)")


def test_a_large_case_gets_time_in_proportion(monkeypatch):
    ask, given = Target.ask, []

    def noting(target, request, patience=1):
        given.append(patience)
        return ask(target, request, patience)

    monkeypatch.setattr(Target, "ask", noting)
    run("depository", "camt091.depository.send", max_size=500, examples=0)
    assert (min(given), max(given)) == (1, 6)


@pytest.mark.parametrize("extra", [b"<Document><BkToCstmrStmt><GrpHdr>", b"<Document>A & B</Document>"])
def test_an_output_that_is_not_xml_is_named_as_that(extra):
    def advance(hub, inner, to):
        sent = inner(to)
        return [*sent, *(Sent(each.to, extra) for each in sent[:1])]

    result = run(
        "hub",
        "camt053.output",
        "camt053.sch*",
        adapter=with_part(ReferenceHub, "advance", advance)(DEFAULT),
        examples=0,
    )
    failed = {each.id: str(each.failure.finding.found) for each in result.with_status("failed")}
    assert {"camt053.output"} <= failed.keys() <= {"camt053.output", "camt053.schema"}
    assert all("not well formed" in each for each in failed.values())


def test_the_witnesses_of_acceptance_are_lawful_beyond_doubt():
    """One that touched an open point would pass any target, and prove nothing."""
    doubts = set()

    def deliver(hub, inner, sender, xml):
        ruling = hub.rulebook.rule_on(xml, Arrival(sender, hub.state, hub.profile))
        doubts.update(each.rule for each in ruling.violations)
        return inner(sender, xml)

    def chosen(jobs):
        return [
            job
            for job in jobs
            if isinstance(job.probe, Witnesses) and job.id.endswith(("every_text", "/many", "_with"))
        ]

    own = replace(settings("hub", "camt087.accept", "camt09?.accept"), examples=0)
    assert run_directly(own, with_part(ReferenceHub, "deliver", deliver)(DEFAULT), chosen).cases > 50
    assert doubts == set()
