"""XML at the edge: safe parsing, and reading a message by paths that ignore prefixes."""

import codecs
import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

from lxml import etree

from conformance.language.phrases import Phrase, listed, quoted, say
from conformance.spec.messages import BY_ROOT, Message

Element = etree._Element

MAX_BYTES = 32 * 1024 * 1024
# A tree costs some hundred bytes a node, so the count of nodes, not of bytes, is what bounds memory.
MAX_MARKUP = 2_000_000
MAX_DEPTH = 256

_PARSER = etree.XMLParser(
    resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True, collect_ids=False
)
_DECLARED = re.compile(r"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.:-]{1,40})["']""", re.ASCII)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DOCTYPE = re.compile(rb"(?:\s+|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)


class MalformedError(Exception):
    """The bytes are not an XML document that SEP could carry."""

    def __init__(self, reason: Phrase, line: int | None = None) -> None:
        super().__init__(reason.en)
        self.reason = reason
        self.line = line


@dataclass(frozen=True)
class Part:
    """An element, read by paths such as `Assgnmt/Id`. What is absent reads as empty, so reading never fails."""

    element: Element
    namespace: str

    def find(self, path: str) -> Element | None:
        element = self.element
        for tag in _tags(path, self.namespace):
            for child in element:
                if child.tag == tag:
                    element = child
                    break
            else:
                return None
        return element

    def text(self, path: str) -> str:
        element = self.find(path)
        return "" if element is None else element.text or ""

    def has(self, path: str) -> bool:
        return self.find(path) is not None

    def part(self, path: str) -> "Part | None":
        element = self.find(path)
        return None if element is None else Part(element, self.namespace)

    def parts(self, path: str) -> list["Part"]:
        """Every element at the path, through every repeat on the way."""
        level = [self.element]
        for tag in _tags(path, self.namespace):
            level = [child for element in level for child in element if child.tag == tag]
        return [Part(element, self.namespace) for element in level]

    def descendants(self, name: str = "*") -> Iterator[Element]:
        return self.element.iterdescendants(f"{{{self.namespace}}}{name}")

    def put(self, path: str, text: str) -> None:
        """Replace the text of an element, if it is there."""
        if (element := self.find(path)) is not None:
            element.text = text

    def remove(self, path: str) -> None:
        element = self.find(path)
        if element is not None and (parent := element.getparent()) is not None:
            parent.remove(element)

    def shown(self, path: str) -> Phrase:
        """What is at the path, for a finding: the text of each repeat, or the names of the children."""
        shown = [
            ", ".join(map(local_name, part.element)) if len(part.element) else part.element.text or ""
            for part in self.parts(path)[:10]
        ]
        return listed([quoted(text) for text in shown], ", ") if shown else say("nothing")

    def line(self, path: str = "") -> int | None:
        """The line of the element, or of the nearest one above it that is there."""
        while (element := self.find(path)) is None:
            path = path.rpartition("/")[0]
        return line_of(element)


@dataclass(frozen=True)
class Document(Part):
    """A parsed message. `element` is the one below `Document`, and `message` is None if the project knows no such."""

    root: Element
    message: Message | None

    @property
    def name(self) -> str:
        return self.message.name if self.message else ""

    @property
    def msg_id(self) -> str:
        return self.text(self.message.id_path) if self.message else ""

    def copy(self) -> "Document":
        return _document(copy.deepcopy(self.root))

    def to_bytes(self) -> bytes:
        return etree.tostring(self.root, encoding="UTF-8", xml_declaration=True)

    def pretty(self) -> str:
        root = copy.deepcopy(self.root)
        etree.indent(root)
        return etree.tostring(root, encoding="unicode")


def parse(xml: bytes) -> Document:
    """Parse with no DTD, entities or network. Raises `MalformedError`, which names the cause."""
    if len(xml) > MAX_BYTES:
        raise MalformedError(say("more than the limit of {limit} MiB for one message", limit=MAX_BYTES >> 20))
    if len(xml) > MAX_MARKUP and xml.count(b"<") + 2 * xml.count(b"=") > MAX_MARKUP:
        raise MalformedError(say("more than the limit of {limit} tags and attributes", limit=MAX_MARKUP))
    xml = _as_utf8(xml)
    if _DOCTYPE.match(xml):
        raise MalformedError(say("a DOCTYPE declaration, which is never read"), 1)
    try:
        root = etree.fromstring(xml, _PARSER)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise MalformedError(say("elements nested deeper than the limit of {limit}", limit=MAX_DEPTH)) from None
        raise MalformedError(say("XML that is not well formed: {why}", why=error.msg), error.lineno) from None
    return _document(root)


def _document(root: Element) -> Document:
    body = next((child for child in root if local_name(child) in BY_ROOT), root[0] if len(root) else root)
    return Document(body, namespace_of(body), root, BY_ROOT.get(local_name(body)))


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def namespace_of(element: Element) -> str:
    return element.tag.rpartition("}")[0][1:]


def line_of(element: Element) -> int | None:
    return cast("int | None", element.sourceline)


@lru_cache(maxsize=2048)
def _tags(path: str, namespace: str) -> tuple[str, ...]:
    return tuple(f"{{{namespace}}}{name}" if namespace else name for name in path.split("/") if name)


def _as_utf8(xml: bytes) -> bytes:
    """Decode here, not in libxml2, which lets bytes that contradict the declaration through as other letters."""
    marked = next((codec for mark, codec in _MARKS if xml.startswith(mark)), None)
    declaration = _DECLARED.match(xml[:1000].decode(marked or "latin-1", "ignore"))
    declared = declaration[1] if declaration else None
    try:
        family = codecs.lookup(declared).name if declared else (marked or "utf-8")
        if not marked and "<?xml".encode(family).lstrip(codecs.BOM_UTF8) != b"<?xml" and "utf" not in family:
            raise LookupError
    except (LookupError, ValueError):
        raise MalformedError(say("the unknown encoding {declared} in its declaration", declared=declared), 1) from None
    if marked and family[:6].rstrip("-") != marked[:6].rstrip("-"):
        raise _contradiction(declared, marked.removesuffix("-sig").upper())
    if not marked and family.startswith(("utf-16", "utf-32")):
        raise _contradiction(declared, "UTF-8" if _is_utf8(xml) else say("single-byte text"))
    if not marked and family != "utf-8" and not xml.isascii() and _is_utf8(xml):
        raise _contradiction(declared, "UTF-8")
    try:
        text = xml.decode(marked or family)
    except UnicodeError as error:
        offset = getattr(error, "start", 0)
        raise MalformedError(
            say(
                "bytes that contradict the encoding {declared}, from offset {offset}. Save the file as UTF-8, or declare its real encoding",  # noqa: E501
                declared=declared or "UTF-8",
                offset=offset,
            ),
            xml.count(b"\n", 0, offset) + 1,
        ) from None
    if not marked and family == "utf-8":
        return xml
    if declaration:
        text = text[: declaration.start(1)] + "UTF-8" + text[declaration.end(1) :]
    return text.encode("utf-8", "replace")


def _is_utf8(xml: bytes) -> bool:
    try:
        xml.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _contradiction(declared: str | None, actual: object) -> MalformedError:
    return MalformedError(
        say(
            "bytes that contradict the declared encoding {declared}: they are {actual}",
            declared=declared,
            actual=actual,
        ),
        1,
    )
