"""What a verdict takes on trust: the profile's settings, and the rules that no NBU text states."""

from collections.abc import Iterator
from dataclasses import dataclass

from conformance.language.phrases import Phrase, say
from conformance.results.records import Result, RuleResult, Status
from conformance.spec.profile import DEFAULT

_MEANINGS = {
    "confirm": say("Assumed rules that the profile confirms"),
    "statement_version": say("Version of the camt.053 specification"),
    "statement_lookup": say("How a statement is asked for"),
    "statement_delay_seconds": say("How late a statement may come, in seconds"),
    "clock_tolerance_seconds": say("How far a time may be from the hub's clock, in seconds"),
    "deposit_certificate": say("Type of security of a deposit certificate"),
    "bond": say("Type of any other security"),
    "letters": say("Letters that texts may hold"),
    "outer_spaces": say("Whether a text may begin or end with a space"),
    "largest_batch": say("Most items in one message"),
    "end_to_end_id": say("Layout of a deal's end-to-end id"),
    "ordinary_account": say("Id of a technical account"),
    "instant_account": say("Id of a technical account for instant payments"),
    "message_id": say("Layout of message ids"),
    "namespaces": say("Namespaces in place of the default ones"),
    "schemas": say("Schemas in place of the suite's own"),
    "codes": say("Where a rejection carries its codes"),
    "reasons": say("Rejection codes that the texts do not give"),
}


@dataclass(frozen=True)
class Setting:
    key: str
    meaning: Phrase | None
    lines: list[str]
    is_default: bool


@dataclass(frozen=True)
class Assumed:
    """The assumed rules of one message that were run. Field rules are too many to name."""

    message: str
    fields: int
    others: list[str]
    binding: int


def settings(result: Result) -> list[Setting]:
    defaults = DEFAULT.to_json()
    return [
        Setting(key, _MEANINGS.get(key), list(_lines(value)), value == defaults.get(key))
        for key, value in result.run.profile.items()
        if key not in ("format", "name") and value not in ({}, [])
    ]


def _lines(value: object, path: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _lines(inner, f"{path}{key} ")
    else:
        shown = ", ".join(map(str, value)) if isinstance(value, list) else value
        yield f"{path}= {shown}" if path else str(shown).lower() if isinstance(shown, bool) else str(shown)


def assumed(result: Result) -> list[Assumed]:
    by_message: dict[str, list[RuleResult]] = {}
    for rule in result.rules:
        if rule.basis == "assumed" and rule.status is not Status.NOT_RUN:
            by_message.setdefault(rule.message, []).append(rule)
    return [
        Assumed(
            message,
            fields=sum(".field." in rule.id for rule in rules),
            others=[rule.id for rule in rules if ".field." not in rule.id],
            binding=sum(rule.binding for rule in rules),
        )
        for message, rules in sorted(by_message.items())
    ]
