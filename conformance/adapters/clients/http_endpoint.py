"""A URL and headers, checked once and turned into the head of every request."""

import base64
import re
from dataclasses import dataclass, field
from urllib.parse import quote, unquote_to_bytes, urlsplit

from conformance.adapters.clients.connection import Link
from conformance.errors import UsageError

_NAME = re.compile(r"[!#$%&'*+.^_`|~0-9A-Za-z-]+")
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")
_HOST = re.compile(r"[0-9A-Za-z._:%-]+")
_KEPT_IN_URL = "%/:=&?~+!$,;'@()*[]"
_FRAMING_HEADERS = ("content-length", "transfer-encoding")


@dataclass(frozen=True)
class Endpoint:
    """`head` holds the credentials, and lacks only Content-Length. `origin` is fit for an error text."""

    host: str
    port: int
    secure: bool
    origin: str
    head: bytes = field(repr=False)

    def request(self, body: bytes) -> bytes:
        return b"%bContent-Length: %d\r\n\r\n%b" % (self.head, len(body), body)


def read_endpoint(link: Link) -> Endpoint:
    try:
        url = urlsplit(link.address)
        host, port = (url.hostname or "").encode("idna").decode("ascii"), url.port
        if not _HOST.fullmatch(host) or port == 0:
            raise ValueError
        path = quote((url.path or "/") + (f"?{url.query}" if url.query else ""), safe=_KEPT_IN_URL)
        credentials = unquote_to_bytes(f"{url.username or ''}:{url.password or ''}")
    except ValueError:
        # The address is not quoted: in a malformed one there is no telling which part is the password.
        raise UsageError(
            "the target's URL has no valid host and port. Write it like http://127.0.0.1:8080/, "
            "and percent-encode any / ? # in a password"
        ) from None
    authority = (f"[{host}]" if ":" in host else host) + (f":{port}" if port else "")
    defaults = {"Host": authority, "User-Agent": "sep-conformance", "Accept-Encoding": "identity"}
    defaults |= {"Accept": "application/json", "Content-Type": "application/json"}
    given = [_header(name, value) for name, value in link.headers]
    names = {name.lower() for name, _ in given}
    if url.username or url.password:
        if "authorization" in names:
            raise UsageError("the target has both a user in its URL and an Authorization header. Remove one")
        defaults["Authorization"] = "Basic " + base64.b64encode(credentials).decode("ascii")
    headers = [(name, value) for name, value in defaults.items() if name.lower() not in names] + given
    head = f"POST {path} HTTP/1.1\r\n" + "".join(f"{name}: {value}\r\n" for name, value in headers)
    secure = url.scheme == "https"
    return Endpoint(
        host=host,
        port=port or (443 if secure else 80),
        secure=secure,
        origin=f"{url.scheme}://{authority}",
        head=head.encode("utf-8", "surrogateescape"),
    )


def _header(name: str, value: str) -> tuple[str, str]:
    name = name.strip()
    if not _NAME.fullmatch(name):
        raise UsageError('a header\'s name is empty or has a character that HTTP forbids. Write --header "Name: value"')
    if name.lower() in _FRAMING_HEADERS:
        raise UsageError(f"the header {name} cannot be set, since it depends on each request. Remove it")
    if _CONTROL.search(value.strip()):
        raise UsageError(f"the value of the header {name} has a line break or another control character")
    return name, value.strip()
