"""An agent's camt.087 at the edges: twins, large sums, days and restarts in between, and length."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from conformance.cases.case import Case
from conformance.cases.probe import Probe, Scenario, Witnesses, WitnessSet
from conformance.referees.participant.requests import RULES
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.payments import give_back, pay, transaction, twin_transactions
from conformance.scenarios.builders.samples import blueprint_for, filled, lengthened
from conformance.scenarios.participant.camt087 import (
    CREDITOR,
    INTERMEDIARY,
    about,
    in_both_places,
    other_bank,
    plain,
    received,
    taken,
)
from conformance.spec.profile import Profile
from conformance.spec.world import Participant
from generators import camt087 as at
from generators.blueprint import Plan
from generators.edges import amounts, sizes, texts
from generators.filling import plans_for_everything
from generators.identifiers import twin_uetrs

WITNESSES = WitnessSet("camt.087", role="participant")
LONG = WitnessSet("camt.087", role="participant", sized=True)

_TWINS = texts.twins()
_FORWARD = f"{RULES}.forward"


@in_both_places("end-to-end", *_TWINS, into=WITNESSES)
def twin_ids_that_differ_in(case: Case, place: str, what: str) -> None:
    pair = [case.text(each) for each in _TWINS[what]]
    payment = received(case, place, [transaction(case, end_to_end_id=each) for each in pair])
    for turn in (0, 1):
        about(case, payment, turn).but({at.END_TO_END: pair[1 - turn]}).send(case)
        about(case, payment, turn).send(case)


@in_both_places("amount", *texts.KINDS, into=WITNESSES)
def a_wrong_request_whose_case_id_has(case: Case, place: str, kind: str) -> None:
    plain(case, place).but({at.AMOUNT: "1.00", "Case/Id": case.text(texts.KINDS[kind](35))}).send(case)


@in_both_places("uetr", "in one character", into=WITNESSES)
def a_uetr_that_differs(case: Case, place: str, _: str) -> None:
    payment = received(case, place)
    for twin in twin_uetrs(payment.transactions[0].uetr):
        about(case, payment).but({at.UETR: twin}).send(case)


@in_both_places(
    "message", "differs in one digit", "is of a payment that it sent", "is shared with its sibling", into=WITNESSES
)
def an_original_whose_id(case: Case, place: str, what: str) -> None:
    payment = received(case, place, [transaction(case, end_to_end_id="1")])
    if what == "is shared with its sibling":
        other = received(case, place, [transaction(case, amounts.KOPECK, "1")])
        for each in (payment, other):
            about(case, each).send(case)
    elif what == "differs in one digit":
        for digit in (1, -12, -1):
            about(case, payment).but({at.ORIGINAL_ID: headers.with_other_digit(payment.msg_id, digit)}).send(case)
    else:
        own = pay(case, sender=case.code, receiver=other_bank(case))
        about(case, replace(own, sender=own.receiver, receiver=own.sender)).send(case)


@in_both_places("amount", *amounts.EDGES, into=WITNESSES)
def an_amount_and_its_near_misses(case: Case, place: str, name: str) -> None:
    payment = received(case, place, [transaction(case, amounts.EDGES[name])])
    for amount in (*amounts.near_misses(amounts.EDGES[name]), amounts.EDGES[name]):
        about(case, payment).but({at.AMOUNT: str(amount)}).send(case)


@in_both_places("returned", "in one message", "one by one", "with one rejected", into=WITNESSES)
def after_returns_of_several_transactions(case: Case, place: str, how: str) -> None:
    payment = received(case, place, [transaction(case, end_to_end_id="SAME") for _ in range(4)])
    other = received(case, place, [transaction(case, end_to_end_id="SAME")])
    first, _, third, fourth = payment.transactions
    returned = [fourth, replace(first, accepted=how != "with one rejected"), third]
    for part in [[each] for each in returned] if how == "one by one" else [returned]:
        give_back(case, payment, *part)
    for turn in range(4):
        about(case, payment, turn).send(case)
    about(case, other).send(case)


@in_both_places("returned", "a twin", into=WITNESSES)
def after_the_return_of(case: Case, place: str, _: str) -> None:
    payment = received(case, place, twin_transactions(case))
    give_back(case, payment, payment.transactions[0])
    for turn in (1, 2, 0):
        about(case, payment, turn).send(case)


def between_a_payment_and_its_request(case: Case, place: str, what: str) -> None:
    headers.begin_before(case, what)
    payment = received(case, place, [transaction(case) for _ in range(3)])
    about(case, payment, 2).but({at.AMOUNT: "1.00"}).send(case)
    give_back(case, payment, payment.transactions[1])
    headers.live_through(case, what)
    for turn in (1, 0):
        about(case, payment, turn).send(case)


for _place in (CREDITOR, INTERMEDIARY):
    WITNESSES.witness(taken(_place), *((_place, each) for each in headers.BETWEEN), also=(_FORWARD, f"{RULES}.re*"))(
        between_a_payment_and_its_request
    )


@WITNESSES.witness(_FORWARD, also=(_FORWARD,))
def payments_from_one_bank_to_several_agents(case: Case) -> None:
    """Each request must take the way of its own payment, whichever came first or last."""
    heads = {each.head for each in case.world.participants if not each.direct}
    more = (Participant(f"{head[:3]}99{n}", head=head, direct=False) for head in heads if head for n in (1, 2))
    case.prefer(replace(case.world, participants=(*case.world.participants, *more)))
    payments = [received(case, INTERMEDIARY, turn=turn) for turn in (0, 1, 2, 0)]
    for turn in (1, 0, 2, 3, 1):
        about(case, payments[turn]).send(case)


@LONG.witness(f"{RULES}.uetr", CREDITOR, INTERMEDIARY, also=(_FORWARD, f"{RULES}.returned"))
def a_payment_of_many_transactions(case: Case, place: str) -> None:
    payment = received(case, place, [transaction(case, amounts.of_kopecks(each + 1)) for each in range(case.batch())])
    places = sizes.places(len(payment.transactions))
    case.each(lambda turn: about(case, payment, turn).send(case), places[1::2])
    give_back(case, payment, *payment.transactions[1:])
    case.each(lambda turn: about(case, payment, turn).send(case), places[::2])
    about(case, payment, places[-1]).send(case)


@LONG.witness(f"{RULES}.message", also=(_FORWARD,))
def many_payments_in_a_day(case: Case) -> None:
    is_head = any(each.head == case.session.hello.code and not each.direct for each in case.world.participants)
    can_pass_on = case.can("pass_on") and (is_head or not case.session.hello.code)
    place = INTERMEDIARY if can_pass_on and any(not each.direct for each in case.world.participants) else CREDITOR
    payments = [received(case, place)]
    payments += case.each(lambda _: received(case, place), range(case.many() - 1))
    case.each(lambda turn: about(case, payments[turn]).send(case), sizes.places(len(payments)))


def forwarded_requests(profile: Profile) -> Iterator[Probe]:
    """An intermediary must carry every text, and any number of repeats."""
    blueprint = blueprint_for(profile, "camt.087")

    def with_texts(plan: Plan, kind: str, case: Case) -> None:
        payment = received(case, INTERMEDIARY, [transaction(case, end_to_end_id=case.text(texts.KINDS[kind](35)))])
        sample = about(case, payment)
        own = replace(
            sample, values={path: text for path, text in sample.values.items() if not path.startswith("Case")}
        )
        case.deliver(sample.sender, filled(case, own, _as_forwarded(plan), texts.KINDS[kind]))

    def with_many(path: str, case: Case) -> None:
        sample = plain(case, INTERMEDIARY)
        case.deliver(sample.sender, lengthened(case, sample, path))

    def every_text() -> Iterator[tuple[str, Scenario]]:
        plans = (plan for cautious in (True, False) for plan in plans_for_everything(blueprint, cautious=cautious))
        for place, plan in enumerate(plans, start=1):
            yield from (
                (f"every text with {kind}, part {place}", partial(with_texts, plan, kind)) for kind in texts.KINDS
            )

    many = [
        (f"many {path}", partial(with_many, path)) for path, slot in blueprint.slots.items() if slot.maximum is None
    ]
    probe = partial(Witnesses, focus=_FORWARD, messages=("camt.087",), also=(_FORWARD,), role="participant")
    yield probe(id=f"{_FORWARD}/every_text", cases=every_text)
    yield probe(id=f"{_FORWARD}/many", cases=partial(list, many), sized=True)


def _as_forwarded(plan: Plan) -> Plan:
    return replace(plan, wanted=tuple(path for path in plan.wanted if path != at.ORIGINAL_TIME))
