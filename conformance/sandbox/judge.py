"""`audit` on the record as it grows. The page never waits for it, and shows its latest outcome."""

import threading
import time
from dataclasses import dataclass, field
from pathlib import Path

from conformance.audit import Audit, audit
from conformance.errors import UsageError
from conformance.sandbox.hub import SandboxHub
from conformance.spec.finding import Finding


@dataclass(frozen=True)
class Judgement:
    """Of the first `count` messages, by the name of each file. `problem` says why there is no `audit`."""

    count: int = 0
    audit: Audit | None = None
    problem: str = ""
    findings: dict[str, list[Finding]] = field(default_factory=dict)
    met: dict[str, frozenset[str]] = field(default_factory=dict)


class Judge:
    def __init__(self, hub: SandboxHub) -> None:
        self._hub = hub
        self._latest: dict[str, Judgement] = {}
        self._lock = threading.Lock()
        self._rest_until = 0.0

    def latest(self, code: str) -> Judgement:
        """If the record has grown since, another audit is begun."""
        if not (self.is_current(code) or self._lock.locked() or time.monotonic() < self._rest_until):
            threading.Thread(target=self.current, args=(code,), name="audit", daemon=True).start()
        return self._latest.get(code, Judgement())

    def is_current(self, code: str) -> bool:
        return self._latest.get(code, Judgement()).count == len(self._hub.topics.entries)

    def current(self, code: str) -> Judgement:
        with self._lock:
            if not self.is_current(code):
                began = time.monotonic()
                self._latest[code] = self._judged(code)
                # A long record must leave time for the traffic itself.
                self._rest_until = 2 * time.monotonic() - began
            return self._latest.get(code, Judgement())

    def _judged(self, code: str) -> Judgement:
        hub = self._hub
        with hub.lock:
            count = len(hub.topics.entries)
        try:
            done = audit([hub.folder.path], code, hub.profile, hub.world)
        except (UsageError, OSError) as error:
            return Judgement(count, problem=str(error))
        findings = {Path(file).name: each for file, each in done.findings.items()}
        return Judgement(count, done, "", findings, {Path(file).name: each for file, each in done.met.items()})
