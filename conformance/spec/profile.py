"""The profile: every setting that stands in for an NBU document that this project lacks."""

import logging
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from conformance.language.lookalikes import misleading
from conformance.language.phrases import quoted
from conformance.spec.layout import IdLayout
from conformance.spec.messages import MESSAGES, STATEMENT_VERSIONS
from conformance.spec.payment import NAMESPACES
from conformance.tables import Table, load

FORMAT = 1
_PATH = re.compile(r"[A-Za-z]\w*(/[A-Za-z]\w*)*", re.ASCII)
_ACCOUNT = re.compile(r"[0-9][A-Z]{3}\{code\}")
_END_TO_END = re.compile(r"[\w/.-]{0,5}(\{bic\}[\w/.-]{0,3}\{serial\}|\{serial\}[\w/.-]{0,3}\{bic\})", re.ASCII)
_NAMESPACE = re.compile(r"[A-Za-z][\w+.-]*:[\w:/.#~%+-]+", re.ASCII)


@dataclass(frozen=True)
class CodePlaces:
    """Where a rejection carries its codes: paths below the message's own element. The SEP code begins its text."""

    iso: str
    sep: str


CODE_PLACES = {
    "camt.092": CodePlaces("SplmtryData/Envlp/StsRsnInf/Rsn/Cd", "SplmtryData/Envlp/StsRsnInf/AddtlInf"),
    "camt.025": CodePlaces("RctDtls/ReqHdlg/StsCd", "RctDtls/ReqHdlg/Desc"),
}


@dataclass(frozen=True, eq=False)
class Profile:
    """Compared by identity, so that what is built from a profile can be cached by it."""

    name: str = "default"
    source: str = "the default profile"
    confirm: tuple[str, ...] = ()
    statement_version: str = STATEMENT_VERSIONS[0]
    statement_lookup: str = "id"
    statement_delay_seconds: int = 600
    clock_tolerance_seconds: int = 60
    deposit_certificate: str = "DC"
    bond: str = "BOND"
    letters: str = "unicode"
    outer_spaces: bool = True
    largest_batch: int = 20000
    statement_years: tuple[int, int] = (1971, 2022)
    end_to_end_id: str = "{bic}{serial}"
    ordinary_account: str = "1UAH{code}"
    instant_account: str = "2UAH{code}"
    message_id: IdLayout = field(default_factory=IdLayout)
    namespaces: Mapping[str, str] = field(default_factory=dict)
    schemas: Mapping[str, Path] = field(default_factory=dict)
    templates: Mapping[str, Path] = field(default_factory=dict)
    codes: Mapping[str, CodePlaces] = field(default_factory=lambda: CODE_PLACES)
    reasons: Mapping[str, str] = field(default_factory=dict)

    def account_id(self, code: str, *, instant: bool) -> str:
        return (self.instant_account if instant else self.ordinary_account).format(code=code)

    def is_instant(self, account_id: str) -> bool:
        return account_id[:4] == self.instant_account[:4]

    def bic_fits(self, end_to_end_id: str, bic: str) -> bool:
        before, _, after = self.end_to_end_id.replace("{bic}", bic).partition("{serial}")
        return end_to_end_id.startswith(before) and end_to_end_id.endswith(after)

    def for_statements(self, version: str) -> "Profile":
        return self if version == self.statement_version else replace(self, statement_version=version)

    def to_json(self) -> dict[str, Any]:
        """The settings as a profile file would give them."""
        plain = {key: value for key, value in vars(self).items() if isinstance(value, str | int) and key != "source"}
        return {"format": FORMAT} | plain | {
            "confirm": list(self.confirm),
            "statement_years": list(self.statement_years),
            "message_id": {key: getattr(self.message_id, key) for key in IdLayout.__dataclass_fields__},
            "namespaces": dict(self.namespaces),
            "schemas": {message: str(path) for message, path in self.schemas.items()},
            "codes": {message: dict(vars(places)) for message, places in self.codes.items()},
            "reasons": dict(self.reasons),
            **({"templates": {name: str(path) for name, path in self.templates.items()}} if self.templates else {}),
        }  # fmt: skip


DEFAULT = Profile()


def load_profile(path: Path | None) -> Profile:
    if path is None:
        return DEFAULT
    table = load(path, "toml")
    profile = read_profile(table, path.resolve().parent, path.stem)
    _refuse_look_alike(table, "deposit_certificate")
    if table.data.keys() <= {"format"}:
        logging.getLogger(__name__).warning("%s: the profile is empty, so every setting has its default", path)
    return profile


def _refuse_look_alike(table: Table, key: str) -> None:
    """A code that only looks like the one in the messages matches none of them, and its rule is never applied."""
    default = getattr(DEFAULT, key)
    code = table.get(key, str, default)
    if code != default and code.upper() == default:
        table.fail(key, f'is "{code}", and the case of a code matters. Did you mean {default}?')
    # A code with no Latin letter at all, such as СЕРТ, may well be meant.
    if misleading(code) and re.search("[A-Za-z]", unicodedata.normalize("NFKC", code)):
        table.fail(key, f"is {quoted(code)}. Type the code in one alphabet")


def read_profile(table: Table, folder: Path, name: str = "default") -> Profile:
    """`folder` is what the paths of schemas are relative to."""
    table.allow("format", *(key for key in Profile.__dataclass_fields__ if key != "source"))
    table.require_format(FORMAT, default=FORMAT)
    namespaces = _by_message(table, "namespaces", (*MESSAGES, *NAMESPACES))
    codes = _by_message(table, "codes", tuple(CODE_PLACES))
    reasons = _flat(table.table("reasons"))
    profile = Profile(
        name=table.get("name", str, name),
        source=table.source,
        confirm=table.strings("confirm"),
        statement_version=table.choice("statement_version", STATEMENT_VERSIONS, DEFAULT.statement_version),
        statement_lookup=table.choice("statement_lookup", ("id", "period"), DEFAULT.statement_lookup),
        statement_delay_seconds=table.number("statement_delay_seconds", 0, 1800, DEFAULT.statement_delay_seconds),
        clock_tolerance_seconds=table.number("clock_tolerance_seconds", 1, 600, DEFAULT.clock_tolerance_seconds),
        deposit_certificate=table.matching(
            "deposit_certificate", re.compile(r"\w{1,35}"), "1 to 35 letters or digits", DEFAULT.deposit_certificate
        ),
        bond=table.matching("bond", re.compile(r"\w{1,35}"), "1 to 35 letters or digits", DEFAULT.bond),
        letters=table.choice("letters", ("unicode", "windows-1251"), DEFAULT.letters),
        outer_spaces=table.get("outer_spaces", bool, DEFAULT.outer_spaces),
        largest_batch=table.number("largest_batch", 20, 10**6, DEFAULT.largest_batch),
        statement_years=_years(table),
        end_to_end_id=table.matching(
            "end_to_end_id", _END_TO_END, 'a layout of {bic} and {serial}, such as "{bic}-{serial}"', "{bic}{serial}"
        ),
        ordinary_account=_account(table, "ordinary_account"),
        instant_account=_account(table, "instant_account"),
        message_id=_layout(table.table("message_id")),
        namespaces={key: namespaces.matching(key, _NAMESPACE, "a URI") for key in namespaces.data},
        schemas=_files(_by_message(table, "schemas"), folder, "an XSD"),
        templates=_files(_by_message(table, "templates", tuple(NAMESPACES)), folder, "a template"),
        codes={message: _places(codes.table(message), places) for message, places in CODE_PLACES.items()},
        reasons={
            rule: reasons.matching(rule, re.compile(r"[A-Z0-9]{4}"), "a code of 4 characters") for rule in reasons.data
        },
    )
    if profile.ordinary_account == profile.instant_account:
        table.fail("instant_account", "must differ from ordinary_account")
    return profile


def _years(table: Table) -> tuple[int, int]:
    years = table.get("statement_years", list, list(DEFAULT.statement_years))
    if len(years) != 2 or any(type(each) is not int for each in years) or not 1925 <= years[0] < years[1] <= 2999:
        table.fail("statement_years", "must be a first and a later last year from 1925 on, such as [1971, 2022]")
    return years[0], years[1]


def _account(table: Table, key: str) -> str:
    return table.matching(
        key, _ACCOUNT, 'a digit, three capitals and {code}, such as "1UAH{code}"', getattr(DEFAULT, key)
    )


def _layout(table: Table) -> IdLayout:
    table.allow(*IdLayout.__dataclass_fields__)
    kinds = {
        kind: table.matching(kind, re.compile("[0-9]"), "one digit in a string", getattr(IdLayout, kind))
        for kind in ("participant", "hub", "depository")
    }
    layout = IdLayout(table.get("layout", str, IdLayout.layout), hub_code=table.code("hub_code", "000000"), **kinds)
    if problem := layout.problem():
        table.fail("layout", problem)
    return layout


def _places(table: Table, default: CodePlaces) -> CodePlaces:
    table.allow("iso", "sep")
    meaning = 'a path of element names, such as "RctDtls/ReqHdlg/StsCd"'
    places = CodePlaces(*(table.matching(key, _PATH, meaning, getattr(default, key)) for key in ("iso", "sep")))
    if f"{places.iso}/".startswith(f"{places.sep}/") or f"{places.sep}/".startswith(f"{places.iso}/"):
        table.fail("sep", "must name an element apart from the one for iso")
    return places


def _files(table: Table, folder: Path, what: str) -> dict[str, Path]:
    paths = {message: folder / table.get(message, str) for message in table.data}
    for message, path in paths.items():
        if not path.is_file():
            table.fail(message, f"there is no file {path}. Give the path of {what}, relative to the profile")
    return paths


def _by_message(table: Table, key: str, messages: tuple[str, ...] = tuple(MESSAGES)) -> Table:
    """TOML reads an unquoted camt.091 as two keys, and nobody means that."""
    inner = dict(table.table(key).data)
    for family in (each for each in ("camt", "pacs") if isinstance(inner.get(each), dict)):
        inner |= {f"{family}.{number}": value for number, value in inner.pop(family).items()}
    return Table(inner, table.source, prefix=f"{key}.").allow(*messages)


def _flat(table: Table) -> Table:
    """Rule ids hold dots, which TOML reads as nested tables unless they are quoted."""
    flat: dict[str, Any] = {}
    for key, value in table.data.items():
        inner = _flat(table.table(key)).data if isinstance(value, dict) else {"": value}
        flat |= {f"{key}.{rest}".rstrip("."): each for rest, each in inner.items()}
    return Table(flat, table.source, prefix="reasons.")
