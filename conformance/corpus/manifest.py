"""The files of a corpus and its manifest, as they are collected."""

import json
from collections import Counter
from typing import Any

from conformance.model.check import Needs
from conformance.spec.profile import Profile
from conformance.spec.rules import Rule
from conformance.spec.world import FORMAT as WORLD_FORMAT
from conformance.version import __version__

MANIFEST = "manifest.json"


class Manifest:
    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.cases: list[dict[str, Any]] = []
        self.payments: list[dict[str, Any]] = []
        self._worlds: dict[bytes, str] = {}
        self._counts: Counter[str] = Counter()

    def name(self, message: str, verdict: str) -> str:
        folder = f"{message}/{verdict}"
        self._counts[folder] += 1
        return f"{folder}/{self._counts[folder]:04}"

    def world(self, world: dict[str, Any]) -> str:
        content = _json({"format": WORLD_FORMAT} | world)
        name = self._worlds.setdefault(content, f"worlds/{len(self._worlds) + 1:03}.json")
        self.files[name] = content
        return name

    def all_files(self, seed: int, profile: Profile) -> dict[str, bytes]:
        manifest = {
            "format": 1,
            "suite_version": __version__,
            "seed": seed,
            "profile": profile.to_json(),
            "cases": self.cases,
            "payments": self.payments,
        }
        return self.files | {MANIFEST: _json(manifest)}


def breach(rule: Rule, needs: Needs, *, certain: bool = True) -> dict[str, Any]:
    """A rule that a case breaks, and what one must know besides the files to see that it does."""
    needed = [str(need.name).lower() for need in needs]
    return {
        "rule": rule.id,
        "basis": rule.basis,
        "certain": certain,
        "iso": rule.iso,
        "code": rule.code,
        "needs": needed,
    }


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, indent=1).encode() + b"\n"
