"""camt.091, a Depository's request to settle a deal: section 4 of the annex of checks, row by row."""

from collections.abc import Callable
from dataclasses import dataclass

from conformance.model.check import OPEN, Arrival, Checklist, Holds, Needs, agreed, is_new
from conformance.model.identifiers import Iban, fits_scheme, is_edrpou
from conformance.spec.clock import Moment
from conformance.spec.codes import NBU_DEPOSITORY
from conformance.spec.deal import Security
from conformance.spec.document import Document

MEMBER = "FinInstnId/ClrSysMmbId/MmbId"
MESSAGE_ID = "ReqHdr/MsgId"
AMOUNT = "SttlmInstr/SttlmAmt/Amt"
DEADLINE = "ReqHdr/SttlmDt/DtTm"
END_TO_END = "SttlmInstr/EndToEndId"
SECURITIES = "SttlmInstr/UndrlygSctiesTx/FinInstrmId/OthrId"
BIC = "SttlmInstr/UndrlygSctiesTx/DlvrgSttlmPties/Dpstry/Id/AnyBIC"


@dataclass(frozen=True)
class Places:
    """Where one side of the deal is written."""

    agent: str
    iban: str
    organisation: str
    person: str


PAYER = Places(
    f"AcctSvcr/{MEMBER}",
    "SttlmInstr/CshAcct/Id/IBAN",
    "SttlmInstr/CshAcctOwnr/Id/OrgId/Othr",
    "SttlmInstr/CshAcctOwnr/Id/PrvtId/Othr",
)
PAYEE = Places(
    f"SttlmInstr/CshCtrPtyAcct/Svcr/{MEMBER}",
    "SttlmInstr/CshCtrPtyAcct/Id/IBAN",
    "SttlmInstr/CshCtrPtyAcct/Ownr/Id/OrgId/Othr",
    "SttlmInstr/CshCtrPtyAcct/Ownr/Id/PrvtId/Othr",
)


@dataclass(frozen=True)
class Side:
    agent: str
    iban: Iban
    scheme: str
    code: str


@dataclass(frozen=True)
class SettlementRequest:
    msg_id: str
    deadline: Moment
    end_to_end_id: str
    payer: Side
    payee: Side
    securities: tuple[Security, ...]
    bic: str


def read(body: Document) -> SettlementRequest:
    def side(places: Places) -> Side:
        owner = places.organisation if body.has(places.organisation) else places.person
        scheme, code = body.text(f"{owner}/SchmeNm/Prtry"), body.text(f"{owner}/Id")
        return Side(body.text(places.agent), Iban(body.text(places.iban)), scheme, code)

    return SettlementRequest(
        msg_id=body.msg_id,
        deadline=Moment(body.text(DEADLINE)),
        end_to_end_id=body.text(END_TO_END),
        payer=side(PAYER),
        payee=side(PAYEE),
        securities=tuple(Security(each.text("Id"), each.text("Tp/Prtry")) for each in body.parts(SECURITIES)),
        bic=body.text(BIC),
    )


CHECKLIST = Checklist(read)
check = CHECKLIST.check


def for_both_sides(
    payer_rule: str, payee_rule: str, at: Callable[[Places], str], needs: Needs = Needs.NOTHING
) -> Callable[[Callable[[Side, Arrival], Holds]], None]:
    """The annex has the same rows for the payer and for the payee, each with a code of its own."""

    def register(holds: Callable[[Side, Arrival], Holds]) -> None:
        check(payer_rule, at(PAYER), needs)(lambda request, hub: holds(request.payer, hub))
        check(payee_rule, at(PAYEE), needs)(lambda request, hub: holds(request.payee, hub))

    return register


def _depository(request: SettlementRequest, hub: Arrival) -> str | None:
    """The sender. For a file it is the Depository that the id names, unless ЦОСЕП gave the message its id."""
    layout = hub.profile.message_id
    parts = layout.read(request.msg_id)
    return hub.sender or (parts.code if parts and not layout.from_hub(request.msg_id) else None)


def _is_blocked(participant: str, request: SettlementRequest, hub: Arrival) -> bool:
    sender = _depository(request, hub)
    return any(
        block.kind == "to_participant"
        and block.id == participant
        and not (block.except_nbu and sender in (NBU_DEPOSITORY, None))
        for block in hub.world.blocks
    )


def _is_model_3_branch(side: Side, hub: Arrival) -> bool:
    return hub.world.direct_participant(side.agent) != side.agent


@check("camt091.DE02", MESSAGE_ID, Needs.WORLD)
def sender_is_a_depository(request: SettlementRequest, hub: Arrival) -> Holds:
    sender = _depository(request, hub)
    return sender is None or hub.world.depository(sender) is not None


@check("camt091.DU01", MESSAGE_ID, Needs.HISTORY)
def id_is_new(request: SettlementRequest, hub: Arrival) -> Holds:
    return is_new(request.msg_id, hub)


@check("camt091.open.repeated-deal", END_TO_END, Needs.HISTORY)
def deal_is_new(request: SettlementRequest, hub: Arrival) -> Holds:
    return request.end_to_end_id not in hub.state.deals


@for_both_sides("camt091.DE08", "camt091.DE09", lambda places: places.agent, Needs.WORLD)
def agent_is_listed(side: Side, hub: Arrival) -> Holds:
    return hub.world.participant(side.agent) is not None


@check("camt091.H026", MESSAGE_ID)
def id_follows_the_layout(request: SettlementRequest, hub: Arrival) -> Holds:
    layout = hub.profile.message_id
    if hub.sender is None and layout.from_hub(request.msg_id):
        return True
    return layout.fits(request.msg_id, layout.depository, None)


@check("camt091.DE01.message-id", MESSAGE_ID, Needs.SENDER)
def id_names_the_sender(request: SettlementRequest, hub: Arrival) -> Holds:
    return hub.profile.message_id.code_in(request.msg_id) == hub.sender


@check("camt091.DE01.bic", BIC, Needs.WORLD)
def bic_is_the_senders(request: SettlementRequest, hub: Arrival) -> Holds:
    depository = hub.world.depository(_depository(request, hub))
    return depository is None or depository.bic == request.bic


@check("camt091.DE05", END_TO_END)
def end_to_end_id_holds_the_bic(request: SettlementRequest, hub: Arrival) -> Holds:
    return hub.profile.bic_fits(request.end_to_end_id, request.bic)


@check("camt091.DE07", DEADLINE, Needs.CLOCK)
def deadline_is_not_past(request: SettlementRequest, hub: Arrival) -> Holds:
    return agreed({deadline >= hub.now for deadline in request.deadline.readings})


@for_both_sides("camt091.DE03", "camt091.DE04", lambda places: places.iban)
def iban_is_at_the_agent(side: Side, hub: Arrival) -> Holds:
    return side.iban.bank == side.agent


@for_both_sides("camt091.T002", "camt091.T003", lambda places: places.iban)
def iban_has_right_check_digits(side: Side, hub: Arrival) -> Holds:
    return side.iban.has_right_check_digits()


@for_both_sides("camt091.T008.length", "camt091.T009.length", lambda places: places.iban)
def account_is_long_enough(side: Side, hub: Arrival) -> Holds:
    return side.iban.is_long_enough


@for_both_sides("camt091.T008.key", "camt091.T009.key", lambda places: places.iban)
def account_has_the_right_key(side: Side, hub: Arrival) -> Holds:
    """Where the IBAN names another bank than the agent, the key may be worked out with either code."""
    return not side.iban.is_long_enough or agreed(
        {side.iban.has_right_key(bank) for bank in (side.iban.bank, side.agent)}
    )


@for_both_sides("camt091.T010", "camt091.T011", lambda places: places.iban, Needs.WORLD)
def balance_account_is_allowed(side: Side, hub: Arrival) -> Holds:
    def allowed_at(code: str) -> bool:
        bank = hub.world.participant(code)
        return bank is None or side.iban.balance_account not in hub.world.forbidden_balance_accounts.get(bank.kind, ())

    return agreed({allowed_at(side.agent), allowed_at(side.iban.bank)})


@check("camt091.T031", PAYEE.iban)
def accounts_differ(request: SettlementRequest, hub: Arrival) -> Holds:
    return request.payer.iban != request.payee.iban


@for_both_sides("camt091.T018", "camt091.T019", lambda places: f"{places.organisation}/Id")
def edrpou_has_eight_characters(side: Side, hub: Arrival) -> Holds:
    return side.scheme != "USRC" or len(side.code) == 8


@for_both_sides("camt091.T012", "camt091.T013", lambda places: f"{places.organisation}/Id")
def edrpou_has_the_right_key(side: Side, hub: Arrival) -> Holds:
    """A code of the wrong length may be said to have a wrong key too, unless it is a right code with a zero lost."""
    if side.scheme != "USRC" or is_edrpou(side.code.zfill(8)):
        return True
    return False if len(side.code) == 8 else OPEN


@for_both_sides("camt091.T039.TRAN", "camt091.T040.TRAN", lambda places: f"{places.organisation}/Id")
def onpp_is_well_formed(side: Side, hub: Arrival) -> Holds:
    return side.scheme != "TRAN" or fits_scheme(side.scheme, side.code)


@for_both_sides("camt091.T039.NA", "camt091.T040.NA", lambda places: f"{places.organisation}/Id")
def no_code_is_nine_zeros(side: Side, hub: Arrival) -> Holds:
    return side.scheme != "NA" or fits_scheme(side.scheme, side.code)


@for_both_sides("camt091.T039.RNRCT", "camt091.T040.RNRCT", lambda places: f"{places.person}/Id")
def rnokpp_is_well_formed(side: Side, hub: Arrival) -> Holds:
    return side.scheme != "RNRCT" or fits_scheme(side.scheme, side.code)


@for_both_sides("camt091.T039.UNKN", "camt091.T040.UNKN", lambda places: f"{places.person}/Id")
def unknown_code_is_five_nines(side: Side, hub: Arrival) -> Holds:
    return side.scheme != "UNKN" or fits_scheme(side.scheme, side.code)


@check("camt091.DE17", f"{SECURITIES}/Tp/Prtry")
def securities_are_of_one_type(request: SettlementRequest, hub: Arrival) -> Holds:
    return len({security.type for security in request.securities}) <= 1


@check("camt091.DE18", f"{SECURITIES}/Id")
def certificates_begin_with_dcnbu(request: SettlementRequest, hub: Arrival) -> Holds:
    certificates = (each for each in request.securities if each.type == hub.profile.deposit_certificate)
    return all(certificate.code.startswith("DCNBU") for certificate in certificates)


@check("camt091.AI01", MESSAGE_ID, Needs.WORLD)
def depository_is_not_blocked(request: SettlementRequest, hub: Arrival) -> Holds:
    sender = _depository(request, hub)
    return not any(block.kind == "from_depository" and block.id == sender for block in hub.world.blocks)


@check("camt091.AI04", MESSAGE_ID, Needs.WORLD)
def depositories_are_not_all_blocked(request: SettlementRequest, hub: Arrival) -> Holds:
    return not any(block.kind == "from_all_depositories" for block in hub.world.blocks)


@check("camt091.AI02.direct", PAYER.agent, Needs.WORLD)
def direct_agent_is_not_blocked(request: SettlementRequest, hub: Arrival) -> Holds:
    return _is_model_3_branch(request.payer, hub) or not _is_blocked(request.payer.agent, request, hub)


@check("camt091.AI02.head", PAYER.agent, Needs.WORLD)
def head_bank_is_not_blocked(request: SettlementRequest, hub: Arrival) -> Holds:
    head = hub.world.direct_participant(request.payer.agent)
    return not (_is_model_3_branch(request.payer, hub) and _is_blocked(head, request, hub))


@check("camt091.AI22", PAYER.agent, Needs.WORLD)
def branch_is_not_blocked(request: SettlementRequest, hub: Arrival) -> Holds:
    return not (_is_model_3_branch(request.payer, hub) and _is_blocked(request.payer.agent, request, hub))
