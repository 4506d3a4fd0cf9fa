"""The plainest case of each kind. `doctor` tries them all, and a run tries those that other cases build on."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial

from conformance.cases.case import Case
from conformance.cases.probe import Probe, Scenario
from conformance.roles.validator import MESSAGES
from conformance.scenarios.builders.deals import asking_for_a_paid_deal
from conformance.scenarios.depository import deals as depository
from conformance.scenarios.hub import camt053, camt054, camt087, camt091, camt092
from conformance.scenarios.participant import camt053 as reader
from conformance.scenarios.participant import camt087 as agent
from conformance.scenarios.validator import probes as validator
from conformance.spec.messages import prefix


@dataclass(frozen=True)
class PlainCase:
    """Probes that need its `messages` build on it, unless their focus begins with one of `apart`.

    A probe that also reaches rules which begin with one of `beside` sends its last message, but can do without.
    """

    role: str
    title: str
    focus: str
    messages: tuple[str, ...]
    scenario: Scenario
    apart: tuple[str, ...] = ()
    beside: tuple[str, ...] = ()


def _one_period(case: Case) -> None:
    camt053.start_statements(case)
    camt053.send(case, camt053.BANK, camt053.HEAD_3, ["10.50"])
    camt053.close_period(case)


def _a_duplicate(case: Case) -> None:
    _one_period(case)
    camt053.asking_again(case, camt053.BANK).send(case)


_DEAL, _ALL = ("camt.091",), ("",)
_OWN_REQUESTS = tuple(f"camt087.participant.{name}" for name in ("send", "case", "answer"))
_hub = partial(PlainCase, "hub")

PLAIN_CASES = (
    _hub("a valid camt.087", "camt087.accept", ("camt.087",), lambda case: camt087.plain(case).send(case)),
    _hub(
        "a camt.087 with a wrong amount",
        "camt087.original.amount",
        ("camt.087",),
        lambda case: camt087.the_amount(case, "1.00"),
        _ALL,
    ),
    _hub("a valid camt.091", "camt091.accept", _DEAL, camt091.a_plain_request),
    _hub(
        "a camt.091 with one account twice",
        "camt091.T031",
        _DEAL,
        lambda case: camt091.the_two_accounts(case, "the same"),
        _ALL,
    ),
    _hub(
        "a valid camt.092",
        "camt092.accept",
        (*_DEAL, "camt.092"),
        lambda case: camt092.a_plain_refusal(case, 0),
        beside=("camt092",),
    ),
    _hub(
        "a camt.092 for no deal",
        "camt092.DE10",
        (*_DEAL, "camt.092"),
        lambda case: camt092.a_deal_that_was(case, "never sent"),
        _ALL,
    ),
    _hub(
        "camt.054 for a paid deal",
        "camt054.sent",
        (*_DEAL, "camt.054"),
        lambda case: camt054.a_paid_deal(case, "pacs.008", "10.50"),
        _ALL,
    ),
    _hub(
        "a valid camt.060",
        "camt060.accept",
        (*_DEAL, "camt.054", "camt.060"),
        lambda case: asking_for_a_paid_deal(case).send(case),
        beside=("camt054.duplicate", "camt054.*", "camt060"),
    ),
    _hub("camt.053 for one period", "camt053.entries", ("camt.053",), _one_period),
    _hub("camt.053 of several pages", "camt053.page.numbers", ("camt.053",), camt053.busy_period, _ALL),
    _hub(
        "a duplicate of camt.053",
        "camt053.duplicate.sent",
        ("camt.053", "camt.060"),
        _a_duplicate,
        beside=("camt053.duplicate", "camt053.*"),
    ),
    PlainCase("participant", "a statement of one page", "camt053.participant.whole", ("camt.053",), reader.plain),
    PlainCase(
        "participant",
        "a camt.087 to the creditor's agent",
        "camt087.participant.accept",
        ("camt.087",),
        lambda case: agent.a_plain_request(case, "pacs.008"),
        _OWN_REQUESTS,
    ),
    PlainCase(
        "depository", "a paid deal", "camt054.depository.match", (*_DEAL, "camt.054"), depository.a_plain_payment
    ),
    *(
        PlainCase("validator", f"a valid {name}", f"{prefix(name)}.accept", (name,), partial(validator.plain, name))
        for name in MESSAGES
    ),
)


def under(probe: Probe) -> Iterator[PlainCase]:
    for plain in PLAIN_CASES:
        is_needed = plain.role == probe.role and set(plain.messages) <= set(probe.messages)
        if is_needed and not probe.focus.startswith(plain.apart):
            yield plain


def beside(probe: Probe, declared: Collection[str]) -> Iterator[PlainCase]:
    for plain in PLAIN_CASES:
        is_possible = plain.role == probe.role and set(plain.messages) <= set(declared)
        if is_possible and any(glob.startswith(plain.beside) for glob in probe.also):
            yield plain
