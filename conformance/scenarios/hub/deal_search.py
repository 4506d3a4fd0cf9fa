"""Random camt.091 with any number of faults at once, of which any one may be answered."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from hypothesis import strategies as st

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.machine import pick
from conformance.cases.probe import Search
from conformance.scenarios.builders.deals import draft, security_types
from conformance.scenarios.hub.camt091 import FORWARD, REJECTION, securities
from conformance.spec.profile import Profile
from conformance.spec.world import Depository
from generators import deals as at
from generators import identifiers as ids
from generators.edges.amounts import amounts
from generators.edges.sizes import sizes
from generators.edges.texts import texts
from generators.edges.times import FORMS, forms
from generators.strategies import seeds

_OF_A_SIDE = ("agent", "bank", "check digits", "key", "short", "forbidden", "code")
_FAULTS = (
    *(f"{role.name} {fault}" for role in (at.PAYER, at.PAYEE) for fault in _OF_A_SIDE),
    *("blocks", "late", "BIC", "deal id", "same account", "types", "certificate", "sender"),
)


@dataclass(frozen=True)
class Drawn:
    seed: int
    faults: frozenset[str]
    amount: Decimal
    name: str
    form: str
    count: int


def _drawn(profile: Profile) -> st.SearchStrategy[Drawn]:
    return st.builds(
        Drawn, seeds, st.frozensets(st.sampled_from(_FAULTS), max_size=4), amounts, texts(35), forms, sizes
    )


def _side(case: Case, role: at.Role, agent: str, faults: frozenset[str]) -> dict[str, str]:
    rng, world = case.rng, case.world
    own = {fault.removeprefix(f"{role.name} ") for fault in faults}
    agent = case.parties.stranger if "agent" in own else agent
    bank = case.parties.bank(rng.randrange(2)) if "bank" in own else agent
    forbidden = [account for accounts in world.forbidden_balance_accounts.values() for account in accounts]
    balance_account = rng.choice(forbidden) if "forbidden" in own and forbidden else case.parties.balance_account
    account = ids.account(rng, bank, balance_account, rng.randint(5, 19))
    account = ids.with_wrong_key(account, rng.randint(1, 9)) if "key" in own else account
    iban = ids.iban(bank, account[: rng.randint(1, 4)] if "short" in own else account)
    iban = ids.with_wrong_check_digits(iban, rng.randint(1, 96)) if "check digits" in own else iban
    scheme = rng.choice(at.NAMED_SCHEMES)
    code = ids.party_code(rng, scheme)
    if "code" in own:
        code = rng.choice((code[:-1], code + "1", "0" * len(code), code[:-1] + ids.other_digit(code[-1])))
    return {role.agent: agent, role.iban: iban} | role.code(scheme, code)


def _play(case: Case, drawn: Drawn) -> None:
    case.prefer(worlds.WITH_BLOCKS)
    rng, faults = case.rng, drawn.faults
    rng.seed(drawn.seed)
    is_blocked = "blocks" in faults
    members = case.world.participants if is_blocked else case.parties.free
    payer, payee = (rng.choice(members or [case.parties.branch(3)]).id for _ in range(2))
    depository = pick(case.world.depositories if is_blocked else case.parties.depositories, rng.randrange(6))
    if "sender" in faults:
        depository = Depository(case.parties.stranger, "XXXXUAUKXXX")
    hours = rng.randint(1, 100) * (-1 if "late" in faults else 1)
    sample = draft(case, payer, payee, depository, timedelta(hours=hours), drawn.amount).request
    deadline = FORMS[drawn.form](case.now + timedelta(hours=hours))
    sample = sample.but({at.DEADLINE: deadline, f"{at.PAYEE.owner}/Nm": case.text(drawn.name, daring=not faults)})
    sample = sample.but(_side(case, at.PAYER, payer, faults) | _side(case, at.PAYEE, payee, faults))
    for fault, values in (
        ("BIC", {at.BIC: "ZZZZUAUKXXX"}),
        ("deal id", {at.END_TO_END: case.fresh.deal_id("YYYYUAUKXXX")}),
        ("same account", {at.PAYEE.iban: sample.values[at.PAYER.iban]}),
    ):
        sample = sample.but(values) if fault in faults else sample
    certificate, bond = security_types(case)
    kind = certificate if "certificate" in faults else rng.choice((bond, certificate, certificate))
    papers = [("DCNBU1" if kind == certificate else at.isin(rng), kind)] * case.batch(drawn.count)
    papers += [(at.isin(rng), certificate)] * ("certificate" in faults)
    papers += [("DCNBU2", bond if kind == certificate else certificate)] * ("types" in faults)
    rng.shuffle(papers)
    sample.send(case, edit=securities(*papers))


PROBES = [
    Search(
        id="camt091/faults",
        focus="camt091.accept",
        messages=("camt.091",),
        also=(*FORWARD, *REJECTION, "camt091.T0*", "camt091.DE*", "camt091.AI0[12]*", "camt091.AI22"),
        strategy=_drawn,
        play=_play,
        share=2.0,
    )
]
