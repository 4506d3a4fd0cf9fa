"""A hub for SEP-4 that issues camt.053 (version 2.5) and its duplicates."""

from bisect import bisect_right
from collections import Counter, defaultdict, deque
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache

from hub_pages import Block, Entry, balance, entry_markup, page, paginate, summary
from schemas import CAMT_060
from wire import (
    HUB,
    KYIV,
    MalformedError,
    account,
    copy,
    document,
    instant_of,
    kopecks,
    leaf,
    message_id,
    outgoing,
    parse,
    serve,
    tag,
)

BUGS = (
    "numbering-ignores-leap-day",
    "archive-keyed-by-week-year",
    "utc-offset-cached-at-start",
    "booking-time-rounded-to-second",
    "page-size-in-characters",
    "totals-summed-as-double",
    "details-capped-at-1000-rows",
    "zero-keeps-debit-side",
    "new-year-opens-with-seed-balance",
    "instant-branch-account-not-zeroed",
    "branch-list-cached",
    "message-id-chosen-by-direction",
    "duplicate-paginated-anew",
    "duplicate-reply-cached",
)


@cache
def boundaries(year, hours):
    """The starts of a year's periods, and the end of its last. Hourly periods follow elapsed time."""
    first, last = datetime(year, 1, 1, tzinfo=KYIV), datetime(year + 1, 1, 1, tzinfo=KYIV)
    if hours == 1:
        first, last = first.astimezone(UTC), last.astimezone(UTC)
    step = timedelta(hours=hours)
    return [(first + step * index).astimezone(UTC) for index in range((last - first) // step + 1)]


@dataclass(frozen=True)
class Period:
    number: int
    start: datetime
    end: datetime

    @property
    def day(self):
        return self.start.astimezone(KYIV).date()


@dataclass
class Posting:
    """An entry that waits for its statement. Accounts are pairs of a code and whether they are instant."""

    time: datetime
    account: tuple
    consolidated: tuple
    entry: Entry


@dataclass
class Statement:
    blocks: list
    bodies: list
    duplicate: list | None = None


class Hub:
    """The statements of the processing centre of SEP-4, over the adapter protocol on stdio."""

    def __init__(self, bug=None):
        self.bug = bug

    def op_hello(self, _request):
        return {
            "protocol": 1,
            "name": "statements hub",
            "version": "1.0",
            "roles": ["hub"],
            "messages": ["camt.053", "camt.060"],
            "operations": [name.removeprefix("op_") for name in dir(self) if name.startswith("op_")],
        }

    def op_reset(self, request):
        world = request["world"]
        self.now = instant_of(world["now"])
        self.hours = world.get("statement_hours", 6)
        self.page_bytes = world.get("page_bytes", 1_000_000)
        self.retention = timedelta(days=world.get("retention_days", 30))
        self.zone = KYIV
        if self.bug == "utc-offset-cached-at-start":
            self.zone = timezone(self.now.astimezone(KYIV).utcoffset())
        self.serial = 0
        self.period = self.period_at(self.now)
        self.postings = []
        self.balances = Counter()
        self.seeds = {}
        self.overdrawn = set()
        self.archive = {}
        self.kept = deque()
        self.branches = None
        return self.op_update(request)

    def op_update(self, request):
        self.members = {member["id"]: member for member in request["world"]["participants"]}
        branches = defaultdict(list)
        for code, member in self.members.items():
            if not member.get("head"):
                for instant, key in ((False, "balance"), (True, "instant_balance")):
                    if (code, instant) not in self.seeds:
                        self.balances[code, instant] = self.seeds[code, instant] = kopecks(member.get(key) or "0")
            elif self.direct(code):
                branches[member["head"]].append(code)
        if self.branches is None or self.bug != "branch-list-cached":
            self.branches = branches
        return {}

    def direct(self, code):
        return code in self.members and self.members[code].get("direct", True)

    def new_id(self):
        self.serial += 1
        return message_id(2, HUB, self.now, self.serial)

    def stamp(self, moment, precision="auto"):
        return moment.astimezone(KYIV).replace(tzinfo=self.zone).isoformat(timespec=precision)

    def period_at(self, moment):
        starts = boundaries(moment.astimezone(KYIV).year, self.hours)
        number = bisect_right(starts, moment)
        return Period(number, starts[number - 1], starts[number])

    # Settlement

    def op_settle(self, request):
        payment = request["payment"]
        transactions = [
            (item["end_to_end_id"], item["uetr"], kopecks(item["amount"]))
            for item in payment["transactions"]
            if item.get("accepted", True)
        ]
        if not transactions:
            return {"forwarded_msg_id": None, "sent": []}
        message, own_id = payment["message"], payment["msg_id"]
        total = sum(amount for _, _, amount in transactions)
        if message == "camt.050":
            forwarded, to_instant = None, bool(payment.get("to_instant"))
            self.post(payment["sender"], not to_instant, Entry(-total, message, own_id, transactions))
            self.post(payment["sender"], to_instant, Entry(total, message, own_id, transactions))
        else:
            forwarded, instant = self.new_id(), bool(payment.get("instant"))
            received = -total if message == "pacs.010" else total
            sender_id, receiver_id = own_id, forwarded
            if self.bug == "message-id-chosen-by-direction" and received < 0:
                sender_id, receiver_id = forwarded, own_id
            self.post(payment["sender"], instant, Entry(-received, message, sender_id, transactions))
            self.post(payment["receiver"], instant, Entry(received, message, receiver_id, transactions))
        return {"forwarded_msg_id": forwarded, "sent": []}

    def post(self, code, instant, entry):
        head = self.members[code].get("head") or code
        booked = self.now
        if self.bug == "booking-time-rounded-to-second":
            booked = (booked + timedelta(milliseconds=500)).replace(microsecond=0)
        self.postings.append(Posting(booked, (code if self.direct(code) else head, instant), (head, instant), entry))

    # Scheduled statements

    def op_advance(self, request):
        target, sent = instant_of(request["to"]), []
        while self.period.end <= target:
            self.now = self.period.end
            sent += self.close_period()
            self.period = self.period_at(self.now)
        self.now = max(self.now, target)
        self.purge()
        return {"sent": sent}

    def open_day(self):
        for code, instant in self.balances:
            is_branch = self.members.get(code, {}).get("head") or (code, instant) not in self.seeds
            if is_branch and not (instant and self.bug == "instant-branch-account-not-zeroed"):
                self.balances[code, instant] = 0

    def close_period(self):
        period = self.period
        entries, opening = defaultdict(list), self.balances.copy()
        for posting in self.postings:
            if posting.time < period.end:
                entries[posting.account].append(posting.entry)
                for key in {posting.account, posting.consolidated}:
                    self.balances[key] += posting.entry.amount
        self.postings = [posting for posting in self.postings if posting.time >= period.end]

        sent, filed = [], {}
        for code in filter(self.direct, self.members):
            blocks = [
                self.block(sequence, key, opening[key], entries[key])
                for sequence, key in enumerate(self.accounts(code), 1)
            ]
            filed[code] = Statement(blocks, paginate(blocks, self.page_bytes, "", self.bug))
            sent += self.send(code, filed[code].bodies, "")
        year = period.day.isocalendar().year if self.bug == "archive-keyed-by-week-year" else period.day.year
        self.archive[year, self.number(period)] = filed
        self.kept.append((period.day, (year, self.number(period))))

        self.overdrawn = {key for key in self.balances if self.is_debit(key, self.balances[key], opening[key])}
        following = period.end.astimezone(KYIV).date()
        if following != period.day:
            self.open_day()
            self.overdrawn &= self.seeds.keys()
        if following.year != period.day.year and self.bug == "new-year-opens-with-seed-balance":
            self.balances = Counter(self.seeds)
        return sent

    def accounts(self, code):
        for owner in (code, *self.branches.get(code, ())):
            yield owner, False
            if self.members.get(owner, {}).get("instant"):
                yield owner, True

    def number(self, period):
        day = period.day
        leap = date(day.year, 12, 31).timetuple().tm_yday == 366
        if self.bug == "numbering-ignores-leap-day" and leap and day.month > 2:
            return period.number - 24 // self.hours
        return period.number

    def is_debit(self, key, value, before):
        if self.bug == "zero-keeps-debit-side" and value == 0:
            return before < 0 or (before == 0 and key in self.overdrawn)
        return value < 0

    def block(self, sequence, key, opening, entries):
        (code, instant), closing = key, self.balances[key]
        start, end = self.stamp(self.period.start), self.stamp(self.period.end)
        identity = leaf("Id", self.number(self.period)) + leaf("LglSeqNb", sequence)
        state = (
            account(code, "TKR" if key in self.seeds and not self.members[code].get("head") else "TRF", instant)
            + balance("OPBD", opening, self.is_debit(key, opening, opening), start)
            + balance("CLBD", closing, self.is_debit(key, closing, opening), end)
        )
        times = leaf("CreDtTm", self.stamp(self.now)) + tag("FrToDt", leaf("FrDtTm", start), leaf("ToDtTm", end))
        return Block(
            identity + times + state + summary(entries, self.bug),
            identity + state,
            [entry_markup(entry, self.bug) for entry in entries],
        )

    def send(self, code, bodies, query):
        sent = []
        for number, body in enumerate(bodies, 1):
            created = self.stamp(self.now + timedelta(microseconds=number - 1), "microseconds")
            sent.append(outgoing(code, page(self.new_id(), created, number, number == len(bodies), query, body)))
        return sent

    def purge(self):
        oldest = self.now.astimezone(KYIV).date() - self.retention
        while self.kept and self.kept[0][0] < oldest:
            self.archive.pop(self.kept.popleft()[1], None)

    # Duplicates

    def op_deliver(self, request):
        try:
            message = parse(request["xml"], CAMT_060)
        except MalformedError:
            return {"refused": True, "sent": []}
        sender, wanted = request["sender"], message.find("RptgReq")
        if not self.direct(sender):
            return self.reject(sender, message, "S001 The sender is not a direct participant")
        if not wanted.findtext("ReqdMsgNmId").startswith("camt.053"):
            return self.reject(sender, message, "S002 Only statements are given again")
        statement = self.find(wanted).get(sender)
        if statement is None:
            return self.reject(sender, message, "S003 No such statement is kept")
        if statement.duplicate and self.bug == "duplicate-reply-cached":
            return {"refused": False, "sent": statement.duplicate}
        query, bodies = tag("OrgnlBizQry", *map(copy, message.find("GrpHdr"))), statement.bodies
        if self.bug == "duplicate-paginated-anew":
            bodies = paginate(statement.blocks, self.page_bytes, query, self.bug)
        statement.duplicate = self.send(sender, bodies, query)
        return {"refused": False, "sent": statement.duplicate}

    def find(self, wanted):
        """The statements of the period that a request names, by their addressees."""
        if number := wanted.findtext("Id"):
            year = self.now.astimezone(KYIV).year
            return self.archive.get((year, int(number))) or self.archive.get((year - 1, int(number)), {})
        if wanted.find("RptgPrd") is None:
            return {}
        try:
            day = date.fromisoformat(wanted.findtext("RptgPrd/FrToDt/FrDt").strip()[:10])
            clock = time.fromisoformat(wanted.findtext("RptgPrd/FrToTm/FrTm").strip())
            start = datetime.combine(day, clock, clock.tzinfo or KYIV).astimezone(UTC)
            period = self.period_at(start)
        except (ValueError, OverflowError):
            return {}
        return self.archive.get((period.day.year, self.number(period)), {}) if period.start == start else {}

    def reject(self, sender, message, reason):
        body = tag(
            "Rct",
            tag("MsgHdr", leaf("MsgId", self.new_id()), leaf("CreDtTm", self.stamp(self.now))),
            tag(
                "RctDtls",
                tag("OrgnlMsgId", copy(message.find("GrpHdr/MsgId")), leaf("MsgNmId", "camt.060.001.05")),
                tag("ReqHdlg", leaf("StsCd", "RR04"), leaf("Desc", reason)),
            ),
        )
        return {"refused": False, "sent": [outgoing(sender, document("camt.025", body))]}


if __name__ == "__main__":
    serve(Hub, BUGS)
