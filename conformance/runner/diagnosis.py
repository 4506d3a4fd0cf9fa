"""`doctor`: one plain case of each kind, and for each that goes wrong, the setting that most likely explains it."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from conformance.cases.case import Case, DivergedError
from conformance.cases.gateway_session import GatewaySession
from conformance.cases.parties import UnreachableError
from conformance.cases.probe import Witnesses
from conformance.cases.session import Session
from conformance.errors import TargetDeclinedError, TargetError
from conformance.gateways.errors import GatewayError, StoppedError
from conformance.gateways.replies import payment_advice
from conformance.inspection.page_reader import version_of
from conformance.language.phrases import Phrase, say
from conformance.referees.hub.rejections import codes_in
from conformance.referees.referee import is_a_turning_down
from conformance.runner.plan import probes_for
from conformance.runner.wrong_settings import documents, wrong_setting
from conformance.scenarios.plain_cases import PLAIN_CASES, PlainCase
from conformance.spec.document import Document, Part, local_name
from conformance.spec.finding import Category, Finding
from conformance.spec.rules import written
from conformance.spec.schemas import schema_for
from generators.tree import NoSuchElementError


@dataclass
class Examination:
    title: str
    skipped: Phrase | None = None
    error: str = ""
    findings: list[Finding] = field(default_factory=list)
    hints: list[Phrase] = field(default_factory=list)


_BY_CODE = {
    ("H026", "DE01"): say("The target lays out message ids otherwise. Set [message_id] in a profile."),
    ("DE05",): say("The target expects the BIC elsewhere in a deal's id. Set end_to_end_id in a profile."),
    ("DE08", "DE09", "TE03", "TE04", "DE16"): say(
        "The target's directory is not the world's. Load it in reset, or give the target's own with --world."
    ),
    ("DE07", "DE12", "H037"): say(
        "The target's clock is not the world's. Set it in reset, or declare no advance, and the suite uses real time."
    ),
}


def examine(session: Session) -> Iterator[Examination]:
    for plain in _plain_cases(session):
        found = Examination(plain.title)
        case = Case(session, plain.focus, plain.title)
        try:
            if missing := [message for message in plain.messages if message not in session.hello.messages]:
                raise UnreachableError(say("the target does not declare {message}", message=", ".join(missing)))
            with suppress(DivergedError):
                plain.scenario(case)
            if session.claims_messages():
                session.conclude(case.card)
        except UnreachableError as error:
            found.skipped = error.reason
        except NoSuchElementError as error:
            found.skipped = say("the schema has no {path}", path=error)
        except TargetError as error:
            session.spoil()
            found.error = str(error)
            if isinstance(error, StoppedError) or not isinstance(error, TargetDeclinedError | GatewayError):
                yield found
                return
        found.findings = list({finding.rule: finding for finding in reversed(case.card.findings)}.values())[::-1]
        if found.findings:
            found.hints = list(dict.fromkeys(_hints(case) if session.role == "hub" else _hints_for_a_member(case)))
            found.hints += filter(None, [wrong_setting(session, plain, lambda case, error: None)])
        yield found


def _plain_cases(session: Session) -> Iterator[PlainCase]:
    """The role's own, and the first witness of each other thing that it can be asked."""
    own = [plain for plain in PLAIN_CASES if plain.role == session.role]
    yield from own
    seen = {plain.messages for plain in own}
    for probe, _ in probes_for(session.profile, session.role) if session.role != "hub" else ():
        if isinstance(probe, Witnesses) and probe.messages not in seen:
            seen.add(probe.messages)
            _, scenario = next(iter(probe.cases()))
            yield PlainCase(session.role, f"a plain case of {probe.focus}", probe.focus, probe.messages, scenario)


def _hints_for_a_member(case: Case) -> Iterator[Phrase]:
    if case.steps[-1].request["op"] == "read_page":
        yield say(
            "The pages were of version {version}. If the target reads the other, set statement_version in a profile.",
            version=case.profile.statement_version,
        )
    elif isinstance(case.session, GatewaySession) and any(map(is_a_turning_down, case.card.findings)):
        yield say("The payment may not have been read. {advice}", advice=payment_advice())
    elif case.session.role != "validator":
        yield say("Look at [message_id] and [namespaces] in the profile, and at the target's clock and directory.")


def _hints(case: Case) -> Iterator[Phrase]:
    profile, findings, last = case.profile, case.card.findings, case.steps[-1]
    outputs = list(documents(case))
    for document in outputs:
        if document.namespace != schema_for(profile, document.name).namespace:
            yield _setting(f'[namespaces]\n"{document.name}" = {json.dumps(document.namespace)}')
        if document.name == "camt.053" and (version := version_of(document)) not in (None, profile.statement_version):
            yield _setting(f'statement_version = "{version}"')
    for finding in findings:
        if finding.rule.endswith(".id-layout"):
            yield _BY_CODE["H026", "DE01"]
        if finding.rule in ("camt053.accounts", "camt054.account"):
            yield say(
                "If the target names technical accounts otherwise, "
                "set ordinary_account and instant_account in a profile."
            )
        if finding.rule.endswith((".time", ".period")):
            yield _BY_CODE["DE07", "DE12", "H037"]
    if (last.reply or {}).get("refused"):
        yield say(
            "A message that fits the suite's schema was refused. "
            "If the target uses another namespace or structure, set [namespaces] or [schemas] in a profile."
        )
    elif outputs and any(
        each.category in (Category.WRONG_CODE, Category.WRONGLY_REJECTED) or each.rule.endswith(".reject.shape")
        for each in findings
    ):
        yield from _of_a_rejection(case, outputs[-1])
    elif not outputs and last.request["op"] == "deliver":
        yield say(
            "Nothing was sent. Check that the target knows the sender, and that sent lists every message that it makes."
        )


def _of_a_rejection(case: Case, answer: Document) -> Iterator[Phrase]:
    if answer.name not in case.profile.codes or case.steps[-1].focus.startswith("camt060"):
        yield say(
            "Look at [message_id] in the profile, at the target's clock, and at whether settle records the payment."
        )
        return
    texts = dict(_leaves(answer, ""))
    for rule in written().values():
        sep = [path for path, text in texts.items() if rule.code and text.startswith(rule.code)]
        iso = [path for path, text in texts.items() if text == rule.iso and [path] != sep]
        if sep and iso and (rule.iso, rule.code) not in codes_in(answer, case.profile):
            yield _setting(f'[codes."{answer.name}"]\niso = "{iso[0]}"\nsep = "{sep[-1]}"')
        yield from (hint for codes, hint in _BY_CODE.items() if sep and rule.code in codes)


def _setting(toml: str) -> Phrase:
    return say("If that is right for your system, put this in a profile:\n{toml}", toml=toml)


def _leaves(part: Part, path: str) -> Iterator[tuple[str, str]]:
    for child in part.element:
        inner = f"{path}/{local_name(child)}".lstrip("/")
        yield from _leaves(Part(child, part.namespace), inner) if len(child) else [(inner, (child.text or "").strip())]
