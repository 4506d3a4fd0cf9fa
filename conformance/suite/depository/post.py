"""ЦОСЕП's side of one case with a Depository: it numbers notifications, delivers them, and answers camt.060."""

from datetime import datetime, timedelta
from decimal import Decimal

from conformance.adapters.wire import write_xml
from conformance.model.answers import NARRATIVE, Reason, rejection
from conformance.model.header import Header
from conformance.spec import clock
from conformance.spec.deal import Deal, Party, Security
from conformance.spec.document import parse
from conformance.suite import paperwork
from conformance.suite.depository.referee import DepositoryReferee
from conformance.suite.hub.deals import asking_for, iban_at
from conformance.suite.hub.payments import USUAL_AMOUNT
from conformance.suite.session import PLACE
from conformance.suite.stage import Stage
from generators import camt060, deals, identifiers, texts
from generators.notifications import Notification, notification
from generators.spellings import PLAIN, Spelling

# A Depository that never stops asking must not hold the run for ever.
_MOST_ANSWERS = 60


def party(stage: Stage, agent: str, scheme: str = "USRC") -> Party:
    name = texts.fitted(texts.party_name(stage.rng), 1, 140)
    return Party(name, agent, iban_at(stage, agent), scheme, identifiers.party_code(stage.rng, scheme))


def new_deal(stage: Stage, amount: Decimal = USUAL_AMOUNT) -> Deal:
    own = stage.world.depository(stage.code)
    assert own is not None
    payer, payee = (party(stage, stage.cast.bank(place)) for place in (0, 1))
    security = Security(deals.isin(stage.rng), deals.BOND)
    return Deal(stage.mint.deal_id(own.bic), amount, stage.now + timedelta(hours=5), payer, payee, (security,))


def start(stage: Stage, deal: Deal) -> Deal:
    stage.send({"op": "start_deal", "deal": deal.to_json()})
    return deal


class Post:
    """A target that cannot be reset says which number it holds last, and the case goes on from there.

    `focus` is given to every step, and a case may change it on the way.
    """

    def __init__(self, stage: Stage, *operations: str) -> None:
        stage.need("start_deal", "deliver", *operations)
        self.stage, self.focus = stage, stage.focus
        self._issued: dict[tuple[int, int], Notification] = {}
        stage.afresh()
        if stage.can("reset"):
            stage.begin()
        else:
            stage.send({"op": "last_number"})
        assert isinstance(stage.session.referee, DepositoryReferee)
        self._referee = stage.session.referee

    def deal(self, amount: Decimal = USUAL_AMOUNT) -> Deal:
        return start(self.stage, new_deal(self.stage, amount))

    def issue(self, deal: Deal, amount: Decimal | None = None, message: str = "pacs.008") -> Notification:
        """The next notification of the year. It has not been delivered."""
        year = self._referee.year
        number = self._referee.books.floor(year) + 1 + sum(key[0] == year for key in self._issued)
        self._issued[year, number] = paperwork.notice(
            self.stage, number, deal.end_to_end_id, amount or deal.amount, message
        )
        return self._issued[year, number]

    def paid(self, count: int) -> list[tuple[Deal, Notification]]:
        started = [self.deal() for _ in range(count)]
        return [(deal, self.issue(deal)) for deal in started]

    def deliver(self, content: Notification, query: str = "", spelling: Spelling = PLAIN) -> None:
        stage = self.stage
        tree = notification(content, paperwork.stamp(stage), (query, clock.spell(stage.now)) if query else None)
        self._send(paperwork.written(stage, "camt.054", tree, spelling), content.number)

    def deliver_again(self) -> None:
        """The last message, byte for byte, as a transport may repeat it."""
        self.stage.send(self.stage.steps[-1].request, self.focus)

    def check(self, *started: Deal) -> None:
        for deal in started:
            self.stage.send({"op": "count_payments", "end_to_end_id": deal.end_to_end_id}, self.focus)

    def reconcile(self) -> None:
        self.answer()
        self.stage.send({"op": "reconcile"}, self.focus)
        self.answer()

    def advance(self, to: datetime) -> None:
        self.stage.advance(to)
        self.answer()

    def answer(self) -> None:
        """Every open question, and those that the answers bring."""
        for _ in range(_MOST_ANSWERS):
            if not (questions := self._referee.books.questions):
                return
            query, number = next(iter(questions.items()))
            if content := self._issued.get((self._referee.year, number)) or self._from_the_past(number):
                self.deliver(content, query)
            else:
                self._send(self._denial(query), number)

    def _from_the_past(self, number: int) -> Notification | None:
        """An earlier run may have left a gap. Its deal is not known, so the duplicate is of one that nobody started."""
        if number > self._referee.books.floor(self._referee.year):
            return None
        return paperwork.notice(self.stage, number, new_deal(self.stage).end_to_end_id, USUAL_AMOUNT)

    def _denial(self, query: str) -> bytes:
        stage = self.stage
        own = stage.world.depository(stage.code)
        assert own is not None
        request = parse(asking_for(stage, own, 1).but({camt060.ID: query}).xml(stage))
        code = stage.profile.reasons.get("camt060.number")
        reason = Reason(code or NARRATIVE, code or "There is no notification with this number")
        return rejection(
            request, own.id, reason, Header(paperwork.hub_id(stage), clock.Moment.of(stage.now)), stage.profile
        )

    def _send(self, xml: bytes, number: int) -> None:
        request = {"op": "deliver", "sender": self.stage.profile.message_id.hub_code, "xml": write_xml(xml)}
        self.stage.send(request | {PLACE: number - self._referee.books.floor(self._referee.year)}, self.focus)
