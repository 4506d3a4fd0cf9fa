"""From paths to the result of an audit."""

import re
import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from conformance.audit.archive.archive import HUB, Archive
from conformance.audit.archive.index import find_index
from conformance.audit.archive.loading import Progress, load
from conformance.audit.archive.messages import Message
from conformance.audit.judging.scores import Noted
from conformance.audit.judging.sides import judge
from conformance.audit.masking import Mask
from conformance.audit.options import Options
from conformance.audit.result import result_of
from conformance.audit.visibility import shown_rules
from conformance.errors import UsageError
from conformance.language.phrases import Phrase, say
from conformance.results.records import Departure, Result, Unmatched
from conformance.results.scope import check_globs
from conformance.spec.finding import Finding
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.rules import catalogue, select
from conformance.spec.world import World


@dataclass
class Audit:
    """All but `result` is by file, under the name that `check` gives it: the path, then `!member` and `#2`.

    `findings` and `met` are about the party, and `apart_findings` about the other side. A file that met no rule and
    broke none is in neither. `not_judged` says why a file was left out, and `unmatched` has every row of that table.
    """

    result: Result
    findings: dict[str, list[Finding]]
    met: dict[str, frozenset[str]]
    apart_findings: dict[str, list[Finding]]
    not_judged: dict[str, Phrase]
    unmatched: list[Unmatched]

    @property
    def apart(self) -> list[Departure]:
        """The other side's findings, grouped by rule and guess, with one example each."""
        return self.result.audit.apart if self.result.audit else []


def audit(
    paths: Iterable[Path],
    party: str,
    profile: Profile = DEFAULT,
    world: World | None = None,
    options: Options | None = None,
    progress: Progress | None = None,
) -> Audit:
    """`party` is a six-digit code or `hub`. Wrong arguments raise `UsageError`, and no file raises anything."""
    started, began = datetime.now(UTC), time.monotonic()
    paths, options = list(paths), options or Options()
    archive = open_archive(paths, party, profile, world, options, progress)
    mask = Mask(is_on=options.mask)
    mask.flaws(archive.traffic.broken)
    sides = judge(archive)
    wanted = set(shown_rules(archive.role, profile))
    wanted = set(select(wanted, options.rules)) if options.rules else wanted
    sides.own.noted = [each for each in sides.own.noted if each.finding.rule in wanted]
    for scores in (sides.own, sides.other):
        scores.noted = [each._replace(finding=mask.finding(each.finding, each.context)) for each in scores.noted]
    unmatched = list(map(mask.row, sides.unmatched))
    kept = {rules: rules & wanted for rules in set(sides.own.met.values())}
    met = {name: kept[rules] for message, rules in sides.own.met.items() if kept[rules] for name in _names(message)}
    not_judged = {name: mask.phrase(reason) for name, reason in _not_judged(archive).items()}
    result = result_of(archive, sides._replace(unmatched=unmatched), paths, not_judged, mask, started)
    result.run.seconds = round(time.monotonic() - began, 2)
    return Audit(result, _by_file(sides.own.noted), met, _by_file(sides.other.noted), not_judged, unmatched)


def open_archive(
    paths: list[Path], party: str, profile: Profile, world: World | None, options: Options, progress: Progress | None
) -> Archive:
    if party != HUB and not re.fullmatch("[0-9]{6}", party):
        raise UsageError(f"--as: must be six digits or hub, not {party[:40]!r}")
    if party in (HUB, profile.message_id.hub_code):
        if options.role not in (None, "hub"):
            raise UsageError(f"--role {options.role} needs that party's own code in --as")
    elif world and not (world.participant(party) or world.depository(party)):
        raise UsageError(f"--as: {party} is not in the world. List it there, or leave --world out")
    elif world and options.role and (options.role == "depository") != bool(world.depository(party)):
        raise UsageError(f"--role: the world does not list {party} as a {options.role}")
    check_globs("--rules", options.rules, catalogue(profile))
    check_globs("--require", options.require, catalogue(profile))
    return Archive(load(paths, find_index(paths, options.index), profile, progress), party, profile, world, options)


def _names(message: Message) -> tuple[str, ...]:
    return message.file, *message.copies


def _by_file(noted: Iterable[Noted]) -> dict[str, list[Finding]]:
    found: dict[str, list[Finding]] = {}
    for each in sorted(noted, key=lambda each: (each.message.file, each.finding.line or 0)):
        for name in _names(each.message):
            found.setdefault(name, []).append(each.finding)
    return found


def _not_judged(archive: Archive) -> dict[str, Phrase]:
    traffic = archive.traffic
    reasons = {name: say("cannot be read: {why}", why=why) for name, why in traffic.unread.items()}
    for broken in traffic.broken:
        if broken.flaw and not broken.sender:
            reasons[broken.file] = say("malformed, and its sender is not known: {why}", why=broken.flaw.reason)
    if archive.role != "hub" or not archive.reads_ids:
        reasons |= {each.file: say("its sender is not known") for each in traffic.letters if not each.sender}
    return reasons | traffic.not_judged
