"""Which rules an archive can show to be broken, and why it can never show the others."""

from functools import cache

from conformance.language.phrases import Phrase, say
from conformance.spec.profile import DEFAULT, Profile
from conformance.spec.rules import catalogue, select, written

_NEVER = (
    (
        say("it is about what the system makes of a message, and no message shows that"),
        ("camt053.participant.*", "camt054.depository.*", "*.participant.answer", "*.depository.answer"),
    ),
    (
        say("it is about what the system was asked to do, and no message shows that"),
        ("*.send.content", "camt060.depository.probe", "camt060.depository.year-end"),
    ),
    (
        say("a bank may reject an amendment that it does not agree with, and may refuse a message with no answer"),
        ("camt087.participant.accept", "camt087.participant.spelling", "camt087.participant.settlement-date"),
    ),
    (
        say("an archive does not show why a lawful message was turned down, so a wider rule takes the blame"),
        (
            *("*.xml.spelling", "*.id.any-date", "camt087.unchecked.*", "camt087.accept.assumed-parts"),
            *("camt087.open-points", "camt060.ignored", "camt060.statement.lookup"),
        ),
    ),
)


@cache
def _reasons() -> dict[str, Phrase]:
    never = {rule: reason for reason, globs in _NEVER for rule in select(written(), globs)}
    return {rule: reason for rule, reason in never.items() if not rule.endswith(".output")}


def shown_rules(role: str, profile: Profile = DEFAULT) -> list[str]:
    """The ids of the role's rules that some archive can show to be met or broken, in the order of the texts."""
    return [rule.id for rule in catalogue(profile).values() if role in rule.roles and rule.id not in _reasons()]


def unshown_rules(role: str, profile: Profile = DEFAULT) -> dict[str, Phrase]:
    """The role's other rules, each with the reason why only a run can judge it."""
    own = (rule.id for rule in catalogue(profile).values() if role in rule.roles)
    return {rule: _reasons()[rule] for rule in own if rule in _reasons()}
