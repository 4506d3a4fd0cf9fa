"""What an archive shows of the notifications and statements that a camt.060 asks for."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter
from conformance.audit.archive.times import Span
from conformance.audit.judging.copies import Copy
from conformance.audit.judging.notifications import is_duplicate, place_of, reported_by
from conformance.audit.judging.pairing import Exchange
from conformance.audit.judging.recollection import Recollection
from conformance.inspection.page_reader import read_query
from conformance.language.phrases import say, verbatim
from conformance.model import camt060
from conformance.model.header import Header
from conformance.model.state import Issued
from conformance.model.statement import Statement
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock, guesses
from conformance.spec.finding import Finding


class Duplicates:
    """`answers` has, for each duplicate of a statement, a message that stands for all its pages."""

    def __init__(self, archive: Archive, copies: Iterable[Copy]) -> None:
        self._archive = archive
        self.answers: dict[Letter, Copy] = {}
        self._statements: defaultdict[str, list[Copy]] = defaultdict(list)
        for copy in copies:
            first = copy.pages[0]
            if first.heading is None:
                self._statements[copy.owner].append(copy)
                continue
            shared = {name: getattr(first, name) for name in ("file", "name", "msg_id", "row", "sender", "span")}
            self.answers[Letter(**shared, to=first.row.to or copy.owner, document=first.heading)] = copy
        originals = (each for each in archive.letters("camt.054") if not is_duplicate(each))
        self._notices = {(each.to, *place): each for each in originals if each.to and (place := place_of(each))}

    def recall(self, exchange: Exchange, span: Span, known: Recollection) -> None:
        asked = camt060.read(exchange.request.document)
        self._recall_notification(exchange.answer, asked.number or 0, span, known)
        for copy in self._statements[known.sender]:
            if asked.number in (None, copy.number):
                sent_in = copy.pages[-1].span
                for state, holds in ((known.least, sent_in.precedes(span)), (known.most, not span.precedes(sent_in))):
                    state.statements.setdefault(known.sender, []).extend([_issued(copy)] * holds)
        if exchange.answer in self.answers:
            # Whether it is the right one is judged apart.
            issued = _issued(self.answers[exchange.answer])
            issued = replace(issued, statement=Statement(asked.number or 0, ()))
            issued = replace(issued, start=asked.period_start or issued.start) if not asked.number else issued
            known.least.statements[known.sender] = known.most.statements[known.sender] = [issued]
        if not self._archive.extent.from_start:
            known.unknown |= {"camt060.number"} if not known.least.notifications else set()
            known.unknown |= {"camt060.statement.issued"} if not known.least.statements.get(known.sender) else set()

    def _recall_notification(self, answer: Letter | None, number: int, span: Span, known: Recollection) -> None:
        if answer and answer.name == "camt.054":
            year = (place_of(answer) or (known.most.year, 0))[0]
            original = self._notices.get((known.sender, year, number))
            if original is None and answer.row.to and self._archive.extent.from_start:
                return
            due = replace(reported_by(original or answer), number=number)
            # In the model, the year of a question is that of its answer or the next.
            for state in (known.least, known.most):
                state.notifications |= {
                    (known.sender, clock.kyiv_date(now).year, number): due for now in known.instants
                }
            return
        for year in {clock.kyiv_date(now).year - back for now in known.instants for back in (0, 1)}:
            if original := self._notices.get((known.sender, year, number)):
                for state, holds in ((known.least, original.span.precedes(span)), (known.most, True)):
                    state.notifications |= {(known.sender, year, number): reported_by(original)} if holds else {}

    def judge(self, request: Letter, answer: Letter, card: Scorecard) -> None:
        """That a duplicate of a statement is the one that was asked for, and names the request."""
        copy, asked, query = self.answers[answer], camt060.read(request.document), read_query(answer.document)
        card.cover("camt053.duplicate.sent", "camt053.duplicate.query", "camt060.statement.lookup")
        if query and query != Header(asked.msg_id, asked.created):
            due, found = verbatim(f"{asked.msg_id}, {asked.created}"), verbatim(f"{query.msg_id}, {query.created}"[:80])
            card.add([Finding("camt053.duplicate.query", due, found, path="GrpHdr/OrgnlBizQry")])
        is_by_period = asked.period_start is not None and abs(asked.period_start - copy.period.earliest) <= clock.HOUR
        if asked.wanted == "camt.053" and asked.number != copy.number and not is_by_period:
            due = say("the statement that was asked for")
            found = say("statement {number}", number=copy.number)
            card.add([Finding("camt053.duplicate.sent", due, found, path="Stmt/Id", guess=guesses.LOOKUP.id)])


def _issued(copy: Copy) -> Issued:
    return Issued(*copy.period, Statement(copy.number, ()))
