"""The pages of an archive, sorted into statements as far as that can be done with certainty."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from itertools import pairwise

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import PageFile
from conformance.audit.archive.times import Span
from conformance.inspection.assembly import assemble, owner
from conformance.inspection.period_audit import span
from conformance.inspection.sheet import Sheet


@dataclass(eq=False)
class Copy:
    """The pages that the archive has of one statement, or of one duplicate of it.

    It `is_doubtful` if its other pages may be there, and cannot be told from those of another statement.
    """

    pages: list[PageFile]
    sheets: list[Sheet]
    is_doubtful: bool = False

    @cached_property
    def owner(self) -> str:
        """Empty if the first page is missing, since a later one may begin with a branch's block."""
        return self.pages[0].row.to or (owner(self.sheets[0]) if self.sheets[0].page.number == 1 else "")

    @cached_property
    def number(self) -> int:
        return self.sheets[0].pieces[0].block.number

    @cached_property
    def period(self) -> Span:
        block = self.sheets[0].pieces[0].block
        return Span(*(span(block) or (self.sheets[0].start, max(each.at.readings[-1] for each in block.balances))))

    @cached_property
    def is_whole(self) -> bool:
        numbers = {sheet.page.number for sheet in self.sheets}
        return self.sheets[-1].page.last and len(numbers) == max(numbers)

    @cached_property
    def is_original(self) -> bool:
        return self.sheets[0].page.query is None


def copies_in(archive: Archive) -> list[Copy]:
    """A member's audit leaves out the statements of others."""
    files = {page.file: page for page in archive.traffic.pages}
    addressed: defaultdict[str, list[Sheet]] = defaultdict(list)
    is_indexed = all(page.row.to for page in files.values())
    for page in files.values():
        addressed[page.row.to * is_indexed] += [page.sheet] if page.sheet else []
    chains = (chain for sheets in addressed.values() for chain in assemble(sheets, archive.world))
    copies = [Copy([files[sheet.source] for sheet in chain], chain) for chain in chains]
    if not is_indexed:
        rivals = Counter(_opening(sheet) for sheet in addressed[""])
        copies = [part for copy in copies for part in _sure_parts(copy, archive, rivals)]
    for copy in copies:
        for page in copy.pages:
            page.to = page.to or copy.owner
    return [copy for copy in copies if archive.role == "hub" or copy.owner in ("", archive.party)]


def shows_all(archive: Archive, sent_in: Span) -> bool:
    """Whether every page that was due in this span must be in the archive."""
    extent, delay = archive.extent, timedelta(seconds=archive.profile.statement_delay_seconds)
    return extent.began_before(sent_in.earliest) and (extent.to_end or extent.outlasts(sent_in.latest, delay))


def is_inside(archive: Archive, copy: Copy) -> bool:
    """Pages come in any order, so a statement at either end of the archive may lack any of them."""
    made = copy.period.latest if copy.is_original else copy.pages[0].span.earliest
    return not copy.is_doubtful and shows_all(archive, Span(made, max(made, copy.pages[-1].span.latest)))


def _opening(sheet: Sheet) -> tuple[object, ...]:
    block = sheet.pieces[0].block
    return sheet.start, sheet.page.query and sheet.page.query.msg_id, sheet.page.number, block.sequence, block.scheme


def _sure_parts(copy: Copy, archive: Archive, rivals: Counter[tuple[object, ...]]) -> Iterator[Copy]:
    """A branch's block is in two statements, and no page names its addressee. So a chain may join the wrong pages."""
    first, cuts, is_doubtful = copy.sheets[0].pieces[0].block, [0], False
    for place, (before, after) in enumerate(pairwise(copy.sheets), start=1):
        last, block = before.pieces[-1].block, after.pieces[0].block
        if block.scheme == "TKR" and block.account[4:] == first.account[4:]:
            continue
        goes_on = block.account == last.account
        fits = not before.page.last and block.sequence == last.sequence + (not goes_on)
        if fits and block.account[4:] != last.account[4:]:
            fits = block.scheme == "TRF" and (first.scheme == "TKR" or first.sequence > 1)
            if fits and not archive.world and rivals[_opening(after)] > 1:
                is_doubtful, fits = True, False
        if not fits and (is_doubtful or not is_inside(archive, copy)):
            cuts.append(place)
    for start, end in pairwise([*cuts, len(copy.sheets)]):
        yield Copy(copy.pages[start:end], copy.sheets[start:end], is_doubtful)
