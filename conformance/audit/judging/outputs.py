"""That all which a side sends is XML, and that its receipts meet their schema."""

from dataclasses import replace

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.direction import ANSWERED
from conformance.audit.archive.messages import Message
from conformance.audit.judging.scores import Scores
from conformance.inspection.outbound import schema_findings
from conformance.language.phrases import say
from conformance.referees.hub.rejections import is_positive
from conformance.referees.outputs import output_rule
from conformance.spec import guesses
from conformance.spec.finding import Finding
from conformance.spec.messages import prefix
from conformance.spec.rules import written


def judge_outputs(archive: Archive, author: str, role: str, scores: Scores) -> None:
    """A file that is not XML and names no sender may be this side's, so the rule is then not called met."""
    traffic = archive.traffic
    rules = [rule.id for rule in written().values() if rule.id.endswith(".output") and role in rule.roles]
    kinds = {each.msg_id: each.name for each in traffic.letters if each.sender != author}

    def rule_for(name: str) -> str:
        rule = output_rule(prefix({"camt.029": "camt.087"}.get(name, name)), role)
        payments = output_rule("camt053", role)
        return rule if rule in rules else payments if payments in rules else rules[0]

    is_known = all(each.sender for each in traffic.broken)
    for message in (each for each in (*traffic.messages(), *traffic.broken) if each.sender == author):
        rule = rule_for(message.name)
        if message.flaw:
            is_a_report = role == "hub" and message.name in ("camt.053", "camt.054")
            rule = f"{prefix(message.name)}.schema" if is_a_report else rule_for(_topic(archive, message))
            scores.add(message, [Finding(rule, say("an XML document"), message.flaw.reason, line=message.flaw.line)])
        elif is_known:
            scores.meet(message, rule)
    for receipt in archive.letters("camt.025", sender=author):
        if role != "hub" or is_positive(receipt.document, archive.profile):
            problems = schema_findings(
                receipt.document, archive.profile, rule_for(kinds.get(receipt.document.text(ANSWERED), ""))
            )
            scores.add(receipt, (replace(each, guess=guesses.STRUCTURE.id) for each in problems))


def _topic(archive: Archive, message: Message) -> str:
    """A file that does not say what it is about belongs with the last message before it."""
    if message.name not in ("", "camt.025") or not message.row.time:
        return message.name
    time = message.row.time
    earlier = (
        each for each in (*archive.traffic.letters, *archive.traffic.pages) if each.row.time and each.row.time <= time
    )
    last = max((each for each in earlier if each.name != "camt.025"), key=lambda each: each.span, default=message)
    return last.name
