"""Write the reference pages that come from the code. A test fails when one of them is out of date."""

import argparse
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from conformance.audit import shown_rules, unshown_rules
from conformance.cli.main import COMMANDS
from conformance.spec.guesses import GUESSES
from conformance.spec.profile import DEFAULT
from conformance.spec.rules import TEXTS, Level, Rule, catalogue, written

HERE = Path(__file__).parent
_NOTICE = "<!-- Made by `python tools/make_docs.py`. Change the code, not this file. -->"
_LEVELS = {Level.REJECTION: "rejected", Level.REFUSAL: "refused", Level.SILENCE: "ignored"}


def _table(head: str, rows: Iterable[Iterable[object]]) -> str:
    cells = ("| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |" for row in rows)
    return "\n".join([f"| {head} |", "|" + "---|" * (head.count("|") + 1), *cells])


def _page(title: str, *parts: str) -> str:
    return "\n\n".join([f"# {title}", _NOTICE, *parts]) + "\n"


def _rules() -> list[Rule]:
    """Those of both versions of camt.053, and those that a profile's reasons turn on."""
    logical = [rule for rule in written().values() if rule.basis != "open"]
    return logical + [rule for rule in catalogue(DEFAULT).values() if rule.id not in written()]


def _outcome(rule: Rule) -> str:
    codes = f" ({rule.iso} {rule.code})" if rule.code else ""
    return " or ".join(_LEVELS[level] for level in rule.levels[: 1 if Level.SILENCE in rule.levels[:1] else 3]) + codes


def rule_catalogue() -> str:
    parts = [
        "A rule is `stated` in an NBU text, `derived` from ISO 20022, XML or a public algorithm, or `assumed`. "
        "*If broken* is what ЦОСЕП does with a message that breaks the rule: it is *refused* at technological control, "
        "or *rejected* with an answer. `sep-conformance rules GLOB` shows any rule, with `--lang uk` in Ukrainian."
    ]
    for key, text in TEXTS.items():
        rules = [rule for rule in _rules() if rule.document == key]
        logical = [
            (f"`{each.id}`", ", ".join(each.roles), each.section, each.basis, _outcome(each), each.text)
            for each in rules
            if ".field." not in each.id
        ]
        parts += [
            f"## {text.title}, version {text.version}",
            _table("Rule | Roles | Section | Basis | If broken | Text", logical),
        ]
        if fields := [
            (f"`{each.id}`", each.basis, f"`{each.text.en.partition(': ')[2]}`")
            for each in rules
            if ".field." in each.id
        ]:
            parts += [
                f"<details><summary>{len(fields)} field rules</summary>",
                _table("Rule | Basis | Occurs; holds", fields),
                "</details>",
            ]
    return _page("Rule catalogue", *parts)


def _cited(rules: list[Rule]) -> str:
    fields = Counter(rule.id[:7] for rule in rules if ".field." in rule.id)
    named = [f"`{rule.id}`" for rule in rules if ".field." not in rule.id]
    return ", ".join([*named, *(f"{count} of `{message}.field.*`" for message, count in fields.items())])


def coverage() -> str:
    parts = ["Each section of the five NBU texts, with the [rules](rules.md) that test it, and what cannot be tested."]
    for key, given in tomllib.loads((HERE / "sections.toml").read_text("utf-8")).items():
        rows, placed = [], set()
        for section, subject, *untested in given["sections"]:
            rules = [rule for rule in _rules() if rule.document == key and section in rule.section.split(", ")]
            alike = given.get("as", {}).get(section)
            rules += [
                each
                for each in _rules()
                if each.document == "camt.053" and alike in each.section.split(", ") and not each.version
            ]
            assert rules or untested, f"section {section} of {key} has no rule and no reason"
            placed |= {rule.id for rule in rules}
            rows.append((section, subject, _cited(rules), *(untested or [""])))
        assert all(rule.id in placed for rule in _rules() if rule.document == key), (
            f"a rule of {key} cites no listed section"
        )
        parts += [
            f"## {TEXTS[key].title}, version {TEXTS[key].version}",
            _table("Section | Subject | Rules | Not tested", rows),
        ]
    return _page("From the texts to the rules", *parts)


def assumptions() -> str:
    assumed = [rule for rule in _rules() if rule.basis == "assumed"]
    fields = Counter(rule.id[:7] for rule in assumed if ".field." in rule.id)
    rows = [(f"`{rule.id}`", rule.text.en) for rule in assumed if ".field." not in rule.id]
    rows += [
        (f"{count} of `{message}.field.*`", "Parts of the structure that the texts do not give.")
        for message, count in fields.items()
    ]
    points = [
        (f"`{rule.id}`", rule.section, f"accepted or {_outcome(rule)}", rule.text)
        for rule in written().values()
        if rule.basis == "open"
    ]
    return _page(
        "Assumptions and open points",
        "## Assumed rules",
        "These stand in for NBU documents that are not at hand. "
        "They warn, unless your [profile](profile.md) confirms them.",
        _table("Rule | What is assumed", rows),
        "## Guesses inside binding rules",
        "Some cases of binding rules cannot do without a guess. A disagreement that it could explain only warns, "
        "until your profile confirms it.",
        _table(
            "Guess | Setting | We guess",
            ((f"`{each.id}`", f"`{each.setting}`" if each.setting else "", each.text) for each in GUESSES.values()),
        ),
        "## Open points",
        "Here the texts can be read two ways, and each reading passes.",
        _table("Point | Section | Lawful | What is open", points),
        (HERE / "readings.md").read_text("utf-8").strip(),
    )


def archives() -> str:
    parts = [
        "An [audit](../guides/audit.md) sees only messages. "
        "Some rules need an index, a world, or both ends of the traffic."
    ]
    for role, name in (("participant", "A bank"), ("depository", "A Depository"), ("hub", "A hub")):
        shown, reasons = shown_rules(role), unshown_rules(role)
        named = [rule for rule in shown if ".field." not in rule]
        fields = f", and {len(shown) - len(named)} field rules" * (len(named) < len(shown))
        never = (
            (reason.en.capitalize(), ", ".join(f"`{rule}`" for rule in reasons if reasons[rule] == reason))
            for reason in dict.fromkeys(reasons.values())
        )
        parts += [
            f"## {name}",
            f"An archive can never show these {len(reasons)} rules:",
            _table("Why | Rules", never),
            f"It can show these {len(shown)}: " + ", ".join(f"`{rule}`" for rule in named) + f"{fields}.",
        ]
    return _page("Rules that an archive can show", *parts)


def _options(parser: argparse.ArgumentParser) -> Iterator[tuple[str, str]]:
    for action in parser._actions:
        value = "" if action.nargs == 0 else action.metavar or "|".join(action.choices or ())
        many = "…" * (action.nargs in ("+", "*"))
        yield f"`{' '.join(filter(None, (*action.option_strings, f'{value}{many}')))}`", action.help or ""


def commands() -> str:
    parts = ["Exit codes: 0 conforms; 1 does not conform; 2 wrong usage or configuration; 3 no verdict."]
    for module in COMMANDS:
        module.configure(parser := argparse.ArgumentParser(add_help=False))
        parts += [
            f"## {module.__name__.rpartition('.')[2]}",
            module.__doc__ or "",
            _table("Option | Meaning", _options(parser)),
        ]
    return _page("Commands", *parts)


def pages() -> dict[Path, str]:
    made = {"rules": rule_catalogue(), "coverage": coverage(), "assumptions": assumptions(), "commands": commands()}
    made["archives"] = archives()
    return {HERE.parent / "docs" / "reference" / f"{name}.md": text for name, text in made.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
