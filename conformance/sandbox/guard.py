"""Who may reach the sandbox: programs and its own page, and never another site's page."""

import hmac
import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

PAGE = "/monitor"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


@dataclass
class Guard:
    """With no `token`, only a client certificate keeps out strangers, or else it must be `loopback_only`."""

    app: ASGIApp
    token: str | None
    loopback_only: bool

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            for name, value in _HEADERS.items() if message["type"] == "http.response.start" else ():
                MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        await (self._instead(Request(scope)) or self.app)(scope, receive, with_headers)

    def _instead(self, request: Request) -> Response | None:
        host, path = request.headers.get("host", ""), request.scope["path"]
        try:
            name, origins = (
                urlsplit(f"//{host}").hostname,
                [urlsplit(request.headers[each]).netloc for each in ("origin", "referer") if each in request.headers],
            )
        except ValueError:
            return PlainTextResponse("The request's Host, Origin or Referer cannot be read.\n", 400)
        # A site that points its own name at this machine would otherwise be its own origin.
        if self.loopback_only and not is_loopback(name or ""):
            return PlainTextResponse("Use the address 127.0.0.1 or localhost, or start the sandbox with --host.\n", 403)
        is_foreign = request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin") or set(origins) - {
            host
        }
        is_a_link = request.method == "GET" and path == PAGE
        if is_foreign and not is_a_link:
            return PlainTextResponse("Another site's page may not use the sandbox.\n", 403)
        return self._without_the_token(
            request, path, f"sandbox{host.rpartition(':')[2] if host[-1:].isdigit() and ':' in host else ''}"
        )

    def _without_the_token(self, request: Request, path: str, cookie: str) -> Response | None:
        """A browser sends a cookie by itself, so that opens the page alone, and no mailbox."""
        if self.token is None:
            return None
        if path == PAGE and self._fits(request.query_params.get("token")):
            response = RedirectResponse(PAGE, 303)
            response.set_cookie(
                cookie, self.token, path=PAGE, httponly=True, samesite="lax", secure=request.url.scheme == "https"
            )
            return response
        bearer = request.headers.get("authorization", "").partition(" ")[2]
        if self._fits(bearer) or (path.startswith(PAGE) and self._fits(request.cookies.get(cookie))):
            return None
        text = f"Send the sandbox's token as Authorization: Bearer TOKEN, or open {PAGE}?token=TOKEN.\n"
        return PlainTextResponse(text, 401, {"WWW-Authenticate": "Bearer"})

    def _fits(self, given: str | None) -> bool:
        return hmac.compare_digest((given or "").strip().encode(), (self.token or "").encode())
