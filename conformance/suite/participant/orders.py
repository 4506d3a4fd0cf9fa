"""Cases in which a participant is asked to write a camt.087, a camt.092 or a camt.060."""

from decimal import Decimal

from hypothesis import strategies as st

from conformance.adapters.wire import Json, write_xml
from conformance.spec import clock, money
from conformance.spec.language import say
from conformance.spec.payment import Payment
from conformance.suite.hub.deals import draft, iban_at
from conformance.suite.hub.letters import blueprint_for
from conformance.suite.hub.payments import pay, transaction
from conformance.suite.paperwork import hub_id, past_period
from conformance.suite.participant.requests import other_bank
from conformance.suite.probe import Book, Search
from conformance.suite.stage import Stage
from generators import camt026, strategies, texts
from generators.blueprint import Plan
from generators.camt087 import Subject
from generators.spellings import PLAIN, SPELLINGS, Spelling, spell

AMENDMENTS = Book("camt.087", role="participant")
REPLIES = Book("camt.087", "camt.026", role="participant")
REFUSALS = Book("camt.092", role="participant")
QUERIES = Book("camt.060", role="participant")

_SEND = "camt087.participant.send"
_AGENT = "Case/Cretr/Agt/FinInstnId"


def _paid(stage: Stage, *amounts: str | Decimal, message: str = "pacs.008") -> Payment:
    stage.need("amend")
    transactions = [transaction(stage, Decimal(amount)) for amount in amounts]
    return pay(stage, transactions, message, stage.code, other_bank(stage))


def _amend(stage: Stage, payment: Payment, place: int = 0, text: str = "Оплата за рахунком 17", **more: str) -> None:
    stage.send({"op": "amend", "uetr": payment.transactions[place].uetr, "remittance": text, **more})


@AMENDMENTS.witness(_SEND, ("pacs.008", 0), ("pacs.008", 1), ("pacs.009", 0), also=(_SEND,))
def an_amendment_of(stage: Stage, message: str, place: int) -> None:
    payment = _paid(stage, "1250.50", "0.01", message=message)
    _amend(stage, payment, place)
    _amend(stage, payment, place, texts.of_length(140))


@AMENDMENTS.witness(_SEND, also=(_SEND,))
def a_new_account_and_eighteen_digits(stage: Stage) -> None:
    payment = _paid(stage, "1234567890123456.78")
    _amend(stage, payment, creditor_iban=iban_at(stage, payment.receiver))


@AMENDMENTS.witness("camt087.participant.case.new")
def two_cases(stage: Stage) -> None:
    payment = _paid(stage, "10.00", "10.00")
    _amend(stage, payment, 0)
    _amend(stage, payment, 1)


def _inquiry(
    stage: Stage, payment: Payment, values: dict[str, str], wanted: tuple[str, ...], spelling: Spelling
) -> str:
    one, case_id = payment.transactions[0], f"Справа&{stage.mint.nonce}"
    creator = {f"{_AGENT}/ClrSysMmbId/MmbId": payment.receiver, f"{_AGENT}/ClrSysMmbId/ClrSysId/Prtry": "SEP"}
    plan = Plan(wanted, values={"Case/Id": case_id, **({} if "Case/Cretr/Pty" in wanted else creator), **values})
    case = blueprint_for(stage.profile, "camt.087").grow(plan, stage.rng).at("Case")
    parties = payment.message, payment.msg_id, payment.sender, payment.receiver
    subject = Subject(*parties, one.end_to_end_id, one.uetr, money.spell(one.amount), str(clock.kyiv_date(stage.now)))
    tree = camt026.inquiry(subject, case, hub_id(stage), clock.spell(stage.now))
    return write_xml(spell(tree, camt026.NAMESPACE, spelling))


_CASES: dict[str, tuple[dict[str, str], tuple[str, ...], Spelling]] = {
    "a bank's code": ({}, (), PLAIN),
    "all about the bank": ({}, tuple(f"{_AGENT}/{name}" for name in ("BICFI", "LEI", "Nm", "Othr")), PLAIN),
    "a party": ({}, ("Case/Cretr/Pty", "Case/Cretr/Pty/CtryOfRes"), PLAIN),
    "reopened": ({"Case/ReopCaseIndctn": "true"}, (), PLAIN),
    "not reopened, and respelt": ({"Case/ReopCaseIndctn": "false"}, (), SPELLINGS["every respelling at once"]),
}


@REPLIES.witness("camt087.participant.case.copied", *_CASES, also=(_SEND,))
def a_reply_to_a_case_with(stage: Stage, name: str) -> None:
    payment = _paid(stage, "1250.50")
    _amend(stage, payment, xml=_inquiry(stage, payment, *_CASES[name]))


@REFUSALS.witness(
    "camt092.participant.send",
    ("AM04", ""),
    ("AC04", ""),
    ("NARR", texts.of_length(105)),
    also=("camt092.participant.send",),
)
def two_refusals_for(stage: Stage, reason: str, details: str) -> None:
    stage.need("refuse_deal")
    stage.play([each.id for each in stage.cast.free if each.direct], say("direct participant free of blocks"))
    for _ in range(2):
        xml = draft(stage, stage.code, other_bank(stage)).request.xml(stage)
        request: Json = {"op": "refuse_deal", "xml": write_xml(xml), "reason": reason}
        stage.send(request | ({"details": details} if details else {}))


@QUERIES.witness("camt060.participant.send", 1, 2, also=("camt060.participant.send",))
def a_statement_of_periods_ago(stage: Stage, back: int) -> None:
    period = past_period(stage, back)
    stage.send({"op": "ask_statement", "number": period.number, "start": clock.spell(period.start)})


def _any_amendment(stage: Stage, drawn: tuple[list[Decimal], int]) -> None:
    stage.rng.seed(drawn[1])
    payment = _paid(stage, *drawn[0])
    _amend(stage, payment, stage.rng.randrange(len(drawn[0])), texts.fitted(texts.sentence(stage.rng), 1, 140))


SEARCH = Search(
    id=f"{_SEND}/random",
    focus=_SEND,
    messages=("camt.087",),
    also=(_SEND,),
    role="participant",
    strategy=lambda profile: st.tuples(st.lists(strategies.payable_amounts, min_size=1, max_size=4), strategies.seeds),
    play=_any_amendment,
    share=0.1,
)
