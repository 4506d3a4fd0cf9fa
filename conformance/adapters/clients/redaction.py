"""Finding the secrets in an address and its headers, and keeping them out of any text."""

import base64
import contextlib
import html
import json
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from urllib.parse import quote, quote_plus, unquote, unquote_plus, unquote_to_bytes, urlsplit

from conformance.adapters.clients.connection import Link, proxy_url

MASK = "***"

# From this length a value is masked wherever it stands; from the shorter one, where it is a whole word.
_DISTINCT_LENGTH = 8
_WORD_LENGTH = 4
_ORDINARY = re.compile(
    r"true|false|null|none|test|debug|json|gzip|close|keep-alive|no-cache|identity|utf-8|default|localhost"
    r"|sep-conformance|(application|text)/[a-z+-]+(; ?charset=[\w-]+)?",
    re.IGNORECASE,
)

_URL = re.compile(r"https?://", re.IGNORECASE)
_SENSITIVE = r"(?:pass(?:word|wd|phrase)?|pwd|secret|token|(?:api|access|secret)[-_]?key|credentials?|auth)"
_VALUE = r"""(?:"(?P<double>[^"]*)"|'(?P<single>[^']*)'|(?P<bare>[^\s"']+))"""
_QUERY_VALUE = re.compile(r"(?:^|&)(?:(?P<label>[^=&]*)=)?(?P<bare>[^&]*)")
_URL_IN_COMMAND = re.compile(r"""https?://[^\s"']+""", re.IGNORECASE)
_IN_COMMAND = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<label>{_SENSITIVE})={_VALUE}",
        rf"(?<!\S)--?[\w.-]*?(?P<label>{_SENSITIVE})\s+(?!--|\{{\}}){_VALUE}",
        rf"""["'][\w-]*?(?P<label>{_SENSITIVE}|authorization|cookie):\s*(?P<bare>[^"']+)""",
        r"""(?P<label>bearer)\s+(?P<bare>[^\s"']+)""",
        r"""(?<!\S)(?:-u|--user)[\s=]+["']?(?P<label>[^\s:"']+):(?P<bare>[^\s"']+)""",
        r"""(?<![\w.%-])(?P<label>[\w.%-]+):(?!//)(?P<bare>[^\s"']+)@(?=[\w\[])""",
    )
]


@dataclass(frozen=True)
class _Secret:
    """`label` is what stands before the value. A `sure` secret is masked even when it is an ordinary word."""

    label: str
    value: str
    sure: bool = True


_Found = tuple[int, int, _Secret]


def public_address(link: Link) -> str:
    """The address, fit for a report."""
    text, end = "", 0
    for start, stop, _ in sorted(_in_address(link.address), key=lambda found: found[:2]):
        if start >= end:
            text += link.address[end:start] + MASK
        end = max(end, stop)
    return text + link.address[end:]


def public_proxy(link: Link) -> str | None:
    """The proxy's URL, fit for a report."""
    if not link.proxy:
        return None
    url = proxy_url(link.proxy)
    for start, stop, _ in _in_proxy(url):
        url = url[:start] + MASK + url[stop:]
    return url


def redactor(link: Link) -> Callable[[str], str]:
    """A function that masks the link's secrets, as a target is likely to spell them. It is `str` if there are none."""
    secrets = [secret for _, _, secret in _in_address(link.address)]
    secrets += [part for name, value in link.headers for part in _in_header(name.strip(), value.strip())]
    logins = [secret for _, _, secret in _in_proxy(proxy_url(link.proxy or ""))]
    secrets += logins
    if _URL.match(link.address):
        logins += [secret for _, _, secret in _in_userinfo(link.address)]
    for secret in logins:
        pair = f"{secret.label}:{secret.value}" if secret.label else f"{secret.value}:"
        encoded = base64.b64encode(unquote_to_bytes(_utf8(pair))).decode("ascii")
        secrets += [_Secret("Basic", encoded), _Secret("Basic", encoded.rstrip("="))]
    if link.passphrase_env and link.passphrase_env.isprintable():
        secrets.append(_Secret(link.passphrase_env, os.environ.get(link.passphrase_env, "")))
    alone: dict[str, str] = {}
    labelled: set[str] = set()
    for secret in secrets:
        for spelling in _spellings(secret.value):
            pattern = re.escape(spelling)
            if len(secret.value) < _WORD_LENGTH or (not secret.sure and _ORDINARY.fullmatch(secret.value)):
                if secret.label:
                    labelled.add(rf"""((?i:{re.escape(secret.label)})["']?(?:\s*[:=]\s*| )["']?){pattern}(?!\w)""")
            else:
                alone[spelling] = pattern if len(spelling) >= _DISTINCT_LENGTH else rf"(?<![^\W_]){pattern}(?![^\W_])"
    # The longest goes first, so that a secret that holds another is masked whole.
    steps = [(re.compile(alone[spelling]), MASK) for spelling in sorted(alone, key=len, reverse=True)]
    # An error text cuts a long value short, and marks the cut with an ellipsis.
    starts = sorted({re.escape(each[:_DISTINCT_LENGTH]) for each in alone if len(each) > 2 * _DISTINCT_LENGTH})
    steps += [(re.compile(rf"""(?:{"|".join(starts)})[^"']{{0,80}}?(?=\.\.\.|["']?…)"""), MASK)] if starts else []
    steps += [(re.compile(pattern), rf"\1{MASK}") for pattern in sorted(labelled)]

    def redact(text: str) -> str:
        for pattern, replacement in steps:
            text = pattern.sub(replacement, text)
        return text

    return redact if steps else str


def _in_address(address: str) -> Iterator[_Found]:
    if _URL.match(address):
        yield from _in_url(address, 0)
        return
    kind, _, rest = address.partition(":")
    if kind in ("folder", "python"):
        return
    offset = len(kind) + 1 if kind in ("stdio", "command") else 0
    text = rest if offset else address
    for url in _URL_IN_COMMAND.finditer(text):
        yield from _in_url(url[0], offset + url.start())
    for pattern in _IN_COMMAND:
        for match in pattern.finditer(text):
            group = str(match.lastgroup)
            if match[group]:
                yield offset + match.start(group), offset + match.end(group), _Secret(match["label"], match[group])


def _in_url(url: str, offset: int) -> Iterator[_Found]:
    for start, stop, secret in _in_userinfo(url):
        yield offset + start, offset + stop, secret
    before, _, query = url.partition("?")
    offset += len(before) + 1
    for match in _QUERY_VALUE.finditer(query):
        if match["bare"]:
            secret = _Secret(match["label"] or "", match["bare"], sure=False)
            yield offset + match.start("bare"), offset + match.end("bare"), secret


def _in_userinfo(url: str) -> Iterator[_Found]:
    start = url.index("//") + 2
    try:
        parts = urlsplit(url)
        authority, _ = parts.netloc, parts.port
    except ValueError:
        # A password with a bare / ? or # ends the authority too early, and then the port is not a number.
        authority = url[start:]
    return _in_authority(authority, start)


def _in_proxy(url: str) -> Iterator[_Found]:
    """A proxy's URL has no path, so all that stands before its last @ is a login."""
    start = url.index("//") + 2
    return _in_authority(url[start:], start)


def _in_authority(authority: str, start: int) -> Iterator[_Found]:
    userinfo = authority.rpartition("@")[0]
    user, _, password = userinfo.partition(":")
    if password:
        yield start + len(user) + 1, start + len(userinfo), _Secret(user, password)
    elif user:
        # A user with no password is a token.
        yield start, start + len(user), _Secret("", user)


def _in_header(name: str, value: str) -> Iterator[_Secret]:
    yield _Secret(name, value, sure=False)
    scheme, _, token = value.partition(" ")
    token = token.strip()
    if token and (scheme.lower() in ("bearer", "basic") or name.lower().endswith("authorization")):
        yield _Secret(scheme, token)
    if scheme.lower() == "basic":
        with contextlib.suppress(ValueError):
            user, _, password = base64.b64decode(token).decode("utf-8").partition(":")
            yield _Secret(user, password)
    if name.lower() == "cookie":
        for cookie in value.split(";"):
            label, _, content = cookie.strip().partition("=")
            yield _Secret(label, content, sure=False)


def _spellings(value: str) -> set[str]:
    spellings: set[str] = set()
    for plain in {value, unquote(value), unquote_plus(value)}:
        data = _utf8(plain)
        encoded = quote(data, safe="")
        escaped = json.dumps(plain)[1:-1]
        spellings |= {plain, data.decode("latin-1"), repr(plain)[1:-1], escaped, escaped.replace("/", "\\/")}
        spellings |= {encoded, quote(data), quote_plus(data), re.sub("%..", lambda code: code[0].lower(), encoded)}
        spellings |= {base64.b64encode(data).decode("ascii"), html.escape(plain, quote=False)}
    return {spelling for spelling in spellings if spelling.strip()}


def _utf8(text: str) -> bytes:
    return text.encode("utf-8", "replace")
