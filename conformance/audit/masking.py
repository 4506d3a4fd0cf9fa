"""Taking customers' data out of what an audit reports. All is hidden but what is known to be harmless."""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from conformance.audit.archive.messages import Letter, Message
from conformance.language.phrases import Phrase, say
from conformance.results.records import Unmatched
from conformance.spec.document import Document, Element, MalformedError, local_name, parse
from conformance.spec.finding import Finding
from conformance.spec.world import World

_TIME = r"\d{4}-\d\d-\d\d[T\d:.+Z-]*|\d\d:\d\d[\d:.+Z-]*"
_NUMBER = r"[+-]?\d{1,18}(\.\d*)?"
_ID = r"\d{32}"
# The end of an element's path, and the form that its text must have to be left as it is.
_HARMLESS = [
    (re.compile(f"(?:^|/)(?:{path})$"), re.compile(rf"\s*(?:{form})\s*", re.ASCII))
    for path, form in (
        ("(Orgnl)?MsgId|Assgnmt/Id", r"\d{1,40}"),
        ("(Orgnl)?UETR", "[0-9a-f-]{36}"),
        (r"\w*DtTm|\w*SttlmDt|Fr(Dt|Tm)", _TIME),
        (r"\w*Amt|Sum|NbOfNtries|PgNb|LglSeqNb|(Stmt|Ntfctn|RptgReq)/Id", _NUMBER),
        ("MmbId|Orgtr/Id/OrgId/Othr/Id", r"\d{6}"),
        (r"\w*MsgNmId|PmtInfId", r"[a-z]{4}[.\d]{0,11}"),
        ("(?:Ntfctn|Stmt|RptgReq)/Acct(/Id/Othr/Id)?", r"\d[A-Z]{3}\d{6}"),
        ("Cd|Prtry|Sts|StsCd|Conf|CdtDbtInd|Tp", "[A-Z][A-Z0-9]{1,4}"),
        ("AddtlInf|Desc", r"[A-Z]{1,2}\d{2,3}"),
        ("LastPgInd|ReopCaseIndctn", "true|false|0|1"),
        ("@xmlns", r"[\w:/.#~%+-]*"),
    )
]
_QUOTED = re.compile(r"""(?<!\w)(?:'(?:[^'\\]|\\.)*(?:'|$)|"(?:[^"\\]|\\.)*(?:"|$))""")
_CODE = re.compile(r"[A-Z]{1,2}\d{2,3}|RJCT|ACPT|NARR")
_PRIVATE_LEAVES = ("EndToEndId", "UETR", "PmtInfId", "MsgId")
_SHORTEST = 3


class Mask:
    """Equal values get equal marks within one audit, so that a difference still shows. A mark tells nothing more."""

    def __init__(self, *, is_on: bool) -> None:
        self._is_on = is_on
        self._marks: dict[str, str] = {}

    def document(self, document: Document) -> Document:
        if not self._is_on:
            return document
        masked = document.copy()
        for element in list(masked.root.iter()):
            for name, value in element.items():
                element.set(name, value if name == "Ccy" and len(value) <= 3 else self._mark(str(value)))
            if (element.tail or "").strip():
                element.tail = self._mark(element.tail or "")
            if _is_private(element):
                element.text = self._mark(element.text or "")
        return masked

    def finding(self, finding: Finding, context: Sequence[Message]) -> Finding:
        if not self._is_on:
            return finding
        documents = [each.document for each in context if isinstance(each, Letter)]
        values = sorted({text for each in documents for text in _private_texts(each)}, key=len, reverse=True)
        due, found = (self.phrase(each, finding.path, values) for each in (finding.due, finding.found))
        expected, received = (each and self._xml(each) for each in (finding.expected_xml, finding.received_xml))
        return replace(finding, due=due, found=found, expected_xml=expected, received_xml=received, symptom="")

    def phrase(self, phrase: Phrase, path: str = "", values: Sequence[str] = ()) -> Phrase:
        """A finding quotes a value, or is nothing but the value. `values` are hidden wherever else they stand."""
        if not self._is_on:
            return phrase
        is_bare = phrase.en == phrase.uk and path.endswith(_PRIVATE_LEAVES) and not _QUOTED.match(phrase.en)
        if is_bare and not _is_harmless(path, phrase.en):
            return Phrase(self._mark(phrase.en), self._mark(phrase.en))
        return Phrase(self._words(phrase.en, path, values), self._words(phrase.uk, path, values))

    def flaws(self, broken: Iterable[Message]) -> None:
        """A parser quotes what it stumbled on, and that may be a name with a `<` in it."""
        for message in broken if self._is_on else ():
            if message.flaw:
                message.flaw = replace(message.flaw, reason=say("not well-formed. --mask hides the parser's words"))

    def row(self, row: Unmatched) -> Unmatched:
        return replace(row, end_to_end_id=self._mark(row.end_to_end_id)) if self._is_on else row

    def world(self, world: World) -> World:
        members = tuple(replace(each, accounts=()) for each in world.participants)
        return replace(world, participants=members) if self._is_on else world

    def _mark(self, value: str) -> str:
        return self._marks.setdefault(value, f"***{len(self._marks) + 1}")

    def _words(self, text: str, path: str, values: Sequence[str]) -> str:
        def hidden(quoted: re.Match[str]) -> str:
            try:
                value = str(ast.literal_eval(quoted[0]))
            except (ValueError, SyntaxError):
                value = quoted[0]
            is_a_code = path in ("", "Document") and _CODE.fullmatch(value)
            return quoted[0] if is_a_code or _is_harmless(path, value) else repr(self._mark(value))

        text = _QUOTED.sub(hidden, text)
        for value in (each for each in values if len(each) >= _SHORTEST and each in text):
            text = re.sub(rf"(?<![\w*]){re.escape(value)}(?!\w)", self._mark(value), text)
        return text

    def _xml(self, text: str) -> str | None:
        try:
            return self.document(parse(text.encode())).pretty()
        except MalformedError:
            return None


def _is_harmless(path: str, text: str) -> bool:
    return any(place.search(path) and form.fullmatch(text) for place, form in _HARMLESS)


def _is_private(element: Element) -> bool:
    path = "/".join(map(local_name, [*reversed(list(element.iterancestors())), element]))
    return bool((element.text or "").strip()) and not _is_harmless(path, element.text or "")


def _private_texts(document: Document) -> Iterator[str]:
    """A case's id is often the id of its first message, which says nothing about a customer."""
    texts = (each.text or "" for each in document.root.iter() if _is_private(each))
    return (text for text in texts if not re.fullmatch(_ID, text))
