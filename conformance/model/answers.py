"""The three rejections: camt.029 for camt.087, camt.092 for camt.091, camt.025 for camt.092 and camt.060."""

from dataclasses import dataclass

from lxml import etree

from conformance.model import camt087, camt091
from conformance.model.header import Header
from conformance.model.writing import agent, document, leaf, nest
from conformance.spec import rules
from conformance.spec.document import Document, Part, local_name, parse
from conformance.spec.profile import Profile

# ISO's code for a reason that is given in words. It stands in where the NBU's codes are unknown.
NARRATIVE = "NARR"


@dataclass(frozen=True)
class Reason:
    """`text` is SEP's code or, where that is unknown, the id of the rule."""

    iso: str
    text: str


def reason_for(rule: str, profile: Profile) -> Reason:
    known = rules.written().get(rule)
    if known and known.iso and known.code:
        return Reason(known.iso, known.code)
    return Reason(profile.reasons.get(rule, NARRATIVE), profile.reasons.get(rule, rule))


def rejection(request: Document, sender: str, reason: Reason, header: Header, profile: Profile) -> bytes:
    match request.name:
        case "camt.087":
            return resolution(request, profile.message_id.hub_code, sender, reason, header, profile)
        case "camt.091":
            status = nest("SttlmInstrSts", leaf("EndToEndId", request.text(camt091.END_TO_END)), leaf("Sts", "RJCT"))
            return _with_codes(profile, "camt.092", reason, nest("OrgnlBizReq", header.xml()), status)
    details = leaf("RctDtls/OrgnlMsgId/MsgId", request.msg_id)
    return _with_codes(profile, "camt.025", reason, nest("MsgHdr", header.xml()), details)


def resolution(
    request: Document, author: str, addressee: str, reason: Reason, header: Header, profile: Profile
) -> bytes:
    """A camt.029 in the name of `author`, who is ЦОСЕП or an agent on the payment's way."""
    case = request.part("Case")
    original = (
        leaf("OrgnlMsgId", request.text(camt087.ORIGINAL_ID)),
        leaf("OrgnlMsgNmId", request.text(camt087.ORIGINAL_NAME)),
    )
    return document(
        profile,
        "camt.029",
        nest(
            "Assgnmt",
            leaf("Id", header.msg_id),
            agent("Assgnr", author),
            agent("Assgne", addressee),
            leaf("CreDtTm", header.created),
        ),
        nest("RslvdCase", inner_markup(case)) if case else "",
        leaf("Sts/RjctdMod/Prtry", reason.text),
        nest(
            "ModDtls",
            nest("OrgnlGrpInf", *original),
            leaf("OrgnlEndToEndId", request.text(camt087.END_TO_END)),
            leaf("OrgnlUETR", request.text(camt087.UETR)),
            nest("ModStsRsnInf", leaf("Orgtr/Id/OrgId/Othr/Id", author), leaf("Rsn/Prtry", reason.text)),
        ),
    )


def inner_markup(part: Part) -> str:
    """The children of an element with no namespace, to be set into another message."""
    return "".join(
        nest(local_name(child), inner_markup(Part(child, part.namespace)))
        if len(child)
        else leaf(local_name(child), child.text or "")
        for child in part.element
    )


def _with_codes(profile: Profile, message: str, reason: Reason, *inner: str) -> bytes:
    """The profile says where the codes go, so their elements are made by path."""
    answer = parse(document(profile, message, *inner))
    places = profile.codes[message]
    for path, text in ((places.iso, reason.iso), (places.sep, reason.text)):
        element = answer.element
        for name in path.split("/"):
            tag = f"{{{answer.namespace}}}{name}"
            found = element.find(tag)
            element = etree.SubElement(element, tag) if found is None else found
        element.text = text
    return answer.to_bytes()
