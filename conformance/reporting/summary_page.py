"""One page with no script and nothing to fetch, to read and to file."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import jinja2

from conformance.language.phrases import Phrase, printable, say
from conformance.reporting import assumptions, audit_words, explanation, summary_words
from conformance.reporting.coverage import Count, coverage
from conformance.reporting.exhibits import Evidence, gather, samples
from conformance.reporting.particulars import particulars
from conformance.results.causes import problems
from conformance.results.records import Result, RuleResult, Status, Verdict
from conformance.results.scope import is_narrow
from conformance.spec.reach import DIMENSIONS

SUMMARY = "summary.html"
EVIDENCE_BUDGET = 1_000_000
# Further problems of one status get a line each.
IN_FULL = 20
_NAMED = 30


@dataclass(frozen=True)
class Problem:
    rule: RuleResult
    headline: Phrase
    rows: list[tuple[Phrase, Phrase]]
    wake: list[str]
    evidence: Evidence | None


def summary_html(result: Result, out: Path, language: str) -> bytes:
    evidence = gather(result, language, EVIDENCE_BUDGET, with_wake=False)
    found = {
        status: [
            Problem(
                lead,
                explanation.headline(lead),
                explanation.details(result, lead, out),
                [rule.id for rule in wake],
                evidence.get(lead.id),
            )
            for lead, wake in problems(result.rules, status)
        ]
        for status in summary_words.PARTS
    }
    is_clean = result.verdict is Verdict.CONFORMS and not found[Status.KNOWN]
    meanings = summary_words.MEANINGS | ({Verdict.NO_VERDICT: audit_words.NO_VERDICT} if result.audit else {})
    page = _template(language).render(
        language=language,
        result=result,
        words=summary_words.WORDS | (audit_words.WORDS if result.audit else {}),
        audit_words=audit_words,
        parts=summary_words.PARTS,
        statuses=explanation.STATUSES,
        disclaimer=explanation.DISCLAIMER,
        verdict=explanation.verdict_name(result),
        narrow=is_narrow(result),
        unmet=explanation.unmet_lines(result),
        meaning=summary_words.CLEAN if is_clean else meanings[result.verdict],
        target=explanation.target_name(result),
        count=Count.of(result.rules),
        particulars=particulars(result),
        coverage=coverage(result.rules),
        reach=[(DIMENSIONS.get(name, name), f"{value:_}".replace("_", " ")) for name, value in result.reach.items()],
        role_name=explanation.role_name,
        problems=found,
        in_full=IN_FULL,
        code_rows=(say("File"), say("At"), say("Replay"), say("Error output")),
        named=lambda rules: explanation.several(rules, _NAMED),
        not_run=_by_reason(result.with_status(Status.NOT_RUN)),
        partly_run=_by_reason([rule for rule in result.with_status(Status.PASSED) if rule.reason]),
        passed=_by_message(result),
        samples=samples(result, language, budget=0),
        effort=explanation.effort,
        sample_name=explanation.sample_name,
        settings=assumptions.settings(result),
        assumed=assumptions.assumed(result),
    )
    return page.encode()


def _by_message(result: Result) -> dict[str, list[RuleResult]]:
    grouped: dict[str, list[RuleResult]] = {}
    for rule in result.with_status(Status.PASSED):
        if rule.sample:
            grouped.setdefault(rule.message, []).append(rule)
    return grouped


def _by_reason(rules: list[RuleResult]) -> list[tuple[Phrase, list[str]]]:
    grouped: dict[Phrase, list[str]] = {}
    for rule in rules:
        grouped.setdefault(rule.reason or say("no case put it to the test"), []).append(rule.id)
    return sorted(grouped.items(), key=lambda group: -len(group[1]))


@cache
def _template(language: str) -> jinja2.Template:
    def shown(value: object) -> object:
        """Every value passes through here on its way to being escaped. What a macro returns is escaped already."""
        if hasattr(value, "__html__"):
            return value
        return printable(value.in_language(language) if isinstance(value, Phrase) else str(value))

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        finalize=shown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("summary.html.jinja")
