"""Serves the tiny adapter: `server.py stdio`, `folder DIR`, or `http [CERT KEY [CLIENT_CA]]`."""

import sys
from pathlib import Path

from adapters import Echo

from conformance.adapters.servers.folder import serve_folder
from conformance.adapters.servers.http import serve_http
from conformance.adapters.servers.stdio import serve_stdio

kind, paths = sys.argv[1], [Path(word) for word in sys.argv[2:]]
if kind == "stdio":
    serve_stdio(Echo())
elif kind == "folder":
    serve_folder(Echo(), paths[0])
else:
    serve_http(Echo(), "127.0.0.1", 0, **dict(zip(("cert", "key", "client_ca"), paths, strict=False)))
