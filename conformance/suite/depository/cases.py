"""Cases for a Depository. Each leaves no gap behind, so that the next can follow on a system that is never wiped."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import permutations

from hypothesis import strategies as st

from conformance.spec.deal import Security
from conformance.spec.language import say
from conformance.suite import worlds
from conformance.suite.depository.post import Post, new_deal, party, start
from conformance.suite.depository.referee import MATCHING, RECOVERY
from conformance.suite.probe import Book, Probe, Search
from conformance.suite.stage import Stage
from generators import deals, strategies, texts
from generators.spellings import SPELLINGS

REQUESTS = Book("camt.091", role="depository")
NOTIFICATIONS = Book("camt.091", "camt.054", role="depository")
DUPLICATES = Book("camt.091", "camt.054", "camt.060", role="depository")

_SEND, _MATCH = "camt091.depository.send", f"{MATCHING}.match"
_SCHEMES = (*deals.ORGANISATION_SCHEMES, *deals.PERSON_SCHEMES)


def _unblocked(stage: Stage) -> None:
    stage.play([each.id for each in stage.cast.depositories], say("Depository free of blocks"))


@REQUESTS.witness(_SEND, "1250.50", "0.01", "1234567890123456.78", also=(_SEND,))
def two_deals_of(stage: Stage, amount: str) -> None:
    _unblocked(stage)
    for _ in range(2):
        start(stage, new_deal(stage, Decimal(amount)))


@REQUESTS.witness(_SEND, *_SCHEMES, also=(_SEND,))
def parties_of_the_scheme(stage: Stage, scheme: str) -> None:
    _unblocked(stage)
    deal = new_deal(stage)
    start(stage, replace(deal, payer=party(stage, deal.payer.agent, scheme)))
    payee = replace(party(stage, deal.payee.agent, scheme), name=texts.of_length(140))
    start(stage, replace(new_deal(stage), payee=payee))


@REQUESTS.witness(_SEND, "bonds", "certificates", also=(_SEND,))
def three(stage: Stage, what: str) -> None:
    _unblocked(stage)
    bonds = (Security(deals.isin(stage.rng), deals.BOND) for _ in range(3))
    certificates = (Security(f"DCNBU000{number}", stage.profile.deposit_certificate) for number in range(3))
    start(stage, replace(new_deal(stage), securities=tuple(bonds if what == "bonds" else certificates)))


def _post(stage: Stage, *operations: str) -> Post:
    _unblocked(stage)
    return Post(stage, *operations)


def _after_a_plain_payment(stage: Stage, *operations: str) -> Post:
    """A Depository that matches nothing has not shown that it compares amounts."""
    post = _post(stage, "count_payments", *operations)
    post.focus = _MATCH
    [(deal, content)] = post.paid(1)
    post.deliver(content)
    post.check(deal)
    post.focus = stage.focus
    return post


@NOTIFICATIONS.witness(_MATCH, (0, "pacs.008"), (1, "pacs.009"), (2, "pacs.008"))
def one_of_three_equal_deals_is_paid(stage: Stage, place: int, message: str) -> None:
    post = _post(stage, "count_payments")
    started = [post.deal() for _ in range(3)]
    post.deliver(post.issue(started[place], message=message))
    post.check(*started)


@NOTIFICATIONS.witness(
    f"{MATCHING}.amount",
    ("1250.50", "1250.49"),
    ("1250.50", "1250.51"),
    ("1250.50", "1250.50"),
    ("1234567890123456.78", "1234567890123456.79"),
)
def a_deal_and_its_payment(stage: Stage, due: str, paid: str) -> None:
    post = _after_a_plain_payment(stage)
    deal = post.deal(Decimal(due))
    post.deliver(post.issue(deal, Decimal(paid)))
    post.check(deal)


@NOTIFICATIONS.witness(f"{MATCHING}.order", *list(permutations(range(3)))[1:])
def notifications_that_come_as(stage: Stage, *turns: int) -> None:
    post = _after_a_plain_payment(stage)
    paid = post.paid(3)
    for turn in turns:
        post.deliver(paid[turn][1])
    post.answer()
    post.check(*(deal for deal, _ in paid))


@NOTIFICATIONS.witness(f"{MATCHING}.duplicate", "the same bytes", "a duplicate", "the original after its duplicate")
def a_notification_comes_again_as(stage: Stage, what: str) -> None:
    post = _after_a_plain_payment(stage)
    [(deal, content)] = post.paid(1)
    query = stage.message_id(stage.code, stage.profile.message_id.depository)
    post.deliver(content, query if what.startswith("the original") else "")
    if what == "the same bytes":
        post.deliver_again()
    else:
        post.deliver(content, query if what == "a duplicate" else "")
    post.answer()
    post.check(deal)


@NOTIFICATIONS.witness(f"{MATCHING}.spelling", *SPELLINGS)
def a_notification_spelt_with(stage: Stage, name: str) -> None:
    post = _after_a_plain_payment(stage)
    [(deal, content)] = post.paid(1)
    post.deliver(content, spelling=SPELLINGS[name])
    post.check(deal)


@NOTIFICATIONS.witness(f"{MATCHING}.new-year", "in time", "late")
def the_last_of_the_old_year_comes(stage: Stage, when: str) -> None:
    """Kyiv's year turns two hours before UTC's. Both years have a number 1 and a number 2."""
    stage.start_at(worlds.kyiv("2025-12-31T23:00:00"))
    post = _after_a_plain_payment(stage)
    [old] = post.paid(1)
    if when == "in time":
        post.deliver(old[1])
    post.advance(stage.now + timedelta(minutes=90))
    new = post.paid(2)
    for _, content in [new[0], *[old] * (when == "late"), new[1]]:
        post.deliver(content)
    post.answer()
    post.check(*(deal for deal, _ in (old, *new)))


def _losing(post: Post, fates: str, *, check: bool = False) -> None:
    """A notification comes for each +, and is lost for each -."""
    paid = post.paid(len(fates))
    for fate, (_, content) in zip(fates, paid, strict=True):
        if fate == "+":
            post.deliver(content)
    post.reconcile()
    if check:
        post.check(*(deal for deal, _ in paid))


def _with_these_lost(stage: Stage, fates: str) -> None:
    _losing(_post(stage, "reconcile"), fates)


for _name, _fates in {
    "gap": ("+-+", "-+", "+--+", "-+-+"),
    "probe": ("", "+", "+++"),
    "repeat": ("+-", "+---", "--", "-+-"),
    "stop": ("+", "+-"),
}.items():
    DUPLICATES.witness(f"{RECOVERY}.{_name}", *_fates, also=(f"{RECOVERY}.send",))(_with_these_lost)


@DUPLICATES.witness(f"{MATCHING}.recovered", "-+", "+-")
def a_payment_known_only_by_its_duplicate(stage: Stage, fates: str) -> None:
    _losing(_after_a_plain_payment(stage, "reconcile"), fates, check=True)


@DUPLICATES.witness(f"{RECOVERY}.year-end")
def on_either_side_of_the_new_year(stage: Stage) -> None:
    stage.start_at(worlds.kyiv("2025-12-30T12:00:00"))
    post = _post(stage, "reconcile")
    post.focus = f"{RECOVERY}.probe"
    _losing(post, "-+-")
    post.focus = stage.focus
    for time in ("2025-12-31T23:50:00", "2026-01-01T00:30:00"):
        post.advance(worlds.kyiv(time))
        _losing(post, "-+-")


_FATES = st.lists(st.tuples(strategies.payable_amounts, st.integers(0, 2), st.booleans()), min_size=1, max_size=6)


def _any_traffic(stage: Stage, drawn: tuple[list[tuple[Decimal, int, bool]], int]) -> None:
    """Each deal has an amount, the times that its notification comes, and whether it is paid a kopeck too much."""
    stage.rng.seed(drawn[1])
    post = _post(stage, "count_payments")
    can_recover = stage.can("reconcile") and "camt.060" in stage.session.hello.messages
    started, pile = [post.deal(amount) for amount, _, _ in drawn[0]], []
    for deal, (amount, times, is_over) in zip(started, drawn[0], strict=True):
        pile += [post.issue(deal, amount + Decimal("0.01") * is_over)] * (times if can_recover else times or 1)
    for content in stage.rng.sample(pile, len(pile)):
        post.deliver(content)
    post.reconcile() if can_recover else post.answer()
    post.check(*started)


SEARCH = Search(
    id=f"{MATCHING}/random",
    focus=_MATCH,
    messages=("camt.091", "camt.054"),
    also=(_SEND, *(f"{MATCHING}.{name}" for name in ("amount", "order", "duplicate"))),
    role="depository",
    strategy=lambda profile: st.tuples(_FATES, strategies.seeds),
    play=_any_traffic,
    share=0.3,
)
PROBES: list[Probe] = [*REQUESTS.probes, *NOTIFICATIONS.probes, *DUPLICATES.probes, SEARCH]
