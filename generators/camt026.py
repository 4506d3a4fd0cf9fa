"""Inquiries about a transaction that cannot be applied. No NBU text on camt.026 is at hand, so they follow ISO's."""

from generators.camt087 import Subject
from generators.tree import Node, branch

NAMESPACE = "urn:iso:std:iso:20022:tech:xsd:camt.026.001.08"


def inquiry(subject: Subject, case: Node, msg_id: str, created: str) -> Node:
    """From the payment's receiver to its sender."""
    assignment = branch(
        "Assgnmt",
        Node("Id", msg_id),
        _agent("Assgnr", subject.receiver),
        _agent("Assgne", subject.sender),
        Node("CreDtTm", created, kind="dateTime"),
    )
    underlying = branch(
        "Undrlyg/IntrBk",
        branch("OrgnlGrpInf", Node("OrgnlMsgId", subject.msg_id), Node("OrgnlMsgNmId", f"{subject.message}.001.08")),
        Node("OrgnlEndToEndId", subject.end_to_end_id),
        Node("OrgnlUETR", subject.uetr),
        Node("OrgnlIntrBkSttlmAmt", subject.amount, attributes={"Ccy": "UAH"}, kind="decimal"),
        Node("OrgnlIntrBkSttlmDt", subject.day, kind="date"),
    )
    return branch("UblToApply", assignment, case, underlying, branch("Justfn/AnyInf", text="true"))


def _agent(name: str, code: str) -> Node:
    return branch(f"{name}/Agt/FinInstnId/ClrSysMmbId", branch("ClrSysId/Prtry", text="SEP"), Node("MmbId", code))
