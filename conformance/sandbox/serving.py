"""Starting the sandbox."""

import os
import secrets
from contextlib import ExitStack
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from urllib.parse import quote

from conformance.adapters.servers.http import Server
from conformance.cases.worlds import ORDINARY
from conformance.errors import UsageError
from conformance.gateways.file import GatewayFile
from conformance.gateways.system.serving import TlsFiles
from conformance.sandbox.app import Sandbox
from conformance.sandbox.folder import Folder
from conformance.sandbox.guard import PAGE, Guard, is_loopback
from conformance.sandbox.hub import SandboxHub
from conformance.sandbox.link import SystemLink
from conformance.spec.profile import Profile
from conformance.spec.world import Participant, World

_SHORTEST_TOKEN = 16


@dataclass(frozen=True)
class Setup:
    """`token_env` names the variable that holds the token."""

    folder: Path
    host: str
    port: int
    tls: TlsFiles = (None, None, None)
    token_env: str | None = None
    code: str | None = None
    gateway: GatewayFile | None = None
    world: World | None = None
    profile: Profile | None = None
    language: str = "en"


def serve_sandbox(setup: Setup) -> None:
    """Until a signal comes."""
    gateway, token = setup.gateway, _token(setup)
    if gateway and (gateway.role == "hub" or setup.code not in (None, gateway.code)):
        raise UsageError(f"{gateway.path}: role, code: the sandbox needs those of the bank or Depository under test")
    code = gateway.code if gateway else setup.code
    if code and setup.world and not (setup.world.participant(code) or setup.world.depository(code)):
        raise UsageError(f"--world does not list {code}. Add it there")
    with ExitStack() as cleanup:
        folder = Folder(setup.folder, setup.world, setup.profile, _example_world(code, gateway))
        cleanup.callback(folder.close)
        if code and not (folder.world.participant(code) or folder.world.depository(code)):
            raise UsageError(f"the world of the record in {setup.folder} does not list {code}. Give a new folder")
        sandbox = Sandbox(hub := SandboxHub(folder), code, setup.language)
        cleanup.callback(hub.close)
        cert, key, client_ca = setup.tls
        guard = Guard(sandbox.application(), token, loopback_only=not (token or client_ca))
        server = Server(guard, setup.host, setup.port, cert=cert, key=key, client_ca=client_ca)
        if code:
            hub.add_system(code)
        lines = [f"listening on {server.url}"]
        if gateway:
            (link := SystemLink(gateway, hub, sandbox.receive)).start(cleanup)
            sandbox.problem = lambda: link.problem
            lines.append(gateway.warning.in_language(setup.language))
        query = (
            ""
            if not token
            else f"?token=<the value of {setup.token_env}>"
            if setup.token_env
            else f"?token={quote(token)}"
        )
        server.run(*lines, f"open {server.url}{PAGE}{query}")


def _token(setup: Setup) -> str | None:
    if setup.token_env is None:
        return None if is_loopback(setup.host) or setup.tls[2] else secrets.token_urlsafe(24)
    token = os.environ.get(setup.token_env, "")
    if len(token) < _SHORTEST_TOKEN or not (token.isascii() and token.replace("-", "").replace("_", "").isalnum()):
        raise UsageError(f"--token-env: {setup.token_env} must hold {_SHORTEST_TOKEN} or more letters, digits, - and _")
    return token


def _example_world(code: str | None, gateway: GatewayFile | None) -> World:
    """Its periods are short, so that ending one moves the clock little."""
    world = replace(ORDINARY, statement_hours=1, retention_days=World.retention_days)
    if not code or world.participant(code) or world.depository(code):
        return world
    if gateway and gateway.role == "depository":
        raise UsageError(f"give --world FILE, with the Depository {code} and its BIC")
    return replace(world, participants=(*world.participants, Participant(code, balance=Decimal("900000000000.00"))))
