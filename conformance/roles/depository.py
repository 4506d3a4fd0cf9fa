"""The reference Depository: sections 4 and 5 of its annex, and the camt.091 that starts a deal."""

from collections import Counter, defaultdict
from decimal import Decimal
from typing import NamedTuple

from conformance.errors import UsageError
from conformance.inspection import notification_audit as at
from conformance.model import camt092
from conformance.model.writing import amount, direction, document, leaf, nest
from conformance.protocol.replies import Delivery, Hello, Sent
from conformance.roles.member import Member
from conformance.spec import clock, money
from conformance.spec.deal import Deal, Party
from conformance.spec.document import Document, MalformedError, parse
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.world import World
from conformance.version import __version__

_MESSAGES = ("camt.025", "camt.054", "camt.060", "camt.091", "camt.092")
_OPERATIONS = (
    "hello",
    "reset",
    "advance",
    "start_deal",
    "deliver",
    "count_payments",
    "reconcile",
    "last_number",
    "restart",
    "is_rejected",
)
_ORGANISATIONS = ("USRC", "TRAN", "NA")


class Notice(NamedTuple):
    """What a Depository needs of a camt.054. `query` is the id of the camt.060 that a duplicate answers."""

    year: int
    number: int
    end_to_end_id: str
    amount: Decimal
    query: str


def read_notice(message: Document) -> Notice | None:
    """The year is that of the notification, not of its header, which is new in a duplicate."""
    made, paid = clock.instant(message.text(at.CREATED)), money.amount(message.text(at.AMOUNT))
    number = money.amount(message.text(at.NUMBER))
    if made is None or paid is None or number is None:
        return None
    query = message.text("GrpHdr/OrgnlBizQry/MsgId")
    return Notice(clock.kyiv_date(made).year, int(number), message.text(at.END_TO_END), paid, query)


class ReferenceDepository(Member):
    def __init__(self, profile: Profile = DEFAULT) -> None:
        super().__init__(profile, profile.message_id.depository)
        self.reset(World(), "")

    def hello(self) -> Hello:
        return Hello("reference Depository", __version__, ("depository",), _MESSAGES, _OPERATIONS)

    def reset(self, world: World, code: str) -> None:
        self.world, self.code, self.stopped_at = world, code, world.now
        self.deals: dict[str, Decimal] = {}
        self.payments: Counter[str] = Counter()
        self.numbers: defaultdict[int, set[int]] = defaultdict(set)
        self.probes: set[str] = set()
        self.rejected = set()

    def start_deal(self, deal: Deal) -> list[Sent]:
        own = self.world.depository(self.code)
        if own is None:
            raise UsageError("send reset first, with the code of a Depository of the world")
        self.deals[deal.end_to_end_id] = deal.amount
        securities = (nest("OthrId", leaf("Id", each.code), leaf("Tp/Prtry", each.type)) for each in deal.securities)
        payee = leaf("Id/IBAN", deal.payee.iban), _owner("Ownr", deal.payee), _servicer("Svcr", deal.payee)
        xml = document(
            self.profile,
            "camt.091",
            nest("ReqHdr", leaf("MsgId", self.new_header().msg_id), leaf("SttlmDt/DtTm", clock.spell(deal.deadline))),
            _servicer("AcctSvcr", deal.payer),
            nest(
                "SttlmInstr",
                leaf("EndToEndId", deal.end_to_end_id),
                nest("SttlmAmt", amount(deal.amount), direction(credit=False)),
                leaf("CshAcct/Id/IBAN", deal.payer.iban),
                _owner("CshAcctOwnr", deal.payer),
                nest("CshCtrPtyAcct", *payee),
                nest(
                    "UndrlygSctiesTx",
                    nest("FinInstrmId", *securities),
                    leaf("DlvrgSttlmPties/Dpstry/Id/AnyBIC", own.bic),
                ),
            ),
        )
        return [self.to_hub(xml)]

    def deliver(self, sender: str, xml: bytes) -> Delivery:
        try:
            message = parse(xml)
        except MalformedError:
            return Delivery(refused=True)
        if message.name == "camt.092":
            self.rejected.update([message.text(camt092.END_TO_END)] * (camt092.status_of(message) == "RJCT"))
            return Delivery()
        if message.name != "camt.054":
            return Delivery(sent=self.on_denial())
        notice = read_notice(message)
        return Delivery(sent=self.take(notice)) if notice else Delivery(refused=True)

    def count_payments(self, end_to_end_id: str) -> int:
        return self.payments[end_to_end_id]

    def last_number(self) -> int:
        return max(self.held(), default=0)

    def reconcile(self) -> list[Sent]:
        return [*map(self.ask, self.missing()), *self.probe(self.last_number() + 1)]

    def held(self) -> set[int]:
        return self.numbers[clock.kyiv_date(self.now).year]

    def missing(self) -> list[int]:
        return sorted(set(range(1, self.last_number())) - self.held())

    def take(self, notice: Notice) -> list[Sent]:
        if self.is_new(notice) and (deal := self.match(notice)):
            self.payments[deal] += 1
        self.numbers[notice.year].add(notice.number)
        return self.probe_further(notice) if notice.query in self.probes else []

    def is_new(self, notice: Notice) -> bool:
        return notice.number not in self.numbers[notice.year]

    def match(self, notice: Notice) -> str | None:
        return notice.end_to_end_id if self.deals.get(notice.end_to_end_id) == notice.amount else None

    def ask(self, number: int) -> Sent:
        """ЦОСЕП ignores the account and its owner, so any that are well formed will do."""
        return self.reporting_request(self.new_header(), "camt.054", number, self.code)

    def probe(self, number: int) -> list[Sent]:
        sent = self.ask(number)
        self.probes.add(parse(sent.xml).msg_id)
        return [sent]

    def probe_further(self, notice: Notice) -> list[Sent]:
        return self.probe(notice.number + 1)

    def on_denial(self) -> list[Sent]:
        """There is no notification with that number, so every one has come."""
        return []


def _owner(path: str, party: Party) -> str:
    kind = "OrgId" if party.scheme in _ORGANISATIONS else "PrvtId"
    code = nest(f"Id/{kind}/Othr", leaf("Id", party.code), leaf("SchmeNm/Prtry", party.scheme))
    return nest(path, leaf("Nm", party.name), code)


def _servicer(path: str, party: Party) -> str:
    return nest(f"{path}/FinInstnId/ClrSysMmbId", leaf("ClrSysId/Prtry", "SEP"), leaf("MmbId", party.agent))
