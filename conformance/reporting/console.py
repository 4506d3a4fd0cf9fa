"""Progress while a run lasts, and its summary afterwards."""

import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from conformance.language.phrases import Phrase, listed, printable, say, verbatim
from conformance.reporting import audit_words
from conformance.reporting.explanation import (
    STATUSES,
    as_text,
    details,
    headline,
    several,
    target_name,
    unmet_lines,
    verdict_line,
)
from conformance.results.causes import problems
from conformance.results.records import Result, RuleResult, Status

_IN_FULL = {Status.FAILED: 8, Status.ERROR: 3, Status.WARNED: 3, Status.KNOWN: 0}
_APART_IN_FULL, _MOST_APART = 3, 12


_WIDTH = 78
_SECONDS_FOR_A_PACE = 3


class ProgressLine:
    """One line that is rewritten on a terminal, and a line for each tenth of the run in a log."""

    def __init__(self, stream: TextIO, language: str) -> None:
        self._stream, self._language = stream, language
        self._shown_at, self._tenth = 0.0, -1
        self._first: tuple[float, int] | None = None

    def __call__(self, done: int, total: int, cases: int, broken: int) -> None:
        is_terminal, tenth = self._stream.isatty(), 10 * done // total
        self._first = self._first or (time.monotonic(), done)
        if time.monotonic() - self._shown_at < 0.1 if is_terminal else tenth == self._tenth:
            return
        self._shown_at, self._tenth = time.monotonic(), tenth
        line = say(
            "{percent:>3}%  cases: {cases}  rules broken: {broken}",
            percent=100 * done // total,
            cases=cases,
            broken=broken,
        )
        text = listed([line, *self._time_left(done, total)], "  ").in_language(self._language)
        self._show(f"{text:<{_WIDTH}}\r" if is_terminal else f"{text}\n")

    def _time_left(self, done: int, total: int) -> list[Phrase]:
        """At the pace so far, once there is one."""
        began, at_first = self._first or (time.monotonic(), done)
        seconds = time.monotonic() - began
        if seconds < _SECONDS_FOR_A_PACE or not at_first < done < total:
            return []
        minutes, rest = divmod(round(seconds * (total - done) / (done - at_first)), 60)
        return [say("about {time} left", time=f"{minutes}:{rest:02}")]

    def clear(self) -> None:
        if self._stream.isatty():
            self._show(" " * _WIDTH + "\r")

    def _show(self, text: str) -> None:
        """A log that is full, or a terminal that has gone, must not stop the run."""
        with suppress(OSError):
            print(text, end="", file=self._stream, flush=True)


def summary(result: Result, out: Path, language: str, pages: Sequence[str] = ()) -> str:
    """Causes first and the verdict last, where the eye lands. `pages` are those built besides the HTML summary."""

    def said(phrase: Phrase) -> str:
        return printable(phrase.in_language(language))

    lines = []
    for status, in_full in _IN_FULL.items():
        for place, (lead, wake) in enumerate(problems(result.rules, status)):
            lines.append(f"{said(STATUSES[status]).upper()} {lead.id}{_headline(lead, language)}")
            if place < in_full:
                rows = details(result, lead, out) + (
                    [(say("In its wake"), several([rule.id for rule in wake], 4))] if wake else []
                )
                lines += [as_text(rows, language, "  "), ""]
            elif wake:
                lines[-1] += f" (+{len(wake)})"
    lines += _apart(result, language)
    reasons = Counter(
        rule.reason for rule in result.with_status(Status.NOT_RUN) if rule.reason not in (None, result.stopped)
    )
    lines += [
        said(say("Not run ({count}): {reason}", count=count, reason=reason)) for reason, count in reasons.most_common(8)
    ]
    lines += [said(note) for note in (*unmet_lines(result), *result.notes)]
    lines += [said(say("Stopped early: {reason}", reason=result.stopped))] if result.stopped else []
    counts = Counter(rule.status for rule in result.rules)
    tally = ", ".join(f"{said(STATUSES[status])} {counts[status]}" for status in Status if counts[status])
    target = say("{name} ({address})", name=target_name(result), address=result.target.address)
    rows = [
        (say("Target"), target if result.target.name else verbatim(result.target.address)),
        (say("Rules"), verbatim(tally) if tally else say("nothing")),
        (
            say("Cases"),
            say(
                "{cases} in {seconds:.1f} s, seed {seed}",
                cases=result.cases,
                seconds=result.run.seconds,
                seed=result.run.seed,
            ),
        ),
        (
            say("Reports"),
            say("{out} (open {page})", out=out, page=", ".join(str(out / page) for page in ("summary.html", *pages))),
        ),
        (say("Verdict"), verdict_line(result)),
    ]
    if info := result.audit:
        read = say("{cases} in {seconds:.1f} s", cases=sum(info.messages.values()), seconds=result.run.seconds)
        unmatched = [(say("Not matched"), audit_words.unmatched_line(info, out))] * bool(info.unmatched)
        rows[2:3] = [(say("Messages"), read), *unmatched, (say("Note"), audit_words.privacy(info))]
    return "\n".join([*lines, *[""] * bool(lines and lines[-1]), as_text(rows, language)])


def _apart(result: Result, language: str) -> list[str]:
    """An audit's findings on the other side. The first few are shown in full."""
    departures = result.audit.apart if result.audit else []
    title = say("{title}. This is not part of the verdict.", title=audit_words.apart_title(result))
    lines = [title.in_language(language)] if departures else []
    for place, each in enumerate(departures[:_MOST_APART]):
        lines.append(printable(f"  {each.rule} ({each.count}) {each.finding.guess}".rstrip()))
        if place < _APART_IN_FULL:
            lines.append(as_text(audit_words.departure_rows(each), language, "    "))
    return [*lines, *["  …"] * (len(departures) > _MOST_APART), *[""] * bool(lines)]


def _headline(rule: RuleResult, language: str) -> str:
    where = say("section {section}", section=rule.section).in_language(language)
    return printable(f" ({where}): {headline(rule).in_language(language)}")
