"""What a run found. Every report is rendered from a `Result`. New fields need defaults, for old files."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from conformance.language.phrases import Phrase
from conformance.protocol.exchange import Step
from conformance.spec.finding import Finding

FORMAT = 1
# In a sample, the key that stands for `xml` where only the start of the message is kept.
XML_START = "xml_start"


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    WARNED = "warned"
    KNOWN = "known"
    ERROR = "error"
    NOT_RUN = "not_run"


class Verdict(StrEnum):
    CONFORMS = "conforms"
    DOES_NOT_CONFORM = "does_not_conform"
    NO_VERDICT = "no_verdict"

    @property
    def exit_code(self) -> int:
        return {Verdict.CONFORMS: 0, Verdict.DOES_NOT_CONFORM: 1, Verdict.NO_VERDICT: 3}[self]


@dataclass
class Failure:
    """A finding, and the smallest exchange that was seen to give it.

    `lead` is the first rule that the same case broke. `nonces` are the parts of ids that make them unique.
    A `flaky` failure did not come again when its exchange was repeated.
    """

    finding: Finding
    case: str
    exchange: list[Step]
    role: str = "hub"
    lead: str = ""
    nonces: list[str] = field(default_factory=list)
    flaky: bool = False
    error_output: str = ""


@dataclass
class Sample:
    """One case that a rule passed: the last of its `steps`, with long messages and lists cut short if `is_cut`.

    Of two samples, the one with the lower `rank` shows the rule better.
    """

    case: str
    exchange: list[Step]
    steps: int
    is_cut: bool = False
    rank: tuple[int, int] = (0, 0)


@dataclass
class Unmet:
    """Rules that `--require` demands, and why they were not judged."""

    reason: Phrase
    rules: list[str]


@dataclass
class Known:
    """An entry of a baseline. `rule` may be a glob, and `expires` is the last day on which it holds."""

    rule: str
    reason: str
    expires: str


@dataclass
class RuleResult:
    """`binding` says whether breaking the rule fails the run.

    `reached` is false until a case has put the rule to the test: for a check, a message that breaks it.
    `reason` says why a rule was not run or only in part, or why the baseline fails it.
    `cause` is another broken rule, in whose wake this one most likely failed.
    A `blocked` rule could not be seen for want of a right setting or of the suite's own means, so there is no verdict.
    `seconds` is the time of all the cases that judged the rule. One case may judge many rules.
    """

    id: str
    basis: str
    status: Status
    cases: int
    role: str
    message: str
    document: str
    section: str
    source: Phrase
    text: Phrase
    binding: bool = True
    reached: bool = False
    iso: str | None = None
    code: str | None = None
    reason: Phrase | None = None
    cause: str | None = None
    known: Known | None = None
    failure: Failure | None = None
    blocked: bool = False
    seconds: float = 0.0
    sample: Sample | None = None


@dataclass
class TargetInfo:
    """What the target said in `hello`, if it got that far, and how it was reached.

    None of it is secret: `address` is masked, `headers` has only names, and `options` the command line's other words.
    """

    address: str
    name: str = ""
    version: str = ""
    roles: list[str] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    operations: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    options: list[str] = field(default_factory=list)


@dataclass
class RunInfo:
    """`shard` is [index, count]. `profile` holds the settings, and `texts` the NBU documents with their versions.

    `versions` are those of Python and of the libraries that draw the cases.
    """

    suite_version: str
    started: str
    seconds: float
    seed: int
    examples: int
    roles: list[str]
    profile: dict[str, Any]
    texts: list[Phrase]
    rules: list[str] = field(default_factory=list)
    strict: bool = False
    workers: int = 1
    shard: list[int] | None = None
    world: dict[str, Any] | None = None
    baseline: list[Known] = field(default_factory=list)
    max_size: int | None = None
    versions: dict[str, str] = field(default_factory=dict)
    require: list[str] = field(default_factory=list)


@dataclass
class Departure:
    """In an audit, `count` findings on the other side under one rule and one guess. `place` is that of the example."""

    rule: str
    basis: str
    source: Phrase
    text: Phrase
    count: int
    place: str
    finding: Finding


@dataclass(slots=True)
class Unmatched:
    """A payment or an entry that has no counterpart, or differs from it. The references are its first transaction's."""

    kind: str
    file: str
    line: int | None
    message: str
    msg_id: str
    account: str
    statement: int | None
    direction: str
    amount: str
    transactions: int
    end_to_end_id: str
    uetr: str


@dataclass
class AuditInfo:
    """What only an audit has. `messages` and `unmatched` are counts by kind, and `period` is the first and last time.

    `copies` counts the files that repeat another, and `indexed` the messages that the index lists.
    """

    party: str
    messages: dict[str, int] = field(default_factory=dict)
    copies: int = 0
    indexed: int = 0
    period: list[str] = field(default_factory=list)
    from_start: bool = False
    to_end: bool = False
    is_masked: bool = False
    apart: list[Departure] = field(default_factory=list)
    unmatched: dict[str, int] = field(default_factory=dict)
    first_unmatched: list[Unmatched] = field(default_factory=list)


@dataclass
class Result:
    """`stopped` says why the run ended before its last case. `scope` says what the verdict is about.

    `reach` has the largest value that the run got to in each dimension.
    """

    format: int
    verdict: Verdict
    cases: int
    scope: Phrase
    target: TargetInfo
    run: RunInfo
    rules: list[RuleResult]
    stopped: Phrase | None = None
    notes: list[Phrase] = field(default_factory=list)
    reach: dict[str, int] = field(default_factory=dict)
    unmet: list[Unmet] = field(default_factory=list)
    audit: AuditInfo | None = None

    def with_status(self, *statuses: Status) -> list[RuleResult]:
        return [rule for rule in self.rules if rule.status in statuses]


@dataclass
class StoredFailure:
    """All that `replay` needs, with no seed and no generator."""

    format: int
    rule: str
    source: Phrase
    text: Phrase
    recorded: str
    profile: dict[str, Any]
    failure: Failure
    world: dict[str, Any] | None = None


@dataclass
class Tally:
    """What one probe found. It travels from a worker to the run that started it.

    A case was `skipped` for what the target or its world lacks, and `blocked` for what the suite or the profile does.
    Each of `late` stands for an answer that came late, and takes back the findings of the case with its nonces.
    """

    probe: str
    cases: int = 0
    exercised: dict[str, int] = field(default_factory=dict)
    broken: set[str] = field(default_factory=set)
    failures: dict[str, Failure] = field(default_factory=dict)
    skipped: Phrase | None = None
    blocked: Phrase | None = None
    seen_at_work: set[str] = field(default_factory=set)
    taken_with_guess: set[str] = field(default_factory=set)
    reach: dict[str, int] = field(default_factory=dict)
    error: Failure | None = None
    stopped: Phrase | None = None
    seconds: dict[str, float] = field(default_factory=dict)
    samples: dict[str, Sample] = field(default_factory=dict)
    unseen: dict[str, Phrase] = field(default_factory=dict)
    late: list[Failure] = field(default_factory=list)
