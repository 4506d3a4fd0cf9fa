"""Cases for a Depository. Each leaves no gap behind, so that the next can follow on a system that is never wiped."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import permutations

from hypothesis import strategies as st

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.probe import Search, WitnessSet
from conformance.language.phrases import say
from conformance.referees.depository.referee import MATCHING, RECOVERY
from conformance.scenarios.builders.deals import security_types
from conformance.scenarios.depository.hub_side import HubSide, new_deal, party, start
from conformance.spec import guesses
from conformance.spec.deal import Security
from generators import deals, strategies, texts
from generators.edges.amounts import amounts
from generators.edges.texts import texts as any_text
from generators.spellings import SPELLINGS

REQUESTS = WitnessSet("camt.091", role="depository")
NOTIFICATIONS = WitnessSet("camt.091", "camt.054", role="depository")
DUPLICATES = WitnessSet("camt.091", "camt.054", "camt.060", role="depository")

_SEND, _MATCH = "camt091.depository.send", f"{MATCHING}.match"
_SCHEMES = (*deals.ORGANISATION_SCHEMES, *deals.PERSON_SCHEMES)


def unblocked(case: Case) -> None:
    case.play([each.id for each in case.parties.depositories], say("Depository free of blocks"))


@REQUESTS.witness(_SEND, "1250.50", "0.01", "1234567890123456.78", also=(_SEND,))
def two_deals_of(case: Case, amount: str) -> None:
    unblocked(case)
    for _ in range(2):
        start(case, new_deal(case, Decimal(amount)))


@REQUESTS.witness(_SEND, *_SCHEMES, also=(_SEND,))
def parties_of_the_scheme(case: Case, scheme: str) -> None:
    unblocked(case)
    deal = new_deal(case)
    start(case, replace(deal, payer=party(case, deal.payer.agent, scheme)))
    payee = replace(party(case, deal.payee.agent, scheme), name=texts.of_length(140))
    start(case, replace(new_deal(case), payee=payee))


@REQUESTS.witness(_SEND, "bonds", "certificates", also=(_SEND,))
def three(case: Case, what: str) -> None:
    unblocked(case)
    if what == "bonds":
        case.lean_on(guesses.BOND)
    bonds = (Security(deals.isin(case.rng), security_types(case)[1]) for _ in range(3))
    certificates = (Security(f"DCNBU000{number}", security_types(case)[0]) for number in range(3))
    start(case, replace(new_deal(case), securities=tuple(bonds if what == "bonds" else certificates)))


def hub_side(case: Case, *operations: str) -> HubSide:
    unblocked(case)
    return HubSide(case, *operations)


def after_a_plain_payment(case: Case, *operations: str) -> HubSide:
    """A Depository that matches nothing has not shown that it compares amounts."""
    hub = hub_side(case, "count_payments", *operations)
    hub.focus = _MATCH
    [(deal, content)] = hub.paid(1)
    hub.deliver(content)
    hub.check(deal)
    hub.focus = case.focus
    return hub


def a_plain_payment(case: Case) -> None:
    after_a_plain_payment(case)


@NOTIFICATIONS.witness(_MATCH, (0, "pacs.008"), (1, "pacs.009"), (2, "pacs.008"))
def one_of_three_equal_deals_is_paid(case: Case, place: int, message: str) -> None:
    hub = hub_side(case, "count_payments")
    started = [hub.deal() for _ in range(3)]
    hub.deliver(hub.issue(started[place], message=message))
    hub.check(*started)


@NOTIFICATIONS.witness(
    f"{MATCHING}.amount",
    ("1250.50", "1250.49"),
    ("1250.50", "1250.51"),
    ("1250.50", "1250.50"),
    ("1234567890123456.78", "1234567890123456.79"),
)
def a_deal_and_its_payment(case: Case, due: str, paid: str) -> None:
    hub = after_a_plain_payment(case)
    deal = hub.deal(Decimal(due))
    hub.deliver(hub.issue(deal, Decimal(paid)))
    hub.check(deal)


@NOTIFICATIONS.witness(f"{MATCHING}.order", *list(permutations(range(3)))[1:])
def notifications_that_come_as(case: Case, *turns: int) -> None:
    hub = after_a_plain_payment(case)
    paid = hub.paid(3)
    for turn in turns:
        hub.deliver(paid[turn][1])
    hub.answer()
    hub.check(*(deal for deal, _ in paid))


@NOTIFICATIONS.witness(f"{MATCHING}.duplicate", "the same bytes", "a duplicate", "the original after its duplicate")
def a_notification_comes_again_as(case: Case, what: str) -> None:
    hub = after_a_plain_payment(case)
    [(deal, content)] = hub.paid(1)
    query = case.message_id(case.code, case.profile.message_id.depository)
    hub.deliver(content, query if what.startswith("the original") else "")
    if what == "the same bytes":
        hub.deliver_again()
    else:
        hub.deliver(content, query if what == "a duplicate" else "")
    hub.answer()
    hub.check(deal)


@NOTIFICATIONS.witness(f"{MATCHING}.spelling", *SPELLINGS)
def a_notification_spelt_with(case: Case, name: str) -> None:
    if SPELLINGS[name].hour_24 and case.can("advance"):
        case.start_at(worlds.kyiv("2025-07-01T00:00:00"))
    hub = after_a_plain_payment(case)
    [(deal, content)] = hub.paid(1)
    hub.deliver(content, spelling=SPELLINGS[name])
    hub.check(deal)


@NOTIFICATIONS.witness(f"{MATCHING}.new-year", "in time", "late")
def the_last_of_the_old_year_comes(case: Case, when: str) -> None:
    """Kyiv's year turns two hours before UTC's. Both years have a number 1 and a number 2."""
    case.start_at(worlds.kyiv("2025-12-31T23:00:00"))
    hub = after_a_plain_payment(case)
    [old] = hub.paid(1)
    if when == "in time":
        hub.deliver(old[1])
    hub.advance(case.now + timedelta(minutes=90))
    new = hub.paid(2)
    for _, content in [new[0], *[old] * (when == "late"), new[1]]:
        hub.deliver(content)
    hub.answer()
    hub.check(*(deal for deal, _ in (old, *new)))


def losing(hub: HubSide, fates: str, *, check: bool = False) -> None:
    """A notification comes for each +, and is lost for each -."""
    paid = hub.paid(len(fates))
    for fate, (_, content) in zip(fates, paid, strict=True):
        if fate == "+":
            hub.deliver(content)
    hub.reconcile()
    if check:
        hub.check(*(deal for deal, _ in paid))


def _with_these_lost(case: Case, fates: str) -> None:
    losing(hub_side(case, "reconcile"), fates)


for _name, _fates in {
    "gap": ("+-+", "-+", "+--+", "-+-+"),
    "probe": ("", "+", "+++"),
    "repeat": ("+-", "+---", "--", "-+-"),
    "stop": ("+", "+-"),
}.items():
    DUPLICATES.witness(f"{RECOVERY}.{_name}", *_fates, also=(f"{RECOVERY}.send",))(_with_these_lost)


@DUPLICATES.witness(f"{MATCHING}.recovered", "-+", "+-")
def a_payment_known_only_by_its_duplicate(case: Case, fates: str) -> None:
    losing(after_a_plain_payment(case, "reconcile"), fates, check=True)


@DUPLICATES.witness(f"{RECOVERY}.year-end")
def on_either_side_of_the_new_year(case: Case) -> None:
    case.start_at(worlds.kyiv("2025-12-30T12:00:00"))
    hub = hub_side(case, "reconcile")
    hub.focus = f"{RECOVERY}.probe"
    losing(hub, "-+-")
    hub.focus = case.focus
    for time in ("2025-12-31T23:50:00", "2026-01-01T00:30:00"):
        hub.advance(worlds.kyiv(time))
        losing(hub, "-+-")


_FATES = st.lists(st.tuples(amounts, st.integers(0, 2), st.booleans()), min_size=1, max_size=6)


def _any_traffic(case: Case, drawn: tuple[list[tuple[Decimal, int, bool]], int, str]) -> None:
    """Each deal has an amount, the times that its notification comes, and whether it is paid a kopeck too much."""
    case.rng.seed(drawn[1])
    hub = hub_side(case, "count_payments")
    can_recover = case.can("reconcile") and "camt.060" in case.session.hello.messages
    name = case.text(drawn[2], daring=False)
    drafts = (new_deal(case, amount) for amount, _, _ in drawn[0])
    started, pile = [start(case, replace(each, payee=replace(each.payee, name=name))) for each in drafts], []
    for deal, (amount, times, is_over) in zip(started, drawn[0], strict=True):
        pile += [hub.issue(deal, amount + Decimal("0.01") * is_over)] * (times if can_recover else times or 1)
    for content in case.rng.sample(pile, len(pile)):
        hub.deliver(content)
    hub.reconcile() if can_recover else hub.answer()
    hub.check(*started)


SEARCH = Search(
    id=f"{MATCHING}/random",
    focus=_MATCH,
    messages=("camt.091", "camt.054"),
    also=(_SEND, *(f"{MATCHING}.{name}" for name in ("amount", "order", "duplicate"))),
    role="depository",
    strategy=lambda profile: st.tuples(_FATES, strategies.seeds, any_text(140)),
    play=_any_traffic,
    share=0.3,
)
