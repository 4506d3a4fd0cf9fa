"""The suggested profile, as a file."""

import json
import os
import tomllib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.loading import Progress
from conformance.audit.auditing import open_archive
from conformance.audit.judging.copies import copies_in
from conformance.audit.judging.hub import HubJudge
from conformance.audit.judging.scores import Scores
from conformance.audit.options import Options
from conformance.audit.suggestion import settings
from conformance.audit.suggestion.evidence import Setting
from conformance.audit.suggestion.id_layout import layout_settings
from conformance.errors import UsageError
from conformance.language.phrases import Phrase, say
from conformance.spec.profile import DEFAULT, FORMAT, Profile, read_profile
from conformance.spec.world import World
from conformance.tables import Table

_HEADING = "# Suggested by sep-conformance audit. Remove this line to keep a later audit from replacing the file."


def check_free(file: Path) -> None:
    """A profile of the user's own is never replaced."""
    try:
        is_free = not os.path.lexists(file) or file.read_bytes().startswith(_HEADING.encode())
    except OSError as error:
        raise UsageError(f"--suggest-profile: {file}: {error.strerror}") from None
    if not is_free:
        raise UsageError(f"--suggest-profile: {file} is there already, and is not a suggestion. Give another name")
    if not os.path.isdir(file.parent):  # noqa: PTH112 - never raises
        raise UsageError(f"--suggest-profile: there is no folder {file.parent}")


def write_suggestion(
    file: Path,
    paths: list[Path],
    party: str,
    profile: Profile,
    world: World | None,
    options: Options,
    progress: Progress | None = None,
) -> Phrase:
    """Gives a line for the report."""
    found = suggest(open_archive(paths, party, profile, world, options, progress), party)
    try:
        file.write_text(as_toml(found), "utf-8")
    except OSError as error:
        raise UsageError(f"--suggest-profile: cannot write {file}: {error.strerror}") from None
    count = sum(each.value is not None for each in found)
    return say("Settings written to {file}: {count}. Read it, then audit again with --profile.", file=file, count=count)


def suggest(archive: Archive, party: str) -> list[Setting]:
    """In three rounds, since ids show who sent a message, and the other settings show what is wrong with it."""
    found = _usable(layout_settings(archive))
    archive, hub = _again(archive, party, found)
    found = _usable(
        [
            *found,
            *settings.statement_version(archive),
            *settings.accounts(archive, copies_in(archive)),
            *settings.deals(archive, hub),
            *settings.namespaces(archive, hub),
            *settings.code_places(archive),
        ]
    )
    archive, hub = _again(archive, party, found)
    hub.judge(Scores(archive.profile))
    return _usable([*found, *settings.reasons(archive, hub)])


def as_toml(found: list[Setting]) -> str:
    lines = [_HEADING, "# Each setting has the number of messages that show it.", "", f"format = {FORMAT}"]
    if confirmed := [(name, each.evidence) for each in found for name in each.confirms]:
        lines += ["confirm = [", *(f'    "{name}",  # {_messages(count)}' for name, count in confirmed), "]"]
    for table in sorted({each.table for each in found}):
        lines += ["", f"[{table}]"] if table else []
        for each in (each for each in found if each.table == table):
            key = json.dumps(each.key) if "." in each.key else each.key
            if each.value is None:
                lines.append(f"# {key} is not decided by its {_messages(each.evidence)}")
            else:
                lines.append(f"{key} = {json.dumps(each.value, ensure_ascii=False)}  # {_messages(each.evidence)}")
    return "\n".join(lines) + "\n"


def _messages(count: int) -> str:
    return f"{count} message" + "s" * (count != 1)


def _usable(found: list[Setting]) -> list[Setting]:
    """What a profile cannot hold is left undecided. Settings that are checked together stand or fall together."""
    groups: dict[str, list[Setting]] = {}
    for each in found:
        together = (
            "accounts" if each.key.endswith("_account") else each.table * each.table.startswith(("message", "codes"))
        )
        groups.setdefault(together or each.key, []).append(each)
    return [
        each if is_usable else each._replace(value=None, confirms=())
        for group in groups.values()
        for is_usable in [_can_be_read(group)]
        for each in group
    ]


def _can_be_read(found: list[Setting]) -> bool:
    try:
        _profile(found, DEFAULT)
    except (UsageError, tomllib.TOMLDecodeError):
        return False
    return True


def _profile(found: Iterable[Setting], base: Profile) -> Profile:
    own: dict[str, Any] = base.to_json()
    for key, value in tomllib.loads(as_toml(list(found))).items():
        own[key] = own[key] | value if isinstance(value, dict) else value
    return replace(read_profile(Table(own, "the suggestion"), Path()), confirm=())


def _again(archive: Archive, party: str, found: list[Setting]) -> tuple[Archive, HubJudge]:
    """The same messages, under the settings that have been found so far."""
    for file in archive.traffic.payments:
        file.partner = None
    archive = Archive(archive.traffic, party, _profile(found, archive.profile), archive.world, archive.options)
    return archive, HubJudge(archive, copies_in(archive), set())
