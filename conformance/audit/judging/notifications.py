"""The Depositories' camt.054 in an archive, against the payments of deals and against each other."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter, PaymentFile, unpack
from conformance.audit.archive.times import ANSWER_WAIT, LONG_AGO, span_of
from conformance.audit.judging.expectation import RecordedState
from conformance.audit.judging.history import History
from conformance.audit.judging.scores import Scores
from conformance.inspection import notification_audit as paths
from conformance.inspection.notification_audit import notification_findings
from conformance.language.phrases import say, verbatim
from conformance.model import camt060, camt091
from conformance.model.notification import Notification
from conformance.referees.hub.notifications import judge_notification
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock, guesses, money
from conformance.spec.finding import Finding
from conformance.spec.payment import Transaction

QUERY = "GrpHdr/OrgnlBizQry"


def is_duplicate(notice: Letter) -> bool:
    return notice.document.has(QUERY)


def place_of(notice: Letter) -> tuple[int, int] | None:
    """Its year and its number."""
    number, made = notice.document.text(paths.NUMBER), span_of(notice.document.text(paths.CREATED))
    return (clock.kyiv_date(made.earliest).year, int(number)) if made and re.fullmatch("[0-9]{1,15}", number) else None


def reported_by(notice: Letter) -> Notification:
    """What a camt.054 says, taken at its word."""
    text, booked = notice.document.text, span_of(notice.document.text(paths.BOOKED))
    paid = Transaction(text(paths.END_TO_END), text(paths.UETR), money.amount(text(paths.AMOUNT)) or money.ZERO)
    number, at = (place_of(notice) or (0, 0))[1], booked.earliest if booked else LONG_AGO
    return Notification(
        notice.to, number, at, text(paths.ACCOUNT)[4:], text(paths.BATCH_NAME)[:8], text(paths.BATCH_ID), paid
    )


def paid_otherwise(archive: Archive) -> list[Letter]:
    """The camt.054 whose amount is not their deal's. That is for the Depository to notice, and no rule is broken."""
    due: defaultdict[str, set[object]] = defaultdict(set)
    for start in (each.document for each in archive.letters("camt.091")):
        due[start.text(camt091.END_TO_END)].add(money.amount(start.text(camt091.AMOUNT)))
    paid = ((each, reported_by(each).transaction) for each in archive.letters("camt.054") if not is_duplicate(each))
    return [notice for notice, one in paid if one.amount not in due.get(one.end_to_end_id, {one.amount})]


def is_a_depositorys(archive: Archive, notice: Letter) -> bool:
    return archive.directory.depository(notice.to) is not None


def judge_form(archive: Archive, notice: Letter, expected: RecordedState, card: Scorecard) -> None:
    """Participants get camt.054 too, under a specification that is not at hand."""
    if is_a_depositorys(archive, notice):
        expected.check_form(notice.document, card)
        card.cover("camt054.totals", "camt054.entry", "camt054.batch.version")
        card.add(notification_findings(notice.document))


class NotificationsJudge:
    """Duplicates are answers to camt.060, and are judged with those."""

    def __init__(self, archive: Archive, history: History, taken: set[str], scores: Scores) -> None:
        self._archive, self._history, self._taken, self._scores = archive, history, taken, scores
        self._all = [each for each in archive.letters("camt.054") if not is_duplicate(each)]
        self._notices = [
            each
            for each in self._all
            if is_a_depositorys(archive, each) and (archive.role == "hub" or each.to == archive.party)
        ]
        # With no index, a second camt.054 for one payment may be the bank's, and either may be which.
        shown = Counter(_payment_in(each) for each in self._notices)
        self._doubted = {each for each in self._notices if shown[_payment_in(each)] > 1 and not each.row.to}

    def judge(self) -> None:
        for notice in (each for each in self._notices if each not in self._doubted):
            self._judge_content(notice)
        self._judge_numbers()
        if self._archive.role == "hub" and self._archive.reads_ids:
            self._judge_paid_deals()

    def _judge_content(self, notice: Letter) -> None:
        archive, card, due = self._archive, Scorecard(), reported_by(notice)
        expected = RecordedState(archive, notice.span, {notice.msg_id} & self._taken)
        payment, paid = self._payment_for(due)
        if payment and paid:
            settled_in = archive.payments.settled_in(payment)
            at = min(max(due.at, settled_in.earliest), settled_in.latest)
            bank = archive.world.head_bank(payment.instructed) if archive.world else due.bank
            due = replace(due, at=at, bank=bank, message=payment.name, msg_id=payment.msg_id, transaction=paid)
            judge_notification(due, None, notice.document, expected, card)
            card.exercised -= {"camt054.number", *["camt054.account"] * (not archive.world)}
        else:
            judge_form(archive, notice, expected, card)
        depository = self._history.depository_of(due.transaction.end_to_end_id)
        if notice.row.to and self._history.deal_of(due.transaction.end_to_end_id) and depository not in ("", notice.to):
            wanted, found = (
                say("one {message} to {code}", message="camt.054", code=each) for each in (depository, notice.to)
            )
            card.add([Finding("camt054.sent", wanted, found)])
        card.cover(*["camt054.sent"] * bool(payment and notice.row.to))
        self._taken.add(notice.msg_id)
        self._scores.take(notice, card, [notice, payment] if payment else [notice])

    def _payment_for(self, due: Notification) -> tuple[PaymentFile | None, Transaction | None]:
        """The forwarded payment that it names or, failing that, the only one with its deal and UETR."""
        payments, said = self._archive.payments, due.transaction
        for files in (payments.with_id(due.msg_id), payments.for_deals.get(said.end_to_end_id, [])):
            forwards = {each if each.sender == self._archive.hub else each.partner for each in files}
            found = [
                (file, Transaction(*item))
                for file in filter(None, forwards)
                for item in unpack(file.accepted)
                if item.uetr == said.uetr or (file.msg_id == due.msg_id and item.end_to_end_id == said.end_to_end_id)
            ]
            found = [each for each in found if each[1].uetr == said.uetr] or found
            if len(found) == 1:
                return found[0]
        return None, None

    def _judge_numbers(self) -> None:
        """A hole in a Depository's own archive may be a loss on the way, so only ЦОСЕП's log shows a number skipped."""
        runs: defaultdict[tuple[str, int], dict[int, Letter]] = defaultdict(dict)
        for notice in self._notices:
            if place := place_of(notice):
                first = runs[notice.to, place[0]].setdefault(place[1], notice)
                if first is not notice:
                    self._judge_clash(first, notice, place[1])
        doubted = {each.to for each in self._doubted}
        for (depository, year), run in runs.items():
            if depository not in doubted:
                self._judge_run(year, run)

    def _judge_clash(self, first: Letter, notice: Letter, number: int) -> None:
        questions = self._archive.letters("camt.060")
        if _payment_in(first) != _payment_in(notice):
            found = say("number {number} for another payment than in {other}", number=number, other=first.file)
            finding = Finding("camt054.number", say("one payment for a number"), found, path=paths.NUMBER)
            self._scores.add(notice, [finding] * (not {first, notice} & self._doubted), [notice, first])
            return
        is_asked_for = any(camt060.read(each.document).number == number for each in questions)
        found = say("a second original beside {other}", other=first.file)
        rule, due = ("camt054.query", verbatim("OrgnlBizQry")) if is_asked_for else ("camt054.sent", say("nothing"))
        self._scores.add(notice, [Finding(rule, due, found, path=QUERY)], [notice, first])

    def _judge_run(self, year: int, run: dict[int, Letter]) -> None:
        extent, new_year = (
            self._archive.extent,
            clock.at_hour(clock.kyiv_date(LONG_AGO).replace(year=year, month=1, day=1)),
        )
        for before, number in pairwise([0, *sorted(run)]):
            notice, since = run[number], run[before].span.earliest if before else new_year
            is_shown = extent.began_before(since) and (
                extent.to_end or extent.outlasts(notice.span.latest, ANSWER_WAIT)
            )
            if number == before + 1:
                self._scores.meet(notice, "camt054.number")
            elif self._archive.role == "hub" and is_shown:
                finding = Finding("camt054.number", verbatim(before + 1), verbatim(number), path=paths.NUMBER)
                self._scores.add(notice, [finding])

    def _judge_paid_deals(self) -> None:
        archive, history = self._archive, self._history
        notified = {each.document.text(paths.END_TO_END) for each in self._all}
        notified |= {each.document.text(paths.UETR) for each in self._all}
        for deal_id, files in archive.payments.for_deals.items():
            start, forwards = history.deal_of(deal_id), [each for each in files if each.sender == archive.hub]
            if not start or len(forwards) != 1 or deal_id in notified or history.refusals.get(deal_id):
                continue
            paid_in, deadline = forwards[0].span, span_of(start.document.text(camt091.DEADLINE))
            is_due = start.span.precedes(paid_in) and deadline and paid_in.widened(archive.tolerance).precedes(deadline)
            is_named = any(
                item.uetr in notified for item in unpack(forwards[0].accepted) if item.end_to_end_id == deal_id
            )
            if (
                is_due
                and not is_named
                and (archive.extent.to_end or archive.extent.outlasts(paid_in.latest, ANSWER_WAIT))
            ):
                due = say("one {message} to {code}", message="camt.054", code=history.depository_of(deal_id))
                finding = Finding(
                    "camt054.sent", due, say("nothing"), guess="" if archive.extent.to_end else guesses.WAIT.id
                )
                self._scores.add(start, [finding], [start, forwards[0]])


def _payment_in(notice: Letter) -> tuple[str, str]:
    return notice.document.text(paths.END_TO_END), notice.document.text(paths.UETR)
