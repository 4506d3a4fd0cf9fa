"""Archives as they really are: resent payments, lost files, wrong indexes, and faults that only times show."""

from dataclasses import replace

import pytest
from audit.written import (
    HUB,
    audited,
    broken,
    camt025,
    camt026,
    camt029,
    camt053,
    camt054,
    forwarded,
    hub_id,
    pacs002,
    pacs008,
    save,
)
from by_hand import DEPOSITORY, PRIVAT, UKRSIB, camt060, camt087, camt091, camt092, member, new_id, payment

from conformance.audit import Options, audit
from conformance.errors import UsageError

SEND = "camt087.participant.send"
REFUSE = "camt092.participant.send"


@pytest.mark.parametrize(
    ("copies", "statuses", "rules"),
    [
        (1, [("RJCT", "AM04")], {SEND: "failed"}),
        (2, [("RJCT", "AM04")], {}),
        (1, [("RJCT", "DU01")], {}),
        (1, [("RJCT", "AM04"), ("ACSC", "")], {}),
    ],
    ids=["rejected", "sent twice", "rejected as a copy", "accepted too"],
)
def test_a_rejection_may_be_for_a_payments_copy(tmp_path, copies, statuses, rules):
    paid = payment()
    reports = [pacs002(paid, "08:00:01", *each) for each in statuses]
    assert broken(audited(tmp_path, PRIVAT, *[pacs008(paid)] * copies, *reports, camt087(paid))) == rules


@pytest.mark.parametrize(
    ("more", "rules"),
    [
        (lambda paid: [], {REFUSE: "failed"}),
        (lambda paid: [camt053(PRIVAT, 6, "100.00", debits=[paid])], {REFUSE: "failed"}),
        (lambda paid: [camt053(PRIVAT, 6, "100.00")], {}),
        (lambda paid: [pacs002(paid, "08:00:01", "RJCT")[:-40]], {}),
    ],
    ids=["nothing against it", "booked", "not in its statement", "a damaged pacs.002"],
)
def test_a_deal_is_closed_only_by_a_payment_that_went_through(tmp_path, more, rules):
    paid = replace(payment(end_to_end="NDUAUAUKXXXDEAL1"), dvp=True)
    assert broken(audited(tmp_path, PRIVAT, camt091(id=hub_id()), pacs008(paid), camt092(), *more(paid))) == rules


@pytest.mark.parametrize(("time", "rules"), [("17:00:00", {}), ("18:00:20", {}), ("23:00:00", {REFUSE: "failed"})])
def test_a_refusal_after_the_deadline(tmp_path, time, rules):
    assert broken(audited(tmp_path, PRIVAT, camt091(id=hub_id()), camt092(created=f"2025-03-04T{time}"))) == rules


@pytest.mark.parametrize(("day", "rules"), [("04", {}), ("01", {"camt091.depository.send": "failed"})])
def test_a_deal_whose_deadline_has_passed(tmp_path, day, rules):
    request = camt091(deadline=f"2025-03-{day}T18:00:00"), "09:00:00", DEPOSITORY, HUB
    assert broken(audited(tmp_path, DEPOSITORY, request)) == rules


@pytest.mark.parametrize(
    ("asked", "rules"),
    [
        ("09:00:01", {}),
        ("09:00:03", {"camt060.depository.stop": "warned"}),
        ("09:30:00", {"camt060.depository.stop": "failed"}),
    ],
    ids=["at once", "in one burst", "later"],
)
def test_a_higher_number_is_asked_for_after_a_denial(tmp_path, asked, rules):
    paid, first, second = (
        replace(forwarded(payment(end_to_end="NDUAUAUKXXX6")), dvp=True),
        *(new_id(DEPOSITORY, "3") for _ in "12"),
    )
    traffic = [
        (camt054(6, paid, "08:00:00"), "08:00:00", HUB, DEPOSITORY),
        (camt060(DEPOSITORY, 7, id=first), "09:00:00", DEPOSITORY, HUB),
        (camt025(first, time="09:00:02"), "09:00:02", HUB, DEPOSITORY),
        (camt060(DEPOSITORY, 8, id=second), asked, DEPOSITORY, HUB),
        (camt025(second, time="09:30:02"), "09:30:02", HUB, DEPOSITORY),
    ]
    assert broken(audited(tmp_path, DEPOSITORY, *traffic)) == rules


@pytest.mark.parametrize(("case", "rules"), [("CASE-1", {}), ("CASE-2", {"camt087.participant.case.copied": "failed"})])
def test_another_banks_case_keeps_its_id(tmp_path, case, rules):
    paid = payment()
    request = camt087(paid, case=f"<Id>{case}</Id><Cretr><Agt>{member(UKRSIB)}</Agt></Cretr>")
    assert broken(audited(tmp_path, PRIVAT, pacs008(paid), camt026(paid, "CASE-1"), request)) == rules


@pytest.mark.parametrize(("count", "status"), [(1, None), (2, "failed")])
def test_a_request_is_rejected_once(tmp_path, count, status):
    got = forwarded(payment(UKRSIB, PRIVAT))
    request = camt087(got, id=hub_id(), amount="1.00"), "09:00:00", HUB, PRIVAT
    answers = [(camt029(got), "09:00:05", PRIVAT, HUB) for _ in range(count)]
    assert (
        broken(audited(tmp_path, PRIVAT, pacs008(got), request, *answers)).get("camt087.participant.reject") == status
    )


@pytest.mark.parametrize(("hub", "to", "status"), [(HUB, "380805", "failed"), ("999999", "999999", None)])
def test_a_wrong_addressee_fails_and_another_code_of_the_hub_does_not(tmp_path, hub, to, status):
    got = forwarded(payment(UKRSIB, PRIVAT))
    traffic = [
        (pacs008(got), "08:00:00", hub, PRIVAT),
        (camt087(got, id=hub_id(), amount="1.00"), "09:00:00", hub, PRIVAT),
        (camt029(got), "09:00:05", PRIVAT, to),
        (camt053(PRIVAT, 6, "0.00", credits=[got]), "12:00:00", hub, PRIVAT),
    ]
    assert broken(audited(tmp_path, PRIVAT, *traffic)).get("camt087.participant.reject") == status


def test_an_index_that_names_no_file_is_refused(tmp_path):
    paid = payment()
    save(tmp_path, pacs008(paid), camt087(paid))
    (tmp_path / "index.csv").write_text("file,time,from,to\nin/1.xml,,,\nin/2.xml,,,\n")
    with pytest.raises(UsageError, match="names none of the files"):
        audit([tmp_path], PRIVAT)


@pytest.mark.parametrize(("options", "verdict"), [(Options(), "conforms"), (Options(to_end=True), "no_verdict")])
def test_an_archive_with_a_hole_cannot_be_taken_for_whole(tmp_path, options, verdict):
    paid = payment()
    assert audited(tmp_path, PRIVAT, pacs008(paid), camt087(paid), b"", options=options).result.verdict == verdict


def test_payments_with_one_id_get_a_note(tmp_path):
    paid = payment()
    done = audited(tmp_path, PRIVAT, pacs008(paid), pacs008(replace(payment(), msg_id=paid.msg_id)))
    assert any("Payments with the id of another: 1" in note.en for note in done.result.notes)


@pytest.mark.parametrize("mask", [False, True])
def test_a_parser_may_quote_a_name(tmp_path, mask):
    spoilt = camt092(reason="NARR", details="ТОВ <Зорепад>")
    done = audited(tmp_path, PRIVAT, camt091(id=hub_id()), spoilt, options=Options(mask=mask))
    assert (bool(done.findings), "Зорепад" in repr((done.result, done.findings))) == (True, not mask)


@pytest.mark.parametrize("amount", ["10.50", "10.51"])
def test_a_deal_that_is_paid_with_another_amount_gets_a_note(tmp_path, amount):
    paid = replace(forwarded(payment(amounts=(amount,), end_to_end="NDUAUAUKXXXDEAL1")), dvp=True)
    done = audited(tmp_path, DEPOSITORY, camt091(), camt054(1, paid, "10:00:00"))
    assert (broken(done), "another amount: 1" in str(done.result.notes)) == ({}, amount != "10.50")
