"""XML at the edge: safe parsing, and reading a message by paths that ignore prefixes."""

import codecs
import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

from lxml import etree

from conformance.language.lookalikes import is_invisible
from conformance.language.phrases import Phrase, character_name, listed, quoted, say
from conformance.spec.messages import BY_ROOT, Message

Element = etree._Element

MAX_BYTES = 32 * 1024 * 1024
# A tree costs some hundred bytes a node, so the count of nodes, not of bytes, is what bounds memory.
MAX_MARKUP = 2_000_000
MAX_DEPTH = 256
# libxml2 keeps an element's line in 16 bits.
_LAST_KEPT_LINE = 65535

_PARSER = etree.XMLParser(
    resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True, collect_ids=False
)
_DECLARED = re.compile(r"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.:-]{1,40})["']""", re.ASCII)
_USUAL_START = (b'<?xml version="1.0" encoding="UTF-8"?>', b"<?xml version='1.0' encoding='UTF-8'?>")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DOCTYPE = re.compile(rb"(?:\s+|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)
_MISMATCH = re.compile(r"tag mismatch: (\S+) line \d+ and ([^\s,]+)")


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
        return as_document(copy.deepcopy(self.root))

    def to_bytes(self) -> bytes:
        return etree.tostring(self.root, encoding="UTF-8", xml_declaration=True)

    def pretty(self) -> str:
        root = copy.deepcopy(self.root)
        etree.indent(root)
        return etree.tostring(root, encoding="unicode")


def parse(xml: bytes) -> Document:
    """Parse with no DTD, entities or network. Raises `MalformedError`, which names the cause."""
    check_size(xml)
    xml = as_utf8(xml)
    if b"\r" in xml:
        # XML reads each of these as one LF, but libxml2 does not count a lone CR as a line.
        xml = xml.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if _DOCTYPE.match(xml):
        raise MalformedError(say("a DOCTYPE declaration, which is never read"), 1)
    try:
        root = etree.fromstring(xml, _PARSER)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise MalformedError(say("elements nested deeper than the limit of {limit}", limit=MAX_DEPTH)) from None
        raise MalformedError(_syntax_fault(xml, error), error.lineno) from None
    if (place := xml.find(b"\0")) >= 0:
        # Some builds of libxml2 stop reading there without a word.
        raise MalformedError(say("XML that is not well formed: {why}", why="NUL"), xml.count(b"\n", 0, place) + 1)
    return as_document(root)


def check_size(xml: bytes) -> None:
    if len(xml) > MAX_BYTES:
        raise MalformedError(say("more than the limit of {limit} MiB for one message", limit=MAX_BYTES >> 20))
    if len(xml) > MAX_MARKUP and xml.count(b"<") + 2 * xml.count(b"=") > MAX_MARKUP:
        raise MalformedError(say("more than the limit of {limit} tags and attributes", limit=MAX_MARKUP))


def _syntax_fault(xml: bytes, error: etree.XMLSyntaxError) -> Phrase:
    """The parser's words, and the name of the character behind them if the eye would miss it."""
    fault = say("XML that is not well formed: {why}", why=error.msg.replace("\n", "")[:400])
    if names := _MISMATCH.search(error.msg):
        suspects = [each for each in names[1] + names[2] if not each.isascii()]
    elif "is not a valid URI" in error.msg:
        suspects = [each for each in error.msg if not each.isascii()]
    else:
        lines = re.match(rb"(?:[^\n]*+\n){%d}+([^\n]*)" % max((error.lineno or 1) - 1, 0), xml)
        column = error.position[1]
        at = lines[1].decode("utf-8", "replace")[column - 1 : column] if lines else ""
        suspects = [each for each in at if is_invisible(each) or not (each.isascii() or each.isalpha())]
    return (
        say("{fault}. It has {character} there", fault=fault, character=character_name(suspects[0]))
        if suspects
        else fault
    )


def as_document(root: Element) -> Document:
    for child in root:
        if message := BY_ROOT.get(local_name(child)):
            return Document(child, namespace_of(child), root, message)
    body = root[0] if len(root) else root
    return Document(body, namespace_of(body), root, BY_ROOT.get(local_name(body)))


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def namespace_of(element: Element) -> str:
    return element.tag.rpartition("}")[0][1:]


def line_of(element: Element) -> int | None:
    line = cast("int | None", element.sourceline)
    if line is None or line < _LAST_KEPT_LINE:
        return line
    # From there on, libxml2 gives the line on which the next text ends.
    while element.text is None and len(element):
        element = element[0]
    return cast("int", element.sourceline) - (element.text or element.tail or "").count("\n")


@lru_cache(maxsize=2048)
def _tags(path: str, namespace: str) -> tuple[str, ...]:
    return tuple(f"{{{namespace}}}{name}" if namespace else name for name in path.split("/") if name)


def marked_encoding(xml: bytes) -> str | None:
    """The codec that the first bytes show. It leaves a byte-order mark in the text."""
    return next((codec for mark, codec in _MARKS if xml.startswith(mark)), None)


def count_lines(text: str) -> int:
    """The line on which the text ends, whichever line ends it has."""
    return text.count("\n") + text.count("\r") - text.count("\r\n") + 1


def as_utf8(xml: bytes) -> bytes:
    """Decode here, not in libxml2, which lets bytes that contradict the declaration through as other letters."""
    if xml.startswith(_USUAL_START) and _is_utf8(xml):
        return xml
    marked = marked_encoding(xml)
    start = xml[:1000].decode(marked or "latin-1", "ignore").removeprefix("\ufeff")
    # The second form is UTF-8's mark, read as Windows-1251 or Latin-1 and saved again.
    if marked and start.startswith(("\ufeff", "п»ї", "ï»¿")):
        raise MalformedError(say("a second byte-order mark (U+FEFF) at its start"), 1)
    declaration = _DECLARED.match(start)
    declared = declaration[1] if declaration else None
    try:
        family = codecs.lookup(declared).name if declared else (marked or "utf-8")
        if not marked and "<?xml".encode(family).lstrip(codecs.BOM_UTF8) != b"<?xml" and "utf" not in family:
            raise LookupError
    except (LookupError, ValueError):
        raise MalformedError(say("the unknown encoding {declared} in its declaration", declared=declared), 1) from None
    if marked and family[:6].rstrip("-") != marked[:6].rstrip("-"):
        raise _contradiction(declared, marked[:6].upper())
    if not marked and family.startswith(("utf-16", "utf-32")):
        raise _contradiction(declared, "UTF-8" if _is_utf8(xml) else say("single-byte text"))
    if not marked and family != "utf-8" and not xml.isascii() and _is_utf8(xml):
        raise _contradiction(declared, "UTF-8")
    try:
        text = xml.decode(marked or family).removeprefix("\ufeff")
    except UnicodeError as error:
        if not start.lstrip().startswith("<"):
            raise MalformedError(
                say("bytes that are not XML. They begin with {start}", start=xml[:4].hex(" ")), 1
            ) from None
        offset = getattr(error, "start", 0)
        raise MalformedError(
            say(
                "bytes that contradict the encoding {declared}, from offset {offset}. Save the file as UTF-8, or declare its real encoding",  # noqa: E501
                declared=declared or "UTF-8",
                offset=offset,
            ),
            count_lines(xml[:offset].decode(marked or "latin-1", "replace")),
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
