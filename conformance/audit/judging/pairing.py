"""Which request each answer is for. Most answers name only a payment or a deal, which several requests may share."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from conformance.audit.archive.messages import Letter
from conformance.audit.archive.times import ANY_TIME
from conformance.referees.scorecard import Scorecard
from conformance.spec.document import Document, local_name

# The name of a request and its payment or deal, or `BY_ID` and its id.
Subject = tuple[str, str]
BY_ID = "id"

_MOST_TRIED = 40
# A forward may change these, or spell them in another way.
_NOT_KEPT = ("MsgId", "OrgnlMsgId", "ReopCaseIndctn", "MmbId")
_HEADERS = ("Assgnmt", "ReqHdr", "OrgnlBizReq")


@dataclass(eq=False)
class Exchange:
    """A request, and one answer to it or none. A request that came twice is in two exchanges.

    `is_accepted` is None with no answer. Unless `is_sure`, the answer fits another request just as well.
    """

    request: Letter
    answer: Letter | None = None
    is_accepted: bool | None = None
    is_sure: bool = True

    @property
    def messages(self) -> list[Letter]:
        return [self.request, self.answer] if self.answer else [self.request]


@dataclass(frozen=True)
class Answer:
    """Unless `is_anchored`, its request may be from before the archive."""

    letter: Letter
    subject: Subject
    accepts: bool
    is_anchored: bool


class Pairing:
    """Every doubt goes to the side that answered: an answer is given to a request that makes it lawful, if any does.

    `trial` judges one exchange. `lone` are the answers that are left with no request.
    """

    def __init__(
        self,
        requests: Sequence[Letter],
        subjects: Callable[[Letter], Iterable[Subject]],
        answers: Sequence[Answer],
        trial: Callable[[Exchange], Scorecard],
    ) -> None:
        self._subjects, self._trial = subjects, trial
        self._groups: defaultdict[Subject, list[Letter]] = defaultdict(list)
        self._alike: defaultdict[tuple[Subject, int], list[Letter]] = defaultdict(list)
        self._answers: defaultdict[Subject, list[Answer]] = defaultdict(list)
        self._claimed: dict[Letter, Exchange] = {}
        self._by_letter = {answer.letter: answer for answer in answers}
        self.exchanges: list[Exchange] = []
        self.lone: list[Answer] = []
        # Where the index gives times, an answer is likeliest to be for the last request before it.
        for request in sorted(requests, key=lambda each: each.row.time or ANY_TIME, reverse=True):
            for subject in subjects(request):
                self._groups[subject].append(request)
        for subject, group in self._groups.items():
            for request in group if len(group) > 1 else ():
                self._alike[subject, _likeness(request.document)].append(request)
        for answer in answers:
            self._answers[answer.subject].append(answer)
        in_turn = sorted(answers, key=lambda each: (each.subject[0] != BY_ID, not each.accepts, each.letter.span))
        for answer in [each for each in in_turn if not self._fits_a_free_request(each)]:
            self._place_the_odd_one(answer)
        self._doubt_twins()
        self.exchanges += [Exchange(request) for request in requests if request not in self._claimed]

    def rivals(self, request: Letter) -> Iterator[Exchange | None]:
        """The exchanges whose answer may really be for this request. None stands for an answer with no request."""
        for subject in self._subjects(request):
            claimed = [self._claimed[each] for each in self._groups[subject] if each in self._claimed]
            yield from claimed
            if len(self._answers[subject]) > len(claimed):
                yield None

    def is_only(self, request: Letter) -> bool:
        """Whether no other request that is like it could have got its answer."""
        groups = (self._groups[subject] for subject in self._subjects(request))
        rejected = (
            each
            for group in groups
            for each in group
            if each not in self._claimed or not self._claimed[each].is_accepted
        )
        return set(rejected) == {request}

    def _candidates(self, answer: Answer, *, claimed: bool) -> list[Exchange]:
        """Those with the answer's own content come first."""
        group = self._groups[answer.subject]
        alike = self._alike[answer.subject, _likeness(answer.letter.document)] if len(group) > 1 else []
        possible = (
            each
            for each in chain(alike, (each for each in group if len(alike) > _MOST_TRIED or each not in alike))
            if (each in self._claimed) == claimed and not _is_later(each, answer.letter)
        )
        return [Exchange(each, answer.letter, answer.accepts) for each in islice(possible, _MOST_TRIED)]

    def _fits_a_free_request(self, answer: Answer) -> bool:
        free = self._candidates(answer, claimed=False)
        if len(self._groups[answer.subject]) == len(self._answers[answer.subject]) == len(free) == 1:
            return self._claim(free[0])
        lawful = []
        for exchange in free:
            card = self._trial(exchange)
            if not blames_the_pair(card):
                # A rejection is better explained by a fault that shows than by one that the archive may hide.
                if answer.accepts or card.broken:
                    return self._claim(exchange)
                lawful.append(exchange)
        return bool(lawful) and self._claim(lawful[0])

    def _place_the_odd_one(self, answer: Answer) -> None:
        again = [each for each in self._candidates(answer, claimed=True) if not blames_the_pair(self._trial(each))]
        if any(map(self._takes_over, again)):
            return
        repeated = [each for each in again if each.request.copies or not answer.accepts]
        free = self._candidates(answer, claimed=False)
        is_searched = len(self._groups[answer.subject]) <= _MOST_TRIED
        if is_searched and free and not repeated:
            self._claim(min(free, key=lambda each: len(self._trial(each).findings)))
        elif is_searched and again and answer.is_anchored:
            self.exchanges.append((repeated or again)[0])
            self.exchanges[-1].is_sure = len(again) == 1
        else:
            self.lone.append(answer)

    def _takes_over(self, exchange: Exchange) -> bool:
        """The answer that holds this request gives it up, if it fits a free one too."""
        held = self._claimed[exchange.request]
        if held.answer is None or not self._fits_a_free_request(self._by_letter[held.answer]):
            return False
        self.exchanges.remove(held)
        return self._claim(exchange)

    def _claim(self, exchange: Exchange) -> bool:
        self._claimed[exchange.request] = exchange
        self.exchanges.append(exchange)
        return True

    def _doubt_twins(self) -> None:
        """Of requests that differ only in their headers, the archive does not say which were the accepted ones."""
        for twins in self._alike.values():
            taken = [self._claimed[each] for each in twins if each in self._claimed and self._claimed[each].is_accepted]
            for exchange in taken if len(taken) < len(twins) else ():
                exchange.is_sure = False


def is_about_the_answer_alone(rule: str) -> bool:
    return rule.endswith((".id-layout", ".namespace", ".schema", ".message-id", ".originator", ".reason")) and (
        ".xml." not in rule and ".DE01." not in rule
    )


def blames_the_pair(card: Scorecard) -> bool:
    return any(not is_about_the_answer_alone(each.rule) for each in card.findings)


def _is_later(request: Letter, answer: Letter) -> bool:
    """Only the index can say so: a request's own time may be wrong."""
    return bool(request.row.time and answer.row.time and answer.row.time.precedes(request.row.time))


def _likeness(document: Document) -> int:
    leaves = (leaf for part in document.element if local_name(part) not in _HEADERS for leaf in part.iter())
    named = ((local_name(leaf), leaf.text) for leaf in leaves if not len(leaf))
    return hash(tuple(each for each in named if each[0] not in _NOT_KEPT and not each[0].endswith(("Amt", "DtTm"))))
