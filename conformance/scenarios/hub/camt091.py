"""Witnesses of camt.091: each row of the annex broken alone, and its near miss."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from random import Random

from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.parties import one
from conformance.cases.probe import WitnessSet
from conformance.language.phrases import say
from conformance.scenarios.builders import headers
from conformance.scenarios.builders.deals import Deal, draft, iban_at, pay_for, register, security_types
from conformance.spec import clock
from conformance.spec.codes import NBU_DEPOSITORY
from conformance.spec.world import Depository, Participant
from generators import deals as at
from generators import identifiers as ids
from generators.tree import Node

WITNESSES = WitnessSet("camt.091")
witness = WITNESSES.witness

FORWARD = ("camt091.forward.*", "camt091.id-layout")
REJECTION = ("camt091.reject.*",)


def _with(case: Case, values: Mapping[str, str]) -> None:
    draft(case).request.but(values).send(case)


def _between(case: Case, role: at.Role, agent: str) -> Deal:
    return draft(case, payer=agent) if role is at.PAYER else draft(case, payee=agent)


def _for_both(payer_rule: str, payee_rule: str, *rows: object) -> Callable[[Callable[..., object]], None]:
    def register_both(function: Callable[..., object]) -> None:
        for rule, role in ((payer_rule, at.PAYER), (payee_rule, at.PAYEE)):
            cases = [(role, *row) if isinstance(row, tuple) else (role, row) for row in rows]
            witness(f"camt091.{rule}", *cases, also=REJECTION)(function)

    return register_both


@witness("camt091.accept", also=FORWARD)
def a_plain_request(case: Case) -> None:
    draft(case).request.send(case)


@witness(
    "camt091.accept",
    *((role, who) for role in (at.PAYER, at.PAYEE) for who in (3, 4, "nbu", "treasury", "other")),
    also=FORWARD,
)
def any_agent(case: Case, role: at.Role, who: int | str) -> None:
    agent = case.parties.branch(who).id if isinstance(who, int) else case.parties.of_kind(who)
    _between(case, role, agent).request.send(case)


@witness("camt091.accept", *((role, scheme) for role in (at.PAYER, at.PAYEE) for scheme in at.UNNAMED_SCHEMES))
def a_scheme_with_no_check(case: Case, role: at.Role, scheme: str) -> None:
    _with(case, role.code(scheme, ids.party_code(case.rng, scheme)))


@witness("camt091.accept")
def more_than_the_payer_has(case: Case) -> None:
    _with(case, {at.AMOUNT: "9999999999999999.99"})


@witness("camt091.DU01", "the same deal", "another deal", "twice more", *headers.MEANWHILE, also=REJECTION)
def a_used_id(case: Case, how: str) -> None:
    first = draft(case).request
    first.send(case)
    headers.meanwhile(case, how, lambda: draft(case).request.send(case))
    for _ in range(2 if how == "twice more" else 1):
        (first if how == "the same deal" else draft(case).request.but({at.ID: first.values[at.ID]})).send(case)


@witness("camt091.repeated-deal", "open", "paid")
def a_repeated_end_to_end_id(case: Case, state: str) -> None:
    first = register(case)
    if state == "paid":
        pay_for(case, first)
    _with(case, {at.END_TO_END: first.end_to_end_id})


@witness("camt091.DE02", "a stranger", "a bank", "one that has left")
def from_no_depository(case: Case, who: str) -> None:
    depository = case.parties.depository()
    if who == "one that has left":
        case.need("update")
        draft(case).request.send(case)
        case.update(headers.without(case.world, depository.id))
    else:
        depository = Depository(case.parties.stranger if who == "a stranger" else case.parties.bank(), "XXXXUAUKXXX")
    draft(case, depository=depository).request.send(case)


@_for_both("DE08", "DE09", "a stranger", "a model 3 branch", "one that has left")
def an_agent_in_the_directory(case: Case, role: at.Role, who: str) -> None:
    agent = case.parties.branch(3).id if who == "a model 3 branch" else case.parties.stranger
    if who == "one that has left":
        agent = case.parties.bank(2)
        case.update(headers.without(case.world, agent))
    _between(case, role, agent).request.send(case)


@witness("camt091.H026", *headers.ID_FAULTS, "right")
def the_layout_of_the_id(case: Case, fault: str) -> None:
    code, kind = case.parties.depository().id, case.profile.message_id.depository
    _with(case, {} if fault == "right" else {at.ID: headers.wrong_id(case, code, kind, fault)})


@witness("camt091.id.any-date")
def an_old_date_in_the_id(case: Case) -> None:
    _with(case, {at.ID: headers.old_id(case, case.parties.depository().id, case.profile.message_id.depository)})


@witness("camt091.DE01.message-id", "a stranger", "another Depository", "its own")
def the_code_in_the_id(case: Case, whose: str) -> None:
    code = case.parties.stranger if whose == "a stranger" else case.parties.depository(whose != "its own").id
    _with(case, {at.ID: case.message_id(code, case.profile.message_id.depository)})


@witness("camt091.DE01.bic", "a stranger", "another Depository", "its own")
def the_bic(case: Case, whose: str) -> None:
    bic = "XXXXUAUKXXX" if whose == "a stranger" else case.parties.depository(whose != "its own").bic
    _with(case, {at.BIC: bic, at.END_TO_END: case.fresh.deal_id(bic)})


@witness("camt091.DE05", "another Depository", "first letter", "last letter", "its own")
def the_bic_in_the_end_to_end_id(case: Case, how: str) -> None:
    bic = case.parties.depository(how == "another Depository").bic
    changed = {"first letter": "QZ"[bic[0] == "Q"] + bic[1:], "last letter": bic[:-1] + "QZ"[bic[-1] == "Q"]}
    _with(case, {at.END_TO_END: case.fresh.deal_id(changed.get(how, bic))})


@witness("camt091.DE07", -86400, -3600, -1, 0, 1, 3600, 5 * 86400)
def a_deadline_from_now(case: Case, seconds: int) -> None:
    if abs(seconds) < 3600:
        case.need("advance")
    draft(case, within=timedelta(seconds=seconds)).request.send(case)


@witness("camt091.DE07", ("+03:00", -1), ("Z", 1))
def a_deadline_in_another_zone(case: Case, zone: str, sign: int) -> None:
    """Read without its offset, each of these falls on the other side of now."""
    case.start_at(worlds.kyiv("2025-03-04T10:00:00"))
    _with(case, {at.DEADLINE: f"2025-03-04T{'10:30' if sign < 0 else '08:30'}:00{zone}"})


@_for_both("DE03", "DE04", "another bank", "the last digit", "its head bank")
def the_bank_in_the_iban(case: Case, role: at.Role, whose: str) -> None:
    """The key leaves out a code's last digit, so an IBAN that differs only there breaks this rule alone."""
    branch = case.parties.branch(3) if whose == "its head bank" else None
    sample = _between(case, role, branch.id if branch else case.parties.bank()).request
    agent = sample.values[role.agent]
    bank = case.parties.bank(1) if whose == "another bank" else agent[:5] + ids.other_digit(agent[5])
    sample.but({role.iban: iban_at(case, branch.head if branch and branch.head else bank)}).send(case)


@_for_both("T002", "T003", 0, 1, 10, 48)
def check_digits_shifted(case: Case, role: at.Role, step: int) -> None:
    sample = draft(case).request
    sample.but({role.iban: ids.with_wrong_check_digits(sample.values[role.iban], step)}).send(case)


@_for_both("T008.length", "T009.length", 0, 1, 4, *range(5, 20))
def an_account(case: Case, role: at.Role, length: int) -> None:
    sample = draft(case).request
    bank = sample.values[role.agent]
    iban = iban_at(case, bank, length=length) if length > 4 else ids.iban(bank, case.parties.balance_account[:length])
    sample.but({role.iban: iban}).send(case)


@_for_both("T008.key", "T009.key", (14, 0), (14, 1), (14, 5), (14, 9), (5, 1), (19, 1))
def a_shifted_key(case: Case, role: at.Role, length: int, step: int) -> None:
    sample = draft(case).request
    bank = sample.values[role.agent]
    account = ids.with_wrong_key(ids.account(case.rng, bank, case.parties.balance_account, length), step)
    sample.but({role.iban: ids.iban(bank, account)}).send(case)


_KINDS = ("bank", "nbu", "treasury")


@_for_both("T010", "T011", *((agent, listed) for agent in (*_KINDS, "other") for listed in _KINDS))
def an_agent_and_the_list_that_forbids_its_account(case: Case, role: at.Role, kind: str, listed: str) -> None:
    agent = case.parties.of_kind(kind)
    accounts = case.world.forbidden_balance_accounts.get(listed, ())
    account = one(reversed(accounts), say("forbidden balance account for {kind}", kind=listed))
    for balance_account in (account, account[:3] + ids.other_digit(account[3], 5)):
        _between(case, role, agent).request.but({role.iban: iban_at(case, agent, balance_account)}).send(case)


@witness("camt091.T031", "the same", "another at the same bank", "the same number at another bank")
def the_two_accounts(case: Case, payee: str) -> None:
    bank = case.parties.bank()
    sample = draft(case, bank, bank if "another bank" not in payee else None).request
    if payee != "another at the same bank":
        other, account = sample.values[at.PAYEE.agent], sample.values[at.PAYER.iban][10:].lstrip("0")
        sample = sample.but(
            {at.PAYEE.iban: ids.iban(other, account[:4] + ids.account_key(other, account) + account[5:])}
        )
    sample.send(case)


def _edrpou(start: str = "", tens: int | None = None) -> str:
    return ids.edrpou(Random(start), start=start, tens=tens)


@_for_both("T018", "T019", _edrpou("00")[1:], _edrpou("00")[2:], _edrpou() + "0", _edrpou("00"))
def an_edrpou_code(case: Case, role: at.Role, code: str) -> None:
    _with(case, role.code("USRC", code))


@_for_both("T012", "T013", *((start, tens) for start in "123569" for tens in (0, 1, 2)), ("4", 0))
def an_edrpou_code_that_begins_with(case: Case, role: at.Role, start: str, sums_of_ten: int) -> None:
    right = _edrpou(start, sums_of_ten)
    for code in (right, right[:7] + ids.other_digit(right[7]), *[right[:7] + "Х"] * (start == "4")):
        _with(case, role.code("USRC", code))


_CODES = {
    "TRAN": ("123456789", "000000001", "12345678A", "000000000", "12345678", "1234567890"),
    "NA": ("000000000", "00000000", "0000000000", "000000001", "99999"),
    # The first two differ in the check digit, so one of them has it wrong.
    "RNRCT": (
        "3012345670",
        "3012345671",
        "0000000001",
        "0000000000",
        "301234567",
        "30123456701",
        "301234567A",
        "٣012345670",
    ),
    "UNKN": ("99999", "9999", "999999", "99998", "000000000"),
}


def _a_code_of_scheme(case: Case, role: at.Role, scheme: str, code: str) -> None:
    _with(case, role.code(scheme, code))


for _scheme, _codes in _CODES.items():
    _for_both(f"T039.{_scheme}", f"T040.{_scheme}", *((_scheme, code) for code in _codes))(_a_code_of_scheme)


def securities(*pairs: tuple[str, str]) -> Callable[[Node], None]:
    """An edit that gives the deal these codes and types."""

    def edit(tree: Node) -> None:
        for node, (code, kind) in zip(tree.repeat(at.SECURITY, len(pairs)), pairs, strict=True):
            node.at("Id").text, node.at("Tp/Prtry").text = code, kind

    return edit


@witness("camt091.DE17", "BB", "BBB", "DD", "BD", "DB", "BBD", "BDB")
def bonds_and_certificates(case: Case, kinds: str) -> None:
    """The type of a bond is a guess, so a deal in one bond goes first."""
    certificate, bond = security_types(case)
    pairs = {"B": (at.isin(case.rng), bond), "D": ("DCNBU0001", certificate)}
    if "B" in kinds:
        draft(case).request.send(case, edit=securities(pairs["B"]))
    draft(case).request.send(case, edit=securities(*(pairs[kind] for kind in kinds)))


@witness("camt091.DE18", "DCNBU", "DCNBU1", "DCNB1", "dcnbu1", "1DCNBU", ("DCNBU1", "UA1"), ("UA1", "DCNBU1"))
def certificates_with_codes(case: Case, *codes: str) -> None:
    draft(case).request.send(case, edit=securities(*((code, case.profile.deposit_certificate) for code in codes)))


@witness("camt091.AI01", "blocked", "another")
def a_depository_under_a_block(case: Case, who: str) -> None:
    case.prefer(worlds.WITH_BLOCKS)
    blocked = (case.world.depository(each.id) for each in case.world.blocks if each.kind == "from_depository")
    depository = one(filter(None, blocked), say("blocked Depository"))
    draft(case, depository=depository if who == "blocked" else None).request.send(case)


@witness("camt091.AI04", 0, -1)
def all_depositories_under_a_block(case: Case, place: int) -> None:
    case.prefer(worlds.ALL_BLOCKED)
    one((each for each in case.world.blocks if each.kind == "from_all_depositories"), say("block on all Depositories"))
    depository = one(case.world.depositories[place:], say("{count} Depositories free of blocks", count=1))
    draft(case, depository=depository).request.send(case)


@witness("camt091.AI04")
def the_block_is_lifted(case: Case) -> None:
    case.use(worlds.ALL_BLOCKED)
    case.update(worlds.ORDINARY)
    draft(case).request.send(case)


def _under_block(case: Case, direct: bool, on: str, except_nbu: bool) -> Participant:
    """A participant with a block on itself only, or on its head bank only."""
    case.prefer(worlds.WITH_BLOCKS)

    def fits(member: Participant) -> bool:
        own, head = case.parties.block_on(member.id), case.parties.block_on(member.head)
        block, other = (own, head) if on == "itself" else (head, own)
        return member.direct == direct and not other and block is not None and block.except_nbu == except_nbu

    return one(filter(fits, case.world.participants), say("participant with such a block"))


def _from_either(case: Case, payer: Participant, from_nbu: bool) -> None:
    senders = (each for each in case.parties.depositories if (each.id == NBU_DEPOSITORY) == from_nbu)
    depository = one(senders, say("such a Depository free of blocks"))
    draft(case, payer.id, depository=depository).request.send(case)


_BLOCKS = [(except_nbu, from_nbu) for except_nbu in (False, True) for from_nbu in (False, True)]


@witness("camt091.AI02.direct", *_BLOCKS)
def a_blocked_bank(case: Case, except_nbu: bool, from_nbu: bool) -> None:
    _from_either(case, _under_block(case, True, "itself", except_nbu), from_nbu)


@witness("camt091.AI02.direct")
def a_model_4_branch_of_a_blocked_head_pays_a_blocked_bank(case: Case) -> None:
    branch, payee = _under_block(case, True, "its head", False), _under_block(case, True, "itself", False)
    draft(case, branch.id, payee.id).request.send(case)


@witness("camt091.AI02.head", *_BLOCKS)
def a_branch_of_a_blocked_head(case: Case, except_nbu: bool, from_nbu: bool) -> None:
    _from_either(case, _under_block(case, False, "its head", except_nbu), from_nbu)


@witness("camt091.AI22", *_BLOCKS)
def a_blocked_branch(case: Case, except_nbu: bool, from_nbu: bool) -> None:
    _from_either(case, _under_block(case, False, "itself", except_nbu), from_nbu)


@witness("camt091.AI22")
def the_head_of_a_blocked_branch(case: Case) -> None:
    head = _under_block(case, False, "itself", False).head
    draft(case, head, within=clock.DAY).request.send(case)
