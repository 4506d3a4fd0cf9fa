"""Whether a document is a SEP message at all, and if not, why."""

import re

from conformance.language.phrases import Phrase, listed, quoted, say, verbatim, with_characters
from conformance.spec.document import Document, local_name, namespace_of
from conformance.spec.messages import BY_ROOT, ISO, MESSAGES
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for

# SEP carries these too, and the texts at hand do not give their rules. Each is keyed by its own element.
NOT_JUDGED = {
    "FIToFIPmtStsRpt": "pacs.002",
    "PmtRtr": "pacs.004",
    "FIToFICstmrCdtTrf": "pacs.008",
    "FICdtTrf": "pacs.009",
    "FIDrctDbt": "pacs.010",
    "UblToApply": "camt.026",
    "LqdtyCdtTrf": "camt.050",
    "FIToFIPmtCxlReq": "camt.056",
    "CdtrPmtActvtnReq": "pain.013",
    "CdtrPmtActvtnReqStsRpt": "pain.014",
}


def unjudged_message(document: Document) -> str | None:
    """The name of a payment, or of another message of SEP that the suite has no rules for, in any ISO version."""
    return NOT_JUDGED.get(local_name(document.element)) if len(document.root) == 1 else None


def why_foreign(document: Document, profile: Profile) -> Phrase | None:
    """A SEP message with faults is still a SEP message. One with none of SEP's marks is somebody else's."""
    namespace = namespace_of(document.root)
    if local_name(document.root) in BY_ROOT:
        return say("<{name}> has no <Document> of its own around it", name=local_name(document.root))
    if document.message is None:
        if not (name := local_name(document.element)).isascii():
            what = with_characters(verbatim(f"<{name[:80]}>"), name)
            return say("it holds {what}, and the suite knows only {messages}", what=what, messages=", ".join(MESSAGES))
        kind = namespace.removeprefix(ISO)[:80] if namespace.startswith(ISO) else f"<{local_name(document.root)[:80]}>"
        return say("it is {what}, and the suite knows only {messages}", what=kind, messages=", ".join(MESSAGES))
    own = schema_for(profile, document.name).namespace
    marks = [] if re.fullmatch("[0-9]{32}", document.msg_id) else _foreign_marks(document)
    if namespace != own:
        other = say(
            "its namespace is {found}, where SEP's {message} has {due}",
            found=with_characters(verbatim(namespace[:120]), namespace, ascii_is_due=True) if namespace else quoted(""),
            message=document.name,
            due=own,
        )
        hint = say("if your system is right to use it, set it under [namespaces] in a profile")
        return listed([other, *(marks or [hint])])
    return (
        listed([say("it is ISO's {message}, but not in SEP's form", message=document.name), *marks]) if marks else None
    )


def _foreign_marks(document: Document) -> list[Phrase]:
    elements = list(document.descendants())
    currencies = sorted({each.get("Ccy", "")[:3] for each in elements} - {""})
    texts = {each.text for each in elements}
    if (
        document.name == "camt.025"
        or texts & {"SEP", "TKR", "TRF"}
        or (currencies == ["UAH"] and document.name == "camt.091")
    ):
        return []
    ibans = [each.text or "" for each in document.descendants("IBAN")]
    if not currencies and not ibans:
        return []
    marks = [say("its id {id} is not 32 digits", id=quoted(document.msg_id))]
    if document.name in ("camt.053", "camt.054"):
        marks.append(say("its account is not a technical account of ЦОСЕП (TKR or TRF)"))
    if currencies and currencies != ["UAH"]:
        marks.append(say("its amounts are in {currencies}, not UAH", currencies=", ".join(currencies[:5])))
    return marks
