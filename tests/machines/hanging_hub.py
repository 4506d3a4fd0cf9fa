"""A hub that greets and then hangs, with a child. Each holds a connection to the test for as long as it lives."""

import json
import socket
import subprocess
import sys

HELLO = {
    "protocol": 1,
    "name": "hangs",
    "version": "1",
    "roles": ["hub"],
    "messages": ["camt.091"],
    "operations": ["hello", "reset", "deliver"],
}

if sys.argv[-1] != "child":
    while (request := json.loads(sys.stdin.readline() or sys.exit()))["op"] == "hello":
        print(json.dumps(HELLO | {"id": request["id"]}), flush=True)
    subprocess.Popen([sys.executable, "-S", *sys.argv, "child"])
socket.create_connection(("127.0.0.1", int(sys.argv[1]))).recv(1)
