"""The mutants of `conformance/model`, made by mutmut's operators.

mutmut's own runner would mutate the oracle along with the target, and it skips decorated functions, such as checks.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

import conformance.model

MODEL = Path(conformance.model.__file__).parent


@dataclass(frozen=True)
class Mutant:
    """`lines` are those of the statement that holds the change."""

    module: str
    function: str
    lines: range
    before: str
    after: str
    tree: cst.Module
    node: cst.CSTNode
    replacement: cst.CSTNode

    @property
    def name(self) -> str:
        return f"{self.module}.{self.function}: {self.before} => {self.after}"

    def source(self) -> str:
        changed = self.tree.deep_replace(self.node, self.replacement)
        assert isinstance(changed, cst.Module)
        return changed.code


class _Finder(cst.CSTVisitor):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, module: str, tree: cst.Module) -> None:
        self.found: list[Mutant] = []
        self._module, self._tree = module, tree
        self._above: list[cst.CSTNode] = []

    def on_visit(self, node: cst.CSTNode) -> bool:
        self._above.append(node)
        is_docstring = isinstance(node, cst.Expr) and isinstance(node.value, cst.SimpleString)
        if is_docstring or isinstance(node, cst.Annotation | cst.Decorator | cst.Assert):
            return False
        functions = [each.name.value for each in self._above if isinstance(each, cst.FunctionDef)]
        for kind, _, operator in mutation_operators if functions else ():
            if isinstance(node, kind):
                self.found += (self._mutant(functions[0], node, changed) for changed in operator(node))
        return True

    def on_leave(self, original_node: cst.CSTNode) -> None:
        self._above.pop()

    def _mutant(self, function: str, node: cst.CSTNode, changed: cst.CSTNode) -> Mutant:
        statement = next(each for each in reversed(self._above) if isinstance(each, cst.BaseStatement))
        place = self.get_metadata(PositionProvider, statement)
        # A bare name, number or operator says nothing without what is around it.
        outer = next(each for each in reversed(self._above) if len(self._code(each)) > 24 or each is statement)
        inside = changed if outer is node else outer.deep_replace(node, changed)
        assert isinstance(inside, cst.CSTNode)
        lines = range(place.start.line, place.end.line + 1)
        return Mutant(
            self._module, function, lines, *_trimmed(self._code(outer), self._code(inside)), self._tree, node, changed
        )

    def _code(self, node: cst.CSTNode) -> str:
        try:
            return " ".join(self._tree.code_for_node(node).split())
        except cst.CSTCodegenError:
            return ""


def _trimmed(before: str, after: str, context: int = 30) -> tuple[str, str]:
    """Only the part that differs, with a little on each side."""
    pairs = zip(before, after, strict=False)
    same = next((place for place, (one, other) in enumerate(pairs) if one != other), min(len(before), len(after)))
    backwards = zip(before[same:][::-1], after[same:][::-1], strict=False)
    tail = next(
        (place for place, (one, other) in enumerate(backwards) if one != other), min(len(before), len(after)) - same
    )
    start, cut = max(same - context, 0), max(tail - context, 0)
    return before[start : len(before) - cut], after[start : len(after) - cut]


def all_mutants() -> Iterator[Mutant]:
    for path in sorted(MODEL.glob("*.py")):
        wrapper = MetadataWrapper(cst.parse_module(path.read_text("utf-8")))
        finder = _Finder(path.stem, wrapper.module)
        wrapper.visit(finder)
        yield from finder.found
