"""From what the files showed to a result like that of a run."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter, Message
from conformance.audit.judging.notifications import paid_otherwise
from conformance.audit.judging.scores import Noted, Scores
from conformance.audit.judging.sides import Sides
from conformance.audit.masking import Mask
from conformance.audit.visibility import unshown_rules
from conformance.language.phrases import Phrase, say
from conformance.protocol.exchange import Step
from conformance.protocol.wire import write_xml
from conformance.results.records import (
    FORMAT,
    AuditInfo,
    Departure,
    Failure,
    Result,
    RuleResult,
    RunInfo,
    Sample,
    Status,
    TargetInfo,
    Verdict,
)
from conformance.results.verdict import conclude
from conformance.runner.versions import versions
from conformance.spec import clock, rules
from conformance.spec.reach import DIMENSIONS
from conformance.version import __version__

# The table of a bad day is long, so the result keeps only its start.
_ROWS_KEPT = 50


def result_of(
    archive: Archive,
    sides: Sides,
    paths: Sequence[Path],
    not_judged: Mapping[str, Phrase],
    mask: Mask,
    started: datetime,
) -> Result:
    options, traffic = archive.options, archive.traffic
    run = RunInfo(
        suite_version=__version__,
        started=clock.spell(started.replace(microsecond=0)),
        seconds=0.0,
        seed=0,
        examples=0,
        roles=[archive.role],
        profile=archive.profile.to_json(),
        texts=[
            say("{title}, version {version}", title=text.title, version=text.version) for text in rules.TEXTS.values()
        ],
        rules=list(options.rules),
        strict=options.strict,
        world=mask.world(archive.world).to_json() if archive.world else None,
        baseline=list(options.baseline),
        versions={name: version for name, version in versions().items() if name not in ("hypothesis", "faker")},
        require=list(options.require),
    )
    messages = traffic.messages()
    times = sorted(span.earliest for each in messages if (span := each.row.time or each.created))
    info = AuditInfo(
        party=archive.party,
        messages=dict(sorted(Counter(each.name for each in messages).items())),
        copies=sum(len(each.copies) for each in messages),
        indexed=sum(bool(each.row.time or each.row.sender or each.row.to) for each in messages),
        period=[clock.spell(each.replace(microsecond=0)) for each in (*times[:1], *times[-1:])],
        from_start=options.from_start,
        to_end=options.to_end,
        is_masked=options.mask,
        apart=list(_departures(archive, sides.other)),
        unmatched=dict(Counter(row.kind for row in sides.unmatched)),
        first_unmatched=sorted(sides.unmatched, key=lambda row: "without" in row.kind)[:_ROWS_KEPT],
    )
    name = "ЦОСЕП" if archive.role == "hub" else archive.party
    address = " ".join([*map(str, paths[:3]), *["…"] * (len(paths) > 3)])
    target = TargetInfo(address, name, roles=[archive.role], messages=list(info.messages))
    rows = list(_rows(archive, sides.own, mask))
    cases = len(sides.own.met)
    result = Result(FORMAT, Verdict.NO_VERDICT, cases, say("no rule ran"), target, run, rows, audit=info)
    doubts = (say("Not judged under {rule}: {why}", rule=rule, why=why) for rule, why in sides.own.doubts.items())
    result.notes = [*doubts, *_notes(archive, not_judged)]
    result.reach = {name: sides.own.reach[name] for name in DIMENSIONS if sides.own.reach[name]}
    if traffic.unread:
        first = next(iter(traffic.unread))
        result.stopped = say(
            "files that could not be read: {count}, such as {file}: {why}",
            count=len(traffic.unread),
            file=first,
            why=mask.phrase(traffic.unread[first]),
        )
    elif archive.extent.has_holes and (options.from_start or options.to_end):
        result.stopped = say("--from-start and --to-end need a whole archive, and a part of this one could not be read")
    return conclude(result)


def _rows(archive: Archive, scores: Scores, mask: Mask) -> Iterator[RuleResult]:
    profile, options, never = archive.profile, archive.options, unshown_rules(archive.role, archive.profile)
    counts: Counter[str] = Counter()
    samples: dict[str, Message] = {}
    for met, count in Counter(scores.met.values()).items():
        counts.update(dict.fromkeys(met, count))
    for met, message in {met: message for message, met in scores.met.items()}.items():
        samples |= dict.fromkeys(met, message)
    broken: defaultdict[str, list[Noted]] = defaultdict(list)
    leads: dict[Message, str] = {}
    for each in scores.noted:
        broken[each.finding.rule].append(each)
        leads.setdefault(each.context[0], each.finding.rule)
    own = {rule.id: rule for rule in rules.catalogue(profile).values() if archive.role in rule.roles}
    for rule in (own[name] for name in (rules.select(own, options.rules) if options.rules else own)):
        noted, is_met = broken[rule.id], rule.id in samples and rule.id not in never
        first = min(noted, key=_surest_first, default=None)
        unreached = (
            never.get(rule.id) or scores.partly.get(rule.id) or say("nothing in the archive puts it to the test")
        )
        yield RuleResult(
            id=rule.id,
            basis=rule.basis,
            status=Status.NOT_RUN,
            cases=counts[rule.id] * is_met + len({each.message for each in noted}),
            role=archive.role,
            message=rule.message,
            document=rule.document,
            section=rule.section,
            source=rule.source,
            text=rule.text,
            binding=rules.is_binding(rule, profile, strict=options.strict),
            reached=is_met or bool(noted),
            iso=rule.iso,
            code=rule.code,
            reason=None if noted else scores.partly.get(rule.id) if is_met else unreached,
            failure=first and _failure(first, len(noted), archive.role, leads[first.context[0]], mask),
            sample=Sample(samples[rule.id].file, [], 0) if is_met and not noted else None,
        )


def _surest_first(noted: Noted) -> tuple[object, ...]:
    return bool(noted.finding.guess), noted.message.span, noted.message.file, noted.finding.line or 0


def _place(noted: Noted) -> str:
    return f"{noted.message.file}:{noted.finding.line or 1}"


def _failure(noted: Noted, count: int, role: str, lead: str, mask: Mask) -> Failure:
    """Payments and pages are not kept in memory, so they are shown only by the names of their files."""
    steps = []
    for each in noted.context:
        shown = {"xml": write_xml(mask.document(each.document).to_bytes())} if isinstance(each, Letter) else {}
        steps.append(Step({"op": "recorded", "file": each.file, "message": each.name, "sender": each.sender, **shown}))
    return Failure(noted.finding, _place(noted) + f" (+{count - 1})" * (count > 1), steps, role, lead)


def _departures(archive: Archive, scores: Scores) -> Iterator[Departure]:
    groups: defaultdict[tuple[str, str], list[Noted]] = defaultdict(list)
    for each in scores.noted:
        groups[each.finding.rule, each.finding.guess].append(each)
    for (name, _), noted in sorted(groups.items(), key=lambda group: (-len(group[1]), group[0])):
        rule, first = rules.catalogue(archive.profile)[name], min(noted, key=_surest_first)
        finding = replace(first.finding, expected_xml=None, received_xml=None)
        yield Departure(name, rule.basis, rule.source, rule.text, len(noted), _place(first), finding)


def _notes(archive: Archive, not_judged: Mapping[str, Phrase]) -> Iterator[Phrase]:
    traffic = archive.traffic
    messages = traffic.messages()
    if archive.role != "hub" and not traffic.unread and all(each.sender != archive.party for each in messages):
        yield say("No message in the archive is from {code}. Check --as.", code=archive.party)
    if not archive.reads_ids and not all(each.row.sender for each in messages):
        yield say(
            "The message ids do not follow the profile's layout, so they do not show who sent a message, and less was "
            "judged. Try --suggest-profile, or give an index."
        )
    left = [name for name in not_judged if name not in traffic.unread]
    # A file that may be the party's own says more than one of a kind that has no rules.
    for name in sorted(left, key=lambda name: name in traffic.not_judged)[:1]:
        yield say("Files not judged: {count}, such as {file}: {why}", count=len(left), file=name, why=not_judged[name])
    if wrapped := [each.file for each in messages if each.is_wrapped]:
        yield say(
            "Judged without what is around them in the file: {count}, such as {file}",
            count=len(wrapped),
            file=wrapped[0],
        )
    if shared := archive.payments.shared_ids():
        yield say(
            "Payments with the id of another: {count}, such as {file}. A payment's own checks are not judged.",
            count=len(shared),
            file=shared[0].file,
        )
    if odd := paid_otherwise(archive):
        yield say("Deals paid with another amount: {count}, such as in {file}", count=len(odd), file=odd[0].file)
    if traffic.absent:
        yield say(
            "Files in the index that were not found: {count}, such as {file}",
            count=len(traffic.absent),
            file=traffic.absent[0],
        )
    if archive.extent.has_holes:
        yield say("Since a part of the traffic could not be read, no message was counted as missing.")
