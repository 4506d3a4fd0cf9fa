"""A message as a plain tree that is cheap to build and to change."""

from collections.abc import Iterator
from dataclasses import dataclass, field


class NoSuchElementError(LookupError):
    """The tree lacks this path, as it may when a user's own schema differs from the built-in one."""


@dataclass(slots=True)
class Node:
    """`kind` is the XSD type of the text, which decides how it may be respelt."""

    name: str
    text: str = ""
    children: list["Node"] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)
    kind: str = "string"

    def find(self, path: str) -> "Node | None":
        node = self
        for name in filter(None, path.split("/")):
            for child in node.children:
                if child.name == name:
                    node = child
                    break
            else:
                return None
        return node

    def at(self, path: str) -> "Node":
        node = self.find(path)
        if node is None:
            raise NoSuchElementError(path)
        return node

    def read(self, path: str) -> str:
        node = self.find(path)
        return node.text if node else ""

    def parent_of(self, path: str) -> "Node":
        return self.at(path.rpartition("/")[0])

    def remove(self, path: str) -> None:
        """Take out every repeat of the element."""
        parent, name = self.parent_of(path), path.rpartition("/")[2]
        parent.children = [child for child in parent.children if child.name != name]

    def repeat(self, path: str, count: int) -> list["Node"]:
        """Leave exactly this many copies of the element, and give them."""
        parent, first = self.parent_of(path), self.at(path)
        place = [child.name for child in parent.children].index(first.name)
        self.remove(path)
        parent.children[place:place] = copies = [first.copy() for _ in range(count)]
        return copies

    def copy(self) -> "Node":
        return Node(self.name, self.text, [child.copy() for child in self.children], dict(self.attributes), self.kind)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


def branch(path: str, *children: Node, text: str = "", **attributes: str) -> Node:
    """Nested elements from a path such as `Id/OrgId`. The innermost gets the content."""
    *outer, inner = path.split("/")
    node = Node(inner, text, list(children), attributes)
    for name in reversed(outer):
        node = Node(name, children=[node])
    return node
