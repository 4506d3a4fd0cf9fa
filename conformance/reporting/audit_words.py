"""What the reports of an audit say beyond those of a run."""

from collections.abc import Iterator
from pathlib import Path

from conformance.language.phrases import Phrase, listed, say, verbatim
from conformance.reporting.explanation import BASES
from conformance.results.files import FINDINGS_TABLE, UNMATCHED_TABLE
from conformance.results.records import AuditInfo, Departure, Result
from conformance.spec.guesses import GUESSES

WORDS = {
    "title": say("SEP-4 audit of recorded traffic"),
    "passed_note": say("Each has the number of messages that met it, and the file of one."),
    "cases": say("Messages"),
    "exchange": say("Messages"),
    "reach": say("How far the archive reached"),
    "reach_note": say("The largest value that the archive held, in each dimension."),
    "stopped": say("The archive was not read whole"),
    "apart_note": say(
        "These are not part of the verdict. Each has one example, and {table} has them all.", table=FINDINGS_TABLE
    ),
    "unmatched": say("Statements against payments"),
    "unmatched_note": say(
        "Near the ends of an archive, a payment or an entry is often alone. {table} has every row.",
        table=UNMATCHED_TABLE,
    ),
    "file": say("File"),
    "account": say("Account"),
    "amount": say("Amount"),
}
NO_VERDICT = say(
    "The archive has too little of this party's traffic, a file could not be read, or a required rule was not judged."
)
UNMATCHED = {
    "entry_differs": say("entries that differ from their payment"),
    "entry_missing": say("settled payments that their statement lacks"),
    "entry_without_payment": say("entries with no payment in the archive"),
    "payment_without_entry": say("payments with no entry in the archive"),
}


def privacy(info: AuditInfo) -> Phrase:
    if info.is_masked:
        return say(
            "Customers' names, accounts, codes and texts are masked. Amounts, message ids and file names are not."
        )
    return say("The reports of an audit hold real customers' data. Before you share them, audit again with --mask.")


def apart_title(result: Result) -> Phrase:
    if result.run.roles == ["hub"]:
        return say("Where the other side and the model disagree")
    return say("Where ЦОСЕП and the model disagree")


def departure_rows(departure: Departure) -> list[tuple[Phrase, Phrase]]:
    finding = departure.finding
    rows = [
        (say("Rule"), departure.text),
        (say("Source"), say("{source} ({basis})", source=departure.source, basis=BASES[departure.basis])),
        (say("File"), verbatim(departure.place)),
        *[(say("At"), verbatim(finding.path))] * bool(finding.path),
        (say("Due"), finding.due),
        (say("Found"), finding.found),
    ]
    return rows + ([(say("Guess"), GUESSES[finding.guess].doubt())] if finding.guess in GUESSES else [])


def unmatched_counts(info: AuditInfo) -> list[Phrase]:
    return [
        say("{name}: {count}", name=UNMATCHED.get(kind, kind), count=count) for kind, count in info.unmatched.items()
    ]


def unmatched_line(info: AuditInfo, out: Path) -> Phrase:
    return say("{counts}. See {table}", counts=listed(unmatched_counts(info)), table=out / UNMATCHED_TABLE)


def facts(result: Result, info: AuditInfo) -> Iterator[tuple[Phrase, object]]:
    total = sum(info.messages.values())
    yield say("Party"), result.target.name
    yield say("Archive"), result.target.address
    yield say("Messages"), ", ".join(f"{name} ({count})" for name, count in info.messages.items())
    yield say("Traffic"), " – ".join(time.replace("T", " ") for time in info.period)
    yield (
        say("Index"),
        say("{count} of {total} messages", count=info.indexed, total=total) if info.indexed else say("nothing"),
    )
    yield say("Files that repeat another"), info.copies or ""
    yield say("Taken on trust"), " ".join(["--from-start"] * info.from_start + ["--to-end"] * info.to_end)
