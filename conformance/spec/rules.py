"""The rule catalogue. Logical rules are written in `catalogue/`; field rules come from the schemas."""

import fnmatch
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from conformance.errors import UsageError
from conformance.language.phrases import Phrase, say
from conformance.spec.fields import Field
from conformance.spec.guesses import GUESSES, Guess
from conformance.spec.messages import INBOUND
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for
from conformance.tables import suggestion

FOLDER = Path(__file__).parent / "catalogue"
# The annex of checks has 29 codes for camt.091 and 12 for camt.092.
ANNEX_CODES = 41


class Level(StrEnum):
    """The ways in which ЦОСЕП turns a message down."""

    REJECTION = "rejection"
    REFUSAL = "refusal"
    SILENCE = "silence"


@dataclass(frozen=True)
class Text:
    """One of the five NBU documents."""

    title: Phrase
    version: str


TEXTS = {
    "camt.087": Text(say("camt.087 specification"), "1.0"),
    "checks": Text(say("annex of checks for camt.091 and camt.092"), "1.7"),
    "depository": Text(say("Depository's annex for camt.054 and camt.060"), "1.3"),
    "camt.053": Text(say("camt.053 specification"), "2.5"),
    "camt.053-2.1": Text(say("camt.053 specification"), "2.1"),
}
_HUB_AND_VALIDATOR = ("hub", "validator")
_FIELD_TEXTS = {"camt.087": "camt.087", "camt.091": "checks", "camt.092": "checks", "camt.060": "depository"}


@dataclass(frozen=True)
class Rule:
    """A rule with `levels` is a check on what ЦОСЕП receives. An `advisory` one only ever warns.

    `basis` is `open` for a point on which each reading is lawful: it has no status, and fails nothing.
    """

    id: str
    text: Phrase
    document: str
    section: str
    basis: str = "stated"
    roles: tuple[str, ...] = ("hub",)
    levels: tuple[Level, ...] = ()
    iso: str | None = None
    code: str | None = None
    advisory: bool = False
    version: str | None = None

    @property
    def message(self) -> str:
        return f"{self.id[:4]}.{self.id[4:7]}"

    @property
    def source(self) -> Phrase:
        text = TEXTS[self.document]
        return say(
            "{title}, version {version}, section {section}",
            title=text.title,
            version=text.version,
            section=self.section,
        )


@cache
def written() -> Mapping[str, Rule]:
    """Every rule and open point that is not a field rule, whatever the profile."""
    rules: dict[str, Rule] = {}
    shared: list[str] = []
    for file in sorted(FOLDER.glob("*.toml")):
        rows = tomllib.loads(file.read_text("utf-8"))
        defaults = rows.pop("defaults")
        shared += rows.pop("shared", ())
        rules |= {name: _rule(name, defaults | row) for name, row in rows.items()}
    return rules | {name: replace(rules[name], roles=_HUB_AND_VALIDATOR) for name in select(rules, shared)}


def _rule(name: str, row: dict[str, Any]) -> Rule:
    levels = tuple(map(Level, row.pop("levels", ())))
    roles = tuple(row.pop("roles", Rule.roles))
    return Rule(name, Phrase(row.pop("en"), row.pop("uk")), levels=levels, roles=roles, **row)


def field_rule(field: Field) -> Rule:
    text = say(
        "{path}: {count}; {content}.", path=field.path or field.name, count=field.occurrence(), content=field.content()
    )
    document, section = _FIELD_TEXTS[field.message], field.section or "4"
    return Rule(field.rule, text, document, section, field.basis, _HUB_AND_VALIDATOR, (Level.REFUSAL,))


@lru_cache(maxsize=16)
def catalogue(profile: Profile) -> Mapping[str, Rule]:
    """Every rule that has a status under this profile, in the order of the texts."""
    rules = {
        rule.id: rule
        for rule in written().values()
        if rule.basis != "open" and rule.version in (None, profile.statement_version)
        if rule.id.removesuffix(".reject.code") == rule.id
        or any(key.startswith(rule.id[:8]) for key in profile.reasons)
    }
    for message in INBOUND:
        rules |= {field.rule: field_rule(field) for field in schema_for(profile, message).fields.walk()}
    _check_names(profile, rules)
    return rules


def _check_names(profile: Profile, rules: Mapping[str, Rule]) -> None:
    for pattern in profile.confirm:
        if not select(names := [*rules, *GUESSES], [pattern]):
            raise UsageError(f"{profile.source}: confirm: no rule matches {pattern}. {suggestion(pattern, names)}")
    codeless = [rule.id for rule in written().values() if Level.REJECTION in rule.levels and not rule.code]
    for name in profile.reasons:
        if name not in codeless:
            problem = f"{name} is not a check whose code is unknown. {suggestion(name, codeless)}"
            raise UsageError(f"{profile.source}: reasons: {problem}")


def select(rules: Iterable[str], patterns: Iterable[str]) -> list[str]:
    """The ids that match any glob. An id also selects the rules below it: `camt091.T039` has four."""
    globs = [fnmatch.translate(each) for pattern in patterns for each in (pattern, pattern + ".*")]
    return list(filter(re.compile("|".join(globs)).match, rules)) if globs else []


def is_binding(rule: Rule, profile: Profile, *, strict: bool = False) -> bool:
    """Whether breaking the rule fails a run, or only warns."""
    if rule.basis != "assumed" and not rule.advisory:
        return True
    if select([rule.id], profile.confirm):
        return True
    own_schema = rule.message in profile.schemas and rule.id.endswith((".schema", ".namespace", ".extra-element"))
    return not rule.advisory and (strict or own_schema or rule.id.endswith(".reject.code"))


def is_confirmed(guess: Guess, rule: str, profile: Profile) -> bool:
    """By a value of the profile's own, or in `confirm` by the guess's id or by that of the rule that leans on it."""
    return guess.is_given(profile, f"{rule[:4]}.{rule[4:7]}") or bool(select([guess.id, rule], profile.confirm))
