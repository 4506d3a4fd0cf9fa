"""Cases for an agent that gets camt.087, as the creditor's agent and as an intermediary."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from hypothesis import strategies as st

from conformance.cases.case import Case
from conformance.cases.parties import one
from conformance.cases.probe import Search, WitnessSet
from conformance.language.phrases import say
from conformance.referees.participant.requests import RULES
from conformance.scenarios.builders.hub_messages import hub_id
from conformance.scenarios.builders.payments import USUAL_AMOUNT, give_back, request_about, transaction
from conformance.scenarios.builders.samples import Sample, emptied, wanting
from conformance.spec.payment import Payment, Transaction
from generators import camt087 as at
from generators import strategies
from generators.blueprint import Plan
from generators.edges.amounts import amounts
from generators.edges.texts import ids
from generators.spellings import SPELLINGS, Spelling

WITNESSES = WitnessSet("camt.087", role="participant")
witness = WITNESSES.witness

CREDITOR, INTERMEDIARY = "the creditor's agent", "an intermediary"
_CREATOR = "Case/Cretr/Agt/FinInstnId/ClrSysMmbId"


def other_bank(case: Case, place: int = 0) -> str:
    others = (bank.id for bank in case.parties.banks if bank.id != case.code)
    return one(others, say("{count} banks free of blocks", count=place + 2), place)


def received(
    case: Case, place: str, transactions: Sequence[Transaction] = (), message: str = "", turn: int = 0
) -> Payment:
    """A payment under the id that ЦОСЕП gave it. An intermediary passes it on to an agent that is not direct.

    `turn` picks that agent, where there are several.
    """
    case.need("deliver")
    behind = [each for each in case.world.participants if each.head and not each.direct]
    if place == INTERMEDIARY:
        case.need("pass_on")
        case.play([each.head or "" for each in behind], say("head bank of model 3"))
    payment = Payment(
        message or case.usual_payment,
        hub_id(case),
        other_bank(case),
        case.code,
        tuple(transactions or [transaction(case)]),
    )
    if place == INTERMEDIARY:
        agents = [each.id for each in behind if each.head == case.code]
        case.send({"op": "pass_on", "payment": payment.to_json(), "agent": agents[turn % len(agents)]})
    else:
        case.settle(payment)
    return payment


def about(case: Case, payment: Payment, place: int = 0) -> Sample:
    """The request as ЦОСЕП forwards it. It amends only the remittance text, to which no bank can object."""
    msg_id = hub_id(case)
    scenario = {"Case/Id": msg_id, f"{_CREATOR}/MmbId": payment.sender, f"{_CREATOR}/ClrSysId/Prtry": "SEP"}
    sample = request_about(case, payment, place).but({at.ID: msg_id, **scenario})
    return sample.sent_by(case.profile.message_id.hub_code)


def plain(case: Case, place: str, message: str = "") -> Sample:
    return about(case, received(case, place, message=message))


def taken(place: str) -> str:
    return f"{RULES}.accept" if place == CREDITOR else f"{RULES}.forward"


def in_both_places(rule: str, *rows: object, into: WitnessSet = WITNESSES) -> Callable[[Callable[..., object]], None]:
    """A plain request goes first: an agent that turns every request down has checked nothing."""

    def register(function: Callable[..., object]) -> None:
        def scenario(case: Case, place: str, *row: object) -> None:
            plain(case, place).send(case, focus=taken(place))
            function(case, place, *row)

        scenario.__name__ = function.__name__
        cases = [(place, row) for place in (CREDITOR, INTERMEDIARY) for row in rows]
        into.witness(f"{RULES}.{rule}", *cases, also=(f"{RULES}.reject",))(scenario)

    return register


@witness(f"{RULES}.accept", "pacs.008", "pacs.009")
def a_plain_request(case: Case, message: str) -> None:
    plain(case, CREDITOR, message).send(case)


@witness(f"{RULES}.accept")
def a_request_after_a_rejected_one(case: Case) -> None:
    sample = plain(case, CREDITOR)
    sample.but({at.ID: hub_id(case), at.AMOUNT: "1.00"}).send(case)
    sample.send(case)


@witness(
    f"{RULES}.forward",
    ("pacs.008", 0.0),
    ("pacs.009", 0.0),
    ("pacs.008", 0.5),
    ("pacs.008", 0.9),
    also=(f"{RULES}.forward",),
)
def a_request_to_send_on(case: Case, message: str, density: float) -> None:
    wanted = ("InstrForAssgne/InstrInf", "Case/ReopCaseIndctn") if density else ()
    plain(case, INTERMEDIARY, message).send(case, Plan(wanted, (at.ORIGINAL_TIME,), density=density, cautious=True))


@in_both_places("spelling", *SPELLINGS)
def a_request_spelt_with(case: Case, place: str, name: str) -> None:
    plain(case, place).send(case, spelling=SPELLINGS[name])


@in_both_places("settlement-date", "1999-12-31", "2099-01-01")
def a_settlement_date_of(case: Case, place: str, day: str) -> None:
    plain(case, place).but({at.SETTLEMENT_DATE: day}).send(case)


@in_both_places("message", "an unknown id", "pacs.009.001.08", "pacs.008.001.01", "pacs.004.001.09")
def an_original_with(case: Case, place: str, what: str) -> None:
    change = {at.ORIGINAL_NAME: what} if what.startswith("pacs") else {at.ORIGINAL_ID: hub_id(case)}
    plain(case, place).but(change).send(case)


@in_both_places("sender", "a third bank")
def a_request_from(case: Case, place: str, _: str) -> None:
    about(case, replace(received(case, place), sender=other_bank(case, 1))).send(case)


@witness(f"{RULES}.receiver")
def a_request_for_another_assignee(case: Case) -> None:
    """Section 2.6 gives this check to an intermediary. Section 2.8 may be read as sparing the creditor's agent."""
    plain(case, INTERMEDIARY).send(case, focus=taken(INTERMEDIARY))
    plain(case, INTERMEDIARY).but({at.ASSIGNEE: other_bank(case, 1)}).send(case)


@in_both_places("uetr", "unknown", "of another payment", "the last")
def a_transaction_by_its_uetr(case: Case, place: str, which: str) -> None:
    twins = [transaction(case, end_to_end_id="TWIN") for _ in range(4)]
    payment = received(case, place, twins[:3])
    if which == "of another payment":
        received(case, place, twins[3:])
    about(case, payment).but({at.UETR: twins[2 if which == "the last" else 3].uetr}).send(case)


@in_both_places("end-to-end", "Inv-1", "INV-1", "Inv-11", "Inv-2")
def the_end_to_end_id(case: Case, place: str, given: str) -> None:
    payment = received(case, place, [transaction(case, end_to_end_id=each) for each in ("Inv-1", "Inv-2")])
    about(case, payment).but({at.END_TO_END: given}).send(case)


@in_both_places("amount", "1250.5", "1250.49", "1250.51", "99.50", "1350.00", "1234567890123456.79")
def the_amount(case: Case, place: str, given: str) -> None:
    first = Decimal("1234567890123456.78") if len(given) > 10 else USUAL_AMOUNT
    payment = received(case, place, [transaction(case, each) for each in (first, Decimal("99.50"))])
    about(case, payment).but({at.AMOUNT: given}).send(case)


@in_both_places("returned", "it", "its sibling")
def after_a_return_of(case: Case, place: str, what: str) -> None:
    payment = received(case, place, [transaction(case), transaction(case)])
    give_back(case, payment, payment.transactions[what != "it"])
    about(case, payment).send(case)


@in_both_places("form", "Mod", "Mod/Cdtr", "both forms", "Strd for a pacs.009", "no case")
def a_request_that_is_wrong_in(case: Case, place: str, what: str) -> None:
    sample = plain(case, place, "pacs.009" if "pacs.009" in what else "")
    if what.startswith("Mod"):
        sample.send(case, wanting(what), emptied(what))
    elif what == "no case":
        sample.send(case, edit=lambda tree: tree.remove("Case"))
    else:
        sample.send(case, wanting(at.STRUCTURED, *["Mod/RmtInf/Ustrd"] * (what == "both forms")))


_CHANGES = ("", at.ORIGINAL_ID, at.UETR, at.END_TO_END, at.AMOUNT)
_DRAWN = st.tuples(
    st.sampled_from((CREDITOR, INTERMEDIARY)),
    st.lists(st.tuples(amounts, ids), min_size=2, max_size=4),
    st.sampled_from(_CHANGES),
    strategies.spellings,
    strategies.seeds,
)


def _any_request(case: Case, drawn: tuple[str, list[tuple[Decimal, str]], str, Spelling, int]) -> None:
    """One reference is taken from another transaction, or payment, and then the request is sent as it should be."""
    place, parts, path, spelling, seed = drawn
    case.rng.seed(seed)
    case.usual_payment = "pacs.009" if seed % 3 == 1 else "pacs.008"
    payment = received(
        case, place, [transaction(case, amount, case.text(name, daring=False)) for amount, name in parts]
    )
    sample = about(case, payment, case.rng.randrange(1, len(parts)))
    other = about(case, replace(payment, msg_id=hub_id(case)))
    if path and other.values[path] != sample.values[path]:
        sample.but({at.ID: hub_id(case), path: other.values[path]}).send(case, focus=taken(place))
    sample.send(case, focus=taken(place))
    about(case, payment).send(case, spelling=spelling, focus=f"{RULES}.spelling")


SEARCH = Search(
    id=f"{RULES}/random",
    focus=f"{RULES}.accept",
    messages=("camt.087",),
    also=tuple(f"{RULES}.{name}" for name in ("forward", "reject", "spelling", "message", "end-to-end", "amount")),
    role="participant",
    strategy=lambda profile: _DRAWN,
    play=_any_request,
    share=0.25,
)
