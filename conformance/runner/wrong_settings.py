"""When a plain case goes wrong: whether a setting of the profile explains it, and which.

Where it can, the suite tries the other values of a setting, and blames it only if one of them works.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from conformance.cases.case import Case, DivergedError
from conformance.cases.parties import UnreachableError
from conformance.cases.session import Session
from conformance.errors import TargetDeclinedError, TargetError, UsageError
from conformance.language.phrases import Phrase, say
from conformance.protocol.wire import read_sent
from conformance.referees.hub.rejections import codes_anywhere
from conformance.scenarios.plain_cases import PlainCase
from conformance.spec import guesses
from conformance.spec.document import Document, MalformedError, parse
from conformance.spec.finding import Category, Finding
from conformance.spec.guesses import Guess
from conformance.spec.messages import STATEMENT_VERSIONS
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue, is_confirmed, written
from conformance.tables import Table
from generators.tree import NoSuchElementError

OnError = Callable[[Case, TargetError], None]
_LONGEST_DELAY = 1800


def wrong_setting(
    session: Session, plain: PlainCase, on_error: OnError, on_fluke: Callable[[Case], None] = lambda case: None
) -> Phrase | None:
    """None if the case passes, or fails in a way that no setting explains.

    A failure that does not come again is no setting's doing, and `on_fluke` gets its case.
    """
    case = _play(session, plain, on_error)
    finding = _binding_finding(case) if case else None
    if case is None or finding is None:
        return None
    again = _play(session.another(), plain, on_error)
    if again is None or not _binding_finding(again):
        on_fluke(case)
        return None
    guess, advice = _by_trial(case, plain, finding, on_error) or (_by_symptom(case, finding), None)
    if guess is None or is_confirmed(guess, finding.rule, session.profile):
        return None
    seen = say("{title} went wrong ({found}), and {doubt}", title=plain.title, found=finding.found, doubt=guess.doubt())
    return say("{seen}. It works with {setting}", seen=seen, setting=advice) if advice else seen


def documents(case: Case) -> Iterator[Document]:
    """What the target sent in the case's last step."""
    with suppress(UsageError):
        for sent in read_sent(Table(case.steps[-1].reply or {}, "the reply", strict=False)):
            with suppress(MalformedError):
                if (document := parse(sent.xml)).message:
                    yield document


def _play(session: Session, plain: PlainCase, on_error: OnError) -> Case | None:
    case = Case(session, plain.focus, plain.title)
    try:
        with suppress(DivergedError):
            plain.scenario(case)
    except (UnreachableError, NoSuchElementError, TargetDeclinedError):
        return None
    except TargetError as error:
        on_error(case, error)
        return None
    finally:
        session.spoil()
    return case


def _binding_finding(case: Case) -> Finding | None:
    known = catalogue(case.profile)
    sure = (each for each in case.card.findings if not each.guess and each.rule in known)
    return next((each for each in sure if known[each.rule].basis != "assumed" and not known[each.rule].advisory), None)


def _by_trial(case: Case, plain: PlainCase, finding: Finding, on_error: OnError) -> tuple[Guess, str] | None:
    session = case.session
    for guess, changes, advice in _other_values(case, finding):
        other = session.another(replace(case.profile, **changes))
        again = _play(other, plain, on_error)
        if again is None:
            return None
        if not _binding_finding(again):
            return guess, advice or ", ".join(f"{key} = {json.dumps(value)}" for key, value in changes.items())
    return None


def _other_values(case: Case, finding: Finding) -> Iterator[tuple[Guess, dict[str, Any], str]]:
    profile, operation = case.profile, case.steps[-1].request["op"]
    if finding.rule.startswith("camt053") and operation != "deliver":
        version = {"statement_version": next(each for each in STATEMENT_VERSIONS if each != profile.statement_version)}
        accounts = _accounts_seen(case, profile)
        yield from [(guesses.ACCOUNTS, accounts, "")] * bool(accounts)
        yield guesses.VERSION, version | accounts, ""
        if finding.rule == "camt053.schedule":
            yield guesses.DELAY, {"statement_delay_seconds": _LONGEST_DELAY}, ""
    elif operation == "deliver" and case.session.role == "hub" and finding.category is Category.WRONGLY_REJECTED:
        if finding.rule.startswith("camt053"):
            yield guesses.LOOKUP, {"statement_lookup": "period" if profile.statement_lookup == "id" else "id"}, ""
        if any(documents(case)) and not finding.rule.startswith("camt09"):
            for kind in (each for each in "123456789" if each != profile.message_id.participant):
                layout = replace(profile.message_id, participant=kind)
                yield guesses.ID_LAYOUT, {"message_id": layout}, f'message_id.participant = "{kind}"'


def _accounts_seen(case: Case, profile: Profile) -> dict[str, Any]:
    """The ids of an addressee's first two accounts, where they are not the profile's."""
    seen: dict[str, str] = {}
    for document in documents(case):
        ids = [each.text("") for each in document.parts("Stmt/Acct/Id/Othr/Id")]
        own = [each for each in ids if each[4:] == ids[0][4:] and each[:4].isalnum()]
        seen |= {
            name: each[:4] + "{code}" for name, each in zip(("ordinary_account", "instant_account"), own, strict=False)
        }
    return {name: value for name, value in seen.items() if value != getattr(profile, name)}


def _by_symptom(case: Case, finding: Finding) -> Guess | None:
    """Where no other value can be tried. A refusal gives no clue, and only camt.087 has a stated form."""
    replies, profile, message = [step.reply or {} for step in case.steps], case.profile, finding.rule[:7]
    is_hidden = case.steps[-1].blind and case.session.role == "hub" and not replies[-1].get("sent")
    if is_hidden or any(reply.get("refused") or reply.get("valid") is False for reply in replies):
        is_stated = message == "camt087"
        return (guesses.ID_LAYOUT if case.session.role == "validator" else None) if is_stated else guesses.FORM
    answer = next(documents(case), None)
    if answer is None or finding.category is not Category.WRONGLY_REJECTED:
        return None
    codes = {code for _, code in codes_anywhere(answer, profile)}
    if "H026" in codes or (answer.msg_id and profile.message_id.read(answer.msg_id) is None):
        return guesses.ID_LAYOUT
    if "DE05" in codes:
        return guesses.DEAL_ID
    is_of_the_annex = any(rule.code in codes for rule in written().values())
    return guesses.FORM if message in ("camt091", "camt092") and not is_of_the_annex else None
