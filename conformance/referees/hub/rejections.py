"""A rejection: its addressee, its codes and its content."""

import itertools
import re
from collections.abc import Iterator
from functools import cache

from conformance.inspection.difference import differences
from conformance.inspection.outbound import namespace_findings, schema_findings
from conformance.language.phrases import listed, quoted, say, verbatim
from conformance.model import camt087, camt091, camt092
from conformance.model.ruling import Ruling, Violation
from conformance.referees.hub.expected_state import ExpectedState
from conformance.referees.scorecard import Scorecard
from conformance.spec import guesses, money, rules
from conformance.spec.codes import STATUS_REASONS, WITHDRAWN_CODE
from conformance.spec.document import Document
from conformance.spec.finding import Category, Finding
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for

ANSWERS = {"camt.087": "camt.029", "camt.091": "camt.092", "camt.092": "camt.025", "camt.060": "camt.025"}
_REASONS = ("Rsn", "AddtlInf", "RjctdMod")
_ACKNOWLEDGED = ("ACPT", "ACCP", "ACSC", "ACSP", "ACTC", "RCVD", "COMP", "OK")
_WORD = re.compile(r"\b[A-Z][A-Z0-9]{3}\b")
_CODE = re.compile(r"\s*([A-Z][A-Z0-9]{3})(?![0-9])")


def codes_in(answer: Document, profile: Profile) -> list[tuple[str, str]]:
    """Each pair of an ISO code and a SEP code, from where the profile says they are."""
    places = profile.codes.get(answer.name)
    if places is None:
        return []
    iso, sep = ([part.text("") for part in answer.parts(path)] for path in (places.iso, places.sep))
    found = [match[1] if (match := _CODE.match(text)) else "" for text in sep]
    return list(itertools.zip_longest(iso, found, fillvalue=""))


def codes_anywhere(answer: Document, profile: Profile) -> list[tuple[str, str]]:
    """The place of the codes is a guess. If the profile's is empty, any element that begins with a code will do."""
    pairs = codes_in(answer, profile)
    if answer.name not in profile.codes or (pairs and all(iso and code for iso, code in pairs)):
        return pairs
    words = [word for each in answer.descendants() for word in _WORD.findall((each.text or "").strip()[:12])]
    for place, code in enumerate(words):
        if code in _annex_codes():
            others = words[:place] + words[place + 1 :]
            due = {rule.iso for rule in rules.written().values() if rule.code == code}
            known = (each for each in others if each in STATUS_REASONS)
            return [(next((each for each in others if each in due), next(known, "")), code)]
    return pairs


@cache
def _annex_codes() -> frozenset[str]:
    return frozenset(rule.code for rule in rules.written().values() if rule.code)


def is_negative(answer: Document, profile: Profile) -> bool:
    """Whether an answer plainly rejects. Beside a forwarded message, any other is a receipt."""
    if answer.name == "camt.029":
        return answer.has("Sts/RjctdMod") or answer.text("Sts/Conf").startswith("RJ")
    if answer.name == "camt.092":
        return camt092.status_of(answer) == "RJCT"
    return any(code in _annex_codes() for _, code in codes_anywhere(answer, profile))


def is_positive(answer: Document, profile: Profile) -> bool:
    """Whether a camt.025 only says that a message came. No text gives such a code, so these are the usual ones."""
    codes = codes_in(answer, profile) if answer.name == "camt.025" else []
    return bool(codes) and all(iso in _ACKNOWLEDGED for iso, _ in codes)


def judge_rejection(ruling: Ruling, sender: str, answer: Document, expected: ExpectedState, card: Scorecard) -> None:
    request = ruling.document
    assert request is not None
    before = len(card.findings)
    if request.name in ("camt.091", "camt.092"):
        card.add(_code_findings(ruling, codes_anywhere(answer, expected.profile)))
    elif expected.profile.reasons:
        _judge_mapped_code(ruling, answer, expected.profile, card)
    card.diverged |= len(card.findings) > before
    # A message that breaks its schema may hold nothing sound to repeat in the answer.
    is_sound = ruling.request is not None
    if answer.name == "camt.029":
        _judge_resolution(request if is_sound else None, sender, answer, expected, card)
    elif answer.name == "camt.092":
        _judge_advice(request if is_sound else None, answer, expected, card)
    elif is_sound:
        _judge_receipt(request, answer, expected, card)


def _code_findings(ruling: Ruling, given: list[tuple[str, str]]) -> Iterator[Finding]:
    """Every code that the answer gives must apply. Any code does where the texts name none."""
    written = rules.written()
    applying = [written[each.rule] for each in ruling.violations if each.rule in written and written[each.rule].code]
    applying = [rule for rule in applying if rules.Level.REJECTION in rule.levels]
    codeless = any(_may_get_any_code(each) for each in ruling.violations)
    for iso, code in given or [("", "")]:
        found = say("the codes {iso} and {code}", iso=quoted(iso), code=quoted(code))
        matching = [rule for rule in applying if rule.code == code]
        symptom = f"rejected with {code}"
        if code == WITHDRAWN_CODE:
            yield Finding(
                "camt091.repeated-deal", say("any outcome but DE06"), found, Category.WRONG_CODE, symptom=symptom
            )
        elif matching and iso != matching[0].iso:
            due = verbatim(f"{matching[0].iso} {code}")
            yield from (
                Finding(rule.id, due, found, Category.WRONG_CODE, symptom=f"{iso} for {matching[0].iso}")
                for rule in matching
            )
        elif not matching and not codeless:
            due = listed(list(dict.fromkeys(verbatim(f"{rule.iso} {rule.code}") for rule in applying)), " / ")
            for each in ruling.certain or ruling.violations:
                yield Finding(each.rule, due, found, Category.WRONG_CODE, each.path, symptom=symptom)


def _may_get_any_code(violation: Violation) -> bool:
    return rules.Level.REJECTION in violation.levels and (violation.structural or ".open." in violation.rule)


def _texts(answer: Document, *names: str) -> list[str]:
    """Wherever they are in the message, because its shape is assumed and that it says these things is not."""
    found = (text.strip() for name in names for element in answer.descendants(name) for text in element.itertext())
    return [str(text) for text in found if text]


def _judge_mapped_code(ruling: Ruling, answer: Document, profile: Profile, card: Scorecard) -> None:
    mapped = [profile.reasons.get(each.rule) for each in ruling.violations]
    if all(mapped):
        rule = f"{prefix(ruling.document.name if ruling.document else '')}.reject.code"
        card.cover(rule)
        given = _texts(answer, *_REASONS) + [code for pair in codes_in(answer, profile) for code in pair]
        if not any(text[:4] in mapped for text in given):
            card.add(
                [Finding(rule, verbatim(" / ".join(map(str, mapped))), quoted(" ".join(given)), Category.WRONG_CODE)]
            )


def judge_authorship(answer: Document, others: list[str], prefix_: str, card: Scorecard) -> list[str]:
    """A camt.029 names who set its status, who is none of `others`, and why. Gives what it says of the originator."""
    originator = _texts(answer, "Orgtr")
    card.cover(f"{prefix_}.originator", f"{prefix_}.reason")
    if not originator or set(originator) & set(others):
        due = say("the identification of whoever rejected the request")
        card.add(
            [Finding(f"{prefix_}.originator", due, quoted(" ".join(originator)), path="ModDtls/ModStsRsnInf/Orgtr")]
        )
    if not _texts(answer, *_REASONS):
        card.add([Finding(f"{prefix_}.reason", say("a reason"), say("nothing"), path="ModDtls/ModStsRsnInf/Rsn")])
    return originator


def _judge_resolution(
    request: Document | None, sender: str, answer: Document, expected: ExpectedState, card: Scorecard
) -> None:
    hub_code = expected.profile.message_id.hub_code
    members = [
        member.id for member in expected.state.world.participants if member.kind != "nbu" and member.id != hub_code
    ]
    originator = judge_authorship(answer, members, "camt087.reject", card)
    if request is None or not expected.check_form(answer, card):
        return
    rule = "camt029.content"
    expected.check_time(answer, "Assgnmt/CreDtTm", rule, card)
    if hub_code not in originator:
        card.add([Finding(rule, quoted(hub_code), quoted(" ".join(originator)), path="ModDtls/ModStsRsnInf/Orgtr")])
    for path, due in (
        (camt087.ASSIGNER, hub_code),
        (camt087.ASSIGNEE, sender),
        ("ModDtls/OrgnlGrpInf/OrgnlMsgId", request.text(camt087.ORIGINAL_ID)),
        ("ModDtls/OrgnlGrpInf/OrgnlMsgNmId", request.text(camt087.ORIGINAL_NAME)),
        ("ModDtls/OrgnlEndToEndId", request.text(camt087.END_TO_END)),
        ("ModDtls/OrgnlUETR", request.text(camt087.UETR)),
    ):
        if answer.text(path) != due:
            card.add([Finding(rule, quoted(due), answer.shown(path), path=path)])
    amount = "ModDtls/OrgnlIntrBkSttlmAmt"
    if answer.has(amount) and money.amount(answer.text(amount)) != money.amount(request.text(camt087.AMOUNT)):
        card.add([Finding(rule, request.shown(camt087.AMOUNT), answer.shown(amount), path=amount)])
    case, copy = request.find("Case"), answer.find("RslvdCase")
    fields = schema_for(expected.profile, "camt.087").fields
    if copy is None:
        card.add([Finding(rule, say("the case of the request"), say("nothing"), path="RslvdCase")])
    elif case is not None:
        unlike = differences(case, copy, fields.children[fields.places["Case"]], "RslvdCase")
        card.add(Finding(rule, each.due, each.found, path=each.path) for each in unlike)


def _judge_advice(request: Document | None, answer: Document, expected: ExpectedState, card: Scorecard) -> None:
    if request is None:
        return
    card.cover("camt091.reject.deal", "camt091.reject.shape")
    rule, deal, status = "camt091.reject.deal", request.text(camt091.END_TO_END), camt092.status_of(answer)
    if answer.text(camt092.END_TO_END) != deal:
        card.add([Finding(rule, quoted(deal), answer.shown(camt092.END_TO_END), path=camt092.END_TO_END)])
    if status != "RJCT":
        guess = "" if status in ("", *_ACKNOWLEDGED) else guesses.STRUCTURE.id
        card.add([Finding(rule, quoted("RJCT"), quoted(status), path=camt092.STATUS, guess=guess)])
    rule = "camt091.reject.shape"
    card.add([*namespace_findings(answer, expected.profile, rule), *schema_findings(answer, expected.profile, rule)])
    expected.check_time(answer, camt092.CREATED, rule, card)
    if answer.msg_id != request.msg_id:
        expected.adopt_id(answer, rule, card)


def _judge_receipt(request: Document, answer: Document, expected: ExpectedState, card: Scorecard) -> None:
    path = "RctDtls/OrgnlMsgId/MsgId"
    card.cover("camt025.original")
    if all(each.text != request.msg_id for each in answer.descendants()):
        card.add([Finding("camt025.original", quoted(request.msg_id), answer.shown(path), path=path)])
    expected.check_form(answer, card)
    expected.check_time(answer, "MsgHdr/CreDtTm", "camt025.schema", card)
