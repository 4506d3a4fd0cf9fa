"""Where elements begin and end in a file's text. The parser gives no offsets, and stops at the first root's end."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass

from conformance.spec.document import marked_encoding

_SPACE = "[ \t\r\n]"
_MISC = rf"(?:{_SPACE}++|<!--.*?-->|<\?(?!xml{_SPACE}).*?\?>)*+"
_VALUE = rf"{_SPACE}*={_SPACE}*[\"']"
# The second form of the mark is UTF-8's, in text that has a character for each byte.
_OPENING = (
    rf"(?P<opening>(?P<mark>\ufeff|\xef\xbb\xbf)?(?P<declaration><\?xml{_SPACE}+version{_VALUE}1\.[0-9][\"']"
    rf"(?:{_SPACE}+encoding{_VALUE}(?P<encoding>[\w.:-]{{1,40}})[\"'])?"
    rf"(?:{_SPACE}+standalone{_VALUE}(?:yes|no)[\"'])?{_SPACE}*\?>)?)"
)
_PROLOG = re.compile(rf"{_OPENING}{_MISC}(?=<(?P<name>[^\W\d][^ \t\r\n<>/]{{0,200}}+)[ \t\r\n/>])", re.DOTALL)
_BETWEEN = re.compile(_MISC, re.DOTALL)
# Comments, CDATA and instructions are matched so that the tags inside them are not.
_NOT_A_TAG = r"!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|\?.*?(?:\?>|\Z)"
_REST_OF_TAG = r"""(?=[ \t\r\n/>])(?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+>"""


@dataclass(frozen=True)
class Root:
    """An element at the top level. `opening` is the span of its byte-order mark and declaration, which may be empty.

    `encoding` is what those two say, if there is either.
    """

    name: str
    start: int
    end: int
    opening: tuple[int, int]
    encoding: str | None


class Outline:
    """`text` has a character for each byte, unless the file is in UTF-16 or UTF-32. Either way the markup shows."""

    def __init__(self, data: bytes) -> None:
        marked = marked_encoding(data)
        self.codec = marked if marked and marked != "utf-8" else "latin-1"
        self.text = data.decode(self.codec, "replace")

    def size(self, start: int, end: int) -> int:
        """In bytes."""
        return end - start if self.codec == "latin-1" else len(self.text[start:end].encode(self.codec))

    def roots(self) -> Iterator[Root]:
        """Each whole element at the top level, up to the first thing that is not one."""
        place = 0
        while (prolog := _PROLOG.match(self.text, place)) and (end := self._end_of(prolog["name"], prolog.end())):
            yield Root(prolog["name"], prolog.end(), end, prolog.span("opening"), self._encoding(prolog))
            place = self.after(end)

    def after(self, end: int) -> int:
        """Past the white space and comments that may follow an element."""
        between = _BETWEEN.match(self.text, end)
        return between.end() if between else end

    def begins_a_root(self, place: int) -> bool:
        return _PROLOG.match(self.text, place) is not None

    def sizes_of_documents(self) -> list[int]:
        """The bytes of each element named Document, in the order of their start tags."""
        sizes: list[int] = []
        unclosed: list[tuple[int, int]] = []
        for tag in self._tags(r"(?:[^ \t\r\n<>/:]++:)?Document", 0):
            if not tag["end"]:
                unclosed.append((len(sizes), tag.start()))
                sizes.append(0)
            if unclosed and (tag["end"] or tag[0].endswith("/>")):
                index, start = unclosed.pop()
                sizes[index] = self.size(start, tag.end())
        return sizes

    def _end_of(self, name: str, start: int) -> int | None:
        depth = 0
        for tag in self._tags(re.escape(name), start):
            depth += -1 if tag["end"] else not tag[0].endswith("/>")
            if depth <= 0:
                return tag.end()
        return None

    def _tags(self, name: str, start: int) -> Iterator[re.Match[str]]:
        pattern = re.compile(f"<(?:{_NOT_A_TAG}|(?P<end>/?){name}{_REST_OF_TAG})", re.DOTALL)
        return (each for each in pattern.finditer(self.text, start) if each["end"] is not None)

    def _encoding(self, prolog: re.Match[str]) -> str | None:
        if not prolog["opening"]:
            return None
        name = prolog["encoding"] or ("utf-8" if self.codec == "latin-1" else self.codec)
        try:
            return re.sub("-(le|be|sig)$", "", codecs.lookup(name).name)
        except LookupError:
            return name
