"""A bank's own messages at the edges: awkward texts, large sums, days and restarts in between, and ЦОСЕП's answers."""

from dataclasses import replace
from datetime import timedelta

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.probe import WitnessSet
from conformance.model import answers, camt087, camt092
from conformance.model.header import Header
from conformance.model.periods import period_at
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.answers import answer, ask_fates, need_answers, rejection_of, sent_by_the_target
from conformance.scenarios.builders.deals import twin_deal_ids
from conformance.scenarios.builders.hub_messages import hub_id, past_period
from conformance.scenarios.builders.payments import pay, transaction
from conformance.scenarios.participant.camt087 import other_bank
from conformance.scenarios.participant.own_messages import SEND, amend, inquiry, paid, refuse
from conformance.spec import clock
from conformance.spec.document import Document, parse
from generators import deals
from generators.edges import amounts, texts
from generators.spellings import PLAIN, SPELLINGS

AMENDMENTS = WitnessSet("camt.087", role="participant")
REPLIES = WitnessSet("camt.087", "camt.026", role="participant")
REFUSALS = WitnessSet("camt.092", role="participant")
QUERIES = WitnessSet("camt.060", role="participant")
MANY = WitnessSet("camt.087", role="participant", sized=True)

_REFUSAL, _QUERY = "camt092.participant.send", "camt060.participant.send"
_PARTY_CODE = "Case/Cretr/Pty/Id/OrgId/Othr"
_OF_A_REQUEST = (SEND, "camt087.participant.case.new", "camt087.participant.case.creator")


@AMENDMENTS.witness(SEND, *texts.KINDS, also=(SEND,))
def an_id_and_a_text_with(case: Case, kind: str) -> None:
    case.need("amend")
    one = transaction(case, end_to_end_id=case.text(texts.KINDS[kind](35)))
    amend(case, pay(case, [one], "pacs.008", case.code, other_bank(case)), 0, case.text(texts.KINDS[kind](140)))


@AMENDMENTS.witness(SEND, 141, 280, 420, also=(SEND,))
def a_text_of(case: Case, length: int) -> None:
    case.need_feature("long_remittance")
    amend(case, paid(case, "10.00"), 0, texts.KINDS["two-byte letters at full length"](length))


@AMENDMENTS.witness(SEND, *amounts.EDGES, also=(SEND,))
def an_amendment_of_an_amount_of(case: Case, name: str) -> None:
    amend(case, paid(case, "3.00", amounts.EDGES[name]), 1)


@AMENDMENTS.witness(SEND, also=_OF_A_REQUEST)
def equal_ids_in_payments_to_two_banks(case: Case) -> None:
    case.need("amend")
    payments = [
        pay(
            case,
            [transaction(case, amounts.of_kopecks(place + 1), "1")],
            message,
            case.code,
            other_bank(case, place % 2),
        )
        for place, message in enumerate(("pacs.008", "pacs.009", "pacs.008"))
    ]
    for payment in payments:
        amend(case, payment)


@AMENDMENTS.witness(SEND, *headers.BETWEEN, also=_OF_A_REQUEST)
def between_a_payment_and_its_amendment(case: Case, what: str) -> None:
    headers.begin_before(case, what)
    payment = paid(case, "1.00", "2.00")
    amend(case, payment, 0)
    headers.live_through(case, what)
    amend(case, payment, 1)
    amend(case, paid(case, "3.00"))


@MANY.witness(SEND, also=_OF_A_REQUEST)
def many_amendments_in_a_day(case: Case) -> None:
    payment = paid(case, *map(amounts.of_kopecks, range(1, case.batch() + 1)))
    case.each(lambda place: amend(case, payment, place), range(len(payment.transactions)))


@REPLIES.witness("camt087.participant.case.copied", *texts.KINDS, also=(SEND,))
def a_reply_to_a_case_whose_texts_have(case: Case, kind: str) -> None:
    for name in ("Case/Cretr/Agt/FinInstnId/Nm", "Case/Cretr/Pty/Nm"):
        payment = paid(case, "1250.50")
        values = {"Case/Id": case.text(texts.KINDS[kind](35)), name: case.text(texts.KINDS[kind](140))}
        if "Pty" in name:
            values |= {f"{_PARTY_CODE}/Id": "00032106", f"{_PARTY_CODE}/SchmeNm/Prtry": "USRC"}
        amend(case, payment, xml=inquiry(case, payment, values, ("Case/Cretr/Pty",) * ("Pty" in name), PLAIN))


@REPLIES.witness("camt087.participant.case.copied", also=_OF_A_REQUEST)
def a_reply_between_cases_of_its_own(case: Case) -> None:
    payment = paid(case, "1.00", "2.00", "3.00")
    amend(case, payment, 1)
    amend(case, payment, xml=inquiry(case, payment, {"Case/ReopCaseIndctn": "true"}, (), PLAIN))
    amend(case, payment, 2)


def _from_the_creditors_agent(case: Case, request: Document, *, positive: bool) -> bytes:
    header, reason = (
        Header(hub_id(case), clock.Moment.of(case.now)),
        answers.Reason(answers.NARRATIVE, "Рахунок закрито"),
    )
    xml = answers.resolution(request, request.text(camt087.ASSIGNEE), case.code, reason, header, case.profile)
    if not positive:
        return xml
    start, end = xml.index(b"<Sts>"), xml.index(b"<ModDtls>")
    confirmed = parse(xml[:start] + b"<Sts><Conf>MODI</Conf></Sts>" + xml[end:])
    confirmed.remove("ModDtls/ModStsRsnInf")
    return confirmed.to_bytes()


@AMENDMENTS.witness("camt087.participant.answer", "ЦОСЕП", "the creditor's agent", also=(SEND,))
def one_of_three_requests_is_rejected_by(case: Case, who: str) -> None:
    """The first is confirmed, the second is rejected and then sent again, and the third gets no answer."""
    need_answers(case, "camt.029")
    payment = paid(case, "10.00", "10.00", "10.00")
    first, second, _ = (sent_by_the_target(amend(case, payment, place), "camt.087") for place in range(3))
    answer(case, _from_the_creditors_agent(case, first, positive=True))
    if who == "ЦОСЕП":
        answer(case, rejection_of(case, second, case.code, "camt087.date"))
    else:
        answer(case, _from_the_creditors_agent(case, second, positive=False))
    if case.can("is_rejected"):
        ask_fates(case, *(each.uetr for each in payment.transactions))
    amend(case, payment, 1)
    case.need("is_rejected")


@REFUSALS.witness("camt092.participant.answer", also=(_REFUSAL,))
def two_of_three_refusals_are_rejected(case: Case) -> None:
    """Their ids are likely to differ in the last digit alone."""
    need_answers(case, "camt.025")
    made = [sent_by_the_target(refuse(case), "camt.092") for _ in range(3)]
    for each in made[1:]:
        answer(case, rejection_of(case, each, case.code, "camt092.DE11"))
    ask_fates(case, *(each.text(camt092.END_TO_END) for each in made))


@REFUSALS.witness(_REFUSAL, *texts.KINDS, also=(_REFUSAL,))
def a_refusal_whose_details_have(case: Case, kind: str) -> None:
    refuse(case, "AM04", case.text(texts.KINDS[kind](105)))


@REFUSALS.witness(_REFUSAL, *SPELLINGS, also=(_REFUSAL,))
def a_refusal_of_a_deal_spelt_with(case: Case, name: str) -> None:
    midnight = clock.spell(clock.at_hour(clock.kyiv_date(case.now) + clock.DAY, 24))
    refuse(case, values={deals.DEADLINE: midnight}, spelling=SPELLINGS[name])


@REFUSALS.witness(_REFUSAL, "case", "the last character", also=(_REFUSAL,))
def refusals_of_twin_deals_that_differ_in(case: Case, what: str) -> None:
    for each in twin_deal_ids(case, case.parties.depository().bic, what):
        refuse(case, values={deals.END_TO_END: each})


@REFUSALS.witness(_REFUSAL, *headers.BETWEEN, also=(_REFUSAL,))
def between_two_refusals(case: Case, what: str) -> None:
    headers.begin_before(case, what)
    refuse(case)
    headers.live_through(case, what)
    refuse(case)


@QUERIES.witness(_QUERY, *(f"{day}T00:30:00" for day in ("2025-01-02", "2025-07-15", "2025-12-31")), also=(_QUERY,))
def hourly_statements_before(case: Case, now: str) -> None:
    case.prefer(replace(worlds.ORDINARY, statement_hours=1))
    headers.set_clock(case, now)
    for period in (past_period(case), period_at(case.now - timedelta(hours=25), case.world.statement_hours)):
        case.send({"op": "ask_statement", "number": period.number, "start": clock.spell(period.start)})
