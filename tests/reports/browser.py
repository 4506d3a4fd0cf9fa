"""Headless Chromium, driven through the DevTools protocol on a pipe."""

import json
import os
import select
import subprocess
import time
from pathlib import Path
from typing import Any

PATIENCE = 60
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # A request is still recorded, and goes nowhere.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--window-size=1400,1000",
    "--remote-debugging-pipe",
)
# Chromium reads commands from descriptor 3 and answers on 4.
_PLUMBING = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'


class Browser:
    def __init__(self, command: str, profile: Path) -> None:
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        words = ["sh", "-c", _PLUMBING, "sh", command, *_FLAGS, *as_root, f"--user-data-dir={profile}"]
        self._process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self._unread = b""
        self._number = 0
        self._session: dict[str, str] = {}
        self._events: list[dict[str, Any]] = []

    def open(self, page: Path, fragment: str = "") -> None:
        self.visit(page.as_uri() + fragment)

    def visit(self, url: str) -> None:
        """In a new tab, with an empty record of requests."""
        self._session = {}
        tab = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = {"sessionId": self.call("Target.attachToTarget", targetId=tab, flatten=True)["sessionId"]}
        self._events.clear()
        self.call("Network.enable")
        self.call("Log.enable")
        self.call("Page.navigate", url=url)
        self.wait_for("location.protocol != 'about:' && document.readyState == 'complete'")

    def evaluate(self, script: str) -> Any:
        return self.call("Runtime.evaluate", expression=script, returnByValue=True)["result"].get("value")

    def text(self) -> str:
        return str(self.evaluate("document.body.innerText"))

    def wait_for(self, condition: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while not self.evaluate(f"Boolean({condition})"):
            assert time.monotonic() < deadline, f"never true: {condition}\n{self.text()[:3000]}"
            time.sleep(0.05)

    def wait_for_text(self, text: str) -> None:
        self.wait_for(f"document.body.innerText.includes({json.dumps(text)})")

    def click(self, text: str) -> None:
        """Click the innermost visible element that holds the text."""
        self.wait_for_text(text)
        self.evaluate(
            "[...document.body.querySelectorAll('*')]"
            f".findLast(each => each.offsetParent && each.innerText?.includes({json.dumps(text)})).click()"
        )

    def requests(self) -> list[str]:
        """All that the page asked for beyond itself, with what its security policy stopped."""
        self.evaluate("0")
        sent = [each["params"] for each in self._events if each["method"] == "Network.requestWillBeSent"]
        urls = [each["request"]["url"] for each in sent][1:]
        logged = [each["params"]["entry"] for each in self._events if each["method"] == "Log.entryAdded"]
        stopped = [entry["text"][:300] for entry in logged if entry["source"] == "security"]
        return [url for url in urls if not url.startswith(("data:", "blob:"))] + stopped

    def call(self, method: str, **parameters: object) -> dict[str, Any]:
        assert self._process.stdin
        self._number += 1
        command = {"id": self._number, "method": method, "params": parameters} | self._session
        self._process.stdin.write(json.dumps(command).encode() + b"\0")
        while (message := self._read()).get("id") != self._number:
            self._events.append(message)
        assert "error" not in message, message
        return dict(message["result"])

    def close(self) -> None:
        self._process.terminate()
        self._process.communicate(timeout=PATIENCE)

    def _read(self) -> dict[str, Any]:
        assert self._process.stdout
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            chunk = self._process.stdout.read(1 << 20)
            assert chunk, "Chromium has ended"
            self._unread += chunk
        message, _, self._unread = self._unread.partition(b"\0")
        return dict(json.loads(message))
