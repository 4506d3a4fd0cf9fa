"""Sorting loose pages into statements. No page names its addressee, so pages are chained by their blocks."""

from collections import defaultdict
from collections.abc import Iterable

from conformance.inspection.sheet import Sheet
from conformance.spec import clock
from conformance.spec.world import World


def owner(sheet: Sheet) -> str:
    return sheet.pieces[0].block.account[4:]


def assemble(sheets: Iterable[Sheet], world: World | None = None) -> list[list[Sheet]]:
    """The pages of each copy of each statement, in order. An original and its duplicates are never mixed."""
    groups: defaultdict[tuple[int, int, str], defaultdict[int, list[Sheet]]] = defaultdict(lambda: defaultdict(list))
    for sheet in sheets:
        copy = sheet.page.query.msg_id if sheet.page.query else ""
        groups[clock.kyiv_date(sheet.start).year, sheet.pieces[0].block.number, copy][sheet.page.number].append(sheet)
    return [chain for key in sorted(groups) for chain in _chains(groups[key], world)]


def _chains(by_number: dict[int, list[Sheet]], world: World | None) -> list[list[Sheet]]:
    chains: list[list[Sheet]] = []
    for number in sorted(by_number):
        loose = dict(enumerate(by_number[number]))
        # With one page of each number there is one statement, however badly its pages fit.
        forced = len(chains) == len(loose) == 1 and not chains[0][-1].page.last
        fits = sorted(
            (fit or (9, 0), place, index)
            for place, chain in enumerate(chains)
            for index, sheet in loose.items()
            if (fit := _fit(chain, sheet, world)) or (forced and chain[-1].page.number + 1 == number)
        )
        for _, place, index in fits:
            if index in loose and chains[place][-1].page.number < number:
                chains[place].append(loose.pop(index))
        chains += [[sheet] for sheet in loose.values()]
    return chains


def _fit(chain: list[Sheet], sheet: Sheet, world: World | None) -> tuple[int, int] | None:
    """How well a page follows a chain, lowest best. Of two equal fits, the nearer message id wins."""
    before, after = chain[-1].pieces[-1].block, sheet.pieces[0].block
    first = chain[0].pieces[0].block
    same_owner = after.account[4:] in (before.account[4:], first.account[4:])
    is_branch_alone = first.scheme == "TRF" and first.sequence == 1
    is_listed = world is not None and all(world.participant(each.account[4:]) for each in (first, after))
    other_bank = is_listed and world is not None and world.head_bank(owner(sheet)) != world.head_bank(first.account[4:])
    if after.sequence == before.sequence and after.account == before.account:
        rank = 0
    elif after.sequence <= before.sequence:
        return None
    elif same_owner:
        rank = 1
    elif after.scheme == "TKR" or is_branch_alone or other_bank:
        return None
    else:
        rank = 2 if after.sequence == before.sequence + 1 else 3
    ids = [each.page.header.msg_id[:40] for each in (chain[-1], sheet)]
    distance = abs(int(ids[0]) - int(ids[1])) if all(each.isascii() and each.isdigit() for each in ids) else 0
    return rank + 4 * chain[-1].page.last, distance
