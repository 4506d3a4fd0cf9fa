"""Cases that come from a schema: every field rule from both sides, the message as XML, and random messages."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from hypothesis import strategies as st

from conformance.cases.case import Case
from conformance.cases.probe import Probe, Scenario, Search, Witnesses
from conformance.scenarios.builders.deals import asking_for_a_paid_deal, draft, refusal, register
from conformance.scenarios.builders.payments import USUAL_AMOUNT, pay, request_about, transaction
from conformance.scenarios.builders.samples import Sample, blueprint_for
from conformance.scenarios.hub import camt053, camt054, camt087, camt091, camt092
from conformance.spec import money
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for
from generators import camt087 as at
from generators import strategies
from generators.blueprint import Plan
from generators.spellings import BREAKAGES, SPELLINGS, Spelling, spell
from generators.strategies import Draft
from generators.variations import Variation, variations

Values = Mapping[str, str]
_CREATOR = "Case/Cretr/Pty"


def _request_to_modify(case: Case, values: Values) -> Sample:
    """The payment is made to fit the message, so that an amount or an id at its boundary is the payment's own."""
    amount, end_to_end_id = money.amount(values.get(at.AMOUNT)), values.get(at.END_TO_END, "")
    if not (amount and 0 < amount < 10**16 and amount == round(amount, 2)):
        amount = USUAL_AMOUNT
    return request_about(case, pay(case, [transaction(case, amount, end_to_end_id[:35])]))


def _request_for_a_statement(case: Case, values: Values) -> Sample:
    camt053.start_statements(case, world=camt053.two_banks())
    camt053.close_period(case)
    return camt053.asking_again(case, camt053.BANK)


@dataclass(frozen=True)
class Subject:
    """A message that the hub receives. `prepare` makes the history that it needs, given the values it will hold.

    `accepted` is the rule that a lawful one is accepted, where that is not the message's own.
    """

    message: str
    needs: tuple[str, ...]
    prepare: Callable[[Case, Values], Sample]
    outputs: tuple[str, ...]
    spelt: tuple[str, ...] = ()
    share: float = 0.25
    accepted: str = ""
    unless: tuple[str, ...] = ()


SUBJECTS = (
    Subject(
        "camt.087",
        ("camt.087",),
        _request_to_modify,
        camt087.FORWARD,
        ("Case/ReopCaseIndctn", f"{at.LINE}/Amt/DuePyblAmt"),
        2.0,
    ),
    Subject("camt.091", ("camt.091",), lambda case, values: draft(case).request, camt091.FORWARD),
    Subject("camt.092", ("camt.091", "camt.092"), lambda case, values: refusal(case, register(case)), camt092.FORWARD),
    Subject(
        "camt.060",
        ("camt.091", "camt.054", "camt.060"),
        lambda case, values: asking_for_a_paid_deal(case),
        camt054.DUPLICATE,
        share=0.1,
    ),
)
# A hub that serves no Depository still takes camt.060, from banks.
_OF_STATEMENTS = Subject(
    "camt.060",
    ("camt.053", "camt.060"),
    _request_for_a_statement,
    camt053.DUPLICATE,
    share=0.1,
    accepted="camt053.duplicate.sent",
    unless=("camt.091", "camt.054"),
)


def probes(profile: Profile) -> Iterator[Probe]:
    for subject in SUBJECTS:
        yield from _of_a_subject(profile, subject)
    for probe in _of_a_subject(profile, _OF_STATEMENTS):
        yield replace(probe, id=f"{probe.id}/statements", unless=_OF_STATEMENTS.unless)


def _of_a_subject(profile: Profile, subject: Subject) -> Iterator[Probe]:
    yield from _xml_probes(subject)
    for field in schema_for(profile, subject.message).fields.walk():
        cases = partial(_field_cases, profile, subject, field.path)
        has_extras = not field.path or field.name == "OrgId"
        also = (f"{prefix(subject.message)}.{'extra-element' if has_extras else 'forward.content'}",)
        yield Witnesses(id=field.rule, focus=field.rule, messages=subject.needs, also=also, cases=cases)
    yield from _searches(subject)


def _field_cases(profile: Profile, subject: Subject, path: str) -> Iterator[tuple[str, Scenario]]:
    blueprint = blueprint_for(profile, subject.message)
    for variation in variations(blueprint, blueprint.slots[path]):
        yield f"{path or 'Document'}: {variation.name}", partial(_vary, subject, variation)


def _vary(subject: Subject, variation: Variation, case: Case) -> None:
    if variation.path.startswith(f"{_CREATOR}/") and variation.path.count("/") == _CREATOR.count("/") + 1:
        # A party cannot be written without its guessed id. Once a plain one has passed, that guess explains nothing.
        subject.prepare(case, {}).send(case, Plan(wanted=(_CREATOR,)))
    subject.prepare(case, variation.plan.values).send(case, variation.plan, variation.edit)


def _xml_probes(subject: Subject) -> Iterator[Probe]:
    def broken(name: str, case: Case) -> None:
        sample = subject.prepare(case, {})
        case.deliver(sample.sender, BREAKAGES[name](sample.xml(case)))

    def elsewhere(namespace: str, case: Case) -> None:
        sample = subject.prepare(case, {})
        own = blueprint_for(case.profile, subject.message).namespace
        case.deliver(sample.sender, spell(sample.tree(case), namespace.format(older=own[:-2] + "00")))

    def unknown(case: Case) -> None:
        sample = subject.prepare(case, {})
        tree = sample.tree(case)
        tree.name = "UnknownMessage"
        case.deliver(sample.sender, spell(tree, "urn:example:other"))

    def respelt(spelling: Spelling, case: Case) -> None:
        subject.prepare(case, {}).send(case, Plan(wanted=subject.spelt), spelling=spelling)

    for rule, cases in {
        "well-formed": [(name, partial(broken, name)) for name in BREAKAGES],
        "namespace": [
            *((name or "none", partial(elsewhere, name)) for name in ("", "urn:example:other", "{older}")),
            ("an unknown message", unknown),
        ],
        "spelling": [(name, partial(respelt, each)) for name, each in SPELLINGS.items()],
    }.items():
        name = f"{prefix(subject.message)}.xml.{rule}"
        also = subject.outputs if rule == "spelling" else ()
        yield Witnesses(id=name, focus=name, messages=subject.needs, also=also, cases=partial(list, cases))


def _searches(subject: Subject) -> Iterator[Probe]:
    """A valid message that is turned down is blamed on a stated rule only if it holds nothing that is assumed."""
    name = prefix(subject.message)
    search = partial(Search, messages=subject.needs, play=partial(_send, subject))
    if subject.message == "camt.087":
        for focus, cautious in ((f"{name}.accept", True), (f"{name}.accept.assumed-parts", False)):
            valid = partial(_valid, subject.message, cautious)
            yield search(id=f"{focus}/random", focus=focus, also=subject.outputs, strategy=valid)
    also = (*subject.outputs, f"{name}.field.*")
    mutated = partial(_mutated, subject.message)
    yield search(
        id=f"{name}/mutated",
        focus=subject.accepted or f"{name}.accept",
        also=also,
        strategy=mutated,
        share=subject.share,
    )


def _valid(message: str, cautious: bool, profile: Profile) -> st.SearchStrategy[Draft]:
    return strategies.valid_drafts(blueprint_for(profile, message), cautious=cautious)


def _mutated(message: str, profile: Profile) -> st.SearchStrategy[Draft]:
    return strategies.mutated_drafts(blueprint_for(profile, message), cautious=True)


def _send(subject: Subject, case: Case, drawn: Draft) -> None:
    case.rng.seed(drawn.seed)
    plan, variation, focus = drawn.plan, drawn.variation, None
    amount = USUAL_AMOUNT if variation else drawn.amount
    if drawn.text:
        plan = plan.given({plan.wanted[0]: case.text(drawn.text)})
    if variation:
        plan = variation.within(plan)
        if blueprint_for(case.profile, subject.message).slots[variation.path].rests_on_assumption:
            focus = f"{prefix(subject.message)}.field.{variation.path.replace('/', '.') or 'Document'}"
    sample = subject.prepare(case, {at.AMOUNT: str(amount), **plan.values})
    sample.send(case, plan, variation.edit if variation else None, drawn.spelling, focus)
