"""An assembled statement, compared with the ledger. The order of entries and of branches is the target's own."""

from collections import Counter
from collections.abc import Iterator, Sequence

from conformance.language.phrases import Phrase, say, verbatim
from conformance.model.statement import Block, Entry
from conformance.referees.lists import only_here
from conformance.spec import money
from conformance.spec.finding import Finding

_MOST_SHOWN = 20


def ledger_findings(addressee: str, due: Sequence[Block], got: Sequence[Block], *, named: bool) -> Iterator[Finding]:
    """`got` has each block whole. `named` is whether entries give the name of their message."""
    fixed = sum(block.account[4:] == addressee for block in due)
    accounts = [[f"{block.scheme} {block.account}" for block in blocks] for blocks in (due, got)]
    if accounts[0][:fixed] != accounts[1][:fixed] or sorted(accounts[0]) != sorted(accounts[1]):
        only = [list((Counter(one) - Counter(other)).elements()) for one, other in (accounts, accounts[::-1])]
        wanted, listed = (
            only_here(own, len(whole)) if any(only) else verbatim(", ".join(whole[:4]))
            for own, whole in zip(only, accounts, strict=True)
        )
        yield Finding("camt053.accounts", wanted, listed, path="Stmt/Acct")
        return
    by_account = {block.account: block for block in got}
    for block in due:
        yield from _entry_findings(block, by_account[block.account], named)
    for block in due:
        found = {balance.code: balance.signed for balance in by_account[block.account].balances}
        for rule, balance in zip(("opening", "closing"), block.balances, strict=True):
            if found.get(balance.code, balance.signed) != balance.signed:
                amounts = (_on(block, money.spell(each)) for each in (balance.signed, found[balance.code]))
                yield Finding(f"camt053.balance.{rule}", next(amounts), next(amounts), path="Stmt/Bal/Amt")


def _on(block: Block, what: object) -> Phrase:
    return say("{what} on {account} in statement {number}", what=what, account=block.account, number=block.number)


def _plain(entry: Entry, named: bool) -> Entry:
    return entry._replace(message=entry.message if named else "", items=tuple(sorted(entry.items)))


def _entry_findings(due: Block, got: Block, named: bool) -> Iterator[Finding]:
    if due.entries == got.entries:
        return
    wanted, found = (Counter(_plain(entry, named) for entry in block.entries) for block in (due, got))
    missing, extra = list((wanted - found).elements()), list((found - wanted).elements())
    for entry in missing[:_MOST_SHOWN]:
        likeness = [_likeness(entry, other) for other in extra]
        if max(likeness, default=0):
            yield from entry_mismatches(due, entry, extra.pop(likeness.index(max(likeness))))
        else:
            yield Finding("camt053.entries", _on(due, describe_entry(entry)), say("no such entry"), path="Stmt/Ntry")
    for entry in extra[:_MOST_SHOWN] if len(missing) <= _MOST_SHOWN else ():
        yield Finding("camt053.entries", say("no such entry"), _on(due, describe_entry(entry)), path="Stmt/Ntry")


def _likeness(one: Entry, other: Entry) -> int:
    return 2 * (one.msg_id == other.msg_id) + bool(
        {item.uetr for item in one.items} & {item.uetr for item in other.items}
    )


def describe_entry(entry: Entry) -> Phrase:
    direction = "CRDT" if entry.credit else "DBIT"
    return say(
        "an entry of {amount} {direction} for {id}", amount=entry.amount, direction=direction, id=entry.msg_id[:40]
    )


def entry_mismatches(block: Block, due: Entry, got: Entry) -> Iterator[Finding]:
    def items(entry: Entry, other: Entry) -> Phrase:
        only = Counter(entry.items) - Counter(other.items)
        shown = [f"{item.end_to_end_id!r} {item.uetr} {money.spell(item.amount)}" for item in only.elements()]
        return only_here(shown, len(entry.items))

    for rule, path, wanted, found, same in (
        (
            "direction",
            "CdtDbtInd",
            "CRDT" if due.credit else "DBIT",
            "CRDT" if got.credit else "DBIT",
            due.credit == got.credit,
        ),
        ("message-id", "NtryDtls", due.msg_id, got.msg_id, due.msg_id == got.msg_id),
        ("message-name", "NtryDtls/Btch/PmtInfId", due.message, got.message, due.message == got.message),
        ("transactions", "NtryDtls/TxDtls", items(due, got), items(got, due), due.items == got.items),
        ("amount", "Amt", due.amount, got.amount, due.amount == got.amount or due.items != got.items),
    ):
        if not same:
            yield Finding(f"camt053.entry.{rule}", _on(block, wanted), verbatim(found), path=f"Stmt/Ntry/{path}")
