"""From a command as the user typed it to the program and its arguments. No shell takes part."""

import os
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
    names = _with_extensions(name) if sys.platform == "win32" else [name]
    found = (shutil.which(each, path=path) for path in (None, str(Path(sys.executable).parent)) for each in names)
    program = next(filter(None, found), None)
    # cmd.exe, which runs a batch file, would take a forward slash for the start of an option.
    return str(Path(program).absolute()) if program and sys.platform == "win32" else program


def _with_extensions(name: str) -> list[str]:
    """Gradle writes `adapter` for a POSIX shell beside `adapter.bat`, and only the second runs on Windows."""
    extensions = [each for each in (os.environ.get("PATHEXT") or ".COM;.EXE;.BAT;.CMD").lower().split(";") if each]
    return [name] if Path(name).suffix.lower() in extensions else [*(name + each for each in extensions), name]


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
