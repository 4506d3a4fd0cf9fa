"""The settings that ЦОСЕП's own messages show, and the requests that it took."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter
from conformance.audit.judging.copies import Copy
from conformance.audit.judging.hub import HubJudge
from conformance.audit.suggestion.evidence import Setting, agreed
from conformance.inspection.notification_audit import ACCOUNT, END_TO_END
from conformance.inspection.statement_audit import wholes
from conformance.model import camt091
from conformance.model.answers import NARRATIVE
from conformance.referees.hub.rejections import codes_anywhere, codes_in
from conformance.spec import guesses
from conformance.spec.document import Element, local_name
from conformance.spec.messages import MESSAGES, prefix
from conformance.spec.payment import NAMESPACES
from conformance.spec.profile import CODE_PLACES
from conformance.spec.rules import Level, written

_ACCOUNT = re.compile("[0-9][A-Z]{3}[0-9]{6}")
_CODE = re.compile("[A-Z0-9]{4}")
_REASONS = ("ModDtls/ModStsRsnInf/Rsn/Prtry", "ModDtls/ModStsRsnInf/Rsn/Cd", "Sts/RjctdMod/Prtry", "Sts/RjctdMod/Cd")


def namespaces(archive: Archive, hub: HubJudge) -> Iterator[Setting]:
    """Where ЦОСЕП wrote no message of a kind, the requests that it acted on speak."""
    seen: defaultdict[str, list[str]] = defaultdict(list)
    served = (each.request for each in hub.exchanges if each.is_accepted and each.request.name == "camt.060")
    lone = {each.letter for each in hub.pairing.lone if archive.role == "hub" and not each.letter.row.sender}
    own = (each for each in archive.traffic.messages() if each.sender == archive.hub and each.name != "camt.060")
    for message in (*(each for each in own if each not in lone or each.name != "camt.087"), *served):
        seen[message.name].append(message.namespace)
    paid = {each.document.text(END_TO_END) for each in archive.letters("camt.054", sender=archive.hub)}
    deals = (each for each in archive.letters("camt.091") if each.document.text(camt091.END_TO_END) in paid)
    # A code of the annex comes from a logical check, which a message in a wrong namespace never reaches.
    codes = {rule.code for rule in written().values() if rule.code}
    checked = (
        each.request
        for each in hub.exchanges
        if each.answer and each.is_sure and not each.is_accepted and codes.intersection(_codes(each.answer, archive))
    )
    written_by_the_hub = set(seen)
    for request in dict.fromkeys((*deals, *checked)):
        if request.name in {"camt.091", "camt.092"} - written_by_the_hub:
            seen[request.name].append(request.namespace)
    for name in sorted(seen.keys() & {*MESSAGES, *NAMESPACES}):
        rule = f"{prefix(name)}.namespace"
        yield from agreed("namespaces", name, seen[name], (rule,) * (rule in written()))


def statement_version(archive: Archive) -> list[Setting]:
    versions = (page.version for page in archive.traffic.pages if page.version)
    return agreed("", "statement_version", versions, (guesses.VERSION.id,))


def accounts(archive: Archive, copies: Iterable[Copy]) -> list[Setting]:
    """The addressee's ordinary account comes first, and its instant one second."""
    ordinary, instant = [each.document.text(ACCOUNT) for each in archive.letters("camt.054")], []
    for copy in (each for each in copies if each.is_whole):
        first, *others = (whole.block.account for whole in wholes(copy.sheets))
        ordinary.append(first)
        instant += [each for each in others[:1] if each[4:] == first[4:]]
    found = [
        setting
        for key, ids in (("ordinary_account", ordinary), ("instant_account", instant))
        for setting in agreed("", key, (each[:4] + "{code}" for each in ids if _ACCOUNT.fullmatch(each)))
    ]
    if len(found) == 2 and all(each.value for each in found):
        found[0] = found[0]._replace(confirms=(guesses.ACCOUNTS.id,))
    return found


def code_places(archive: Archive) -> Iterator[Setting]:
    """Only an answer with a pair of codes from the annex shows where they go."""
    pairs = {(rule.iso, rule.code) for rule in written().values() if rule.code}
    for name in CODE_PLACES:
        places: dict[str, list[str]] = {"iso": [], "sep": []}
        for answer in archive.letters(name, sender=archive.hub):
            leaves = {_path(each, answer): (each.text or "").strip() for each in answer.document.descendants()}
            for iso, code in pairs.intersection(codes_anywhere(answer.document, archive.profile)):
                places["iso"] += [path for path, text in leaves.items() if text == iso]
                places["sep"] += [path for path, text in leaves.items() if text[:4] == code]
        for key, paths in places.items():
            yield from agreed(f'codes."{name}"', key, paths)


def deals(archive: Archive, hub: HubJudge) -> Iterator[Setting]:
    """A deal's id is the Depository's BIC, some fixed characters, and a serial, which is never copied."""
    taken = [camt091.read(each.document) for each in archive.letters("camt.091", sender=archive.hub)]
    parts = [each.end_to_end_id.partition(each.bic) for each in taken if each.bic and each.bic in each.end_to_end_id]
    if parts and len(parts) == len(taken):
        before, after = ({each[side] for each in parts} for side in (0, 2))
        if len(before) == 1 and len(lead := before.pop()) <= 5 and "" not in after:
            yield Setting("", "end_to_end_id", f"{lead}{{bic}}{_separator(after)}{{serial}}", len(parts))
        elif after == {""}:
            between = _separator(each[0][::-1] for each in parts)[::-1]
            yield Setting("", "end_to_end_id", f"{{serial}}{between}{{bic}}", len(parts))
    rejected = (
        camt091.read(each.request.document)
        for each in hub.exchanges
        if each.request.name == "camt.091"
        and each.answer
        and each.is_accepted is False
        and any(code == "DE18" for _, code in codes_anywhere(each.answer.document, archive.profile))
    )
    kinds = ({security.type for security in each.securities} for each in rejected)
    yield from agreed("", "deposit_certificate", (each.pop() for each in kinds if len(each) == 1))


def reasons(archive: Archive, hub: HubJudge) -> Iterator[Setting]:
    """A code belongs to a rule only if the request is seen to break that rule and no other."""
    seen: defaultdict[str, list[str]] = defaultdict(list)
    for exchange, faults in hub.faults.items():
        rules = {each.rule for each in faults}
        if (
            exchange.answer is None
            or exchange.is_accepted
            or len(rules) != 1
            or not any(each.certain for each in faults)
        ):
            continue
        rule = written().get(rules.pop())
        if rule and Level.REJECTION in rule.levels and not rule.code and hub.pairing.is_only(exchange.request):
            seen[rule.id] += _codes(exchange.answer, archive)[:1]
    for name in sorted(seen):
        yield from agreed("reasons", name, seen[name])


def _separator(serials: Iterable[str]) -> str:
    """The signs that all of them begin with."""
    starts = {each[:3].removesuffix(each[:3].lstrip("/._-")) for each in serials}
    return starts.pop() if len(starts) == 1 else ""


def _codes(answer: Letter, archive: Archive) -> list[str]:
    texts = [answer.document.text(path).strip() for path in _REASONS]
    texts += [code for pair in codes_in(answer.document, archive.profile) for code in pair[::-1]]
    return [each for each in texts if _CODE.fullmatch(each) and each != NARRATIVE]


def _path(element: Element, letter: Letter) -> str:
    names = [local_name(each) for each in (element, *element.iterancestors())]
    return "/".join(reversed(names[: names.index(local_name(letter.document.element))]))
