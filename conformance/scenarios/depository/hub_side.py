"""ЦОСЕП's side of one case with a Depository: it numbers notifications, delivers them, and answers camt.060."""

from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal

from conformance.cases.case import Case
from conformance.model.answers import NARRATIVE, Reason, rejection
from conformance.model.header import Header
from conformance.protocol.wire import write_xml
from conformance.referees.depository.referee import DepositoryReferee
from conformance.referees.referee import PLACE
from conformance.scenarios.builders import hub_messages
from conformance.scenarios.builders.deals import asking_for, iban_at, security_types
from conformance.scenarios.builders.payments import USUAL_AMOUNT
from conformance.spec import clock, guesses
from conformance.spec.deal import Deal, Party, Security
from conformance.spec.document import parse
from generators import camt060, deals, identifiers, texts
from generators.notifications import Notification, notification
from generators.spellings import PLAIN, Spelling

# A Depository that never stops asking must not hold the run for ever.
_MOST_ANSWERS = 60


def party(case: Case, agent: str, scheme: str = "USRC") -> Party:
    if scheme in deals.UNNAMED_SCHEMES:
        case.lean_on(guesses.STRUCTURE)
    name = texts.fitted(texts.party_name(case.rng), 1, 140)
    return Party(name, agent, iban_at(case, agent), scheme, identifiers.party_code(case.rng, scheme))


def own_bic(case: Case) -> str:
    own = case.world.depository(case.code)
    assert own is not None
    return own.bic


def new_deal(case: Case, amount: Decimal = USUAL_AMOUNT) -> Deal:
    payer, payee = (party(case, case.parties.bank(place)) for place in (0, 1))
    security = Security(deals.certificate_code(case.rng), security_types(case)[0])
    return Deal(case.fresh.deal_id(own_bic(case)), amount, case.now + timedelta(hours=5), payer, payee, (security,))


def start(case: Case, deal: Deal) -> Deal:
    case.send({"op": "start_deal", "deal": deal.to_json()})
    return deal


class HubSide:
    """A target that cannot be reset says which number it holds last, and the case goes on from there.

    `focus` is given to every step, and a case may change it on the way.
    """

    def __init__(self, case: Case, *operations: str) -> None:
        case.need("start_deal", "deliver", *operations)
        self.case, self.focus = case, case.focus
        self._issued: dict[tuple[int, int], Notification] = {}
        self._counts: Counter[int] = Counter()
        case.alone()
        case.afresh()
        if case.can("reset"):
            case.begin()
        else:
            case.send({"op": "last_number"})

    @property
    def _referee(self) -> DepositoryReferee:
        assert isinstance(self.case.session.referee, DepositoryReferee)
        return self.case.session.referee

    def deal(self, amount: Decimal = USUAL_AMOUNT) -> Deal:
        return start(self.case, new_deal(self.case, amount))

    def issue(self, deal: Deal, amount: Decimal | None = None, message: str = "pacs.008") -> Notification:
        """The next notification of the year. It has not been delivered."""
        year = self._referee.year
        self._counts[year] += 1
        number = self._referee.records.floor(year) + self._counts[year]
        self._issued[year, number] = hub_messages.notice(
            self.case, number, deal.end_to_end_id, amount or deal.amount, message
        )
        return self._issued[year, number]

    def paid(self, count: int) -> list[tuple[Deal, Notification]]:
        started = self.case.each(lambda _: self.deal(), range(count))
        return [(deal, self.issue(deal)) for deal in started]

    def deliver(self, content: Notification, query: str = "", spelling: Spelling = PLAIN) -> None:
        case = self.case
        tree = notification(content, hub_messages.stamp(case), (query, clock.spell(case.now)) if query else None)
        self._send(hub_messages.written(case, "camt.054", tree, spelling), content.number)

    def deliver_again(self) -> None:
        """The last message, byte for byte, as a transport may repeat it."""
        self.case.send(self.case.steps[-1].request, self.focus)

    def check(self, *started: Deal) -> None:
        for deal in started:
            self.case.send({"op": "count_payments", "end_to_end_id": deal.end_to_end_id}, self.focus)

    def reconcile(self) -> None:
        self.answer()
        self.case.send({"op": "reconcile"}, self.focus)
        self.answer()

    def advance(self, to: datetime) -> None:
        self.case.advance(to)
        self.answer()

    def answer(self) -> None:
        """Every open question, and those that the answers bring."""
        for _ in range(_MOST_ANSWERS + 4 * len(self._issued)):
            if not (questions := self._referee.records.questions):
                return
            query, number = next(iter(questions.items()))
            if content := self._issued.get((self._referee.year, number)) or self._from_the_past(number):
                self.deliver(content, query)
            else:
                self._send(self._denial(query), number)

    def _from_the_past(self, number: int) -> Notification | None:
        """An earlier run may have left a gap. Its deal is not known, so the duplicate is of one that nobody started."""
        if number > self._referee.records.floor(self._referee.year):
            return None
        return hub_messages.notice(self.case, number, new_deal(self.case).end_to_end_id, USUAL_AMOUNT)

    def _denial(self, query: str) -> bytes:
        case = self.case
        own = case.world.depository(case.code)
        assert own is not None
        request = parse(asking_for(case, own, 1).but({camt060.ID: query}).xml(case))
        code = case.profile.reasons.get("camt060.number")
        reason = Reason(code or NARRATIVE, code or "There is no notification with this number")
        return rejection(
            request, own.id, reason, Header(hub_messages.hub_id(case), clock.Moment.of(case.now)), case.profile
        )

    def _send(self, xml: bytes, number: int) -> None:
        request = {"op": "deliver", "sender": self.case.profile.message_id.hub_code, "xml": write_xml(xml)}
        self.case.send(request | {PLACE: number - self._referee.records.floor(self._referee.year)}, self.focus)
