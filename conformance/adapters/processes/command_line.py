"""From a command as the user typed it to the program and its arguments. No shell takes part."""

import re
import shlex
import shutil
import sys
from pathlib import Path

from conformance.errors import UsageError

_WINDOWS_PIECE = re.compile(r'(?P<slashes>\\*)"|(?P<space>[ \t]+)|\\+|[^\\" \t]+')


def split_command(command: str, *, windows: bool = sys.platform == "win32") -> list[str]:
    try:
        words = _split_windows(command) if windows else shlex.split(command)
    except ValueError:
        raise UsageError("the target's command has a quotation mark or a backslash that nothing closes") from None
    if not words or not words[0]:
        raise UsageError("the target's command is empty. Name a program after the colon")
    return words


def find_program(name: str) -> str | None:
    """Scripts of a virtual environment that is not activated lie beside its Python, and not on PATH."""
    return shutil.which(name) or shutil.which(name, path=str(Path(sys.executable).parent))


def _split_windows(command: str) -> list[str]:
    """The C runtime's rules: only double quotes group, and a backslash is special only before one."""
    words: list[str] = []
    quoted = in_word = False
    for piece in _WINDOWS_PIECE.finditer(command):
        if piece["space"] and not quoted:
            in_word = False
            continue
        if not in_word:
            words.append("")
            in_word = True
        if piece["slashes"] is None:
            words[-1] += piece[0]
            continue
        pairs, escaped = divmod(len(piece["slashes"]), 2)
        words[-1] += "\\" * pairs + '"' * escaped
        quoted ^= not escaped
    if quoted:
        raise ValueError("no closing quotation mark")
    return words
