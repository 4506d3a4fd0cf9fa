"""A second copy of the model under another name. It is the target; the model itself stays the oracle."""

import importlib
import importlib.abc
import importlib.machinery
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from types import CodeType, ModuleType
from typing import Any

from mutation.mutants import MODEL

NAME = "twin_model"


@cache
def _compiled(module: str, source: str) -> CodeType:
    return compile(source.replace("conformance.model", NAME), f"{NAME}/{module}", "exec")


class _Importer(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self, changed: Mapping[str, str]) -> None:
        self._changed = changed

    def find_spec(self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None) -> Any:
        is_ours = fullname.partition(".")[0] == NAME
        return importlib.machinery.ModuleSpec(fullname, self, is_package=fullname == NAME) if is_ours else None

    def exec_module(self, module: ModuleType) -> None:
        stem = module.__name__.partition(".")[2] or "__init__"
        exec(_compiled(stem, self._changed.get(stem) or _SOURCES[stem]), vars(module))


_SOURCES = {path.stem: path.read_text("utf-8") for path in MODEL.glob("*.py")}


def load_hub(changed: Mapping[str, str]) -> Any:
    """The class of the reference hub, with these modules' sources replaced."""
    for name in [name for name in sys.modules if name.partition(".")[0] == NAME]:
        del sys.modules[name]
    sys.meta_path.insert(0, _Importer(changed))
    try:
        return importlib.import_module(f"{NAME}.hub").ReferenceHub
    finally:
        del sys.meta_path[0]
