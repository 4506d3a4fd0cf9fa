"""The sandbox's page over a long record."""

import statistics
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import urllib3

from benchmarks.processes import SEP, Row, serving
from conformance.cases.worlds import ORDINARY
from conformance.sandbox.folder import Folder
from conformance.sandbox.hub import SandboxHub
from conformance.sandbox.others import Others

CODE = "322001"
_PAGE = ("/monitor", "/monitor/page.css", "/monitor/page.js", "/monitor/parts")


def _seconds_to_open(folder: Path, messages: int) -> tuple[float, float]:
    """To start, and to give all that the page asks for, while the record is being judged for the first time."""
    hub = SandboxHub(Folder(folder, None, None, replace(ORDINARY, statement_hours=1)))
    while len(hub.topics.entries) < messages:
        Others(hub, CODE).send_a_payment()
        Others(hub, CODE).send_a_request()
    hub.close()
    hub.folder.close()
    began = time.perf_counter()
    with serving(*SEP, "serve", "--http", "0", "--record", str(folder), "--code", CODE) as url:
        started, times, pool = time.perf_counter() - began, [], urllib3.PoolManager()
        for _ in range(9):
            began = time.perf_counter()
            assert [pool.request("GET", url + path).status for path in _PAGE] == [200] * len(_PAGE)
            times.append(time.perf_counter() - began)
    return started, statistics.median(times)


def rows(scratch: Path) -> Iterator[Row]:
    (_, short), (start, long) = (_seconds_to_open(scratch / f"record{count}", count) for count in (200, 10_000))
    figure = f"{long / short:.1f} ({long * 1000:.0f} ms against {short * 1000:.0f} ms); a restart takes {start:.0f} s"
    yield Row("The sandbox's page with 10,000 messages, to 200", figure, "at once", long < 1)
