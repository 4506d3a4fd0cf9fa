"""Whether a Depository asked for the notifications that it lacked: section 5 of its annex."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import pairwise

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter
from conformance.audit.archive.times import ANSWER_WAIT, FAR_AHEAD, GAP_WAIT, LONG_AGO, span_of
from conformance.audit.judging.notifications import is_duplicate, place_of
from conformance.audit.judging.pairing import Exchange
from conformance.audit.judging.scores import Scores
from conformance.inspection import notification_audit as paths
from conformance.language.phrases import Phrase, say
from conformance.model import camt060
from conformance.referees.depository.referee import RECOVERY
from conformance.spec import clock, guesses
from conformance.spec.finding import Finding

# A Depository may ask now and then whether there is a new number. This many denials in a minute are a loop.
_MOST_DENIALS = 20
_MINUTE = timedelta(minutes=1)


class RecoveryJudge:
    def __init__(self, archive: Archive, exchanges: Iterable[Exchange], scores: Scores) -> None:
        self._archive, self._scores = archive, scores
        self._years: defaultdict[int, dict[int, Letter]] = defaultdict(dict)
        own = (each for each in archive.letters("camt.054") if each.to == archive.party)
        for notice in sorted(own, key=is_duplicate):
            if place := place_of(notice):
                self._years[place[0]].setdefault(place[1], notice)
        self._asked: defaultdict[int, list[Letter]] = defaultdict(list)
        for question in archive.letters("camt.060", sender=archive.party):
            self._asked[camt060.read(question.document).number or 0].append(question)
        denied = (each for each in exchanges if each.request.name == "camt.060" and each.is_accepted is False)
        self._denials = sorted(
            (each for each in denied if each.request.sender == archive.party), key=lambda each: each.request.span
        )
        self._denied = [each.request for each in self._denials]

    def judge(self) -> None:
        for year, held in self._years.items():
            self._judge_gaps(year, held)
            self._judge_repeat(held)
        if self._goes_on():
            return
        for first, last in zip(self._denied, self._denied[_MOST_DENIALS:], strict=False):
            if first.span.latest + _MINUTE >= last.span.latest and first.span.earliest > LONG_AGO:
                number = camt060.read(first.document).number
                due = say("no more questions, since there is no number {number}", number=number)
                found = say("more than {count} questions that were denied within a minute", count=_MOST_DENIALS)
                self._scores.add(last, [Finding(f"{RECOVERY}.stop", due, found, guess=guesses.WAIT.id)], [first, last])
                return
        if self._denied and self._is_over(self._denied[-1].span.latest, ANSWER_WAIT):
            self._scores.meet(self._denied[-1], f"{RECOVERY}.stop")

    def _goes_on(self) -> bool:
        """Once told that there is no such number, it asks for a higher one, and no camt.054 has come between."""
        notices = self._archive.letters("camt.054")
        for denial, later in pairwise(self._denials):
            answer, question = denial.answer, later.request
            number, higher = (camt060.read(each.request.document).number or 0 for each in (denial, later))
            if answer is None or not 0 < number < higher or self._archive.extent.has_holes:
                continue
            is_known = answer.span.precedes(question.span) and question.span.latest < FAR_AHEAD
            years = {clock.kyiv_date(each).year for each in (answer.span.earliest - clock.DAY, question.span.latest)}
            year = self._years.get(min(years), {})
            # A number that is lower than one that it holds may be denied as too old.
            is_past_the_last = len(years) == 1 and bool(year) and number > max(year)
            has_come = any(
                not each.span.precedes(answer.span) and not question.span.precedes(each.span) for each in notices
            )
            if is_known and is_past_the_last and not has_come:
                due = say("no more questions, since there is no number {number}", number=number)
                # Of several questions that are sent together, the first may be denied before the last has left.
                is_apart = answer.span.widened(self._archive.tolerance).precedes(question.span)
                guess = "" if is_apart else guesses.WAIT.id
                finding = Finding(f"{RECOVERY}.stop", due, _asking(higher), path=camt060.NUMBER, guess=guess)
                self._scores.add(question, [finding], [question, answer])
                return True
        return False

    def _judge_gaps(self, year: int, held: dict[int, Letter]) -> None:
        """If the notification before a gap is older than the archive, the missing one may have come already."""
        extent = self._archive.extent
        new_year = clock.at_hour(clock.kyiv_date(LONG_AGO).replace(year=year, month=1, day=1))
        for before, number in pairwise([0, *sorted(held)]):
            notice, made = held[number], span_of(held[before].document.text(paths.CREATED)) if before else None
            if is_duplicate(notice) and number in self._asked and number < max(held):
                self._scores.meet(self._asked[number][0], f"{RECOVERY}.gap")
            missing = next((each for each in range(before + 1, number) if each not in self._asked), None)
            if missing is None or not extent.began_before(made.earliest if made else new_year):
                continue
            has_asked_since = any(notice.span.precedes(each.span) for each in self._denied[-1:])
            if extent.outlasts(notice.span.latest, GAP_WAIT) or (extent.to_end and has_asked_since):
                self._miss("gap", notice, _asking(missing))

    def _judge_repeat(self, held: dict[int, Letter]) -> None:
        """The last number came only when it was asked for, so there may be another."""
        number = max(held)
        notice, made = held[number], span_of(held[number].document.text(paths.CREATED))
        if not is_duplicate(notice) or number not in self._asked or not made:
            return
        if number + 1 in self._asked:
            self._scores.meet(self._asked[number + 1][0], f"{RECOVERY}.repeat")
        elif self._archive.extent.began_before(made.earliest) and self._is_over(notice.span.latest, GAP_WAIT):
            self._miss("repeat", notice, _asking(number + 1))

    def _is_over(self, since: datetime, wait: timedelta) -> bool:
        return self._archive.extent.to_end or self._archive.extent.outlasts(since, wait)

    def _miss(self, name: str, notice: Letter, due: Phrase) -> None:
        guess = "" if self._archive.extent.to_end else guesses.WAIT.id
        self._scores.add(notice, [Finding(f"{RECOVERY}.{name}", due, say("nothing"), path=paths.NUMBER, guess=guess)])


def _asking(number: int) -> Phrase:
    return say("a camt.060 for the number {number}", number=number)
