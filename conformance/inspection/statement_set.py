"""The pages of statements among the files: read one at a time, then assembled and compared."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from conformance.inspection.assembly import assemble, owner
from conformance.inspection.outbound import schema_findings
from conformance.inspection.page_reader import UnreadableError, read_page, version_of
from conformance.inspection.period_audit import span
from conformance.inspection.series_audit import series_findings
from conformance.inspection.sheet import Located, Sheet, page_findings, summarise
from conformance.inspection.statement_audit import at, audit, page_number_findings, wholes
from conformance.language.phrases import say
from conformance.model.ledger import accounts_of
from conformance.model.statement import Page
from conformance.spec import clock
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.messages import STATEMENT_VERSIONS
from conformance.spec.profile import Profile
from conformance.spec.world import World


@dataclass(frozen=True)
class AccountSummary:
    account: str
    opening: Decimal | None
    closing: Decimal | None
    entries: int


@dataclass(frozen=True)
class StatementSummary:
    """`duplicate_of` is the id of the camt.060 that a duplicate answers."""

    owner: str
    number: int
    start: str
    duplicate_of: str | None
    complete: bool
    files: list[str]
    accounts: list[AccountSummary]


@dataclass(frozen=True)
class Expectations:
    """What the user has stated. None leaves the matter to the files."""

    version: str | None = None
    world: World | None = None
    page_bytes: int | None = None
    hours: int | None = None


class StatementSet:
    def __init__(self, profile: Profile, expected: Expectations) -> None:
        self._expected = expected
        in_turn = sorted(STATEMENT_VERSIONS, key=lambda version: version != profile.statement_version)
        self._profiles = {version: profile.for_statements(version) for version in in_turn}
        self._sheets: dict[str, list[Sheet]] = {}

    def examine(self, document: Document) -> tuple[str, list[Finding], Page | None]:
        """The page's version, which is empty if it fits both, how it breaks its schema, and the page if it reads."""
        version = self._expected.version or version_of(document) or ""
        first, second = self._profiles
        findings = list(schema_findings(document, self._profiles[version or first], "camt053.schema"))
        if findings and not version and not any(schema_findings(document, self._profiles[second], "")):
            version, findings = second, []
        try:
            return version, findings, read_page(document)
        except UnreadableError:
            unreadable = Finding("camt053.schema", say("numbers and times that can be read"), say("nothing"))
            return version, findings or [unreadable], None

    def add(self, document: Document, source: str, size: int) -> tuple[str, list[Finding]]:
        """The page's version, and what is wrong with the page alone."""
        version, findings, page = self.examine(document)
        if page is None:
            return version, findings
        sheet = summarise(page, source, size, version)
        same_id = self._sheets.setdefault(page.header.msg_id, [])
        if not any(_is_same(sheet, other) for other in same_id):
            if same_id:
                found = say("the id of another page, {other}", other=same_id[0].source)
                findings.append(
                    Finding(
                        "camt053.message-id",
                        say("a new id"),
                        found,
                        path="GrpHdr/MsgId",
                        line=document.line("GrpHdr/MsgId"),
                    )
                )
            same_id.append(sheet)
        return version, findings + list(page_findings(page, document, version))

    def conclude(self) -> tuple[list[StatementSummary], list[Located]]:
        copies = assemble((sheet for same_id in self._sheets.values() for sheet in same_id), self._expected.world)
        findings = [
            each for copy in copies for each in (*audit(copy, self._expected.page_bytes), *self.against_the_world(copy))
        ]
        return [_summary(copy) for copy in copies], findings + list(series_findings(copies))

    def against_the_world(self, copy: list[Sheet]) -> Iterator[Located]:
        world, hours, piece = self._expected.world, self._expected.hours, copy[0].pieces[0]
        if world is None or any(page_number_findings(copy)):
            return
        period = span(piece.block)
        if (
            hours
            and period
            and period[1] - period[0] != clock.HOUR * hours
            and not clock.clocks_change(clock.kyiv_date(period[0]))
        ):
            due, found = (say("{count} hours", count=count) for count in (hours, (period[1] - period[0]) // clock.HOUR))
            yield at(piece, "camt053.period", "Stmt/FrToDt", due, found)
        member = world.participant(owner(copy[0]))
        given = sorted(f"{whole.block.scheme} {whole.block.account}" for whole in wholes(copy))
        lawful = [
            sorted(
                f"{scheme} {profile.account_id(each.owner, instant=each.instant)}"
                for each, scheme in accounts_of(member.id, world, profile)
            )
            for version, profile in self._profiles.items()
            if member and member.direct and all(sheet.version in ("", version) for sheet in copy)
        ]
        if given not in lawful:
            wanted = ", ".join(lawful[0]) if lawful else say("statements to direct participants only")
            yield at(piece, "camt053.accounts", "Stmt/Acct", wanted, ", ".join(given))


def _is_same(one: Sheet, other: Sheet) -> bool:
    """A page that was saved twice is one page."""
    pieces = [[replace(piece, source="") for piece in sheet.pieces] for sheet in (one, other)]
    return one.page == other.page and pieces[0] == pieces[1]


def _summary(copy: list[Sheet]) -> StatementSummary:
    query = copy[0].page.query
    accounts = [
        AccountSummary(
            each.block.account, each.balance("OPBD"), each.balance("CLBD"), sum(piece.count for piece in each.pieces)
        )
        for each in wholes(copy)
    ]
    return StatementSummary(
        owner=owner(copy[0]),
        number=copy[0].pieces[0].block.number,
        start=clock.spell(copy[0].start),
        duplicate_of=query.msg_id if query else None,
        complete=not any(page_number_findings(copy)),
        files=[sheet.source for sheet in copy],
        accounts=accounts,
    )
