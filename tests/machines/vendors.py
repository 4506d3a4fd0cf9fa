"""A vendor's pytest, and a vendor's hub over HTTP."""

import http.server
import json
import os
import subprocess
import sys
import threading
from contextlib import contextmanager

from conformance.faults.registry import reference_adapter
from conformance.protocol.dispatch import dispatch
from conformance.spec.profile import DEFAULT

ONE_RULE = ("--rules", "camt091.T031", "--examples", "0")
# Unlike `python -m`, an installed command does not have the current directory on its path.
INSTALLED = [sys.executable, "-P", "-m", "conformance"]
PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]


def run(words, cwd, **env):
    return subprocess.run(
        [*map(str, words)],
        cwd=cwd,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"} | env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=300,
        check=False,
    )


def closing(done):
    """pytest's last line, without its time."""
    return done.stdout.splitlines()[-1].rpartition(" in ")[0] or done.stdout


@contextmanager
def http_hub(fault=None, amend=lambda reply, headers: reply, tls=None):
    """Gives the URL, and a list that grows by the operation and the headers of each request."""
    hub, seen = reference_adapter(DEFAULT, None, fault), []

    class Handler(http.server.BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_POST(self):
            request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            seen.append((request["op"], dict(self.headers)))
            body = json.dumps(amend(dispatch(hub, request), dict(self.headers))).encode()
            self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%b" % (len(body), body))

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/", seen
        finally:
            server.shutdown()
