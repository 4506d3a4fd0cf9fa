"""A Depository at the edges: awkward texts, twins, large sums, days and restarts in between, answers, and length."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import permutations

from conformance.cases.case import Case
from conformance.cases.probe import WitnessSet
from conformance.referees.depository.referee import MATCHING, RECOVERY
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.answers import answer, ask_fates, need_answers, rejection_of, sent_by_the_target
from conformance.scenarios.builders.deals import security_types, twin_deal_ids
from conformance.scenarios.builders.hub_messages import hub_id
from conformance.scenarios.builders.samples import Sample
from conformance.scenarios.depository.deals import after_a_plain_payment, losing, unblocked
from conformance.scenarios.depository.hub_side import new_deal, own_bic, start
from conformance.spec import clock, guesses
from conformance.spec.deal import Security
from generators import deals
from generators.edges import amounts, sizes, texts
from generators.spellings import SPELLINGS

REQUESTS = WitnessSet("camt.091", role="depository")
NOTIFICATIONS = WitnessSet("camt.091", "camt.054", role="depository")
DUPLICATES = WitnessSet("camt.091", "camt.054", "camt.060", role="depository")
LONG_REQUESTS = WitnessSet("camt.091", role="depository", sized=True)
LONG_HISTORY = WitnessSet("camt.091", "camt.054", role="depository", sized=True)

_SEND, _MATCH = "camt091.depository.send", f"{MATCHING}.match"
_OF_A_RECOVERY = (MATCHING, RECOVERY)


def _can_recover(case: Case) -> bool:
    return case.can("reconcile") and "camt.060" in case.session.hello.messages


@REQUESTS.witness(_SEND, *texts.KINDS, also=(_SEND,))
def every_text_with(case: Case, kind: str) -> None:
    unblocked(case)
    deal, name = new_deal(case), case.text(texts.KINDS[kind](140))
    start(case, replace(deal, payer=replace(deal.payer, name=name), payee=replace(deal.payee, name=name)))
    case.lean_on(guesses.BOND)
    start(
        case, replace(new_deal(case), securities=(Security(case.text(texts.KINDS[kind](35)), security_types(case)[1]),))
    )


@REQUESTS.witness(_SEND, also=(_SEND,))
def codes_with_leading_zeros(case: Case) -> None:
    unblocked(case)
    for first, second in permutations((("USRC", "00032106"), ("RNRCT", "0012345678"))):
        deal = new_deal(case)
        payer = replace(deal.payer, scheme=first[0], code=first[1])
        start(case, replace(deal, payer=payer, payee=replace(deal.payee, scheme=second[0], code=second[1])))


@REQUESTS.witness(_SEND, 1, 91, 182, 273, also=(_SEND,))
def a_deadline_in(case: Case, days: int) -> None:
    """Both seasons, each late in the evening and just after midnight in Kyiv."""
    unblocked(case)
    for hour in (23, 24):
        deadline = clock.at_hour(clock.kyiv_date(case.now) + clock.DAY * days, hour) + timedelta(minutes=30, seconds=59)
        start(case, replace(new_deal(case), deadline=deadline))


@NOTIFICATIONS.witness(f"{MATCHING}.amount", *amounts.EDGES, also=(_SEND,))
def an_amount_and_its_near_misses(case: Case, name: str) -> None:
    hub, amount = after_a_plain_payment(case), amounts.EDGES[name]
    for paid in (amount, *amounts.near_misses(amount)):
        deal = hub.deal(amount)
        hub.deliver(hub.issue(deal, paid))
        hub.check(deal)


@NOTIFICATIONS.witness(_MATCH, "case", "the last character", also=(_SEND,))
def twin_deals_that_differ_in(case: Case, what: str) -> None:
    hub = after_a_plain_payment(case)
    twins = enumerate(twin_deal_ids(case, own_bic(case), what), start=1)
    pair = [start(case, replace(new_deal(case, Decimal(amount)), end_to_end_id=each)) for amount, each in twins]
    for deal in reversed(pair):
        hub.deliver(hub.issue(deal))
        hub.check(*pair)


@NOTIFICATIONS.witness(_MATCH, "an unknown deal", "a wrong amount", also=_OF_A_RECOVERY)
def a_notification_that_pays_no_deal(case: Case, what: str) -> None:
    """It still takes up its number, so it leaves no gap, and the deal can be paid later."""
    hub = after_a_plain_payment(case)
    deal = hub.deal()
    hub.deliver(hub.issue(new_deal(case)) if what == "an unknown deal" else hub.issue(deal, amounts.KOPECK))
    hub.check(deal)
    if _can_recover(case):
        hub.reconcile()
    if what == "an unknown deal":
        hub.deliver(hub.issue(deal))
        hub.check(deal)


@NOTIFICATIONS.witness(_MATCH, *headers.BETWEEN, also=(_SEND, *_OF_A_RECOVERY))
def between_a_deal_and_its_notification(case: Case, what: str) -> None:
    headers.begin_before(case, what)
    hub = after_a_plain_payment(case)
    [(paid, content)] = hub.paid(1)
    hub.deliver(content)
    waiting = start(case, replace(new_deal(case), deadline=case.now + timedelta(days=29)))
    headers.live_through(case, what)
    hub.answer()
    hub.deliver(hub.issue(waiting))
    hub.deliver(content)
    hub.check(paid, waiting)
    if _can_recover(case):
        losing(hub, "-+-", check=True)


@DUPLICATES.witness(f"{MATCHING}.new-year", *(each for each in SPELLINGS if "time" in each), also=_OF_A_RECOVERY)
def the_first_minutes_of_the_year_with(case: Case, name: str) -> None:
    """In UTC it is still the old year."""
    headers.set_clock(case, "2025-12-31T23:50:00")
    hub = after_a_plain_payment(case, "reconcile")
    hub.advance(case.now + timedelta(minutes=20))
    [(deal, content)] = hub.paid(1)
    hub.deliver(content, spelling=SPELLINGS[name])
    hub.check(deal)
    hub.reconcile()


@REQUESTS.witness("camt091.depository.answer", "ЦОСЕП", "the payer's bank", "a twin's payer", also=(_SEND, _MATCH))
def one_of_two_deals_is_turned_down_by(case: Case, who: str) -> None:
    need_answers(case, "camt.092")
    unblocked(case)
    pair = [new_deal(case) for _ in range(2)]
    if "twin" in who:
        twins = reversed(twin_deal_ids(case, own_bic(case), "case"))
        pair = [replace(deal, end_to_end_id=twin) for deal, twin in zip(pair, twins, strict=True)]
    _, made = (sent_by_the_target(case.send({"op": "start_deal", "deal": each.to_json()}), "camt.091") for each in pair)
    values = {deals.ADVICE_ID: hub_id(case), deals.ADVICE_CREATED: clock.spell(case.now)}
    refusal = Sample("camt.092", "", values | {deals.ADVICE_END_TO_END: pair[1].end_to_end_id})
    answer(case, rejection_of(case, made, case.code, "camt091.AI01") if who == "ЦОСЕП" else refusal.xml(case))
    if case.can("count_payments"):
        case.send({"op": "count_payments", "end_to_end_id": pair[1].end_to_end_id}, _MATCH)
    ask_fates(case, *(each.end_to_end_id for each in pair))


@LONG_REQUESTS.witness(_SEND, also=(_SEND,))
def many_securities(case: Case) -> None:
    unblocked(case)
    papers = tuple(Security(f"DCNBU{number}", security_types(case)[0]) for number in range(case.batch()))
    start(case, replace(new_deal(case), securities=papers))


@LONG_HISTORY.witness(_MATCH, also=(_SEND, *_OF_A_RECOVERY))
def many_deals_and_gaps(case: Case) -> None:
    """Only the last notification but one comes. The others are recovered or, where they cannot be, come late."""
    hub = after_a_plain_payment(case)
    paid = hub.paid(case.many() + 1)
    hub.deliver(paid[-2][1])
    if _can_recover(case):
        hub.reconcile()
    else:
        for _, content in (*paid[:-2], paid[-1]):
            hub.deliver(content)
        hub.answer()
    chosen = [paid[place] for place in sizes.places(len(paid))]
    for _, content in chosen:
        hub.deliver(content)
    hub.check(*(deal for deal, _ in chosen))
