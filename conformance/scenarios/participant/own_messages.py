"""Cases in which a participant is asked to write a camt.087, a camt.092 or a camt.060."""

from collections.abc import Mapping
from decimal import Decimal

from hypothesis import strategies as st

from conformance.cases.case import Case
from conformance.cases.probe import Search, WitnessSet
from conformance.language.phrases import say
from conformance.protocol.wire import Json, write_xml
from conformance.scenarios.builders.deals import draft, iban_at
from conformance.scenarios.builders.hub_messages import hub_id, past_period
from conformance.scenarios.builders.payments import pay, transaction
from conformance.scenarios.builders.samples import blueprint_for
from conformance.scenarios.participant.camt087 import other_bank
from conformance.spec import clock, money
from conformance.spec.payment import Payment
from generators import camt026, strategies, texts
from generators.blueprint import Plan
from generators.camt087 import Subject
from generators.edges.amounts import amounts
from generators.edges.texts import ids
from generators.edges.texts import texts as any_text
from generators.spellings import PLAIN, SPELLINGS, Spelling, spell

AMENDMENTS = WitnessSet("camt.087", role="participant")
REPLIES = WitnessSet("camt.087", "camt.026", role="participant")
REFUSALS = WitnessSet("camt.092", role="participant")
QUERIES = WitnessSet("camt.060", role="participant")

SEND = "camt087.participant.send"
_AGENT = "Case/Cretr/Agt/FinInstnId"


def paid(case: Case, *amounts: str | Decimal, message: str = "pacs.008") -> Payment:
    case.need("amend")
    transactions = [transaction(case, Decimal(amount)) for amount in amounts]
    return pay(case, transactions, message, case.code, other_bank(case))


def amend(case: Case, payment: Payment, place: int = 0, text: str = "Оплата за рахунком 17", **more: str) -> Json:
    return case.send({"op": "amend", "uetr": payment.transactions[place].uetr, "remittance": text, **more})


@AMENDMENTS.witness(SEND, ("pacs.008", 0), ("pacs.008", 1), ("pacs.009", 0), also=(SEND,))
def an_amendment_of(case: Case, message: str, place: int) -> None:
    payment = paid(case, "1250.50", "0.01", message=message)
    amend(case, payment, place)
    amend(case, payment, place, texts.of_length(140))


@AMENDMENTS.witness(SEND, also=(SEND,))
def a_new_account_and_eighteen_digits(case: Case) -> None:
    payment = paid(case, "1234567890123456.78")
    amend(case, payment, creditor_iban=iban_at(case, payment.receiver))


@AMENDMENTS.witness("camt087.participant.case.new", also=("camt087.participant.case.creator",))
def two_cases(case: Case) -> None:
    payment = paid(case, "10.00", "10.00")
    amend(case, payment, 0)
    amend(case, payment, 1)


def inquiry(case: Case, payment: Payment, values: dict[str, str], wanted: tuple[str, ...], spelling: Spelling) -> str:
    one, case_id = payment.transactions[0], f"Справа&{case.fresh.nonce}"
    creator = {f"{_AGENT}/ClrSysMmbId/MmbId": payment.receiver, f"{_AGENT}/ClrSysMmbId/ClrSysId/Prtry": "SEP"}
    plan = Plan(wanted, values={"Case/Id": case_id, **({} if "Case/Cretr/Pty" in wanted else creator), **values})
    investigation = blueprint_for(case.profile, "camt.087").grow(plan, case.rng).at("Case")
    parties = payment.message, payment.msg_id, payment.sender, payment.receiver
    subject = Subject(*parties, one.end_to_end_id, one.uetr, money.spell(one.amount), str(clock.kyiv_date(case.now)))
    tree = camt026.inquiry(subject, investigation, hub_id(case), clock.spell(case.now))
    return write_xml(spell(tree, camt026.NAMESPACE, spelling))


_CASES: dict[str, tuple[dict[str, str], tuple[str, ...], Spelling]] = {
    "a bank's code": ({}, (), PLAIN),
    "all about the bank": ({}, tuple(f"{_AGENT}/{name}" for name in ("BICFI", "LEI", "Nm", "Othr")), PLAIN),
    "a party": ({}, ("Case/Cretr/Pty", "Case/Cretr/Pty/CtryOfRes"), PLAIN),
    "reopened": ({"Case/ReopCaseIndctn": "true"}, (), PLAIN),
    "not reopened, and respelt": ({"Case/ReopCaseIndctn": "false"}, (), SPELLINGS["every respelling at once"]),
}


@REPLIES.witness("camt087.participant.case.copied", *_CASES, also=(SEND,))
def a_reply_to_a_case_with(case: Case, name: str) -> None:
    payment = paid(case, "1250.50")
    amend(case, payment, xml=inquiry(case, payment, *_CASES[name]))


@REFUSALS.witness(
    "camt092.participant.send",
    ("AM04", ""),
    ("AC04", ""),
    ("NARR", texts.of_length(105)),
    also=("camt092.participant.send",),
)
def two_refusals_for(case: Case, reason: str, details: str) -> None:
    for _ in range(2):
        refuse(case, reason, details)


def refuse(
    case: Case,
    reason: str = "AM04",
    details: str = "",
    values: Mapping[str, str] | None = None,
    spelling: Spelling = PLAIN,
) -> Json:
    case.need("refuse_deal")
    case.play([each.id for each in case.parties.free if each.direct], say("direct participant free of blocks"))
    xml = draft(case, case.code, other_bank(case)).request.but(values or {}).xml(case, spelling=spelling)
    request: Json = {"op": "refuse_deal", "xml": write_xml(xml), "reason": reason}
    return case.send(request | ({"details": details} if details else {}))


@QUERIES.witness("camt060.participant.send", 1, 2, also=("camt060.participant.send",))
def a_statement_of_periods_ago(case: Case, back: int) -> None:
    period = past_period(case, back)
    case.send({"op": "ask_statement", "number": period.number, "start": clock.spell(period.start)})


def _any_amendment(case: Case, drawn: tuple[list[tuple[Decimal, str]], str, int]) -> None:
    parts, text, seed = drawn
    case.rng.seed(seed)
    case.need("amend")
    transactions = [transaction(case, amount, case.text(name, daring=False)) for amount, name in parts]
    payment = pay(case, transactions, case.rng.choice(("pacs.008", "pacs.009")), case.code, other_bank(case))
    amend(case, payment, case.rng.randrange(len(parts)), case.text(text))


SEARCH = Search(
    id=f"{SEND}/random",
    focus=SEND,
    messages=("camt.087",),
    also=(SEND,),
    role="participant",
    strategy=lambda profile: st.tuples(
        st.lists(st.tuples(amounts, ids), min_size=1, max_size=4), any_text(140), strategies.seeds
    ),
    play=_any_amendment,
    share=0.25,
)
