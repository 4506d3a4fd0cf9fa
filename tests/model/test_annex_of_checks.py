"""Sections 4 and 5 of the annex of checks, version 1.7, row by row. The codes are copied from its last two columns."""

from dataclasses import replace

import pytest
from by_hand import (
    DEPOSITORY,
    IBANS,
    NBU,
    NBU_DEPOSITORY,
    OSCHAD,
    OSCHAD_BRANCH,
    OTHER,
    PRIVAT,
    TREASURY,
    UKRSIB,
    UKRSIB_BRANCH,
    at,
    camt091,
    camt092,
    hub_in,
    kind_of,
    new_id,
    payment,
    texts,
    world,
)

from conformance.model.check import Arrival
from conformance.spec.rules import ANNEX_CODES, written

DEAL = "NDUAUAUKXXXDEAL1"
USED = new_id(DEPOSITORY, "3")


def to(code, except_nbu=False):
    return {"blocks": [("to_participant", code, except_nbu)]}


def forbidding(**lists):
    return {"forbidden_balance_accounts": lists}


# The world, the message, and the codes that are due.
CAMT091 = [
    ({}, {"id": USED}, "DU01 DU01"),
    ({"leave_out": [PRIVAT]}, {}, "RR04 DE08"),
    ({"leave_out": [UKRSIB, UKRSIB_BRANCH]}, {}, "RR04 DE09"),
    ({}, {"id": "3100024202502300" + "1" * 16}, "RR04 H026"),
    ({}, {"id": new_id(DEPOSITORY, "1")}, "RR04 H026"),
    ({}, {"id": new_id(NBU_DEPOSITORY, "3")}, "RR04 DE01"),
    ({}, {"bic": "NBUAUAUXXXX", "deal": "NBUAUAUXXXX1"}, "RR04 DE01"),
    ({}, {"deal": "NBUAUAUXXXX1"}, "RR04 DE05"),
    ({}, {"deadline": "2025-03-04T09:59:59"}, "RR04 DE07"),
    ({}, {"payer_iban": IBANS[OSCHAD]}, "RR04 DE03"),
    ({}, {"payer_iban": "UA103052990000026004025029786"}, "AC02 T002"),
    ({}, {"payer_iban": "UA903052990000000000000002600"}, "AC02 T008"),
    ({}, {"payer_iban": "UA613052990000026005025029786"}, "AC02 T008"),
    (forbidding(bank=("2600",)), {"payee": NBU}, "AC02 T010"),
    (forbidding(nbu=("4733",)), {"payer": NBU}, "AC02 T010"),
    (forbidding(treasury=("3433",)), {"payer": TREASURY}, "AC02 T010"),
    ({}, {"payee_iban": IBANS[OSCHAD]}, "RR04 DE04"),
    ({}, {"payee_iban": "UA973510050000026004271658800"}, "AC03 T003"),
    ({}, {"payee_iban": "UA023510050000000000000002600"}, "AC03 T009"),
    ({}, {"payee_iban": "UA533510050000026005271658800"}, "AC03 T009"),
    (forbidding(bank=("2600",)), {"payer": NBU}, "AC03 T011"),
    ({}, {"payee": PRIVAT}, "RR04 T031"),
    ({}, {"payer_code": ("USRC", "0032106")}, "BE16 T018"),
    ({}, {"payer_code": ("USRC", "00032107")}, "BE16 T012"),
    ({}, {"payer_code": ("TRAN", "12345678")}, "BE16 T039"),
    ({}, {"payer_code": ("TRAN", "000000000")}, "BE16 T039"),
    ({}, {"payer_code": ("NA", "00000000")}, "BE16 T039"),
    ({}, {"payer_code": ("RNRCT", "0000000000")}, "BE16 T039"),
    ({}, {"payer_code": ("RNRCT", "123456789A")}, "BE16 T039"),
    ({}, {"payer_code": ("UNKN", "9999")}, "BE16 T039"),
    ({}, {"payee_code": ("USRC", "375678660")}, "BE17 T019"),
    ({}, {"payee_code": ("USRC", "37567867")}, "BE17 T013"),
    ({}, {"payee_code": ("TRAN", "1234567890")}, "BE17 T040"),
    ({}, {"payee_code": ("NA", "000000001")}, "BE17 T040"),
    ({}, {"payee_code": ("RNRCT", "123456789")}, "BE17 T040"),
    ({}, {"payee_code": ("UNKN", "999999")}, "BE17 T040"),
    ({}, {"securities": [("UA4000227045", "BOND"), ("DCNBU1", "DC")]}, "RR04 DE17"),
    ({}, {"securities": [("DCNBU1", "DC"), ("UA4000227045", "DC")]}, "RR04 DE18"),
    ({"blocks": [("from_depository", DEPOSITORY)]}, {}, "RR04 AI01"),
    ({"blocks": [("from_all_depositories",)]}, {}, "RR04 AI04"),
    (to(PRIVAT), {}, "RR04 AI02"),
    (to(PRIVAT), {"depository": NBU_DEPOSITORY}, "RR04 AI02"),
    (to(PRIVAT, True), {}, "RR04 AI02"),
    (to(UKRSIB), {"payer": UKRSIB_BRANCH, "payee": PRIVAT}, "RR04 AI02"),
    (to(UKRSIB_BRANCH), {"payer": UKRSIB_BRANCH, "payee": PRIVAT}, "RR04 AI22"),
]


def codes_due(hub, sender, xml):
    certain = hub.rulebook.rule_on(xml, Arrival(sender, hub.state, hub.profile)).certain
    return {f"{written()[each.rule].iso} {written()[each.rule].code}" for each in certain}


@pytest.mark.parametrize(("setting", "message", "codes"), CAMT091)
def test_camt091_gets_its_codes_in_a_camt092(setting, message, codes):
    hub, sender = hub_in(**setting), message.get("depository", DEPOSITORY)
    hub.deliver(DEPOSITORY, camt091(id=USED, deal="NDUAUAUKXXX0"))
    xml = camt091(**message)
    assert codes_due(hub, sender, xml) == {codes}
    (sent,) = hub.deliver(sender, xml).sent
    assert (sent.to, kind_of(sent), texts(sent, "Sts")) == (sender, "CshSttlmInitnStsAdvc", ["RJCT"])
    assert texts(sent, "Rsn/Cd") + texts(sent, "AddtlInf") == codes.split()


def test_de02_gets_no_answer_at_all():
    hub = hub_in(leave_out=[DEPOSITORY])
    assert codes_due(hub, DEPOSITORY, camt091()) == {"RR04 DE02"}
    delivery = hub.deliver(DEPOSITORY, camt091())
    assert (delivery.refused, list(delivery.sent)) == (False, [])


@pytest.mark.parametrize(
    ("setting", "message", "goes_to"),
    [
        ({}, {}, PRIVAT),
        ({}, {"deadline": "2025-03-04T10:00:00"}, PRIVAT),
        ({}, {"deadline": "2025-03-04T08:00:00Z"}, PRIVAT),
        ({}, {"payer_code": ("RNRCT", "1234567890"), "payee_code": ("RNRCT", "1234567891")}, PRIVAT),
        ({}, {"payer_code": ("TRAN", "12345678A"), "payee_code": ("NA", "000000000")}, PRIVAT),
        ({}, {"payer_code": ("UNKN", "99999"), "payee_code": ("PSPT", "КМ123456")}, PRIVAT),
        ({}, {"payer_code": ("USRC", "25083040"), "payee_code": ("USRC", "43328020")}, PRIVAT),
        ({}, {"securities": [("DCNBU1", "DC"), ("DCNBU2", "DC")]}, PRIVAT),
        ({}, {"payer": OSCHAD_BRANCH}, OSCHAD_BRANCH),
        ({}, {"payer": UKRSIB_BRANCH, "payee": PRIVAT}, UKRSIB),
        (forbidding(bank=("3140",), nbu=("3140",), treasury=("3140",)), {"payer": OTHER}, OTHER),
        (forbidding(nbu=("2600",)), {}, PRIVAT),
        (to(PRIVAT, True), {"depository": NBU_DEPOSITORY}, PRIVAT),
        (to(UKRSIB), {}, PRIVAT),
        (to(OSCHAD), {"payer": OSCHAD_BRANCH}, OSCHAD_BRANCH),
        ({"blocks": [("from_depository", NBU_DEPOSITORY)]}, {}, PRIVAT),
    ],
)
def test_camt091_that_must_pass(setting, message, goes_to):
    (sent,) = hub_in(**setting).deliver(message.get("depository", DEPOSITORY), camt091(**message)).sent
    assert (sent.to, kind_of(sent)) == (goes_to, "CshSttlmInitnReq")


def test_optional_elements_of_isos_draft_are_let_through_and_others_are_not():
    def with_(extra):
        return hub_in().deliver(DEPOSITORY, camt091().replace(b"</CshAcctOwnr>", extra + b"</CshAcctOwnr>"))

    assert texts(*with_(b"<CtryOfRes>UA</CtryOfRes>").sent, "CtryOfRes") == ["UA"]
    assert with_(b"<Country>UA</Country>").refused


def test_a_repeated_end_to_end_id_never_gets_the_withdrawn_de06():
    hub = hub_in()
    hub.deliver(DEPOSITORY, camt091())
    assert codes_due(hub, DEPOSITORY, camt091()) == set()
    assert all(b"DE06" not in sent.xml for sent in hub.deliver(DEPOSITORY, camt091()).sent)


def test_several_faults_allow_each_of_their_codes():
    xml = camt091(deadline="2025-03-03T10:00:00", payee_code=("UNKN", "1"), payer_iban=IBANS[OSCHAD])
    assert codes_due(hub_in(), DEPOSITORY, xml) == {"RR04 DE07", "BE17 T040", "RR04 DE03"}


USED_BY_A_BANK = new_id(PRIVAT)


def nothing(hub):
    pass


def another_refusal(hub):
    hub.deliver(DEPOSITORY, camt091(deal="NDUAUAUKXXX2"))
    hub.deliver(PRIVAT, camt092(deal="NDUAUAUKXXX2", id=USED_BY_A_BANK))


def payer_turns_indirect(hub):
    members = tuple(
        replace(each, head=UKRSIB, direct=False) if each.id == PRIVAT else each for each in world().participants
    )
    hub.update(world(participants=members))


# What happens after the deal is registered, the refusal, and the codes that are due.
CAMT092 = [
    (another_refusal, {"id": USED_BY_A_BANK}, "DU01 DU01"),
    (lambda hub: hub.update(world(leave_out=[PRIVAT])), {}, "AGNT TE03"),
    (payer_turns_indirect, {}, "AGNT TE04"),
    (lambda hub: hub.update(world(leave_out=[DEPOSITORY])), {}, "RR04 DE16"),
    (nothing, {"id": new_id(UKRSIB)}, "RR04 H026"),
    (nothing, {"created": "2025-03-02T23:59:59"}, "RR04 H037"),
    (nothing, {"created": "2025-03-05T00:00:00"}, "RR04 H037"),
    (nothing, {"reason": "ZZ99"}, "RR04 N008"),
    (nothing, {"reason": "NARR"}, "RR04 TM12"),
    (nothing, {"deal": "NDUAUAUKXXX9"}, "RR04 DE10"),
    (lambda hub: hub.deliver(PRIVAT, camt092()), {}, "RR04 DE11"),
    (lambda hub: hub.settle(payment(end_to_end=DEAL, dvp=True)), {}, "RR04 DE11"),
    (nothing, {"sender": UKRSIB}, "RR04 DE13"),
    (lambda hub: hub.advance(at("2025-03-04T18:00:00")), {}, "RR04 DE12"),
]


@pytest.mark.parametrize(("then", "message", "codes"), CAMT092)
def test_camt092_gets_its_codes_in_a_camt025(then, message, codes):
    hub, sender = hub_in(), message.get("sender", PRIVAT)
    hub.deliver(DEPOSITORY, camt091())
    then(hub)
    xml = camt092(**message)
    assert codes_due(hub, sender, xml) == {codes}
    (sent,) = hub.deliver(sender, xml).sent
    assert (sent.to, kind_of(sent)) == (sender, "Rct")
    assert texts(sent, "StsCd") + texts(sent, "Desc") == codes.split()


@pytest.mark.parametrize(
    "message", [{}, {"reason": "NARR", "details": "Немає коштів"}, {"created": "2025-03-03T00:00:00"}]
)
def test_a_refusal_a_second_before_the_deadline_goes_on_to_the_depository(message):
    hub = hub_in()
    hub.deliver(DEPOSITORY, camt091())
    hub.advance(at("2025-03-04T17:59:59"))
    (sent,) = hub.deliver(PRIVAT, camt092(**message)).sent
    assert (sent.to, texts(sent, "EndToEndId"), texts(sent, "Sts")) == (DEPOSITORY, [DEAL], ["RJCT"])


def test_section_3_the_head_bank_refuses_for_its_model_3_branch():
    hub = hub_in()
    hub.deliver(DEPOSITORY, camt091(payer=UKRSIB_BRANCH, payee=PRIVAT))
    assert codes_due(hub, UKRSIB_BRANCH, camt092(UKRSIB_BRANCH)) == {"AGNT TE04", "RR04 DE13"}
    assert [sent.to for sent in hub.deliver(UKRSIB, camt092(UKRSIB)).sent] == [DEPOSITORY]


def test_the_tables_above_hold_every_code_of_the_catalogue():
    here = (
        {("camt.091", "RR04 DE02")}
        | {("camt.091", row[2]) for row in CAMT091}
        | {("camt.092", row[2]) for row in CAMT092}
    )
    assert here == {(rule.message, f"{rule.iso} {rule.code}") for rule in written().values() if rule.code}
    assert len(here) == ANNEX_CODES == 29 + 12
