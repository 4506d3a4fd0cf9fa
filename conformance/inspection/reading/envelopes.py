"""The documents in one XML file: alone, in an envelope, beside a header, or one after another."""

import itertools
import re
from collections.abc import Iterator

from lxml import etree

from conformance.inspection.reading.items import Malformed, NamedDocument
from conformance.inspection.reading.outline import Outline, Root
from conformance.inspection.recognition import NOT_JUDGED
from conformance.language.phrases import Phrase, say
from conformance.spec.document import (
    Document,
    Element,
    MalformedError,
    as_document,
    as_utf8,
    check_size,
    count_lines,
    local_name,
    namespace_of,
    parse,
)
from conformance.spec.messages import BY_ROOT, ISO

MAX_DOCUMENTS = 50_000
_START = 2000
_BODIES = (*BY_ROOT, *NOT_JUDGED)
_PREFIX = r"<(?:[\w.-]++:)?"
_BODY_TAG = re.compile(rf"{_PREFIX}(?:{'|'.join(_BODIES)})[\s/>]")
_DOCUMENT_TAG = re.compile(rf"{_PREFIX}Document[\s/>]")


def mentions_a_message(data: bytes) -> bool:
    """Told without parsing, so that a broken message counts too. A schema or a web page does not."""
    text = Outline(data).text
    return bool(_DOCUMENT_TAG.search(text) and (ISO in text or _BODY_TAG.search(text)))


def documents(name: str, data: bytes) -> Iterator[NamedDocument | Malformed]:
    try:
        yield from _documents(name, data)
    except MalformedError as error:
        is_past_a_limit = "the limit of" in error.reason.en and len(data) > _START
        yield Malformed(name, error.reason, error.line, None if is_past_a_limit else Outline(data[:_START]).text)


def _documents(name: str, data: bytes) -> Iterator[NamedDocument]:
    if not data:
        raise MalformedError(say("an empty file"))
    check_size(data)
    roots: list[Root] = []
    trailer = None
    try:
        whole = parse(data)
    except MalformedError:
        outline = Outline(data)
        roots = list(itertools.islice(outline.roots(), MAX_DOCUMENTS + 1))
        _check_count(len(roots))
        if not roots:
            raise
        end = outline.after(roots[-1].end)
        size = outline.size(0, end)
        trailer = _trailer(name, outline, end, data[size:])
        data = data[:size]
        whole = parse(data if len(roots) == 1 else _under_one_root(data, outline, roots))
    joined = whole.root if len(roots) > 1 else None
    inner = _messages_in(whole.root, joined) if joined is not None or not _is_a_message(whole) else []
    if not inner:
        yield NamedDocument(name, whole if joined is None else as_document(joined[0]), len(data), None, trailer)
        return
    sizes = dict(zip(whole.root.iter("{*}Document"), Outline(data).sizes_of_documents(), strict=False))
    header = next((each for each in whole.root if each not in sizes), None)
    for number, root in enumerate(inner, 1):
        root.tail = None
        yield NamedDocument(
            name if len(inner) == 1 else f"{name}#{number}",
            as_document(root),
            sizes.get(root, 0),
            _wrapping(root, joined, header),
            trailer if number == len(inner) else None,
        )


def _check_count(count: int) -> None:
    if count > MAX_DOCUMENTS:
        raise MalformedError(say("more than the limit of {limit} documents in one file", limit=MAX_DOCUMENTS))


def _trailer(name: str, outline: Outline, end: int, rest: bytes) -> Malformed | None:
    if not rest:
        return None
    if outline.begins_a_root(end):
        reason = say("another document begins here, and does not end")
    else:
        reason = say(
            "{size} after the end of the document, perhaps padding or a signature. The first is {byte}",
            size=say("1 byte") if len(rest) == 1 else say("{count} bytes", count=len(rest)),
            byte=f"0x{rest[0]:02X}",
        )
    return Malformed(name, reason, count_lines(outline.text[:end]))


def _under_one_root(data: bytes, outline: Outline, roots: list[Root]) -> bytes:
    """Several roots as one document with the same lines. The later declarations go, so they must agree."""
    text, first = outline.text, roots[0]
    encoding = first.encoding or ("utf-8" if outline.codec == "latin-1" else outline.codec[:6])
    pieces, place = [text[: first.start], "<file>"], first.start
    for root in roots[1:]:
        start, end = root.opening
        if root.encoding not in (None, encoding):
            reason = say(
                "documents in two encodings, {one} and {other}. Put each in a file of its own",
                one=encoding,
                other=root.encoding,
            )
            raise MalformedError(reason, count_lines(text[:start]))
        pieces += [text[place:start], " ", re.sub("[^\r\n]+", " ", text[start:end])]
        place = end
    as_utf8(data)  # Bytes that contradict the encoding are reported at their offset in the file as it is.
    return "".join([*pieces, text[place : roots[-1].end], "</file>"]).encode(outline.codec)


def _is_a_message(document: Document) -> bool:
    """Its own supplementary data may hold another Document, which is no message."""
    is_iso = local_name(document.root) == "Document" and namespace_of(document.root).startswith(ISO)
    return is_iso or (local_name(document.element) in _BODIES and not _has_documents(document.root))


def _has_documents(root: Element) -> bool:
    return next(root.iterchildren("{*}Document"), None) is not None


def _messages_in(envelope: Element, joined: Element | None) -> list[Element]:
    """Also one whose Document is misspelt or missing: it must fail, and not be left out."""
    found = []
    walk = etree.iterwalk(envelope, events=("start",), tag=[f"{{*}}{name}" for name in ("Document", *_BODIES)])
    for count, (_, element) in enumerate(walk, 1):
        _check_count(count)
        if (parent := element.getparent()) is None:
            continue
        if local_name(element) != "Document":
            is_alone = element.getprevious() is None and element.getnext() is None
            found.append(parent if is_alone else element)
        elif _is_a_message(as_document(element)) or (parent is joined and not _has_documents(element)):
            found.append(element)
        else:
            continue
        walk.skip_subtree()
    return found


def _wrapping(root: Element, joined: Element | None, header: Element | None) -> Phrase:
    """`joined` is the made-up root of a file that has several. `header` is the first of those that is no Document."""
    around = [each for each in root.iterancestors() if each is not joined]
    if around:
        return say("The message is inside <{name}>, which is not judged.", name=local_name(around[-1])[:80])
    if header is not None:
        return say("The message stands beside <{name}>, which is not judged.", name=local_name(header)[:80])
    return say("The message is one of several. The file as a whole is not one XML document.")
