"""The reference hub over stdio, which breaks in the way that its first argument names when it is given a camt.091."""

import base64
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from conformance.model.hub import ReferenceHub
from conformance.protocol.dispatch import dispatch

way, folder = sys.argv[1], Path(sys.argv[2])
with (folder / "pids").open("a") as pids:
    print(os.getpid(), file=pids)
hub = ReferenceHub()
for line in sys.stdin:
    request = json.loads(line)
    reply = dispatch(hub, request)
    if request["op"] == "deliver":
        with (folder / "delivered").open("a") as log:
            print(request["xml"], file=log)
    is_due = b"CshSttlmInitnReq" in base64.b64decode(request.get("xml", ""))
    if way == "cannot-restart" and (folder / "broke").exists():
        sys.exit(9)
    if is_due and not (way == "crashes-once" and (folder / "broke").exists()):
        (folder / "broke").touch()
        if way in ("crashes", "crashes-once", "cannot-restart"):
            sys.exit("out of memory")
        if way == "hangs":
            child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
            with (folder / "pids").open("a") as pids:
                print(child.pid, file=pids)
            (folder / "hanging").touch()
            time.sleep(600)
        while way == "floods":
            sys.stdout.write("x" * 1_000_000)
        if way == "drops":
            os.close(1)
            time.sleep(600)
        reply = {
            "garbage": "<html>",
            "wrong-id": reply | {"id": 0},
            "wrong-types": reply | {"sent": [{"to": 1, "xml": "?"}]},
            "declines": {"id": request["id"], "error": "not today"},
        }[way]
    print(json.dumps(reply), flush=True)
