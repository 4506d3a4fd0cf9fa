"""The gateway file: which system is meant, and how XML gets to it and back."""

import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from conformance.adapters.clients.connection import Link
from conformance.adapters.clients.redaction import redactor
from conformance.adapters.processes.command_line import split_command
from conformance.errors import UsageError
from conformance.language.phrases import Phrase, say
from conformance.spec.messages import MESSAGES
from conformance.spec.payment import NAMESPACES
from conformance.tables import REQUIRED, Table, load, suggestion

FORMAT = 1
PREFIX = "gateway:"
ROLES = ("participant", "depository", "hub")
CARRIERS = ("files", "http", "amqp")
_KNOWN = (*MESSAGES, "camt.026", *NAMESPACES)
_TLS = ("ca_file", "client_cert", "client_key", "passphrase_env")
_VARIABLE = re.compile(r"\$\{(\w+)\}", re.ASCII)
_HEADER = re.compile(r"[A-Za-z][\w.-]*", re.ASCII)
_INBOX_NAME = re.compile(r"[\w.-]*\{order\}(?:[\w.-]|\{sender\}|\{message\})*", re.ASCII)
_OUTBOX_NAME = re.compile(r"[\w.*-]*\{to\}[\w.*-]*", re.ASCII)
_ACTIONS = ("stdio:", "python:", "folder:", "http://", "https://")


@dataclass(frozen=True)
class Files:
    inbox: Path
    outbox: Path
    refused: Path | None
    inbox_name: str
    outbox_name: str | None


@dataclass(frozen=True)
class Http:
    """`answers` is `response`, `callback` or `poll`, and `back` is the URL that the last two use."""

    link: Link
    answers: str
    back: str
    poll_seconds: float
    refused: tuple[int, ...]
    sender_header: str | None
    addressee_header: str | None
    callback_cert: Path | None = None
    callback_key: Path | None = None


@dataclass(frozen=True)
class Amqp:
    link: Link
    exchange: str
    inbox: str
    outbox: str
    refused: str | None
    sender_header: str | None
    addressee_header: str | None


@dataclass(frozen=True)
class GatewayFile:
    """`secrets` are links that stand for all that no report may show."""

    path: Path
    name: str
    role: str
    code: str | None
    messages: tuple[str, ...]
    reply_seconds: float
    in_flight: int
    carrier: Files | Http | Amqp
    actions: Link | None = None
    start: tuple[str, ...] = ()
    secrets: tuple[Link, ...] = field(default=(), repr=False)

    @property
    def warning(self) -> Phrase:
        return say("This sends payments and other messages to {name}. Use it on test systems only.", name=self.name)

    @property
    def section(self) -> str:
        return type(self.carrier).__name__.lower()

    @property
    def why_no_addressees(self) -> Phrase:
        key = "files.outbox_name" if isinstance(self.carrier, Files) else f"{self.section}.addressee_header"
        return say("the gateway does not show to whom a message goes. Set {key}", key=key)

    @property
    def judged_messages(self) -> list[str]:
        """A camt.054 names no addressee, and a hub may send one to each bank as well as to the Depository."""
        unseen = ["camt.054"] if self.role == "hub" and not self.sees_addressees else []
        return [each for each in self.messages if each not in (*NAMESPACES, *unseen)]

    @property
    def sees_addressees(self) -> bool:
        return bool(self.carrier.outbox_name if isinstance(self.carrier, Files) else self.carrier.addressee_header)

    def takes(self, payment: str) -> bool:
        """A list that names no payment message stands for them all."""
        return payment in self.messages or not set(self.messages) & set(NAMESPACES) - {"pacs.002"}

    def redactor(self) -> Callable[[str], str]:
        steps = [each for each in map(redactor, self.secrets) if each is not str]

        def redact(text: str) -> str:
            for step in steps:
                text = step(text)
            return text

        return redact if steps else str


def load_gateway(path: Path) -> GatewayFile:
    table = load(path, "toml")
    table.require_format(FORMAT)
    table.allow(
        "format", "name", "role", "code", "messages", "reply_seconds", "in_flight", "start", *CARRIERS, "actions"
    )
    return _Reader(table, path).gateway()


class _Reader:
    """The value of a key that may hold a secret is never quoted in an error."""

    def __init__(self, table: Table, path: Path) -> None:
        self._table, self._path = table, path
        self._folder = path.absolute().parent
        self._secrets: list[Link] = []

    def gateway(self) -> GatewayFile:
        table = self._table
        role, seconds = table.choice("role", ROLES), _seconds(table, "reply_seconds", REQUIRED)
        if role == "hub" and "code" in table.data:
            table.fail("code", "is not for a hub. Remove it")
        given = [name for name in CARRIERS if name in table.data]
        if len(given) != 1:
            table.fail(given[-1] if given else "files", "exactly one of [files], [http] and [amqp] must be given")
        read: dict[str, Callable[[Table], Files | Http | Amqp]] = {
            "files": self._files,
            "http": lambda own: self._http(own, seconds),
            "amqp": self._amqp,
        }
        carrier = read[given[0]](table.table(given[0]))
        if role == "hub":
            _need_sender(carrier, table.table(given[0]))
        return GatewayFile(
            path=self._path,
            name=table.get("name", str, self._path.stem),
            role=role,
            code=None if role == "hub" else table.code("code"),
            messages=_messages(table),
            reply_seconds=seconds,
            in_flight=table.number("in_flight", 1, 1000, 100),
            carrier=carrier,
            actions=self._actions(table.table("actions")) if "actions" in table.data else None,
            start=self._start(table),
            secrets=tuple(self._secrets),
        )

    def _files(self, table: Table) -> Files:
        table.allow(*Files.__dataclass_fields__)
        folders: dict[str, Path] = {}
        for key in ("inbox", "outbox", *["refused"] * ("refused" in table.data)):
            folders[key] = folder = self._place(table, key)
            if same := [name for name, other in folders.items() if name != key and other.resolve() == folder.resolve()]:
                table.fail(key, f"is the same folder as {same[0]}. Give another")
        inbox_name = table.matching(
            "inbox_name", _INBOX_NAME, 'a name with {order} before any {sender}, such as "{order}_{sender}.xml"', None
        )
        outbox_name = table.matching("outbox_name", _OUTBOX_NAME, 'a name with {to}, such as "{to}_*.xml"', None)
        return Files(
            folders["inbox"], folders["outbox"], folders.get("refused"), inbox_name or "{order}.xml", outbox_name
        )

    def _http(self, table: Table, seconds: float) -> Http:
        table.allow(
            *("url", "callback", "poll", "poll_seconds", "refused", "sender_header", "addressee_header"),
            *("headers", "proxy", *_TLS, "callback_cert", "callback_key"),
        )
        if "callback" in table.data and "poll" in table.data:
            table.fail("poll", "cannot be given beside callback. Remove one")
        link = self._link(table, self._url(table, "url", "http"))
        answers = next((each for each in ("callback", "poll") if each in table.data), "response")
        back = "" if answers == "response" else self._url(table, answers, "http")
        if answers == "poll" and _origin(back) != _origin(link.address):
            table.fail("poll", "must have the same scheme, host and port as url")
        if answers == "callback":
            # Whoever knows the path can post there, so it may be a secret.
            self._secrets.append(Link("", headers=(("callback", urlsplit(back).path[1:] * (len(back) > 40)),)))
        cert, key = (self._file(table, each) for each in ("callback_cert", "callback_key"))
        if bool(cert) != (answers == "callback" and back.lower().startswith("https")):
            table.fail("callback_cert", "must be given with a callback that begins with https://, and only then")
        statuses = table.get("refused", list, [])
        if not all(type(each) is int and 400 <= each <= 599 for each in statuses):
            table.fail("refused", "must be a list of HTTP statuses from 400 to 599, such as [400, 422]")
        every = _seconds(table, "poll_seconds", min(1.0, seconds / 20))
        return Http(link, answers, back, every, tuple(statuses), *_headers_of_parties(table), cert, key)

    def _amqp(self, table: Table) -> Amqp:
        table.allow("url", "exchange", "inbox", "outbox", "refused", "sender_header", "addressee_header", *_TLS)
        link = self._link(table, self._url(table, "url", "amqp"))
        name = re.compile(r"[^\x00-\x1f]{1,120}")
        inbox, outbox = (table.matching(key, name, "the name of a queue") for key in ("inbox", "outbox"))
        refused, exchange = table.matching("refused", name, "the name of a queue", None), table.get("exchange", str, "")
        if refused == outbox or (not exchange and inbox in (outbox, refused)):
            table.fail("refused" if refused in (inbox, outbox) else "outbox", "names a queue a second time")
        return Amqp(link, exchange, inbox, outbox, refused, *_headers_of_parties(table))

    def _actions(self, table: Table) -> Link:
        table.allow("adapter", "headers", "proxy", *_TLS)
        address = self._text(table, "adapter")
        if not address.lower().startswith(_ACTIONS):
            table.fail("adapter", f"must begin with one of: {', '.join(_ACTIONS)}")
        if address.startswith("folder:"):
            address = f"folder:{self._folder / address.removeprefix('folder:')}"
        if address.startswith("stdio:"):
            _words(table, "adapter", address.removeprefix("stdio:"))
        return self._link(table, address)

    def _start(self, table: Table) -> tuple[str, ...]:
        if "start" not in table.data:
            return ()
        command = self._text(table, "start")
        self._secrets.append(Link(f"stdio:{command}"))
        return tuple(word.replace("{python}", sys.executable) for word in _words(table, "start", command))

    def _link(self, table: Table, address: str) -> Link:
        own = table.table("headers") if isinstance(table.data.get("headers", {}), dict) else None
        if own is None:
            table.fail("headers", 'must be a table, such as { Authorization = "Bearer ${TOKEN}" }')
        for name in (each for each in own.data if not _HEADER.fullmatch(each)):
            own.fail(name[:40].partition(":")[0], "is not the name of a header")
        files = [self._file(table, key) for key in _TLS[:3]]
        if any(files) and not address.lower().startswith(("https:", "amqps:")):
            table.fail(next(key for key in _TLS if key in table.data), "needs a url that uses TLS")
        if files[2] and not files[1]:
            table.fail("client_key", "needs client_cert")
        link = Link(
            address,
            headers=tuple((name, self._text(own, name)) for name in own.data),
            ca_file=files[0],
            client_cert=files[1],
            client_key=files[2],
            proxy=self._url(table, "proxy", "http") if "proxy" in table.data else None,
            passphrase_env=table.matching("passphrase_env", re.compile(r"\w+", re.ASCII), "a variable's name", None),
        )
        self._secrets.append(link)
        return link

    def _url(self, table: Table, key: str, scheme: str) -> str:
        url = self._text(table, key)
        self._secrets.append(Link(re.sub("(?i)^amqp", "http", url)))
        if _origin(url)[0] not in (scheme, f"{scheme}s"):
            example = f"{scheme}://127.0.0.1:{8080 if scheme == 'http' else 5672}/"
            table.fail(key, f"must be a URL such as {example}. Percent-encode any / ? # in a password")
        return url

    def _text(self, table: Table, key: str) -> str:
        """With each ${NAME} taken from the environment."""
        if key in table.data and not isinstance(table.data[key], str):
            table.fail(key, "must be a string")
        text = table.get(key, str)
        for name in _VARIABLE.findall(text):
            if name not in os.environ:
                table.fail(key, f"needs the environment variable {name}, which is not set")
            self._secrets.append(Link("", headers=((name, os.environ[name]),)))
        text = _VARIABLE.sub(lambda found: os.environ[found[1]], text)
        if re.search(r"[\x00-\x1f\x7f]", text):
            table.fail(key, "has a line break or another control character")
        return text

    def _place(self, table: Table, key: str) -> Path:
        text = table.get(key, str)
        if not text or re.search(r"[\x00-\x1f]", text):
            table.fail(key, "must be a path. Write one with backslashes in single quotes: 'C:\\bank\\in'")
        return self._folder / text

    def _file(self, table: Table, key: str) -> Path | None:
        path = self._place(table, key) if key in table.data else None
        if path and not path.is_file():
            table.fail(key, f"there is no file {path}")
        return path


def _origin(url: str) -> tuple[str, str | None, int | None]:
    try:
        parts = urlsplit(url)
        return (parts.scheme if parts.hostname else ""), parts.hostname, parts.port
    except ValueError:
        return "", None, None


def _seconds(table: Table, key: str, default: Any) -> float:
    value = table.data.get(key, default)
    if value is REQUIRED:
        table.fail(key, "is missing. Give the longest that the system takes to answer, such as 10")
    if type(value) not in (int, float) or not 0 < value <= 3600:
        table.fail(key, "must be a number of seconds above 0 and at most 3600, with no quotes")
    return float(value)


def _messages(table: Table) -> tuple[str, ...]:
    messages = table.strings("messages", REQUIRED)
    for name in (each for each in messages if each not in _KNOWN):
        table.fail("messages", f"cannot hold {name[:40]!r}. {suggestion(name, _KNOWN)}")
    if not messages:
        table.fail("messages", 'is empty. Name what the system takes or sends, such as ["camt.087"]')
    return messages


def _headers_of_parties(table: Table) -> tuple[str | None, str | None]:
    meaning = 'the name of a header, such as "X-Sender"'
    sender, addressee = (table.matching(key, _HEADER, meaning, None) for key in ("sender_header", "addressee_header"))
    return sender, addressee


def _need_sender(carrier: Files | Http | Amqp, table: Table) -> None:
    meaning = "A hub must be told who sent each message"
    if isinstance(carrier, Files):
        if "{sender}" not in carrier.inbox_name:
            table.fail("inbox_name", f'must hold {{sender}}, such as "{{order}}_{{sender}}.xml". {meaning}')
    elif not carrier.sender_header:
        table.fail("sender_header", f'is missing. {meaning}: name the header, such as "X-Sender"')


def _words(table: Table, key: str, command: str) -> list[str]:
    try:
        return split_command(command)
    except UsageError as error:
        table.fail(key, str(error))
