"""The sandbox as a system meets it: mailboxes, the other side, its record, and who may reach it."""

import contextlib
import json
import os
import threading
import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from random import Random

import pytest
import urllib3
from audit.written import pacs008
from by_hand import payment
from command_line import sep
from gateways.benches import example_bank
from sandbox.tester import BANK, OTHER, Bank, sandbox

from conformance.audit import audit, shown_rules
from conformance.cases.worlds import ORDINARY
from conformance.errors import UsageError
from conformance.payments.reading import payment_name
from conformance.roles.depository import ReferenceDepository
from conformance.sandbox.advice import advice_for
from conformance.sandbox.folder import Folder
from conformance.sandbox.hub import SandboxHub
from conformance.sandbox.judge import Judgement
from conformance.sandbox.others import FAULTS, Others
from conformance.sandbox.pages import TOPICS_A_PAGE, Pages
from conformance.spec.deal import Deal, Party, Security
from conformance.spec.document import parse
from conformance.spec.world import load_world
from generators.identifiers import account, iban

TOKEN = "a-token-of-the-tester"


def statuses(record, code):
    result = audit([record], code, world=load_world(record / "world.json")).result
    return {str(status): {rule.id for rule in result.with_status(status)} for status in ("passed", "failed", "warned")}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with sandbox(tmp_path_factory.mktemp("record")) as started:
        yield started


def test_a_payment_goes_to_its_receivers_mailbox_and_an_inquiry_comes_back(served):
    payer, payee = Bank(served, "300001"), Bank(served, "820172")
    payment, xml = payer.payment(to=payee.code)
    assert (payer.send(xml).status, payer.send(xml).status) == (204, 422)
    (forwarded,) = (each for each in payee.work() if payment_name(each))
    assert (
        forwarded.text("GrpHdr/MsgId").startswith("2000000")
        and forwarded.text("CdtTrfTxInf/PmtId/UETR") == payment.transactions[0].uetr
    )
    assert served.press("inquiry", payer.code).status == 204
    (inquiry,) = (each for each in payer.work() if each.has("Justfn"))
    assert inquiry.text("Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgId") == payment.msg_id
    assert payer.send(payer.request(payment.transactions[0].uetr, inquiry.to_bytes())).status == 204
    assert served.press("rejection", payer.code).status == 204
    assert [each.text("ModDtls/OrgnlGrpInf/OrgnlMsgId") for each in payer.work() if each.name == "camt.029"] == [
        payment.msg_id
    ]
    assert "camt087.participant.case.copied" in statuses(served.record, payer.code)["passed"]


def test_the_reference_answers_an_inquiry_with_an_amendment(served):
    bank, asking = Bank(served, "899001"), Bank(served, "300465")
    bank.pay(to=asking.code)
    served.press("inquiry", bank.code)
    (inquiry,) = (each for each in bank.work() if each.has("Justfn"))
    served.press("payment", asking.code)
    got = [each for each in asking.work() if payment_name(each)][-1]
    for path, text in (
        ("Assgnmt/Assgne/Agt/FinInstnId/ClrSysMmbId/MmbId", OTHER),
        ("Undrlyg/IntrBk/OrgnlUETR", got.text("CdtTrfTxInf/PmtId/UETR")),
    ):
        inquiry.put(path, text)
    assert asking.send(inquiry.to_bytes()).status == 204
    assert [each.text("Case/Id") for each in asking.work() if each.name == "camt.087"] == [inquiry.text("Case/Id")]


def test_a_correct_bank_meets_the_rule_of_each_faulty_request(served):
    bank = Bank(served, "351005")
    assert (served.press("request", bank.code).status, served.press("payment", bank.code).status) == (409, 204)
    for fault in set(FAULTS) - {"returned"}:
        assert served.press("faulty-request", bank.code, fault).status == 204
    assert served.press("request", bank.code).status == 204
    bank.work()
    assert served.press("period", bank.code).status == 204
    found = statuses(served.record, bank.code)
    assert (found["failed"], found["warned"]) == (set(), set())
    assert found["passed"] >= {f"camt087.participant.{fault}" for fault in set(FAULTS) - {"returned"}}


def test_a_depository_recovers_a_notification_that_was_lost(tmp_path):
    with sandbox(tmp_path) as served:
        depository = ReferenceDepository()
        depository.reset(load_world(tmp_path / "world.json"), "100024")
        parties = [
            Party("ТОВ", code, iban(code, account(Random(1), code)), "USRC", "00032106") for code in (OTHER, BANK)
        ]

        def send(messages):
            for each in messages:
                served.post(depository.code, each.xml)
            for xml in served.mail(depository.code):
                send(depository.deliver("000000", xml).sent)

        for place, button in enumerate(("lose", "pay", "refusal")):
            deal = Deal(
                f"NDUAUAUKXXX{place}",
                Decimal("10.00"),
                datetime.now(UTC) + timedelta(hours=5),
                *parties,
                (Security("DCNBU1", "DC"),),
            )
            send(depository.start_deal(deal))
            assert served.press(button, depository.code).status == 204
        send([])
        assert (dict(depository.payments), depository.rejected) == ({"NDUAUAUKXXX1": 1}, {"NDUAUAUKXXX2"})
        send(depository.reconcile())
        assert depository.count_payments("NDUAUAUKXXX0") == 1
        found = statuses(tmp_path, depository.code)
    assert (found["failed"], found["passed"] >= {"camt091.depository.send", "camt060.depository.gap"}) == (set(), True)


@pytest.mark.parametrize(
    ("path", "body", "status", "said"),
    [
        ("/", b"<a/>", 400, "sender's code"),
        ("/?sender=300465", b'{"id": 1, "op": "reset"}', 400, "not the adapter protocol"),
        ("/?sender=325796", b"<a", 422, "not well formed"),
        ("/?sender=325796", b"<a/>", 422, "does not take"),
        ("/?sender=325796", b"<Document><FIToFICstmrCdtTrf/></Document>", 422, "has no CdtTrfTxInf"),
        ("/?sender=305299", pacs008(payment(amounts=("5.001",))), 422, "more than two decimal places"),
        ("/?sender=305299", pacs008(payment()).replace(b">10.50<", b">10,50<"), 422, "is not a number"),
    ],
)
def test_what_it_cannot_take_gets_the_reason(served, path, body, status, said):
    response = served.ask("POST", path, body)
    assert (response.status, said in response.data.decode()) == (status, True)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "site.example"},
        {"Origin": "http://site.example"},
        {"Sec_Fetch_Site": "cross-site"},
        {"Referer": "http://127.0.0.1:1/"},
    ],
)
def test_another_site_is_turned_away(served, headers):
    assert {served.ask("GET", path, **headers).status for path in ("/mailbox/322669", "/monitor/parts")} == {403}


def test_with_a_token_nothing_is_open_without_it(tmp_path):
    with sandbox(tmp_path, "--token-env", "TOKEN", env=os.environ | {"TOKEN": TOKEN}) as served:
        assert {
            served.ask("GET", path).status
            for path in ("/", "/monitor", "/monitor/parts", f"/mailbox/{BANK}", "/monitor?token=wrong")
        } == {401}
        assert served.post(BANK, b"<a/>").status == 401
        assert served.ask("GET", f"/mailbox/{BANK}", Authorization=f"Bearer {TOKEN}").status == 204
        cookie = served.ask("GET", f"/monitor?token={TOKEN}").headers["set-cookie"].partition(";")[0]
        assert [served.ask("GET", path, Cookie=cookie).status for path in ("/monitor", f"/mailbox/{BANK}")] == [
            200,
            401,
        ]
    assert not [each for each in tmp_path.iterdir() if TOKEN.encode() in each.read_bytes()]


def test_off_loopback_it_makes_a_token_unless_clients_have_certificates(tmp_path):
    from conformance.sandbox.serving import Setup, _token

    assert _token(Setup(tmp_path, "127.0.0.1", 0)) is None
    assert len(_token(Setup(tmp_path, "0.0.0.0", 0))) >= 32
    assert _token(Setup(tmp_path, "0.0.0.0", 0, (tmp_path, tmp_path, tmp_path))) is None


def test_with_an_authority_for_clients_only_their_certificates_open_it(tmp_path):
    from transports.fakes.pki import write_files

    write_files(tmp_path)
    tls = "--cert", tmp_path / "server.pem", "--key", tmp_path / "server.key", "--client-ca", tmp_path / "root.pem"
    with sandbox(tmp_path / "record", *tls) as served:
        trust = {"retries": False, "timeout": 60, "ca_certs": tmp_path / "root.pem"}
        served.pool = urllib3.PoolManager(**trust)
        with pytest.raises(urllib3.exceptions.HTTPError):
            served.ask("GET", "/monitor")
        served.pool = urllib3.PoolManager(**trust, cert_file=tmp_path / "client.pem", key_file=tmp_path / "client.key")
        assert [served.ask("GET", path).status for path in ("/monitor", f"/mailbox/{BANK}")] == [200, 204]


def test_after_a_kill_no_answered_message_is_missing_and_it_goes_on(tmp_path):
    answered = []
    with sandbox(tmp_path) as served:
        bank = Bank(served)
        served.press("payment")
        first = [each for each in bank.work() if payment_name(each)]
        served.press("deal")

        def pay_on():
            with contextlib.suppress(urllib3.exceptions.HTTPError):
                while True:
                    payment, xml = bank.payment()
                    if bank.send(xml).status == 204:
                        answered.append((payment, xml))

        threads = [threading.Thread(target=pay_on) for _ in range(3)]
        for thread in threads:
            thread.start()
        while len(answered) < 40:
            time.sleep(0.001)
        served.process.kill()
        for thread in threads:
            thread.join()
    with (tmp_path / "index.csv").open("ab") as index:
        index.write(b"099999-pacs.008.xml,2026-")
    with sandbox(tmp_path) as bank.served:
        listed = [line.partition(",")[0] for line in (tmp_path / "index.csv").read_text().splitlines()[1:]]
        assert {xml for _, xml in answered} <= {(tmp_path / name).read_bytes() for name in listed}
        assert (len(first), [each.name for each in bank.work() if each.name != "camt.053"]) == (1, ["camt.091"])
        uetr = answered[-1][0].transactions[0].uetr
        assert bank.send(bank.request(uetr)).status == 204
        *mail, request = (each for each in map(parse, bank.served.mail(OTHER)) if each.name != "camt.053")
        assert [each.text("GrpHdr/MsgId") for each in mail if each.text("CdtTrfTxInf/PmtId/UETR") == uetr] == [
            request.text("Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgId")
        ]
        refused = sep("serve", "--http", 0, "--record", tmp_path)
        assert (refused.returncode, "another sandbox" in refused.stderr) == (2, True)


def test_a_bank_that_polls_a_folder_gets_its_mail_and_is_judged(tmp_path):
    with sandbox(tmp_path / "record", "--gateway", example_bank(tmp_path)) as served:
        assert [served.press(button, choice="amount").status for button in ("payment", "faulty-request")] == [204, 204]
        end = time.monotonic() + 60
        while len(list(served.record.glob("*camt.029.xml"))) < 2:
            assert time.monotonic() < end
            time.sleep(0.05)
        assert "camt087.participant.amount" in statuses(served.record, BANK)["passed"]


def opened(folder, world=None):
    return SandboxHub(Folder(folder, world, None, replace(ORDINARY, statement_hours=1)))


def test_the_page_of_a_long_record_is_no_longer_than_that_of_a_short_one(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    hub, sizes = opened(tmp_path), []
    for _ in range(2):
        for _ in range(2 * TOPICS_A_PAGE):
            Others(hub, BANK).send_a_payment()
        sizes.append(Pages(hub, BANK, "en").traffic(Judgement(), 0).count("<article>"))
    assert sizes == [TOPICS_A_PAGE, TOPICS_A_PAGE]


def test_a_message_that_cannot_be_recorded_leaves_no_trace(tmp_path, monkeypatch):
    hub = opened(tmp_path)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", lambda descriptor: (_ for _ in ()).throw(OSError(28, "No space left on device")))
        Others(hub, BANK).send_a_payment()
    Others(hub, BANK).send_a_payment()
    assert len(hub.reference.state.payments) == 1


def test_the_clock_is_never_more_than_a_day_ahead(tmp_path):
    others = Others(opened(tmp_path, ORDINARY), BANK)
    others.end_the_period()
    with pytest.raises(Exception, match="cannot move further"):
        others.end_the_period()


def test_a_folder_of_other_files_or_of_another_world_is_refused(tmp_path):
    (tmp_path / "mine.txt").touch()
    with pytest.raises(UsageError, match="has other files"):
        opened(tmp_path)
    opened(tmp_path / "record").folder.close()
    with pytest.raises(UsageError, match="began with another"):
        opened(tmp_path / "record", ORDINARY)
    assert json.loads((tmp_path / "record" / "sandbox.json").read_bytes())["format"] == 1


def test_each_rule_of_the_checklist_says_what_to_do():
    assert [rule for role in ("participant", "depository") for rule in shown_rules(role) if not advice_for(rule)] == []
