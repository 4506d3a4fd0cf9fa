"""Where a ruling leans on a guess: in a part that the message holds, or in a reason to refuse it."""

import re
from collections.abc import Iterator

from conformance.model import camt091, camt092
from conformance.model.ruling import Violation
from conformance.spec import guesses
from conformance.spec.document import Document, Element, local_name
from conformance.spec.fields import Field
from conformance.spec.guesses import Guess
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for

# A guess, and the shape of the parts that lean on it. Messages with equal shapes lean on it alike.
Parts = dict[Guess, tuple[str, ...]]

_USUAL_LENGTH = 35
_USUAL_COUNT = 2
_UNNAMED_SCHEMES = ("PSPT", "OT")
# The annex of checks gives these paths, although it does not say that they are optional.
_NAMED_IN_THE_ANNEX = ("SplmtryData", camt092.DETAILS)
_ISO_AMOUNT = re.compile(r"\s*\+?(?=\.?[0-9])0*([0-9]*)(?:\.([0-9]*?)0*)?\s*")
_NAME_WITH_ANY_DOTS = re.compile(r"[a-z]{4}.[0-9]{3}.[0-9]{3}.[0-9]{2}")
_ID = re.compile("[1-9][0-9]{31}")


def parts_of(document: Document, profile: Profile) -> Parts:
    """What a correct system could turn down in a message that the model finds lawful.

    No camt.091 or camt.092 can be written without guessing, so there only what a plain one lacks counts.
    """
    found: Parts = {}
    types = {each.text("Tp/Prtry") for each in document.parts(camt091.SECURITIES)}
    if types - {profile.deposit_certificate}:
        found[guesses.BOND] = ()
    if document.name in ("camt.087", "camt.091", "camt.092"):
        field = schema_for(profile, document.name).fields
        if shape := tuple(_shape(document.element, field, every_leaf=document.name == "camt.087")):
            found[guesses.STRUCTURE] = shape
    return found


def _shape(element: Element, field: Field, *, every_leaf: bool) -> Iterator[str]:
    text = element.text or ""
    if field.basis == "assumed" and field.value:
        is_free = field.value.base == "string" and not (field.value.codes or field.value.patterns)
        if is_free and not 1 < len(text) < min(_USUAL_LENGTH + 1, max(field.value.longest or 0, 5)):
            yield f"{field.path} of {len(text)}"
        elif every_leaf or text in _UNNAMED_SCHEMES:
            yield f"{field.path} {text if field.value.codes else ''}"
    if field.basis == "assumed" and not every_leaf and not field.least and field.path not in _NAMED_IN_THE_ANNEX:
        yield field.path
    if field.path == camt091.SECURITIES.rpartition("/")[0] and len(element) > _USUAL_COUNT:
        yield f"{field.path} of {len(element)}"
    for child in element:
        if (place := field.places.get(local_name(child))) is not None:
            yield from _shape(child, field.children[place], every_leaf=every_leaf)


def behind(violation: Violation, document: Document | None, sender: str | None, profile: Profile) -> Guess | None:
    """The guess without which this would be no reason to turn the message down."""
    if document is None:
        return None
    text = document.text(violation.path) if "@" not in violation.path else ""
    if violation.rule in ("camt087.id.form", "camt091.H026", "camt092.H026"):
        # The annex says that an id holds its sender's code. The rest of the layout is ours.
        names_the_sender = sender is None or profile.message_id.code_in(text) in (sender, None)
        return guesses.ID_LAYOUT if _ID.fullmatch(text) and (names_the_sender or "091" in violation.rule) else None
    if violation.rule == "camt091.DE18":
        return guesses.CERTIFICATE
    if violation.rule == "camt091.DE05" and document.text(camt091.BIC)[:8] in text:
        return guesses.DEAL_ID
    if violation.structural and violation.path == "SttlmInstr/SttlmAmt/Amt" and _is_isos_amount(text):
        return guesses.STRUCTURE
    if violation.structural and violation.path.endswith("MsgNmId") and _has_other_dots(text):
        return guesses.STRUCTURE
    return None


def _is_isos_amount(text: str) -> bool:
    """ISO allows zero and five decimals. Only a value that breaks our narrower type is meant."""
    found = _ISO_AMOUNT.fullmatch(text)
    whole, fraction = (found[1], found[2] or "") if found else ("", "")
    is_ours = len(fraction) <= 2 and bool(whole or fraction)
    return bool(found) and len(fraction) <= 5 and len(whole + fraction) <= 18 and not is_ours


def _has_other_dots(text: str) -> bool:
    """The table prints the pattern with bare dots, which in a schema stand for any character."""
    return bool(_NAME_WITH_ANY_DOTS.fullmatch(text)) and text[4:13:4] != "..."
