"""ЦОСЕП's own log, and statements against payments."""

from dataclasses import replace
from decimal import Decimal

import pytest
from audit.written import (
    DEAL,
    HUB,
    apart,
    audited,
    broken,
    camt025,
    camt053,
    camt054,
    forwarded,
    hub_id,
    pacs002,
    pacs008,
)
from by_hand import DEPOSITORY, PRIVAT, UKRSIB, camt087, camt091, camt092, new_id, payment, world

from conformance.audit import Options


def kinds(done):
    return sorted(row.kind for row in done.unmatched)


def with_amount(paid, amount):
    return replace(paid, transactions=(replace(paid.transactions[0], amount=Decimal(amount)),))


def test_each_payment_is_in_its_statement(tmp_path):
    sent, got = payment(amounts=("1.00", "-2.00", "3.5")), forwarded(payment(UKRSIB, PRIVAT))
    statements = camt053(PRIVAT, 6, "100.00", [got], [sent]), camt053(PRIVAT, 12, "106.00")
    done = audited(tmp_path, PRIVAT, pacs008(sent), pacs002(sent), pacs008(got), *statements)
    assert (done.result.verdict, done.apart, done.unmatched) == ("conforms", [], [])


@pytest.mark.parametrize(
    ("entries", "rule", "rows"),
    [
        (lambda got: [with_amount(got, "10.51")], "camt053.entry.transactions", ["entry_differs"]),
        (lambda got: [got, got], "camt053.entries", ["entry_differs"]),
        (lambda got: [], "camt053.entries", ["entry_missing"]),
        (
            lambda got: [replace(got, msg_id=hub_id())],
            "camt053.entry.message-id",
            ["entry_missing", "entry_without_payment"],
        ),
    ],
    ids=["another amount", "twice", "not there", "another id"],
)
def test_a_wrong_statement_fails_the_hub_and_not_the_bank(tmp_path, entries, rule, rows):
    got = forwarded(payment(UKRSIB, PRIVAT))
    as_bank = audited(tmp_path, PRIVAT, pacs008(got), camt053(PRIVAT, 6, "100.00", entries(got)), camt092())
    assert (as_bank.result.verdict, apart(as_bank), kinds(as_bank)) == ("conforms", {rule}, rows)
    assert broken(audited(tmp_path, "hub")) == {rule: "failed"}


def test_what_lies_beyond_the_ends_is_only_listed(tmp_path):
    early, late = (forwarded(payment(UKRSIB, PRIVAT)) for _ in range(2))
    done = audited(tmp_path, "hub", camt053(PRIVAT, 6, "100.00", [early]), pacs008(late, "13:00:00"))
    assert (done.result.verdict, kinds(done)) == ("conforms", ["entry_without_payment", "payment_without_entry"])


def test_an_entry_in_the_wrong_period(tmp_path):
    got = forwarded(payment(UKRSIB, PRIVAT))
    done = audited(tmp_path, "hub", pacs008(got, "13:00:00"), camt053(PRIVAT, 6, "100.00", [got]))
    assert broken(done) == {"camt053.entries": "failed"}


def test_balances_carry_over(tmp_path):
    done = audited(tmp_path, "hub", camt053(PRIVAT, 6, "100.00"), camt053(PRIVAT, 12, "100.01"))
    assert broken(done) == {"camt053.balance.opening": "failed"}


def test_a_closing_balance_needs_the_directory_or_the_statement_before(tmp_path):
    alone = audited(tmp_path, "hub", camt053(UKRSIB, 12, "100.00", closing="90.00"))
    assert (broken(alone), "does not add up" in alone.result.notes[0].en) == ({}, True)
    assert broken(audited(tmp_path, "hub", world=world())) == {"camt053.balance.closing": "failed"}
    assert broken(audited(tmp_path, "hub", camt053(UKRSIB, 6, "100.00"))) == {"camt053.balance.closing": "failed"}


def test_a_missing_statement_counts_only_inside_the_archive(tmp_path):
    statements = camt053(PRIVAT, 0, "100.00"), camt053(PRIVAT, 12, "100.00")
    assert broken(audited(tmp_path, "hub", *statements)) == {}
    traffic = (pacs008(forwarded(payment()), time) for time in ("01:00:00", "19:00:00", "20:00:00"))
    assert broken(audited(tmp_path, "hub", *traffic)) == {"camt053.schedule": "failed"}


def test_a_file_that_cannot_be_read_may_be_the_missing_statement(tmp_path):
    statements = camt053(PRIVAT, 0, "100.00"), camt053(PRIVAT, 12, "100.00")
    done = audited(tmp_path, "hub", *statements, b"", options=Options(from_start=True, to_end=True))
    assert broken(done) == {}


def amended(paid, onward, time="09:00:00", **given):
    return camt087(paid, **given), camt087(
        onward, **given | {"id": hub_id(), "created": time if "T" in time else f"2025-03-04T{time}"}
    )


def test_a_wrong_amount_that_was_sent_on(tmp_path):
    onward = forwarded(paid := payment())
    done = audited(tmp_path, "hub", pacs008(paid), pacs008(onward), *amended(paid, onward, amount="1.00"))
    assert (broken(done), apart(done)) == ({"camt087.original.amount": "failed"}, {"camt087.original.amount"})


@pytest.mark.parametrize(("kept", "rules"), [(3, {"camt087.original.retention": "failed"}), (None, {})])
def test_retention_is_judged_only_if_the_world_states_it(tmp_path, kept, rules):
    onward, late = forwarded(paid := payment()), "2025-05-04T09:00:00"
    options = Options(unstated=frozenset() if kept else frozenset({"retention_days"}))
    messages = pacs008(paid), pacs008(onward), *amended(paid, onward, late, created=late)
    assert broken(audited(tmp_path, "hub", *messages, world=world(retention_days=3), options=options)) == rules


def test_a_second_refusal_that_was_sent_on(tmp_path):
    refusals = [camt092(reason=reason, id=each) for reason in ("AM04", "AC04") for each in (None, hub_id())]
    assert broken(audited(tmp_path, "hub", camt091(), camt091(id=hub_id()), *refusals)) == {"camt092.DE11": "failed"}


@pytest.mark.parametrize(
    ("iso", "code", "rules"),
    [("RR04", "DE10", set()), ("AC01", "DE10", {"camt092.DE10"}), ("RR04", "TM12", {"camt092.TM12"})],
)
def test_a_rejection_needs_a_code_that_the_past_could_explain(tmp_path, iso, code, rules):
    used = new_id(PRIVAT)
    assert set(broken(audited(tmp_path, "hub", camt092(id=used), camt025(used, iso, code, "09:00:01")))) == rules


def test_one_odd_forward_warns_and_two_fail(tmp_path):
    def changed(deal):
        return camt091(deal=deal), camt091(deal=deal, id=hub_id()).replace(b">10.50<", b">1.00<")

    assert broken(audited(tmp_path, "hub", *changed(DEAL))) == {"camt091.forward.content": "warned"}
    assert broken(audited(tmp_path, "hub", *changed(DEAL + "0"))) == {"camt091.forward.content": "failed"}


def test_a_notification_is_held_to_its_payment(tmp_path):
    onward = forwarded(payment(end_to_end=DEAL, dvp=True))
    deal = camt091(), camt091(id=hub_id()), pacs008(onward, "10:00:00")
    done = audited(tmp_path, "hub", *deal, camt054(1, with_amount(onward, "1.00"), "10:00:00"))
    assert broken(done) == {"camt054.entry": "failed"}


@pytest.mark.parametrize(
    ("options", "rules"), [(Options(), {}), (Options(to_end=True), {"camt091.reject.sender": "failed"})]
)
def test_silence_counts_only_once_nothing_is_on_its_way(tmp_path, options, rules):
    request = camt091(payer_code=("USRC", "00032107")), "09:00:00", DEPOSITORY, HUB
    assert broken(audited(tmp_path, "hub", request, world=world(), options=options)) == rules
