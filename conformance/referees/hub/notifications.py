"""A Depository's camt.054, compared with the payment that it reports."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from conformance.inspection import notification_audit as paths
from conformance.inspection.notification_audit import differs, notification_findings
from conformance.inspection.page_reader import read_query
from conformance.language.phrases import listed, say, verbatim
from conformance.model import notification
from conformance.model.header import Header
from conformance.model.notification import Notification
from conformance.referees.hub.expected_state import ExpectedState
from conformance.referees.outputs import Output, Outputs
from conformance.referees.scorecard import Scorecard
from conformance.spec import clock, guesses, money
from conformance.spec.codes import FIXED_VERSION
from conformance.spec.document import Document, parse
from conformance.spec.finding import Finding

_RULES = tuple(
    f"camt054.{name}"
    for name in ("time", "number", "account", "totals", "entry", "batch", "batch.version", "references")
)


def to_depositories(outputs: Outputs, expected: ExpectedState) -> list[Output]:
    """Participants get camt.054 too, under a specification that is not at hand."""
    world = expected.state.world
    return [each for each in outputs.named("camt.054") if world.depository(each.to) or not world.participant(each.to)]


@contextmanager
def adopted_numbers(got: list[Output], expected: ExpectedState, overlap: int) -> Iterator[None]:
    """On a bench that was not reset, a Depository's numbers go on from wherever they are.

    Payments that overlap may take their numbers in any order, and each still needs one of its own.
    """
    state = expected.state
    highest = dict(state.last_numbers)
    for output in got if overlap or not expected.knows_past else ():
        if not (number := int(money.amount(output.document.text(paths.NUMBER)) or 0)):
            continue
        key = output.to, state.year
        first = 1 if expected.knows_past else expected.first_numbers.setdefault(key, number)
        last = state.last_numbers.setdefault(key, first - 1)
        if number >= first and abs(number - last) <= overlap and (*key, number) not in state.notifications:
            state.last_numbers[key] = number - 1
    yield
    state.last_numbers |= {key: last for key, last in highest.items() if last > state.last_numbers[key]}


def judge_notifications(
    due: list[Notification], got: list[Output], outputs: Outputs, expected: ExpectedState, card: Scorecard
) -> None:
    if sorted(each.depository for each in due) != sorted(each.to for each in got):
        wanted = listed([say("one {message} to {code}", message="camt.054", code=each.depository) for each in due])
        card.stop(Finding("camt054.sent", wanted if due else say("no camt.054 to a Depository"), outputs.describe()))
        return
    in_order = sorted(got, key=lambda each: (each.to, money.amount(each.document.text(paths.NUMBER)) or 0))
    for one, output in zip(sorted(due, key=lambda each: each.depository), in_order, strict=True):
        card.cover("camt054.sent")
        judge_notification(one, None, output.document, expected, card)


def judge_notification(
    due: Notification, query: Header | None, got: Document, expected: ExpectedState, card: Scorecard
) -> None:
    before = len(card.findings)
    card.measure(number=due.number)
    expected.check_form(got, card)
    expected.check_time(got, "GrpHdr/CreDtTm", "camt054.time", card)
    content = [*notification_findings(got), *_content_findings(due, got, expected)]
    card.diverged |= any(finding.rule == "camt054.number" for finding in content)
    if query:
        card.cover("camt054.query", "camt054.duplicate")
        # An original that was wrong has been reported under its own rule, and its duplicate is only the same.
        known = {(finding.rule, finding.path) for finding in card.findings}
        news = (each for each in content if (each.rule, each.path) not in known)
        content = [each if each.rule.endswith(".version") else replace(each, rule="camt054.duplicate") for each in news]
    else:
        card.cover(*_RULES)
    card.add(content)
    if read_query(got) != query:
        wanted = verbatim(f"{query.msg_id}, {query.created}") if query else say("nothing")
        found = read_query(got)
        shown = verbatim(f"{found.msg_id[:40]}, {str(found.created)[:40]}") if found else say("nothing")
        card.add([Finding("camt054.query", wanted, shown, path="GrpHdr/OrgnlBizQry")])
    if len(card.findings) > before:
        header = Header(got.msg_id, clock.Moment(got.text("GrpHdr/CreDtTm")))
        due_xml = parse(notification.write(due, header, query, expected.profile)).pretty()
        card.findings[before:] = [
            replace(each, expected_xml=due_xml, received_xml=got.pretty()) for each in card.findings[before:]
        ]


def _content_findings(due: Notification, got: Document, expected: ExpectedState) -> list[Finding]:
    paid = due.transaction
    account = expected.profile.account_id(due.bank, instant=False)
    booked, made = clock.Moment(got.text(paths.BOOKED)), clock.Moment(got.text(paths.CREATED))
    rows = (
        ("number", paths.NUMBER, due.number, got.text(paths.NUMBER) == str(due.number)),
        ("account", paths.ACCOUNT, account, got.text(paths.ACCOUNT) == account),
        ("entry", paths.AMOUNT, paid.amount, money.amount(got.text(paths.AMOUNT)) == paid.amount),
        ("batch", paths.BATCH_ID, due.msg_id, got.text(paths.BATCH_ID) == due.msg_id),
        ("batch", paths.BATCH_NAME, due.message + FIXED_VERSION, got.text(paths.BATCH_NAME)[:8] == due.message),
        ("references", paths.END_TO_END, paid.end_to_end_id, got.text(paths.END_TO_END) == paid.end_to_end_id),
        ("references", paths.UETR, paid.uetr, got.text(paths.UETR) == paid.uetr),
        ("time", paths.BOOKED, clock.spell(due.at), expected.is_at(booked, due.at)),
        # A duplicate may carry the time of the original, or its own.
        ("time", paths.CREATED, clock.spell(due.at), expected.is_at(made, due.at) or expected.is_now(made)),
    )
    # The letters before the owner's code are a guess. Those of the instant account are wrong under any.
    named = got.text(paths.ACCOUNT)
    doubts = (
        {paths.ACCOUNT: guesses.ACCOUNTS.id} if named[4:] == due.bank and not expected.profile.is_instant(named) else {}
    )
    doubts |= {path: guesses.CLOCK.id for path in (paths.BOOKED, paths.CREATED) if expected.may_be_skew(got.text(path))}
    return [
        replace(differs(got, f"camt054.{rule}", path, value), guess=doubts.get(path, ""))
        for rule, path, value, holds in rows
        if not holds
    ]
