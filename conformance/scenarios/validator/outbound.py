"""Cases for a validator on what ЦОСЕП sends: a statement of one page, and a notification."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial

from conformance.cases import worlds
from conformance.cases.case import Case, DivergedError
from conformance.cases.probe import Cases, Probe, Scenario, Witnesses
from conformance.protocol.wire import write_xml
from conformance.scenarios.builders import hub_messages
from conformance.scenarios.builders.hub_messages import USUAL, account
from conformance.scenarios.validator.inbound import ask
from conformance.spec.messages import prefix
from generators.notifications import notification
from generators.spellings import BREAKAGES, PLAIN, SPELLINGS, Spelling, spell
from generators.tree import Node

Edit = Callable[[Node], object]

_HEAD, _BRANCH = "300465", "325796"
_ENTRY, _NOTED = "Stmt/Ntry", "Ntfctn/Ntry"


def _page(case: Case, entries: hub_messages.Amounts = USUAL) -> Node:
    """Of a head bank of model 4, whose closing balance is not its opening plus its own entries."""
    content = hub_messages.statement(case, account(case, _HEAD, entries), account(case, _BRANCH, entries[:1]), back=1)
    return hub_messages.pages(case, replace(content, extras=True))[0]


def _tree(case: Case, message: str) -> Node:
    case.take_world(worlds.ORDINARY)
    if message == "camt.053":
        return _page(case)
    content = hub_messages.notice(case, 7, case.fresh.deal_id(case.parties.depository().bic), Decimal("1250.50"))
    return notification(content, hub_messages.stamp(case))


def _edited(message: str, edit: Edit, case: Case, spelling: Spelling = PLAIN) -> None:
    tree = _tree(case, message)
    edit(tree)
    ask(case, message, write_xml(hub_messages.written(case, message, tree, spelling)))


def _put(path: str, text: str, block: int | None = None) -> Edit:
    """`block` counts the children of the message, where the header is 0."""
    return lambda tree: setattr((tree if block is None else tree.children[block]).at(path), "text", text)


def _balance(block: int, place: int, **texts: str) -> Edit:
    def edit(tree: Node) -> None:
        balance = [child for child in tree.children[block].children if child.name == "Bal"][place]
        for name, text in texts.items():
            next(node for node in balance.walk() if node.name == name).text = text

    return edit


def _both(*edits: Edit) -> Edit:
    return lambda tree: [edit(tree) for edit in edits]


def _shift(name: str, place: int) -> Edit:
    """The period and the balance at one of its ends are both half an hour out."""

    def edit(tree: Node) -> None:
        for block in (1, 2):
            time = tree.children[block].read(f"FrToDt/{name}").replace(":00:00", ":30:00")
            _both(_put(f"FrToDt/{name}", time, block), _balance(block, place, DtTm=time))(tree)

    return edit


def _swap_balances(tree: Node) -> None:
    block = tree.at("Stmt")
    place = block.children.index(block.at("Bal"))
    block.children.insert(place, block.children.pop(place + 1))


def _branch_twice(tree: Node) -> None:
    tree.children.append(tree.children[2].copy())
    _both(_put("LglSeqNb", "3", 3), _balance(1, 1, Amt="8547.25"))(tree)


_LONG_AGO = "2020-01-01T00:00:00+02:00"
_EDITS: Mapping[str, Mapping[str, Edit]] = {
    "camt053.balance.types": {
        "two opening balances": _balance(1, 1, Cd="OPBD"),
        "the closing one first": _swap_balances,
    },
    "camt053.balance.sign": {"a zero that is DBIT": _balance(2, 0, CdtDbtInd="DBIT")},
    "camt053.balance.time": {"a balance of another time": _balance(1, 1, DtTm=_LONG_AGO)},
    "camt053.balance.opening": {
        "a branch that opens the day above zero": _both(_balance(2, 0, Amt="1.00"), _balance(2, 1, Amt="1251.50"))
    },
    "camt053.balance.closing": {
        "a kopeck out": _balance(2, 1, Amt="1250.51"),
        "a head bank without its branch's turnover": _balance(1, 1, Amt="6046.25"),
    },
    "camt053.totals": {
        "transactions counted": _put("Stmt/TxsSummry/TtlCdtNtries/NbOfNtries", "4"),
        "a kopeck out": _put("Stmt/TxsSummry/TtlDbtNtries/Sum", "314.26"),
    },
    "camt053.entry.amount": {"a kopeck out": _put(f"{_ENTRY}/NtryDtls/TxDtls/Amt", "1250.51")},
    "camt053.entry.message-name": {"a real version": _put(f"{_ENTRY}/NtryDtls/Btch/PmtInfId", "pacs.008.001.08")},
    "camt053.sequence": {"from 2": _put("LglSeqNb", "2", 1), "with a gap": _put("LglSeqNb", "3", 2)},
    "camt053.accounts": {"a branch twice": _branch_twice},
    "camt053.number": {"another in the second block": _put("Id", "999", 2)},
    "camt053.period": {"from half past": _shift("FrDtTm", 0), "to half past": _shift("ToDtTm", 1)},
    "camt053.page.first": {
        f"no {name}": partial(Node.remove, path=f"Stmt/{name}") for name in ("CreDtTm", "FrToDt", "TxsSummry")
    },
    "camt053.time.equal": {"a block of another time": _put("Stmt/CreDtTm", _LONG_AGO)},
    "camt054.totals": {"a kopeck out": _put("Ntfctn/TxsSummry/TtlCdtNtries/Sum", "1250.51")},
    "camt054.entry": {"a kopeck out": _put(f"{_NOTED}/NtryDtls/TxDtls/Amt", "1250.51")},
}


def _paths(node: Node, path: str = "") -> Iterator[tuple[str, Node]]:
    for child in {each.name: each for each in reversed(node.children)}.values():
        yield (inner := f"{path}/{child.name}".lstrip("/")), child
        yield from _paths(child, inner)


def _against_the_schema(message: str, how: str, case: Case) -> None:
    """Every element in turn. Where that leaves the message valid, or breaks another rule, the model says so."""
    for path, node in list(_paths(_tree(case, message))):
        edits: dict[str, Edit] = {
            "missing": partial(Node.remove, path=path),
            "twice": partial(Node.repeat, path=path, count=2),
        }
        if node.children:
            edits["with an unknown child"] = partial(_add_child, path)
        else:
            edits |= {
                "empty": _put(path, ""),
                "with a wrong value": _put(path, "-1" if node.kind == "decimal" else "x" * 36),
            }
        if how in edits:
            _edited(message, edits[how], case)


def _add_child(path: str, tree: Node) -> None:
    tree.at(path).children.append(Node("Xyz", "1"))


def _broken(message: str, name: str, case: Case) -> None:
    ask(case, message, write_xml(BREAKAGES[name](hub_messages.written(case, message, _tree(case, message)))))


def _elsewhere(message: str, case: Case) -> None:
    ask(case, message, write_xml(spell(_tree(case, message), "urn:example:other")))


def _valid_page(entries: hub_messages.Amounts, case: Case) -> None:
    case.take_world(worlds.ORDINARY)
    ask(case, "camt.053", write_xml(hub_messages.written(case, "camt.053", _page(case, entries))))


def _untouched(tree: Node) -> None:
    pass


def probes() -> Iterator[Probe]:
    rule = "camt053.entry.amount"
    long: Cases = partial(list, [("many entries", partial(_after_a_plain_one, "camt.053", _long_page))])
    yield Witnesses(
        id=f"validator/{rule}/many", focus=rule, messages=("camt.053",), role="validator", cases=long, sized=True
    )
    cases: dict[str, dict[str, Scenario]] = {}
    for message in ("camt.053", "camt.054"):
        name = prefix(message)
        hows = ("missing", "twice", "empty", "with a wrong value", "with an unknown child")
        cases[f"{name}.accept"] = {"a plain message": partial(_edited, message, _untouched)}
        cases[f"{name}.xml.spelling"] = {
            key: partial(_edited, message, _untouched, spelling=each) for key, each in SPELLINGS.items()
        }
        cases[f"{name}.namespace"] = {"another namespace": partial(_elsewhere, message)}
        cases[f"{name}.schema"] = {f"each element {how}": partial(_against_the_schema, message, how) for how in hows}
        cases[f"{name}.schema"] |= {each: partial(_broken, message, each) for each in BREAKAGES}
    cases["camt053.accept"] |= {
        "no entries": partial(_valid_page, ()),
        "debit balances": partial(_valid_page, [["-9000.00"]]),
        "eighteen digits": partial(_valid_page, [["1234567890123456.78"]]),
    }
    for rule, edits in _EDITS.items():
        cases[rule] = {key: partial(_edited, f"camt.{rule[4:7]}", edit) for key, edit in edits.items()}
    for rule, named in cases.items():
        message = f"camt.{rule[4:7]}"
        # A validator that says no to everything has checked nothing, so each rule's cases begin with a plain message.
        listed = [(key, partial(_after_a_plain_one, message, scenario)) for key, scenario in named.items()]
        yield Witnesses(
            id=f"validator/{rule}", focus=rule, messages=(message,), role="validator", cases=partial(list, listed)
        )


def _long_page(case: Case) -> None:
    """Right, and then wrong in its last entry alone."""
    tree = _page(case, [[f"{number}.00"] for number in range(1, case.many() + 1)])
    ask(case, "camt.053", write_xml(hub_messages.written(case, "camt.053", tree)))
    tree.at("Stmt").children[-1].at("NtryDtls/TxDtls/Amt").text = "0.01"
    ask(case, "camt.053", write_xml(hub_messages.written(case, "camt.053", tree)))


def plain(message: str, case: Case) -> None:
    xml = hub_messages.written(case, message, _tree(case, message))
    ask(case, message, write_xml(xml), f"{prefix(message)}.accept")


def _after_a_plain_one(message: str, scenario: Scenario, case: Case) -> None:
    plain(message, case)
    if case.card.findings:
        raise DivergedError
    scenario(case)
