"""The command that sends a stored failure again, to the same target and in the same way."""

import os
import re
import shlex
import subprocess
from pathlib import Path

from conformance.adapters.clients.redaction import MASK
from conformance.results.files import failure_file
from conformance.results.records import Result, RuleResult


def replay_command(result: Result, rule: RuleResult, out: Path) -> str:
    """A secret is shown as a variable of the shell, which the user sets."""
    target = result.target
    words = [_quoted(word) for word in ("sep-conformance", "replay", str(out / failure_file(rule)), "--target")]
    words.append(_with_variable("", "SEP_TARGET") if MASK in target.address else _quoted(target.address))
    names: list[str] = []
    for header in target.headers:
        names.append(name := "SEP_" + re.sub("[^A-Z0-9]", "_", header.upper()))
        number = f"_{names.count(name)}" if names.count(name) > 1 else ""
        words += ["--header", _with_variable(f"{header}: ", name + number)]
    for option in target.options:
        words.append(_with_variable("", "SEP_PROXY") if words[-1] == "--proxy" and MASK in option else _quoted(option))
    return " ".join(words)


def _quoted(word: str) -> str:
    return subprocess.list2cmdline([word]) if os.name == "nt" else shlex.quote(word)


def _with_variable(start: str, name: str) -> str:
    if os.name == "nt":
        return f'"{start}%{name}%"'
    return '"' + re.sub(r'([$`"\\])', r"\\\1", start) + f'${name}"'
