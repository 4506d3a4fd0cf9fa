"""A link's URL, proxy and headers, checked once: where to connect, and what every request carries."""

import base64
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from urllib.parse import quote, unquote_to_bytes, urlsplit

from urllib3 import HTTPHeaderDict

from conformance.adapters.clients.connection import Link, proxy_url
from conformance.errors import UsageError

_NAME = re.compile(r"[!#$%&'*+.^_`|~0-9A-Za-z-]+")
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")
_HOST = re.compile(r"[0-9A-Za-z._:%-]+")
_KEPT_IN_URL = "%/:=&?~+!$,;'@()*[]"
_FRAMING_HEADERS = ("content-length", "transfer-encoding")
_PORTS = {"http": 80, "https": 443}
_FOR_PROXY = "Proxy-Authorization"


@dataclass(frozen=True)
class Url:
    """`authority` has no credentials, and has a port only if the URL does. `login` is a header's value, or empty."""

    scheme: str
    host: str
    port: int
    authority: str
    path: str = field(repr=False)
    login: str = field(repr=False)

    @property
    def origin(self) -> str:
        return f"{self.scheme}://{self.authority}"


class Route:
    def __init__(self, link: Link) -> None:
        self.url = _read_target(link.address)
        self.proxy = _read_proxy(link.proxy) if link.proxy else None
        self.secure = self.url.scheme == "https"
        self._defaults = {"Host": self.url.authority, "User-Agent": "sep-conformance", "Accept-Encoding": "identity"}
        self._given = _checked(link.headers)
        self._log_in("Authorization", self.url, "target")
        if self.proxy:
            self._log_in(_FOR_PROXY, self.proxy, "proxy")
        host = f"[{self.url.host}]" if ":" in self.url.host else self.url.host
        self.tunnel_headers = {"Host": f"{host}:{self.url.port}", "User-Agent": "sep-conformance"}
        # What goes through a tunnel is read by the target, which must not learn the proxy's password.
        if self.proxy and self.secure and _FOR_PROXY in self._given:
            self.tunnel_headers[_FOR_PROXY] = self._given.pop(_FOR_PROXY)

    def __str__(self) -> str:
        return self.url.origin + (f" through the proxy {self.proxy.origin}" if self.proxy else "")

    def target(self, address: str | None) -> str:
        """What stands in the request line."""
        url = self.url if address is None else _read_target(address)
        if (url.scheme, url.host, url.port) != (self.url.scheme, self.url.host, self.url.port):
            raise UsageError(f"a URL at {url.origin} cannot be used with {self.url.origin}. Give one of that origin")
        return url.origin + url.path if self.proxy and not self.secure else url.path

    def headers(self, defaults: Iterable[tuple[str, str]]) -> Mapping[str, str]:
        headers = HTTPHeaderDict(self._defaults)
        headers.update(_checked(defaults))
        for name in self._given:
            headers.discard(name)
        headers.extend(self._given)
        # A dict is much quicker to send, but cannot repeat a name.
        return dict(headers) if len(headers.items()) == len(headers) else headers

    def _log_in(self, header: str, url: Url, owner: str) -> None:
        if url.login:
            if header in self._given:
                raise UsageError(f"the {owner} has both a user in its URL and the header {header}. Remove one")
            self._given[header] = url.login


# Neither error quotes the URL: in a malformed one there is no telling which part is the password.
def _read_target(address: str) -> Url:
    try:
        return _read_url(address)
    except ValueError:
        raise UsageError(
            "the target's URL has no valid host and port. Write it like http://127.0.0.1:8080/, "
            "and percent-encode any / ? # in a password"
        ) from None


def _read_proxy(address: str) -> Url:
    try:
        url = _read_url(proxy_url(address))
        if url.scheme != "http" or url.path != "/" or "#" in address:
            raise ValueError
    except ValueError:
        raise UsageError(
            "the proxy's URL must be like http://proxy.example:3128 or http://user:password@proxy.example:3128, "
            "also for an https:// target. Percent-encode any / ? # in a password"
        ) from None
    return url


def _read_url(address: str) -> Url:
    url = urlsplit(address)
    host, port = (url.hostname or "").encode("idna").decode("ascii"), url.port
    if url.scheme not in _PORTS or not _HOST.fullmatch(host) or port == 0:
        raise ValueError
    credentials = unquote_to_bytes(f"{url.username or ''}:{url.password or ''}")
    return Url(
        scheme=url.scheme,
        host=host,
        port=port or _PORTS[url.scheme],
        authority=(f"[{host}]" if ":" in host else host) + (f":{port}" if port else ""),
        path=quote((url.path or "/") + (f"?{url.query}" if url.query else ""), safe=_KEPT_IN_URL),
        login="Basic " + base64.b64encode(credentials).decode("ascii") if url.username or url.password else "",
    )


def _checked(headers: Iterable[tuple[str, str]]) -> HTTPHeaderDict:
    checked = HTTPHeaderDict()
    for name, value in headers:
        checked.add(*_header(name.strip(), value.strip()))
    return checked


def _header(name: str, value: str) -> tuple[str, str]:
    if not _NAME.fullmatch(name):
        raise UsageError('a header\'s name is empty or has a character that HTTP forbids. Write --header "Name: value"')
    if name.lower() in _FRAMING_HEADERS:
        raise UsageError(f"the header {name} cannot be set, since it depends on each request. Remove it")
    if _CONTROL.search(value):
        raise UsageError(f"the value of the header {name} has a line break or another control character")
    try:
        # urllib3 writes Latin-1, so this puts UTF-8 on the wire.
        return name, value.encode("utf-8", "surrogateescape").decode("latin-1")
    except UnicodeError:
        raise UsageError(f"the value of the header {name} is not valid Unicode") from None
