"""A bank's and a Depository's own messages, with their history."""

from dataclasses import replace

import pytest
from audit.written import (
    HUB,
    apart,
    audited,
    broken,
    camt025,
    camt054,
    forwarded,
    hub_id,
    pacs002,
    pacs004,
    pacs008,
)
from by_hand import DEPOSITORY, OSCHAD, PRIVAT, UKRSIB, camt060, camt087, camt091, camt092, new_id, payment, world

from conformance.audit import Options

SEND = "camt087.participant.send"
REFUSE = "camt092.participant.send"


def test_a_right_request_meets_its_rules(tmp_path):
    paid = payment()
    done = audited(tmp_path, PRIVAT, pacs008(paid), request=camt087(paid))
    assert (done.result.verdict, done.findings, done.result.run.roles) == ("conforms", {}, ["participant"])
    assert {SEND, f"{SEND}.dates"} <= done.met[str(tmp_path / "request.xml")]


@pytest.mark.parametrize(
    ("given", "check", "line"),
    [
        ({"amount": "10.51"}, "camt087.original.amount", 9),
        ({"end_to_end": "INV-2"}, "camt087.original.end-to-end", 8),
        ({"assignee": OSCHAD}, "camt087.original.receiver", 4),
        ({"created": "2025-03-01T09:00:00"}, "camt087.date", 4),
    ],
)
def test_a_request_is_held_to_its_payment(tmp_path, given, check, line):
    paid = payment()
    done = audited(tmp_path, PRIVAT, pacs008(paid), request=camt087(paid, **given))
    [finding] = done.findings[str(tmp_path / "request.xml")]
    assert (broken(done), check in finding.due.en, finding.line) == ({SEND: "failed"}, True, line)
    assert SEND not in done.met[str(tmp_path / "request.xml")]


def test_a_payment_from_before_the_archive_is_no_fault_unless_nothing_came_before(tmp_path):
    request = camt087(payment(), amount="1.00")
    assert audited(tmp_path, PRIVAT, request).result.verdict == "conforms"
    assert broken(audited(tmp_path, PRIVAT, options=Options(from_start=True))) == {SEND: "failed"}


@pytest.mark.parametrize(("time", "rules"), [("08:30:00", {SEND: "failed"}), ("09:00:00", {}), ("09:30:00", {})])
def test_a_return_counts_only_if_it_surely_came_first(tmp_path, time, rules):
    paid = payment()
    assert broken(audited(tmp_path, PRIVAT, pacs008(paid), pacs004(paid, time), camt087(paid))) == rules


def test_a_rejected_transaction_cannot_be_amended(tmp_path):
    paid = payment(amounts=("-1.00", "2.00"))
    assert broken(audited(tmp_path, PRIVAT, pacs008(paid), pacs002(paid), camt087(paid))) == {SEND: "failed"}


def test_an_id_is_unique_across_kinds(tmp_path):
    paid = payment()
    assert broken(audited(tmp_path, PRIVAT, pacs008(paid), camt092(id=paid.msg_id))) == {REFUSE: "failed"}


def test_the_id_of_a_rejected_message_may_be_used_again(tmp_path):
    used = new_id(PRIVAT)
    first, second = camt092(id=used, reason="NARR", details="x"), camt092(id=used, created="2025-03-04T09:40:00")
    assert broken(audited(tmp_path, PRIVAT, first, camt025(used, "RR04", "DE10", "09:00:01"), second)) == {}


def test_a_second_refusal_of_one_deal(tmp_path):
    start = camt091(id=hub_id())
    done = audited(tmp_path, PRIVAT, start, camt092(), second=camt092(created="2025-03-04T09:10:00"))
    assert {name: "DE11" in each.due.en for name, [each] in done.findings.items()} == {
        str(tmp_path / "second.xml"): True
    }


def test_a_file_that_is_there_twice_counts_once(tmp_path):
    refusal = camt092()
    done = audited(tmp_path, PRIVAT, refusal, refusal.replace(b"\n<", b"\r\n  <"))
    assert (done.result.verdict, done.result.audit.copies, len(done.met)) == ("conforms", 1, 2)


def test_a_rejection_that_the_archive_cannot_explain_is_neither_a_fault_nor_a_pass(tmp_path):
    used = new_id(PRIVAT)
    done = audited(tmp_path, PRIVAT, camt025(used, "RR04", "DE10"), refusal=camt092(id=used))
    assert (broken(done), REFUSE in done.met[str(tmp_path / "refusal.xml")]) == ({}, False)
    assert "cannot confirm" in done.result.notes[0].en


def test_the_faults_of_other_banks_are_not_charged(tmp_path):
    ours, theirs = payment(), payment(UKRSIB, PRIVAT)
    others = pacs008(theirs), camt087(theirs, amount="1.00"), camt092(UKRSIB, reason="XXXX"), camt091(payer_iban="UA1")
    assert broken(audited(tmp_path, PRIVAT, pacs008(ours), camt087(ours), *others)) == {}
    assert broken(audited(tmp_path, UKRSIB)) == {SEND: "failed", REFUSE: "failed"}


def test_what_the_hub_should_not_have_sent_on_is_listed_apart(tmp_path):
    done = audited(tmp_path, PRIVAT, camt091(id=hub_id(), payer_code=("USRC", "00032107")), camt092())
    assert (done.result.verdict, apart(done)) == ("conforms", {"camt091.T012"})


@pytest.mark.parametrize(
    ("options", "later", "status"),
    [(Options(), "09:30:00", None), (Options(), "11:00:00", "warned"), (Options(to_end=True), "09:30:00", "failed")],
)
def test_a_wrong_request_that_the_bank_never_rejected(tmp_path, options, later, status):
    got = forwarded(payment(UKRSIB, PRIVAT))
    traffic = [pacs008(forwarded(payment(UKRSIB, PRIVAT)), time) for time in (later, later[:3] + "45:00")]
    done = audited(tmp_path, PRIVAT, pacs008(got), camt087(got, id=hub_id(), amount="1.00"), *traffic, options=options)
    assert broken(done) == ({"camt087.participant.amount": status} if status else {})


def test_a_malformed_file_is_charged_to_its_sender_only(tmp_path):
    paid = payment()
    done = audited(tmp_path, PRIVAT, pacs008(paid), cut=camt087(paid)[:-30], theirs=camt092(UKRSIB)[:-30], empty=b"")
    assert (broken(done), list(done.findings)) == (
        {"camt087.participant.output": "failed"},
        [str(tmp_path / "cut.xml")],
    )
    assert list(done.not_judged) == [str(tmp_path / "empty.xml")]


def test_a_depositorys_request_is_held_to_the_directory(tmp_path):
    request = camt091(payer="399999", payer_iban="UA093999990000026004025029786")
    plain = audited(tmp_path, DEPOSITORY, request)
    listed = audited(tmp_path, DEPOSITORY, world=world())
    assert plain.result.run.roles == ["depository"]
    assert ["DE08" in str(done.findings) for done in (plain, listed)] == [False, True]


def notices(*rows):
    paid = (replace(forwarded(payment(end_to_end=f"NDUAUAUKXXX{number}")), dvp=True) for number, _ in rows)
    return [camt054(number, each, time) for (number, time), each in zip(rows, paid, strict=True)]


A_GAP = (5, "08:00:00"), (6, "09:00:00"), (8, "09:10:00")
TWO_DAYS_ON = (9, "2025-03-06T09:00:00"), (10, "2025-03-06T10:00:00")


@pytest.mark.parametrize(
    ("rows", "questions", "rules"),
    [
        ((*A_GAP, *TWO_DAYS_ON), (), {"camt060.depository.gap": "warned"}),
        ((*A_GAP, *TWO_DAYS_ON), (7,), {}),
        (A_GAP, (), {}),
        ((*A_GAP[1:], *TWO_DAYS_ON), (), {}),
    ],
    ids=["never asked for", "asked for", "at the end", "at the start"],
)
def test_a_gap_in_the_notifications(tmp_path, rows, questions, rules):
    asked = [camt060(DEPOSITORY, number) for number in questions]
    done = audited(tmp_path, DEPOSITORY, camt091(), *notices(*rows), *asked)
    assert (broken(done), apart(done)) == (rules, set())


@pytest.mark.parametrize(("count", "rules"), [(3, {}), (21, {"camt060.depository.stop": "warned"})])
def test_asking_without_end(tmp_path, count, rules):
    ids = [new_id(DEPOSITORY, "3") for _ in range(count)]
    assert (
        broken(audited(tmp_path, DEPOSITORY, *(camt060(DEPOSITORY, 7, id=each) for each in ids), *map(camt025, ids)))
        == rules
    )


def test_the_index_overrides_the_messages(tmp_path):
    paid = payment()
    request = camt087(paid, amount="1.00")
    assert broken(audited(tmp_path, PRIVAT, pacs008(paid), (request, "09:00:00", UKRSIB, HUB))) == {}
