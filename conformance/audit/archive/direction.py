"""Who sent each message, and to whom. The index has the last word, then the message's id, then its content."""

from collections.abc import Iterable

from conformance.audit.archive.loading import Traffic
from conformance.audit.archive.messages import Letter, Message, PageFile, PaymentFile
from conformance.inspection.notification_audit import END_TO_END as PAID_DEAL
from conformance.model import camt060, camt087, camt091, camt092
from conformance.referees.hub.rejections import codes_anywhere, is_negative
from conformance.spec.profile import Profile
from conformance.spec.rules import written
from conformance.spec.world import Depository, World

ANSWERED = "RctDtls/OrgnlMsgId/MsgId"
ASKER = "RptgReq/AcctOwnr/Agt/FinInstnId/ClrSysMmbId/MmbId"
_OF_THE_HUB = ("camt.053", "camt.054")
_MOSTLY_OF_THE_HUB = ("camt.025", "pacs.002")
_WITH_AGENTS = ("camt.087", "camt.029", "camt.026")
_UNSIGNED = {"participant": ("camt.092", "camt.060"), "depository": ("camt.091", "camt.060")}


def rejects_a_deal(advice: Letter, profile: Profile) -> bool:
    """Whether a camt.092 has a code of the checks of camt.091, and so is ЦОСЕП's answer and no bank's refusal."""
    codes = {code for _, code in codes_anywhere(advice.document, profile)}
    return any(rule.code in codes for rule in written().values() if rule.code and rule.id.startswith("camt091"))


class Directions:
    """`reads_ids` is false if the ids do not follow the profile's layout, and so tell nothing.

    `directory` is the world, or else one with just the Depositories that the archive shows.
    """

    def __init__(self, traffic: Traffic, party: str, role: str | None, profile: Profile, world: World | None) -> None:
        self._traffic, self._party, self._profile = traffic, party, profile
        self._layout, self._hub = profile.message_id, profile.message_id.hub_code
        self._rename_the_hub()
        self.reads_ids = self._layout_fits()
        self._banks = {each.id for each in world.participants} if world else set(self._banks_shown())
        self.directory = world or World(depositories=tuple(self._depositories_shown()))
        self.role = "hub" if party == self._hub else role or self._role()
        if self.role == "depository" and not self.directory.depository(party):
            self.directory = World(depositories=(*self.directory.depositories, Depository(party, "")))
        self._deal_ids = {each.msg_id for each in self._named("camt.091")}
        self._turned_down = {
            each.document.text(ANSWERED) for each in self._named("camt.025") if is_negative(each.document, profile)
        }

    def assign(self) -> None:
        messages = [*self._traffic.messages(), *self._traffic.broken]
        for each in messages:
            each.sender = each.row.sender or self._sender(each)
        unsigned = [each for each in self._traffic.letters if each.name in _UNSIGNED.get(self.role, ())]
        if self.reads_ids and {each.sender for each in unsigned} <= {"", self._hub, self._party}:
            # Where no other member writes such messages, one whose id names nobody is the party's own.
            for each in unsigned:
                each.sender = each.sender or self._party
        for each in messages:
            each.to = each.row.to or (self._addressee(each) if each.sender == self._hub else self._hub)

    def _named(self, *names: str) -> list[Letter]:
        return [each for each in self._traffic.letters if each.name in names]

    def _rename_the_hub(self) -> None:
        """The hub's code is a guess. An index shows another by naming the sender of what only ЦОСЕП writes."""
        messages = [*self._traffic.messages(), *self._traffic.broken]
        codes = {each.row.sender for each in messages if each.name in _OF_THE_HUB} - {""}
        if len(codes) != 1 or (code := codes.pop()) in (self._hub, self._party):
            return
        for each in messages:
            sender, to = (self._hub if one == code else one for one in (each.row.sender, each.row.to))
            each.row = each.row._replace(sender=sender, to=to)

    def _layout_fits(self) -> bool:
        messages = self._traffic.messages()
        if own := [each for each in messages if each.name in _OF_THE_HUB or each.row.sender == self._hub]:
            return any(self._layout.code_in(each.msg_id) == self._hub for each in own)
        return any(self._layout.read(each.msg_id) for each in messages)

    def _code_in(self, message: Message) -> str:
        code = self._layout.code_in(message.msg_id) if self.reads_ids else None
        return code or ""

    def _banks_shown(self) -> Iterable[str]:
        for payment in self._traffic.payments:
            yield from (payment.instructing, payment.instructed)
        for page in self._traffic.pages:
            yield from (piece.block.account[4:] for piece in (page.sheet.pieces if page.sheet else ()))
        for letter in self._named(*_WITH_AGENTS):
            yield from {letter.document.text(camt087.ASSIGNER), letter.document.text(camt087.ASSIGNEE)} - {self._hub}
        for letter in self._named("camt.091"):
            yield from (letter.document.text(side.agent) for side in (camt091.PAYER, camt091.PAYEE))

    def _depositories_shown(self) -> Iterable[Depository]:
        """One that has used several BICs gets none, since the archive does not say which is right."""
        bics: dict[str, set[str]] = {}
        for letter in self._named("camt.091", "camt.060"):
            by_id = self._party if not self.reads_ids and self._party in letter.msg_id else self._code_in(letter)
            code, is_deal = letter.row.sender or by_id, letter.name == "camt.091"
            wants_a_notification = letter.document.text(camt060.WANTED).startswith("camt.054")
            parts = self._layout.read(letter.msg_id)
            says_so = parts and (parts.kind == self._layout.depository if parts.kind else wants_a_notification)
            if code and code != self._hub and code not in self._banks and (is_deal or says_so):
                bics.setdefault(code, set()).update([letter.document.text(camt091.BIC)] * is_deal)
        return (Depository(code, own.pop() if len(own) == 1 else "") for code, own in bics.items())

    def _role(self) -> str:
        if self.directory.depository(self._party):
            return "depository"
        has_notifications = self._named("camt.054") and not self._traffic.payments and not self._traffic.pages
        is_a_banks = self._party in self._banks or any(
            self._code_in(each) == self._party for each in self._named("camt.092")
        )
        return "depository" if has_notifications and not is_a_banks else "participant"

    def _sender(self, message: Message) -> str:
        code = self._code_in(message)
        if message.name in _OF_THE_HUB or (message.row.to and message.row.to != self._hub and self.role == "hub"):
            return self._hub
        if isinstance(message, PaymentFile):
            if not self.reads_ids and self.role == "hub" and message.name != "camt.050":
                return ""
            is_received = not self.reads_ids and message.instructed == self._party != message.instructing
            is_forwarded = (code == self._hub or is_received) and message.name != "camt.050"
            return self._hub if is_forwarded else message.instructing
        if message.name in _MOSTLY_OF_THE_HUB:
            return code if code in self._banks or self.directory.depository(code) else self._hub
        if not isinstance(message, Letter):
            return code
        if message.name in _WITH_AGENTS:
            return self._sender_among_agents(message, code)
        if message.name == "camt.092" and message.msg_id in self._turned_down:
            return code if code != self._hub else ""
        if message.name == "camt.092" and message.msg_id in self._deal_ids and rejects_a_deal(message, self._profile):
            return self._hub
        return code or self._sender_by_content(message)

    def _sender_among_agents(self, letter: Letter, code: str) -> str:
        assigner, assignee = letter.document.text(camt087.ASSIGNER), letter.document.text(camt087.ASSIGNEE)
        if not self.reads_ids:
            is_received = assignee == self._party != assigner
            return self._hub if is_received else assigner if self.role != "hub" or assigner == self._hub else ""
        is_nobodys = code not in self._banks and code != self._hub
        return assigner if not code or (is_nobodys and assigner in (self._party, self._hub)) else code

    def _sender_by_content(self, letter: Letter) -> str:
        if not self.reads_ids:
            return self._party if self.role != "hub" and self._party in letter.msg_id else ""
        if letter.name == "camt.091":
            bic = letter.document.text(camt091.BIC)
            return next((each.id for each in self.directory.depositories if bic and each.bic == bic), "")
        wants_a_statement = letter.document.text(camt060.WANTED).startswith("camt.053")
        return letter.document.text(ASKER) if wants_a_statement else ""

    def _addressee(self, message: Message) -> str:
        """Of a message from ЦОСЕП. A page's is known only once its statement is assembled."""
        if isinstance(message, PaymentFile):
            return message.instructed
        if isinstance(message, PageFile) or not isinstance(message, Letter):
            return ""
        if message.name in _WITH_AGENTS:
            return message.document.text(camt087.ASSIGNEE)
        if message.name == "camt.091":
            return self.directory.direct_participant(message.document.text(camt091.PAYER.agent))
        deal = message.document.text(PAID_DEAL if message.name == "camt.054" else camt092.END_TO_END)
        return next((each.id for each in self.directory.depositories if each.bic and each.bic[:8] in deal), "")
