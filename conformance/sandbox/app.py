"""The sandbox's addresses: messages and mailboxes for a system, and the page for its tester."""

import re
import secrets
from collections.abc import Callable
from functools import partial

from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from conformance.adapters.servers.sandbox import is_xml, with_messages
from conformance.cases.parties import UnreachableError
from conformance.errors import UsageError
from conformance.language.phrases import LANGUAGES, Phrase
from conformance.reporting.summary_page import summary_html
from conformance.results.files import encodable
from conformance.sandbox.guard import PAGE
from conformance.sandbox.hub import Outcome, SandboxHub
from conformance.sandbox.judge import Judge, Judgement
from conformance.sandbox.others import BUTTONS, Others
from conformance.sandbox.pages import FILES, Pages
from conformance.sandbox.words import WORDS
from conformance.spec.document import MAX_BYTES

HELP = """\
This is a sandbox ЦОСЕП, served by sep-conformance. It is not the NBU's.

Watch it:        open /monitor
Send a message:  curl -i --data-binary @message.xml "URL?sender=300465"
Get your mail:   curl -i URL/mailbox/300465

The sender's code goes in ?sender= or in an X-Sender header. The answer to a message is
  200  what it made ЦОСЕП send to you, which is in your mailbox too; multipart/mixed if there are several
  204  accepted, and nothing was sent to you
  422  refused at technological control, with the reason
A mailbox gives its oldest message, or 204 if it is empty.
"""
_SUMMARY_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


class Sandbox:
    """`code` is the system that a message with no sender is from, and that the page shows first."""

    def __init__(self, hub: SandboxHub, code: str | None, language: str) -> None:
        self.hub, self.judge = hub, Judge(hub)
        self.problem: Callable[[], Phrase | None] = lambda: None
        self._code, self._language = code, language
        self._start = secrets.token_hex(4)

    def application(self) -> Starlette:
        gets: dict[str, Callable[[Request, bytes], Response]] = {
            "/": self._help,
            "/mailbox/{code}": self._mailbox,
            PAGE: self._page,
            f"{PAGE}/page.css": partial(_own_file, "page.css", "text/css"),
            f"{PAGE}/page.js": partial(_own_file, "page.js", "text/javascript"),
            f"{PAGE}/parts": self._parts,
            f"{PAGE}/summary": self._summary,
        }
        posts = {f"{PAGE}/press/{{button}}": self._press, f"{PAGE}/check": self._check, "/{path:path}": self._message}
        routes = [Route(path, partial(_in_a_thread, each), methods=["GET"]) for path, each in gets.items()]
        routes += [Route(path, partial(_in_a_thread, each), methods=["POST"]) for path, each in posts.items()]
        return Starlette(routes=routes)

    def receive(self, sender: str, xml: bytes) -> Outcome:
        """A message of a real system's."""
        with self.hub.lock:
            self.hub.add_system(sender)
            outcome = self.hub.receive(sender, xml)
            Others(self.hub, sender).reply_to(outcome.sent)
        return outcome

    def _help(self, request: Request, body: bytes) -> Response:
        return PlainTextResponse(HELP)

    def _message(self, request: Request, body: bytes) -> Response:
        sender = request.query_params.get("sender") or request.headers.get("x-sender") or self._code or ""
        if not is_xml(request.headers.get("content-type", ""), body):
            raise HTTPException(400, "With --record the sandbox takes XML messages, and not the adapter protocol.")
        if not re.fullmatch("[0-9]{6}", sender) or sender == self.hub.code:
            raise HTTPException(400, "Give the sender's code of six digits: add ?sender=300465, or an X-Sender header.")
        outcome = self.receive(sender, body)
        if outcome.refusal:
            raise HTTPException(422, f"{outcome.refusal}\n")
        own = with_messages([each for each in outcome.sent if each.to == sender])
        return Response(own.body, own.status, dict(own.headers), own.content_type if own.body else None)

    def _mailbox(self, request: Request, body: bytes) -> Response:
        code = request.path_params["code"]
        if not (self.hub.world.participant(code) or self.hub.world.depository(code)):
            raise HTTPException(404, "The sandbox's world has no participant or Depository with this code.")
        if request.method != "GET":
            raise HTTPException(405, headers={"Allow": "GET"})
        self.hub.add_system(code)
        if (mail := self.hub.next_mail(code)) is None:
            return Response(status_code=204)
        return Response(mail[1], 200, {"X-To": code}, "application/xml", BackgroundTask(self.hub.delivered, mail[0]))

    def _page(self, request: Request, body: bytes) -> Response:
        return HTMLResponse(self._pages(request).whole())

    def _parts(self, request: Request, body: bytes) -> Response:
        pages, query = self._pages(request), request.query_params
        self.hub.tick()
        if not pages.code:
            return JSONResponse({"code": "", "stamp": "", "parts": {"traffic": pages.traffic(Judgement(), 0)}})
        judgement, skip = self.judge.latest(pages.code), query.get("skip", "")
        is_current, entry = (
            judgement.count == len(self.hub.topics.entries),
            self.hub.topics.entries.get(query.get("file", "")),
        )
        stamp = f"{self._start} {self.hub.version} {judgement.count} {skip} {entry and entry.file}"
        parts = {"status": pages.status(judgement, is_current, self.problem())}
        if stamp != query.get("seen"):
            parts["traffic"] = pages.traffic(judgement, int(skip) if re.fullmatch("[0-9]{1,9}", skip) else 0)
            parts["checklist"] = pages.checklist(judgement)
            parts |= {"message": pages.message(entry, judgement)} if entry else {}
        return JSONResponse({"code": pages.code, "stamp": stamp, "parts": parts})

    def _summary(self, request: Request, body: bytes) -> Response:
        pages = self._pages(request)
        judgement = self.judge.current(pages.code) if pages.code else Judgement()
        if judgement.audit is None:
            raise HTTPException(409, judgement.problem or WORDS["nothing_judged"].in_language(pages.language))
        page = summary_html(encodable(judgement.audit.result), self.hub.folder.path, pages.language)
        return HTMLResponse(page, headers={"Content-Security-Policy": _SUMMARY_POLICY})

    def _press(self, request: Request, body: bytes) -> Response:
        pages, button = self._pages(request), BUTTONS.get(request.path_params["button"])
        choice = request.query_params.get("choice", "")
        if not (pages.code and button and button.role == pages.role) or choice not in (button.choices or [choice]):
            raise HTTPException(404, "This system has no such button.")
        try:
            with self.hub.lock:
                self.hub.add_system(pages.code)
                button.press(Others(self.hub, pages.code), *[choice] * bool(button.choices))
        except UnreachableError as error:
            raise HTTPException(409, error.reason.in_language(pages.language)) from None
        return Response(status_code=204)

    def _check(self, request: Request, body: bytes) -> Response:
        return HTMLResponse(self._pages(request).checked(body, request.query_params.get("name", "")[:200]))

    def _pages(self, request: Request) -> Pages:
        world, language = self.hub.world, request.query_params.get("lang", "")
        asked = (request.query_params.get("code"), self._code, *self.hub.folder.systems)
        code = next((each for each in asked if each and (world.participant(each) or world.depository(each))), "")
        return Pages(self.hub, code, language if language in LANGUAGES else self._language)


def _own_file(name: str, media_type: str, request: Request, body: bytes) -> Response:
    """Windows takes a file's type from its registry, where .js may be anything."""
    return Response((FILES / name).read_bytes(), media_type=media_type)


async def _in_a_thread(respond: Callable[[Request, bytes], Response], request: Request) -> Response:
    """A form on another site cannot set a header, so a post to the page must have one."""
    if request.method == "POST" and request.scope["path"].startswith(PAGE) and "x-sandbox" not in request.headers:
        raise HTTPException(403, "Only the sandbox's own page may post here.")
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_BYTES:
                raise HTTPException(413, f"The limit for a message is {MAX_BYTES >> 20} MiB.")
        return await run_in_threadpool(respond, request, bytes(body))
    except ClientDisconnect:
        return Response(status_code=400)
    except (OSError, UsageError) as error:
        raise HTTPException(503, f"The sandbox could not do this, and has recorded nothing of it: {error}") from None
