"""camt.087, a request to modify a payment: the checks of sections 2 and 3."""

from dataclasses import dataclass
from decimal import Decimal

from conformance.model.check import OPEN, Arrival, Checklist, Holds, Needs, is_kept, is_new, is_today_or_yesterday
from conformance.model.identifiers import Iban, fits_scheme
from conformance.model.state import Settled
from conformance.spec import money
from conformance.spec.clock import Moment
from conformance.spec.document import Document, Part
from conformance.spec.payment import Transaction

ASSIGNER = "Assgnmt/Assgnr/Agt/FinInstnId/ClrSysMmbId/MmbId"
ASSIGNEE = "Assgnmt/Assgne/Agt/FinInstnId/ClrSysMmbId/MmbId"
ORIGINAL_ID = "Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgId"
ORIGINAL_NAME = "Undrlyg/IntrBk/OrgnlGrpInf/OrgnlMsgNmId"
ORIGINAL_TIME = "Undrlyg/IntrBk/OrgnlGrpInf/OrgnlCreDtTm"
END_TO_END = "Undrlyg/IntrBk/OrgnlEndToEndId"
UETR = "Undrlyg/IntrBk/OrgnlUETR"
AMOUNT = "Undrlyg/IntrBk/OrgnlIntrBkSttlmAmt"
SETTLEMENT_DATE = "Undrlyg/IntrBk/OrgnlIntrBkSttlmDt"
TAX = "Mod/RmtInf/Strd/TaxRmt"

_BLOCKS = ("UltmtDbtr", "Dbtr", "Cdtr", "UltmtCdtr", "RmtInf")
_ISO_CATEGORY_LENGTH = 35


@dataclass(frozen=True)
class ModificationRequest:
    """`body` is for the checks on which blocks are there, whose content ЦОСЕП does not read."""

    body: Document
    msg_id: str
    assigner: str
    assignee: str
    created: Moment
    original_id: str
    original_message: str
    end_to_end_id: str
    uetr: str
    amount: Decimal | None


def read(body: Document) -> ModificationRequest:
    return ModificationRequest(
        body=body,
        msg_id=body.msg_id,
        assigner=body.text(ASSIGNER),
        assignee=body.text(ASSIGNEE),
        created=Moment(body.text("Assgnmt/CreDtTm")),
        original_id=body.text(ORIGINAL_ID),
        original_message=body.text(ORIGINAL_NAME)[:8],
        end_to_end_id=body.text(END_TO_END),
        uetr=body.text(UETR),
        amount=money.amount(body.text(AMOUNT)),
    )


CHECKLIST = Checklist(read)
check = CHECKLIST.check


def original(request: ModificationRequest, hub: Arrival) -> Settled | None:
    return hub.state.payments.get(request.original_id)


def _transaction(request: ModificationRequest, hub: Arrival) -> Transaction | None:
    settled = original(request, hub)
    transactions = settled.payment.transactions if settled else ()
    return next((each for each in transactions if each.uetr == request.uetr), None)


def _is_empty(part: Part | None) -> bool:
    return part is not None and len(part.element) == 0


@check("camt087.id.form", "Assgnmt/Id")
def id_follows_the_layout(request: ModificationRequest, hub: Arrival) -> Holds:
    layout = hub.profile.message_id
    if hub.sender is None and layout.from_hub(request.msg_id):
        return True
    return layout.fits(request.msg_id, layout.participant, hub.sender or request.assigner or None)


@check("camt087.id.unique", "Assgnmt/Id", Needs.HISTORY)
def id_is_new(request: ModificationRequest, hub: Arrival) -> Holds:
    return is_new(request.msg_id, hub)


@check("camt087.assigner.sender", ASSIGNER, Needs.SENDER)
def assigner_is_the_sender(request: ModificationRequest, hub: Arrival) -> Holds:
    return request.assigner == hub.sender


@check("camt087.assigner.listed", ASSIGNER, Needs.WORLD)
def assigner_is_listed(request: ModificationRequest, hub: Arrival) -> Holds:
    return hub.world.participant(request.assigner) is not None


@check("camt087.assigner.direct", ASSIGNER, Needs.WORLD)
def assigner_is_direct(request: ModificationRequest, hub: Arrival) -> Holds:
    assigner = hub.world.participant(request.assigner)
    return assigner is None or assigner.direct


@check("camt087.assignee.listed", ASSIGNEE, Needs.WORLD)
def assignee_is_listed(request: ModificationRequest, hub: Arrival) -> Holds:
    return hub.world.participant(request.assignee) is not None


@check("camt087.assignee.direct", ASSIGNEE, Needs.WORLD)
def assignee_is_direct(request: ModificationRequest, hub: Arrival) -> Holds:
    assignee = hub.world.participant(request.assignee)
    return assignee is None or assignee.direct


@check("camt087.assignee.differs", ASSIGNEE)
def assignee_is_not_the_assigner(request: ModificationRequest, hub: Arrival) -> Holds:
    return request.assignee != request.assigner


@check("camt087.date", "Assgnmt/CreDtTm", Needs.CLOCK)
def date_is_recent(request: ModificationRequest, hub: Arrival) -> Holds:
    return is_today_or_yesterday(request.created, hub)


@check("camt087.original.message", ORIGINAL_NAME)
def original_is_a_credit_transfer(request: ModificationRequest, hub: Arrival) -> Holds:
    return request.original_message in ("pacs.008", "pacs.009")


@check("camt087.original.message", ORIGINAL_ID, Needs.HISTORY)
def original_is_known(request: ModificationRequest, hub: Arrival) -> Holds:
    settled = original(request, hub)
    if settled is None or settled.payment.message != request.original_message:
        return False
    # A payment that is past retention, or was rejected whole, may be gone from the database.
    return True if settled.payment.accepted and is_kept(settled.at, hub) is True else OPEN


@check("camt087.original.retention", ORIGINAL_ID, Needs.HISTORY)
def original_is_kept(request: ModificationRequest, hub: Arrival) -> Holds:
    settled = original(request, hub)
    return settled is None or is_kept(settled.at, hub)


@check("camt087.original.sender", ASSIGNER, Needs.HISTORY)
def assigner_sent_the_original(request: ModificationRequest, hub: Arrival) -> Holds:
    settled = original(request, hub)
    return settled is None or settled.payment.sender == request.assigner


@check("camt087.original.receiver", ASSIGNEE, Needs.HISTORY)
def assignee_received_the_original(request: ModificationRequest, hub: Arrival) -> Holds:
    settled = original(request, hub)
    return settled is None or settled.payment.receiver == request.assignee


@check("camt087.original.uetr", UETR, Needs.HISTORY)
def transaction_is_in_the_original(request: ModificationRequest, hub: Arrival) -> Holds:
    return original(request, hub) is None or _transaction(request, hub) is not None


@check("camt087.original.accepted", UETR, Needs.HISTORY)
def transaction_was_accepted(request: ModificationRequest, hub: Arrival) -> Holds:
    transaction = _transaction(request, hub)
    return transaction is None or transaction.accepted


@check("camt087.original.end-to-end", END_TO_END, Needs.HISTORY)
def end_to_end_id_matches(request: ModificationRequest, hub: Arrival) -> Holds:
    transaction = _transaction(request, hub)
    return transaction is None or transaction.end_to_end_id == request.end_to_end_id


@check("camt087.original.amount", AMOUNT, Needs.HISTORY)
def amount_matches(request: ModificationRequest, hub: Arrival) -> Holds:
    transaction = _transaction(request, hub)
    return transaction is None or transaction.amount == request.amount


@check("camt087.original.returned", UETR, Needs.HISTORY)
def transaction_is_not_returned(request: ModificationRequest, hub: Arrival) -> Holds:
    return request.uetr not in hub.state.returned


@check("camt087.mod.empty", "Mod")
def something_is_modified(request: ModificationRequest, hub: Arrival) -> Holds:
    return not _is_empty(request.body.part("Mod"))


@check("camt087.mod.empty-block", "Mod")
def no_block_is_empty(request: ModificationRequest, hub: Arrival) -> Holds:
    return not any(_is_empty(request.body.part(f"Mod/{block}")) for block in _BLOCKS)


@check("camt087.remittance.one-form", "Mod/RmtInf")
def remittance_has_one_form(request: ModificationRequest, hub: Arrival) -> Holds:
    return not (request.body.has("Mod/RmtInf/Ustrd") and request.body.has("Mod/RmtInf/Strd"))


@check("camt087.remittance.pacs009", "Mod/RmtInf/Strd")
def pacs009_remittance_is_unstructured(request: ModificationRequest, hub: Arrival) -> Holds:
    return not (request.original_message == "pacs.009" and request.body.has("Mod/RmtInf/Strd"))


@check("camt087.instruction.empty", "InstrForAssgne")
def instruction_says_something(request: ModificationRequest, hub: Arrival) -> Holds:
    return not _is_empty(request.body.part("InstrForAssgne"))


@check("camt087.open.debtor-country", "Mod/Dbtr")
def debtor_has_a_country(request: ModificationRequest, hub: Arrival) -> Holds:
    return request.body.has("Mod/Dbtr/CtryOfRes") or not request.body.has("Mod/Dbtr")


@check("camt087.open.tax-record", TAX)
def tax_has_a_record(request: ModificationRequest, hub: Arrival) -> Holds:
    return request.body.has(f"{TAX}/Rcrd") or not request.body.has(TAX)


@check("camt087.open.tax-category", TAX)
def tax_category_fits_iso(request: ModificationRequest, hub: Arrival) -> Holds:
    return all(len(category.text or "") <= _ISO_CATEGORY_LENGTH for category in request.body.descendants("Ctgy"))


@check("camt087.open.tax-currency", TAX)
def tax_is_in_hryvnias(request: ModificationRequest, hub: Arrival) -> Holds:
    return all(amount.get("Ccy") == "UAH" for amount in request.body.descendants("TtlAmt"))


@check("camt087.open.remitted-amount", "Mod/RmtInf/Strd")
def no_remitted_amount(request: ModificationRequest, hub: Arrival) -> Holds:
    return not list(request.body.descendants("RmtdAmt"))


@check("camt087.open.pacs009-party", "Mod")
def pacs009_names_no_party(request: ModificationRequest, hub: Arrival) -> Holds:
    names_party = request.body.has("Mod/Dbtr") or request.body.has("Mod/Cdtr")
    return not (request.original_message == "pacs.009" and names_party)


@check("camt087.open.empty-part", "Mod")
def no_inner_part_is_empty(request: ModificationRequest, hub: Arrival) -> Holds:
    blocks = filter(None, (request.body.part(path) for path in ("Case", *(f"Mod/{name}" for name in _BLOCKS))))
    return all(len(part) or (part.text or "").strip() for block in blocks for part in block.descendants())


@check("camt087.open.identification", "Mod")
def identifiers_are_right(request: ModificationRequest, hub: Arrival) -> Holds:
    body = request.body
    codes = (Part(element, body.namespace) for element in body.descendants("Othr"))
    ibans = (Iban(element.text or "") for name in ("IBAN", "CtgyDtls") for element in body.descendants(name))
    codes_fit = all(fits_scheme(code.text("SchmeNm/Prtry"), code.text("Id")) for code in codes)
    return codes_fit and all(iban.is_valid() for iban in ibans)
