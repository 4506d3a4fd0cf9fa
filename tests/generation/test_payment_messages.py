"""The payments that the suite writes, against ISO's schemas and against its own reader."""

import os
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from lxml import etree

from conformance.cases.worlds import ORDINARY
from conformance.errors import UsageError
from conformance.model.identifiers import Iban
from conformance.payments.reading import NoPaymentError, payment_name, read_payment_message, read_status
from conformance.payments.writing import write_payment, write_status
from conformance.spec.document import parse
from conformance.spec.payment import MESSAGES, Payment, Transaction
from conformance.spec.profile import DEFAULT, load_profile
from conformance.spec.world import CustomerAccount

UETR = "7f1c0c0e-3c1b-4b57-9d0a-52f1c0a1b00{}"
ONE = Transaction(" <Рах&1>\r", UETR.format(1), Decimal("9999999999999999.99"))
TWO = Transaction("INV-2", UETR.format(2), Decimal("0.01"))


def payment(message="pacs.008", **changes):
    if message == "camt.050":
        return Payment(message, "1" * 32, "300465", "300465", (ONE,), to_instant=True)
    return replace(Payment(message, "1" * 32, "300465", "305299", (ONE, TWO)), **changes)


def written(what, profile=DEFAULT, world=ORDINARY, **more):
    return write_payment(what, ORDINARY.now, world, profile, **more)


def assert_iso_valid(xml):
    if not (shared := os.environ.get("SEP_CONFORMANCE_SHARED")):
        pytest.skip("ISO's schemas are not at hand")
    name = parse(xml).namespace.rpartition(":")[2]
    etree.XMLSchema(file=str(Path(shared, "iso20022", f"{name}.xsd"))).assertValid(etree.fromstring(xml))


@pytest.mark.parametrize("message", MESSAGES)
@pytest.mark.parametrize("changes", [{}, {"instant": True, "dvp": True, "transactions": (TWO,)}])
def test_each_passes_its_iso_schema(message, changes):
    assert_iso_valid(written(payment(message, **changes), originals={TWO.uetr: ("pacs.008", "2" * 32)}))


@pytest.mark.parametrize("message", MESSAGES)
def test_each_is_read_back(message):
    read = read_payment_message(parse(written(payment(message))), DEFAULT)
    assert (read.payment, read.day) == (payment(message), date(2025, 3, 4))


def test_the_marks_and_the_next_agent_are_read_back():
    marked = payment(instant=True, dvp=True)
    read = read_payment_message(parse(written(marked, agent="351016")), DEFAULT)
    assert (read.payment, read.agent) == (marked, "351016")


def test_accounts_are_valid_and_at_their_agents_unless_the_transaction_is_to_be_rejected():
    document = parse(written(payment(transactions=(ONE, replace(TWO, accepted=False)))))
    ibans = [Iban(each.text) for each in document.descendants("IBAN")]
    assert [(each.bank, each.is_valid()) for each in ibans] == [
        ("300465", True),
        ("305299", True),
        ("300465", True),
        ("305299", False),
    ]


def test_the_accounts_of_a_world_are_used():
    own = CustomerAccount("UA223226690000026007300905964", "Іван", "3012345678", "RNRCT")
    members = tuple(replace(each, accounts=(own,)) if each.id == "305299" else each for each in ORDINARY.participants)
    document = parse(written(payment(), world=replace(ORDINARY, participants=members)))
    assert document.text("CdtTrfTxInf/CdtrAcct/Id/IBAN") == own.iban
    assert document.text("CdtTrfTxInf/Cdtr/Id/PrvtId/Othr/Id") == own.code


def test_a_status_report_names_the_rejected():
    xml = write_status(payment(transactions=(ONE, replace(TWO, accepted=False))), "2" * 32, ORDINARY.now, DEFAULT)
    report = read_status(parse(xml))
    assert (report.original_id, report.rejects(ONE.uetr), report.rejects(TWO.uetr)) == ("1" * 32, False, True)
    assert_iso_valid(xml)


def test_another_version_with_the_date_in_the_transaction_is_read():
    day = b"<IntrBkSttlmDt>2025-03-04</IntrBkSttlmDt>"
    xml = (
        written(payment())
        .replace(b"008.001.08", b"008.001.12")
        .replace(day, b"")
        .replace(b"<ChrgBr>", day + b"<ChrgBr>")
    )
    assert payment_name(parse(xml)) == "pacs.008"
    assert read_payment_message(parse(xml), DEFAULT).day == date(2025, 3, 4)


def test_what_is_missing_is_named():
    with pytest.raises(NoPaymentError, match="GrpHdr/InstdAgt"):
        read_payment_message(parse(written(payment()).replace(b"InstdAgt", b"Other")), DEFAULT)


def own_template(tmp_path, text):
    (tmp_path / "own.xml").write_text(text, encoding="utf-8-sig")
    (tmp_path / "p.toml").write_text('[templates]\npacs.008 = "own.xml"\n[namespaces]\n"pacs.008" = "urn:mine"\n')
    return load_profile(tmp_path / "p.toml")


def test_a_template_of_the_users_replaces_ours(tmp_path):
    profile = own_template(tmp_path, '<D xmlns="{{ namespace }}">{{ transactions[0].end_to_end_id }}</D>')
    assert written(payment(), profile) == '<D xmlns="urn:mine"> &lt;Рах&amp;1&gt;&#13;</D>'.encode()


@pytest.mark.parametrize(
    ("text", "cause"), [("<D>{{ msgid }}</D>", "msgid"), ("<D>\n{% if %}", "line 2"), ("<D>", "not well formed")]
)
def test_a_wrong_template_is_named(tmp_path, text, cause):
    with pytest.raises(UsageError, match=f"own.xml.*{cause}"):
        written(payment(), own_template(tmp_path, text))
