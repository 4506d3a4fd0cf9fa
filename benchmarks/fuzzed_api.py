"""For Schemathesis: an API on the same server whose JSON body has the fields of camt.087, and which does no work."""

import json
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import Any

import uvicorn

from conformance.spec.fields import Field
from conformance.spec.profile import DEFAULT
from conformance.spec.schemas import schema_for

EXAMPLES = 200
_bodies: list[tuple[float, bytes]] = []


def _schema(field: Field) -> dict[str, Any]:
    if (value := field.value) is None:
        inner = {child.name: _repeated(child) for child in field.children}
        required = [child.name for child in field.children if child.least and not field.choice]
        counts = {"minProperties": 1, "maxProperties": 1} if field.choice else {"required": required}
        return {"type": "object", "properties": inner, "additionalProperties": False, **counts}
    if value.codes:
        return {"type": "string", "enum": list(value.codes)}
    if value.patterns:
        return {"type": "string", "pattern": f"^{value.patterns[0][0]}$"}
    return {
        "boolean": {"type": "boolean"},
        "decimal": {"type": "number", "minimum": 0},
        "date": {"type": "string", "format": "date"},
        "dateTime": {"type": "string", "format": "date-time"},
    }.get(value.base, {"type": "string", "minLength": value.shortest, "maxLength": value.longest})  # type: ignore[return-value]


def _repeated(field: Field) -> dict[str, Any]:
    most = {"maxItems": field.most} if field.most else {}
    return _schema(field) if field.most == 1 else {"type": "array", "items": _schema(field), "minItems": 1, **most}


async def _application(scope: Any, receive: Any, send: Any) -> None:
    body, more = b"", True
    while more:
        event = await receive()
        body, more = body + event.get("body", b""), event.get("more_body", False)
    answer: object = {}
    if scope["method"] == "POST":
        _bodies.append((time.perf_counter(), body))
    elif scope["path"] == "/count":
        answer = [len(_bodies), len({each for _, each in _bodies}), _bodies[-1][0] - _bodies[0][0]]
    else:
        content = {"application/json": {"schema": _schema(schema_for(DEFAULT, "camt.087").fields)}}
        operation = {
            "requestBody": {"required": True, "content": content},
            "responses": {"200": {"description": "taken"}},
        }
        answer = {
            "openapi": "3.1.0",
            "info": {"title": "camt.087", "version": "1"},
            "paths": {"/camt087": {"post": operation}},
        }
    await send({"type": "http.response.start", "status": 200, "headers": [(b"content-type", b"application/json")]})
    await send({"type": "http.response.body", "body": json.dumps(answer).encode()})


def fuzz(url: str) -> tuple[float, int, int]:
    """Requests a second from the first to the last, so with no start-up; how many were distinct; and of how many."""
    command = [str(Path(sys.executable).with_name("schemathesis")), "run", f"{url}/openapi.json", "--phases=fuzzing"]
    command += [f"--max-examples={EXAMPLES}", "--seed=0", "--checks=not_a_server_error", "--suppress-health-check=all"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/count") as answer:
        count, distinct, seconds = json.load(answer)
    return (count - 1) / seconds, distinct, count


if __name__ == "__main__":
    listener = socket.create_server(("127.0.0.1", 0))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    print(f"http://127.0.0.1:{listener.getsockname()[1]}", file=sys.stderr, flush=True)
    uvicorn.Server(uvicorn.Config(_application, log_level="critical", lifespan="off")).run([listener])
