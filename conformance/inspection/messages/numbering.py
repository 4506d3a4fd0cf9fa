"""Gaps and clashes in the numbers of a Depository's notifications: section 4 of the annex."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from conformance.inspection import notification_audit as paths
from conformance.inspection.sheet import Located
from conformance.language.phrases import say, verbatim
from conformance.spec import clock, money
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.profile import Profile

_BIC = re.compile("[A-Z0-9]{4}UA[A-Z0-9]{2}")


@dataclass(frozen=True)
class _Seen:
    content: tuple[str, str, Decimal | None]
    source: str = field(compare=False)
    line: int | None = field(compare=False)
    is_duplicate: bool = field(compare=False)


def is_a_participants(document: Document) -> bool:
    """Participants get camt.054 too. Theirs shows as a debit, a TRF or a batch that is about no deal."""
    is_unlike = (
        document.has(paths.DEBITS) or document.text(paths.SCHEME) == "TRF" or len(document.parts(paths.TRANSACTION)) > 1
    )
    return is_unlike and not _BIC.search(document.text(paths.END_TO_END))


class Numbering:
    """A notification does not name its Depository, but the deal's end-to-end id holds the Depository's BIC."""

    def __init__(self, profile: Profile) -> None:
        self._bic_leads = profile.end_to_end_id.index("{bic}") < profile.end_to_end_id.index("{serial}")
        self._seen: defaultdict[tuple[str, int], dict[int, _Seen]] = defaultdict(dict)
        self._clashes: list[Located] = []

    def add(self, document: Document, source: str) -> None:
        number, booked = document.text(paths.NUMBER), clock.instant(document.text(paths.BOOKED))
        if not re.fullmatch("[0-9]{1,15}", number) or booked is None:
            return
        deal = document.text(paths.END_TO_END)
        bic = _BIC.search(deal[:13] if self._bic_leads else deal[-11:])
        content = (deal, document.text(paths.UETR), money.amount(document.text(paths.AMOUNT)))
        seen = _Seen(content, source, document.line(paths.NUMBER), document.has("GrpHdr/OrgnlBizQry"))
        first = self._seen[bic[0] if bic else "", clock.kyiv_date(booked).year].setdefault(int(number), seen)
        if first != seen:
            rule = "camt054.duplicate" if first.is_duplicate or seen.is_duplicate else "camt054.number"
            found = say("number {number} for another payment than in {other}", number=number, other=first.source)
            self._clashes.append(
                Located(
                    source, Finding(rule, say("one payment for a number"), found, path=paths.NUMBER, line=seen.line)
                )
            )

    def findings(self) -> Iterator[Located]:
        """Files may begin at any number. A year that follows one among them must begin at 1."""
        yield from self._clashes
        for (bic, year), by_number in sorted(self._seen.items()):
            before = 0 if (bic, year - 1) in self._seen else min(by_number) - 1
            for number, seen in sorted(by_number.items()):
                if number > before + 1:
                    missing = f"{before + 1}-{number - 1}" if number > before + 2 else str(before + 1)
                    due = say(
                        "also the missing numbers {numbers} of {year}, which camt.060 can fetch",
                        numbers=missing,
                        year=year,
                    )
                    yield Located(
                        seen.source, Finding("camt054.number", due, verbatim(number), path=paths.NUMBER, line=seen.line)
                    )
                before = number
