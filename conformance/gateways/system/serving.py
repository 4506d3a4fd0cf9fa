"""Taking the system's place behind a gateway file."""

import threading
from pathlib import Path
from urllib.parse import urlsplit

from conformance.adapters.clients.address import is_url
from conformance.adapters.servers.asgi import Application
from conformance.adapters.servers.folder import serve_folder
from conformance.adapters.servers.http import Server
from conformance.errors import UsageError
from conformance.gateways.file import Amqp, Files, GatewayFile
from conformance.gateways.system.ends import Take, serve_files, serve_queues
from conformance.gateways.system.outgoing import Outgoing

# A certificate, its key, and the authority of the clients' certificates.
TlsFiles = tuple[Path | None, Path | None, Path | None]


def serve_gateway(
    gateway: GatewayFile, take: Take, outgoing: Outgoing, tls: TlsFiles = (None, None, None), patience: float = 0.0
) -> None:
    """Until Ctrl-C comes."""
    carrier = gateway.carrier
    if isinstance(carrier, Files):
        serve_files(gateway, carrier, take, outgoing, patience)
    elif isinstance(carrier, Amqp):
        serve_queues(gateway, carrier, take, outgoing)
    else:
        from conformance.gateways.system.http import HttpEnd

        server = _server(HttpEnd(carrier, take, outgoing), carrier.link.address, tls)
        server.run(f"listening on {server.url}")


def serve_actions(gateway: GatewayFile, adapter: object, tls: TlsFiles) -> None:
    """In a thread of its own. Only an adapter in this process can act on the system that is in it."""
    address = gateway.actions.address if gateway.actions else ""
    if is_url(address):
        threading.Thread(target=_server(Application(adapter), address, tls).run, daemon=True).start()
    elif address.startswith("folder:"):
        threading.Thread(
            target=serve_folder, args=(adapter, Path(address.removeprefix("folder:"))), daemon=True
        ).start()
    elif address:
        raise UsageError(f"{gateway.path}: actions.adapter: serve can answer only at a URL or in a folder:DIR")


def _server(application: object, address: str, tls: TlsFiles) -> Server:
    url = urlsplit(address)
    if url.scheme == "https" and not tls[0]:
        raise UsageError("the gateway file has an https:// URL, so give --cert and --key")
    cert, key, client_ca = tls if url.scheme == "https" else (None, None, None)
    assert callable(application)
    port = url.port or (443 if cert else 80)
    return Server(application, url.hostname or "", port, cert=cert, key=key, client_ca=client_ca)
