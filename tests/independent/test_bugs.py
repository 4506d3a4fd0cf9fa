"""Each demonstration gives lawful input to a system and returns what it observes in the replies."""

import base64
import re
from pathlib import Path

import bank
import pytest
import statements_hub
from wire import HUB, account, agent, answer, document, leaf, money, parse, tag

A, B, NORTH, SOUTH = "300465", "305299", "322669", "322670"
NOW = "2025-03-04T10:00:00+02:00"
NOON = "2025-03-04T12:00:00+02:00"
DEMONSTRATIONS = {}


def shows(bug, correct, buggy):
    def register(function):
        DEMONSTRATIONS[bug] = function, correct, buggy
        return function

    return register


def call(system, op, **fields):
    reply = answer(system, {"id": 1, "op": op, **fields})
    assert "error" not in reply, reply
    return reply


def encode(text):
    return base64.b64encode(text.encode()).decode()


def member(code, head=None, direct=True, balance="1000.00"):
    return {"id": code, "kind": "bank", "head": head, "direct": direct, "instant": True} | (
        {} if head else {"balance": balance}
    )


def world(now=NOW, members=None, **settings):
    base = {"statement_hours": 6, "page_bytes": 1_000_000, "retention_days": 30}
    return base | {"now": now, "participants": members or [member(A), member(B)]} | settings


def uetr(number):
    return f"7f1c0c0e-3c1b-4b57-9d0a-{number:012}"


def msg_id(number, code=A):
    return f"1{code}20250304{number:017}"


def payment(number=1, items=((1, "INV-1", "10.50"),), message="pacs.008", sender=A, receiver=B, **more):
    transactions = [{"uetr": uetr(n), "end_to_end_id": e, "amount": a, "accepted": True} for n, e, a in items]
    return {
        "message": message,
        "msg_id": msg_id(number, sender),
        "sender": sender,
        "receiver": receiver,
        "transactions": transactions,
        **more,
    }


def messages(reply, to=None):
    return [parse(item["xml"]) for item in reply["sent"] if to in (None, item["to"])]


def hub_pages(hub, payments=(), to=NOON, addressee=B, **settings):
    call(hub, "reset", world=world(**settings))
    for item in payments:
        call(hub, "settle", payment=item)
    return [
        base64.b64decode(item["xml"]).decode()
        for item in call(hub, "advance", to=to)["sent"]
        if item["to"] == addressee
    ]


def statement(hub, payments=(), **settings):
    return [parse(encode(text)) for text in hub_pages(hub, payments, **settings)]


def many(count, reference="INV"):
    return [payment(n, [(n, reference, "1.00")]) for n in range(1, count + 1)]


def read(system, pages):
    return [block for text in pages for block in call(system, "read_page", inbox="1", xml=encode(text))["blocks"]]


def start_bank(system, code=B, now=NOW):
    members = [member(A), member(B), member(NORTH, B, direct=False), member(SOUTH, B, direct=False)]
    call(system, "reset", role="participant", code=code, world=world(now, members))


def request(system, number=1, transaction=1, reference="INV-1", lines=("Оплата",), created=NOW):
    body = tag(
        "ReqToModfyPmt",
        tag(
            "Assgnmt",
            leaf("Id", f"2{HUB}20250304{number:017}"),
            agent("Assgnr", A),
            agent("Assgne", B),
            leaf("CreDtTm", created),
        ),
        tag("Case", leaf("Id", f"C{number}"), agent("Cretr", A)),
        tag(
            "Undrlyg/IntrBk",
            tag("OrgnlGrpInf", leaf("OrgnlMsgId", msg_id(number)), leaf("OrgnlMsgNmId", "pacs.008.001.08")),
            leaf("OrgnlEndToEndId", reference),
            leaf("OrgnlUETR", uetr(transaction)),
            money("OrgnlIntrBkSttlmAmt", 1050),
            leaf("OrgnlIntrBkSttlmDt", "2025-03-04"),
        ),
        tag("Mod/RmtInf", *(leaf("Ustrd", line) for line in lines)),
    )
    return call(system, "deliver", sender=HUB, xml=encode(document("camt.087", body)))


def outcome(reply):
    return "refused" if reply["refused"] else "rejected" if reply["sent"] else "accepted"


def amend(system, **more):
    return messages(call(system, "amend", uetr=uetr(1), remittance="Оплата", **more))[0]


def foreign(version, body):
    return encode(f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:{version}">{body}</Document>')


def refuse(system):
    """Refuse a camt.091 that is cut down to the element that the bank reads."""
    deal = foreign("DRAFT2camt.091.001.01", leaf("CshSttlmInitnReq/SttlmInstr/EndToEndId", "NBUAUAUXXXX0001"))
    return messages(call(system, "refuse_deal", xml=deal, reason="AM04"))[0]


def ask(hub, number, serial=1, created=NOON):
    body = tag(
        "AcctRptgReq",
        tag("GrpHdr", leaf("MsgId", msg_id(serial, B)), leaf("CreDtTm", created)),
        tag(
            "RptgReq",
            leaf("Id", number),
            leaf("ReqdMsgNmId", "camt.053.001.08"),
            account(B, "TKR"),
            agent("AcctOwnr", B),
        ),
    )
    return messages(call(hub, "deliver", sender=B, xml=encode(document("camt.060", body))))


@shows("page-number-as-text", 2, 0)
def many_pages(system):
    return len(read(system, hub_pages(statements_hub.Hub(), many(30), page_bytes=2000)))


@shows("bookings-upserted-by-uetr", ["10.50", "-10.50"], ["-10.50"])
def payment_and_return(system):
    pages = hub_pages(statements_hub.Hub(), [payment(), payment(2, message="pacs.004", sender=B, receiver=A)])
    return [booking["amount"] for booking in read(system, pages)[0]["bookings"]]


@shows("statement-key-without-year", [2, 2], [2, 0])
def same_number_next_year(system):
    return [
        len(read(system, hub_pages(statements_hub.Hub(), now=f"{year}-01-01T01:00:00", to=f"{year}-01-01T06:00:00")))
        for year in (2025, 2026)
    ]


@shows("single-decimal-as-kopecks", "10.50", "10.05")
def one_decimal(system):
    pages = [text.replace(">10.50<", ">10.5<") for text in hub_pages(statements_hub.Hub(), [payment()])]
    return read(system, pages)[0]["bookings"][0]["amount"]


@shows("return-flags-whole-message", "accepted", "rejected")
def sibling_returned(system):
    start_bank(system)
    call(system, "settle", payment=payment(1, [(1, "INV-1", "10.50"), (2, "INV-2", "3.00")]))
    call(system, "settle", payment=payment(2, [(2, "INV-2", "3.00")], "pacs.004", B, A))
    return outcome(request(system))


@shows("transaction-found-by-end-to-end-id", "accepted", "rejected")
def shared_reference(system):
    start_bank(system)
    call(system, "settle", payment=payment(1, [(1, "17", "3.00"), (2, "17", "10.50")]))
    return outcome(request(system, transaction=2, reference="17"))


@shows("current-month-partition-only", "accepted", "rejected")
def across_month_end(system):
    start_bank(system, now="2025-03-31T16:00:00")
    call(system, "settle", payment=payment())
    call(system, "advance", to="2025-04-01T10:00:00")
    return outcome(request(system, created="2025-04-01T10:00:00"))


@shows("case-insensitive-collation", "rejected", "accepted")
def other_case(system):
    start_bank(system)
    call(system, "settle", payment=payment())
    return outcome(request(system, reference="inv-1"))


@shows("column-length-in-bytes", "accepted", "refused")
def long_cyrillic(system):
    start_bank(system)
    call(system, "settle", payment=payment())
    return outcome(request(system, lines=["я" * 71]))


def forwarded_lines(system, lines):
    start_bank(system)
    call(system, "pass_on", payment=payment(), agent=NORTH)
    return [line.text for line in messages(request(system, lines=lines))[0].iter("Ustrd")]


@shows("repeated-elements-collapse", ["one", "two"], ["two"])
def two_lines(system):
    return forwarded_lines(system, ["one", "two"])


@shows("branch-link-in-cp1251", ["Мʼясо, 5 ₴"], ["М?ясо, 5 ?"])
def outside_code_page(system):
    return forwarded_lines(system, ["Мʼясо, 5 ₴"])


@shows("route-cached-by-sender", [NORTH, SOUTH], [NORTH, NORTH])
def two_branches(system):
    start_bank(system)
    call(system, "pass_on", payment=payment(), agent=NORTH)
    call(system, "pass_on", payment=payment(2, [(2, "INV-1", "10.50")]), agent=SOUTH)
    return [request(system, number, number)["sent"][0]["to"] for number in (1, 2)]


@shows("false-reopen-flag-dropped", "false", None)
def not_reopened(system):
    start_bank(system, A)
    call(system, "settle", payment=payment())
    case = tag("UblToApply/Case", leaf("Id", "C1"), agent("Cretr", B), leaf("ReopCaseIndctn", "false"))
    return amend(system, xml=foreign("camt.026.001.08", case)).findtext("Case/ReopCaseIndctn")


@shows("case-counter-restarts-daily", 2, 1)
def cases_on_two_days(system):
    start_bank(system, A)
    call(system, "settle", payment=payment(1, [(1, "INV-1", "10.50"), (2, "INV-2", "3.00")]))
    first = amend(system)
    call(system, "advance", to="2025-03-05T10:00:00")
    second = messages(call(system, "amend", uetr=uetr(2), remittance="Оплата"))[0]
    return len({first.findtext("Case/Id"), second.findtext("Case/Id")})


@shows("id-sequence-per-message-kind", 2, 1)
def two_kinds(system):
    start_bank(system, A)
    call(system, "settle", payment=payment())
    return len({amend(system).findtext("Assgnmt/Id"), refuse(system).findtext("OrgnlBizReq/MsgId")})


@shows("weekend-keeps-friday-date", "2025-03-09", "2025-03-07")
def sunday(system):
    start_bank(system, now="2025-03-09T10:00:00")
    return refuse(system).findtext("OrgnlBizReq/CreDtTm")[:10]


@shows("numbering-ignores-leap-day", ["240", "241"], ["240", "237"])
def leap_year(hub):
    return [page.findtext("Stmt/Id") for page in statement(hub, now="2024-02-29T19:00:00", to="2024-03-01T06:00:00")]


@shows("archive-keyed-by-week-year", "BkToCstmrStmt", "Rct")
def last_days_of_december(hub):
    page = statement(hub, now="2025-12-30T10:00:00", to="2025-12-30T12:00:00")[0]
    return ask(hub, page.findtext("Stmt/Id"), created="2025-12-30T12:00:00")[0].tag


@shows("utc-offset-cached-at-start", "2025-03-31T06:00:00+03:00", "2025-03-31T06:00:00+02:00")
def after_clock_change(hub):
    return statement(hub, now="2025-03-29T19:00:00", to="2025-03-31T06:00:00")[-1].findtext("Stmt/FrToDt/ToDtTm")


@shows("booking-time-rounded-to-second", [1, 0], [0, 1])
def last_moment(hub):
    pages = statement(hub, [payment()], now="2025-03-04T11:59:59.700", to="2025-03-04T18:00:00")
    return [len(page.findall("Stmt/Ntry")) for page in pages]


@shows("page-size-in-characters", True, False)
def cyrillic_references(hub):
    return all(len(text.encode()) <= 10_000 for text in hub_pages(hub, many(60, "я" * 35), page_bytes=10_000))


@shows("totals-summed-as-double", "900000000000000.01", "900000000000000.00")
def large_total(hub):
    members = [member(A, balance="999000000000000.00"), member(B)]
    pages = statement(hub, [payment(1, [(1, "INV-1", "900000000000000.01")])], members=members)
    return pages[0].findtext("Stmt/TxsSummry/TtlCdtNtries/Sum")


@shows("details-capped-at-1000-rows", 1001, 1000)
def large_batch(hub):
    pages = statement(hub, [payment(1, [(n, f"INV-{n}", "0.01") for n in range(1001)])])
    return len(pages[0].findall("Stmt/Ntry/NtryDtls/TxDtls"))


@shows("zero-keeps-debit-side", "CRDT", "DBIT")
def back_to_zero(hub):
    statement(hub, [payment(sender=NORTH)], members=[member(A), member(B), member(NORTH, A)])
    call(hub, "settle", payment=payment(2, [(2, "INV-2", "10.50")], sender=B, receiver=NORTH))
    return messages(call(hub, "advance", to="2025-03-04T18:00:00"), NORTH)[0].findtext("Stmt/Bal[2]/CdtDbtInd")


@shows("new-year-opens-with-seed-balance", "1010.50", "1000.00")
def new_year(hub):
    return statement(hub, [payment()], now="2025-12-31T19:00:00", to="2026-01-01T06:00:00")[-1].findtext("Stmt/Bal/Amt")


@shows("instant-branch-account-not-zeroed", "0.00", "10.50")
def instant_branch_next_day(hub):
    members = [member(A) | {"instant_balance": "100.00"}, member(B), member(NORTH, B)]
    pages = statement(
        hub, [payment(receiver=NORTH, instant=True)], to="2025-03-05T06:00:00", addressee=NORTH, members=members
    )
    return pages[-1].findtext("Stmt[2]/Bal/Amt")


@shows("branch-list-cached", 4, 2)
def new_branch(hub):
    call(hub, "reset", world=world())
    call(hub, "update", world=world(members=[member(A), member(B), member(NORTH, B)]))
    return len(messages(call(hub, "advance", to=NOON), B)[0].findall("Stmt"))


@shows("message-id-chosen-by-direction", True, False)
def direct_debit(hub):
    page = statement(hub, [payment(message="pacs.010")], addressee=A)[0]
    return page.findtext("Stmt/Ntry/NtryDtls/Btch/MsgId") == msg_id(1)


@shows("duplicate-paginated-anew", True, False)
def full_pages(hub):
    pages = statement(hub, many(30), page_bytes=3000)
    again = ask(hub, pages[0].findtext("Stmt/Id"))
    return [len(page.findall("Stmt/Ntry")) for page in pages] == [len(page.findall("Stmt/Ntry")) for page in again]


@shows("duplicate-reply-cached", msg_id(2, B), msg_id(1, B))
def asked_twice(hub):
    number = statement(hub)[0].findtext("Stmt/Id")
    ask(hub, number)
    return ask(hub, number, 2)[0].findtext("GrpHdr/OrgnlBizQry/MsgId")


@pytest.mark.parametrize("bug", bank.BUGS + statements_hub.BUGS)
def test_bug_changes_the_output(bug):
    system = bank.Bank if bug in bank.BUGS else statements_hub.Hub
    demonstration, correct, buggy = DEMONSTRATIONS[bug]
    assert correct != buggy
    assert demonstration(system()) == correct
    assert demonstration(system(bug)) == buggy


def test_every_bug_has_a_row():
    table = Path(__file__).with_name("BUGS.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `(.+?)`", table, re.MULTILINE) == [*bank.BUGS, *statements_hub.BUGS]
