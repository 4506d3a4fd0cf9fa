"""Cases for an agent that gets camt.087, as the creditor's agent and as an intermediary."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from hypothesis import strategies as st

from conformance.spec.language import say
from conformance.spec.payment import Payment, Transaction
from conformance.suite.cast import one
from conformance.suite.hub.letters import Letter, emptied, wanting
from conformance.suite.hub.payments import USUAL_AMOUNT, give_back, request_about, transaction
from conformance.suite.paperwork import hub_id
from conformance.suite.participant.request_judge import RULES
from conformance.suite.probe import Book, Search
from conformance.suite.stage import Stage
from generators import camt087 as at
from generators import strategies
from generators.blueprint import Plan
from generators.spellings import SPELLINGS, Spelling

BOOK = Book("camt.087", role="participant")
witness = BOOK.witness

CREDITOR, INTERMEDIARY = "the creditor's agent", "an intermediary"
_CREATOR = "Case/Cretr/Agt/FinInstnId/ClrSysMmbId"


def other_bank(stage: Stage, place: int = 0) -> str:
    others = (bank.id for bank in stage.cast.banks if bank.id != stage.code)
    return one(others, say("{count} banks free of blocks", count=place + 2), place)


def received(stage: Stage, place: str, transactions: Sequence[Transaction] = (), message: str = "pacs.008") -> Payment:
    """A payment under the id that ЦОСЕП gave it. An intermediary passes it on to an agent that is not direct."""
    stage.need("deliver")
    behind = {each.head: each.id for each in stage.world.participants if each.head and not each.direct}
    if place == INTERMEDIARY:
        stage.need("pass_on")
        stage.play(list(behind), say("head bank of model 3"))
    payment = Payment(
        message, hub_id(stage), other_bank(stage), stage.code, tuple(transactions or [transaction(stage)])
    )
    if place == INTERMEDIARY:
        stage.send({"op": "pass_on", "payment": payment.to_json(), "agent": behind[stage.code]})
    else:
        stage.settle(payment)
    return payment


def about(stage: Stage, payment: Payment, place: int = 0) -> Letter:
    """The request as ЦОСЕП forwards it. It amends only the remittance text, to which no bank can object."""
    msg_id = hub_id(stage)
    case = {"Case/Id": msg_id, f"{_CREATOR}/MmbId": payment.sender, f"{_CREATOR}/ClrSysId/Prtry": "SEP"}
    letter = request_about(stage, payment, place).but({at.ID: msg_id, **case})
    return letter.sent_by(stage.profile.message_id.hub_code)


def _plain(stage: Stage, place: str, message: str = "pacs.008") -> Letter:
    return about(stage, received(stage, place, message=message))


def _taken(place: str) -> str:
    return f"{RULES}.accept" if place == CREDITOR else f"{RULES}.forward"


def _in_both_places(rule: str, *rows: object) -> Callable[[Callable[..., object]], None]:
    """A plain request goes first: an agent that turns every request down has checked nothing."""

    def register(function: Callable[..., object]) -> None:
        def case(stage: Stage, place: str, *row: object) -> None:
            _plain(stage, place).post(stage, focus=_taken(place))
            function(stage, place, *row)

        case.__name__ = function.__name__
        cases = [(place, row) for place in (CREDITOR, INTERMEDIARY) for row in rows]
        witness(f"{RULES}.{rule}", *cases, also=(f"{RULES}.reject",))(case)

    return register


@witness(f"{RULES}.accept", "pacs.008", "pacs.009")
def a_plain_request(stage: Stage, message: str) -> None:
    _plain(stage, CREDITOR, message).post(stage)


@witness(f"{RULES}.accept")
def a_request_after_a_rejected_one(stage: Stage) -> None:
    letter = _plain(stage, CREDITOR)
    letter.but({at.ID: hub_id(stage), at.AMOUNT: "1.00"}).post(stage)
    letter.post(stage)


@witness(
    f"{RULES}.forward",
    ("pacs.008", 0.0),
    ("pacs.009", 0.0),
    ("pacs.008", 0.5),
    ("pacs.008", 0.9),
    also=(f"{RULES}.forward",),
)
def a_request_to_send_on(stage: Stage, message: str, density: float) -> None:
    wanted = ("InstrForAssgne/InstrInf", "Case/ReopCaseIndctn") if density else ()
    _plain(stage, INTERMEDIARY, message).post(stage, Plan(wanted, (at.ORIGINAL_TIME,), density=density, cautious=True))


@_in_both_places("spelling", *SPELLINGS)
def a_request_spelt_with(stage: Stage, place: str, name: str) -> None:
    _plain(stage, place).post(stage, spelling=SPELLINGS[name])


@_in_both_places("settlement-date", "1999-12-31", "2099-01-01")
def a_settlement_date_of(stage: Stage, place: str, day: str) -> None:
    _plain(stage, place).but({at.SETTLEMENT_DATE: day}).post(stage)


@_in_both_places("message", "an unknown id", "pacs.009.001.08", "pacs.008.001.01")
def an_original_with(stage: Stage, place: str, what: str) -> None:
    change = {at.ORIGINAL_NAME: what} if what.startswith("pacs") else {at.ORIGINAL_ID: hub_id(stage)}
    _plain(stage, place).but(change).post(stage)


@_in_both_places("sender", "a third bank")
def a_request_from(stage: Stage, place: str, _: str) -> None:
    about(stage, replace(received(stage, place), sender=other_bank(stage, 1))).post(stage)


@witness(f"{RULES}.receiver")
def a_request_for_another_assignee(stage: Stage) -> None:
    """Section 2.6 gives this check to an intermediary. Section 2.8 may be read as sparing the creditor's agent."""
    _plain(stage, INTERMEDIARY).post(stage, focus=_taken(INTERMEDIARY))
    _plain(stage, INTERMEDIARY).but({at.ASSIGNEE: other_bank(stage, 1)}).post(stage)


@_in_both_places("uetr", "unknown", "of another payment", "the last")
def a_transaction_by_its_uetr(stage: Stage, place: str, which: str) -> None:
    twins = [transaction(stage, end_to_end_id="TWIN") for _ in range(4)]
    payment = received(stage, place, twins[:3])
    if which == "of another payment":
        received(stage, place, twins[3:])
    about(stage, payment).but({at.UETR: twins[2 if which == "the last" else 3].uetr}).post(stage)


@_in_both_places("end-to-end", "Inv-1", "INV-1", "Inv-11", "Inv-2")
def the_end_to_end_id(stage: Stage, place: str, given: str) -> None:
    payment = received(stage, place, [transaction(stage, end_to_end_id=each) for each in ("Inv-1", "Inv-2")])
    about(stage, payment).but({at.END_TO_END: given}).post(stage)


@_in_both_places("amount", "1250.5", "1250.49", "1250.51", "99.50", "1350.00", "1234567890123456.79")
def the_amount(stage: Stage, place: str, given: str) -> None:
    first = Decimal("1234567890123456.78") if len(given) > 10 else USUAL_AMOUNT
    payment = received(stage, place, [transaction(stage, each) for each in (first, Decimal("99.50"))])
    about(stage, payment).but({at.AMOUNT: given}).post(stage)


@_in_both_places("returned", "it", "its sibling")
def after_a_return_of(stage: Stage, place: str, what: str) -> None:
    payment = received(stage, place, [transaction(stage), transaction(stage)])
    give_back(stage, payment, payment.transactions[what != "it"])
    about(stage, payment).post(stage)


@_in_both_places("form", "Mod", "Mod/Cdtr", "both forms", "Strd for a pacs.009", "no case")
def a_request_that_is_wrong_in(stage: Stage, place: str, what: str) -> None:
    letter = _plain(stage, place, "pacs.009" if "pacs.009" in what else "pacs.008")
    if what.startswith("Mod"):
        letter.post(stage, wanting(what), emptied(what))
    elif what == "no case":
        letter.post(stage, edit=lambda tree: tree.remove("Case"))
    else:
        letter.post(stage, wanting(at.STRUCTURED, *["Mod/RmtInf/Ustrd"] * (what == "both forms")))


_CHANGES = ("", at.ORIGINAL_ID, at.UETR, at.END_TO_END, at.AMOUNT)
_DRAWN = st.tuples(
    st.sampled_from((CREDITOR, INTERMEDIARY)),
    st.lists(strategies.payable_amounts, min_size=2, max_size=4),
    st.sampled_from(_CHANGES),
    strategies.spellings,
    strategies.seeds,
)


def _any_request(stage: Stage, drawn: tuple[str, list[Decimal], str, Spelling, int]) -> None:
    """One reference is taken from another transaction, or payment, and then the request is sent as it should be."""
    place, amounts, path, spelling, seed = drawn
    stage.rng.seed(seed)
    payment = received(stage, place, [transaction(stage, amount) for amount in amounts])
    letter = about(stage, payment, stage.rng.randrange(1, len(amounts)))
    other = about(stage, replace(payment, msg_id=hub_id(stage)))
    if path and other.values[path] != letter.values[path]:
        letter.but({at.ID: hub_id(stage), path: other.values[path]}).post(stage, focus=_taken(place))
    letter.post(stage, focus=_taken(place))
    about(stage, payment).post(stage, spelling=spelling, focus=f"{RULES}.spelling")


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
